"""Plan groups of duties anew, two at a time. This polishes a dive, and is all that a city gets."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.runtime.budget import Budget
from vsp_core.solver.columns.diving import dive
from vsp_core.solver.columns.generation import ColumnGeneration
from vsp_core.solver.columns.pricing import Mapper, Shortfall
from vsp_core.solver.instance.solution import Solution, Weighted
from vsp_core.solver.network.network import Chain
from vsp_core.solver.search.depot_assignment import assign_depots


class GroupSearch:
    def __init__(
        self, shortfall: Shortfall, terms: Weighted, duals: Floats, seed: int, mapper: Mapper
    ) -> None:
        self.shortfall, self.terms, self.duals = shortfall, terms, duals
        self._map, self.work = mapper, 0.0
        self._random = np.random.default_rng(seed)

    def mended(self, solution: Solution, work: float, budget: Budget) -> Solution | None:
        """Return a valid solution, if one is found near one that breaks a few rules."""
        enough = self.work + work
        for each in self.run(solution, budget):
            if each.is_valid or self.work > enough:
                return each if each.is_valid else None
        return None

    def run(self, solution: Solution, budget: Budget) -> Iterator[Solution]:
        """Yield the solution after each pair of groups."""
        while budget.seconds_left:
            groups, chains = self._groups(solution), solution.chains()
            seeds = self._random.integers(2**32, size=len(groups)).tolist()
            replanned = list(self._map(partial(self._replan, solution, budget), groups, seeds))
            for group, (new, work) in zip(groups, replanned, strict=True):
                self.work += work
                if new is None:
                    continue
                changed = list(chains)
                for duty, chain in zip(group.tolist(), new, strict=True):
                    changed[duty] = chain
                other = assign_depots(solution.problem, changed)
                if other and self._rank(other) <= self._rank(solution):
                    solution, chains = other, changed
            yield solution

    def _rank(self, solution: Solution) -> tuple[float, float]:
        return float(solution.faults.sum()), solution.cost(self.terms)

    def _groups(self, solution: Solution) -> list[Ints]:
        """Each is of duties that pass the same places as one that is drawn, or that breaks a rule."""
        problem, random = solution.problem, self._random
        visits = np.zeros((len(solution), problem.zone.max() + 1))
        rows = np.arange(len(solution))[:, None]
        np.add.at(visits, (rows, problem.zone[solution.tasks]), solution.tasks < problem.trips)
        visits /= solution.lengths[:, None]
        free, groups = np.arange(len(solution)), []
        for _ in range(2):
            centre = free[((solution.faults[free] > 0) + random.random(len(free))).argmax()]
            likeness = np.minimum(visits[free], visits[centre]).sum(axis=1)
            likeness += random.random(len(free)) * random.random() + 2 * (free == centre)
            order = free[np.argsort(-likeness)]
            trips = min(problem.params.columns.group_trips, problem.trips / 2.5) * random.uniform(
                0.6, 1.4
            )
            size = 1 + max(1, int(solution.lengths[order].cumsum().searchsorted(trips)))
            groups.append(order[:size])
            if len(free := order[size:]) < 2:
                break
        return groups

    def _replan(
        self, solution: Solution, budget: Budget, group: Ints, seed: int
    ) -> tuple[list[Chain] | None, float]:
        """Return new chains, unless it turns out that they would cost more; and the work done."""
        generation = ColumnGeneration(solution, group, self.shortfall, self.duals, seed)
        params = generation.params
        generation.step, generation.sweeps = (
            params.group_step * generation.scale,
            params.group_sweeps,
        )
        generation.work_per_round = params.group_work * generation.master.trip_count

        def has_room(_done: float = 0) -> bool:
            hope = generation.known_cost - params.finest * generation.scale
            return generation.estimate < hope and bool(budget.seconds_left)

        while generation.rounds < params.group_rounds and not generation.is_settled and has_room():
            generation.round()
        chains = dive(generation, params.dive_rounds, has_room) if has_room() else None
        return chains, generation.work
