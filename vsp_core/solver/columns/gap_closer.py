"""Close the gap that μ and the rules on whole duties leave: a schedule first, and then its proof."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from vsp_core.i18n import msg
from vsp_core.model.arrays import Floats
from vsp_core.runtime.budget import Budget
from vsp_core.solver.columns import whole
from vsp_core.solver.columns.generation import ColumnGeneration
from vsp_core.solver.columns.groups import GroupSearch
from vsp_core.solver.columns.pricing import Mapper, Shortfall
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.duty_terms import MileageBalance
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Outcome, Solution, Weighted
from vsp_core.solver.params import Shares


class GapCloser:
    def __init__(
        self,
        outcome: Outcome,
        km: Floats,
        weight: float,
        fewest: int | None,
        show: Callable[[Outcome], None],
    ) -> None:
        assert outcome.solution is not None
        self.outcome, self.fewest, self.show, self.start = outcome, fewest, show, outcome.solution
        self.problem, self.buses = self.start.problem, len(self.start)
        self.params, mean = self.problem.params.columns, float(km.sum()) / self.buses
        self.terms: Weighted = [(MileageBalance(km, mean), weight)] if weight else []
        # The deviations from the mean add up to twice the shortfalls below it.
        self.shortfall = Shortfall(km, mean, 2 * weight)
        self._flow_bounds: dict[int, float] = {}

    def run(self, budget: Budget) -> Outcome:
        work, duals = whole.work_of(self.params, budget), _flow_duals(self.problem, self.buses)
        with ThreadPoolExecutor(2) as threads:
            if self.problem.is_priced_whole:
                self._on_whole(duals, work, threads.map, budget)
            else:
                groups = GroupSearch(self.shortfall, self.terms, duals, budget.seed, threads.map)
                self._improve(groups, work, budget)
        return self.outcome

    def _on_whole(self, duals: Floats, work: float, mapper: Mapper, budget: Budget) -> None:
        every = np.arange(self.buses)
        root = ColumnGeneration(self.start, every, self.shortfall, duals, budget.seed, mapper)
        root.round()  # The first one may compile, which no later share of the time should pay for.
        whole.converge(
            root,
            self.params.rounds,
            0.2 * work,
            budget.share(Shares.root).with_progress_range(0, 0.25),
        )
        self._bound(root, 0.03 * work, budget)
        if self.outcome.is_proven:
            return
        diving = root.copy()
        found = whole.dived(
            diving, 0.2 * work, budget.share(Shares.dive).with_progress_range(0.25, 0.5)
        )
        groups = GroupSearch(
            self.shortfall, self.terms, whole.trip_duals(root), budget.seed, mapper
        )
        if found and not found.is_valid:
            found = groups.mended(found, 0.3 * work, budget.share(Shares.mending))
        self._offer(found)
        self._improve(
            groups, 0.1 * work, budget.share(Shares.first_groups).with_progress_range(0.5, 0.6)
        )

        if not self.outcome.is_proven:
            finer = budget.share(Shares.bound).with_progress_range(0.6, 0.9)
            whole.converge(root, self.params.fine_rounds, 0.35 * work, finer)
            self._bound(root, 0.4 * work, budget)
        spent = root.work + diving.work + groups.work
        self._improve(groups, work - spent, budget.with_progress_range(0.9, 1))

    def _improve(self, groups: GroupSearch, work: float, budget: Budget) -> None:
        assert self.outcome.solution is not None
        patience = self.params.patience * budget.effort * max(1, self.problem.trips / 1000)
        rounds, start, stalled = groups.run(self.outcome.solution, budget), groups.work, 0
        while groups.work < start + work and stalled < patience and not self.outcome.is_proven:
            budget.report(msg("Improving the duties"), (groups.work - start) / work)
            if (solution := next(rounds, None)) is None:
                return
            stalled = 0 if solution.cost(self.terms) < self.outcome.cost - 1e-6 else stalled + 1
            self._offer(solution)

    def _offer(self, solution: Solution | None) -> None:
        self.outcome = self.outcome.with_incumbent(solution, self.terms)
        self.show(self.outcome)

    def _bound(self, root: ColumnGeneration, work: float, budget: Budget) -> None:
        if (bounds := whole.bounds(root, work, budget)) is not None:
            self.outcome = self.outcome.bounded(self._least_over_fleets(bounds, budget))
            self.show(self.outcome)

    def _least_over_fleets(self, bounds: Floats, budget: Budget) -> float:
        """Another fleet costs at least its flow, and at least what the same duals say of it."""
        problem, buses, fleets = self.problem, self.buses, np.arange(len(bounds))
        # More buses have a lower mean, which spares each of them some of its shortfall.
        spared = self.shortfall.rate * self.shortfall.mean * np.maximum(fleets - buses, 0)
        bounds = bounds + fleets * problem.home_cost.min() - spared
        least, fewest = float(bounds[buses]), self.fewest
        for others in () if fewest is None else (fleets[buses + 1 :], fleets[fewest:buses][::-1]):
            before = self._flow_bound(buses)
            for at, fleet in enumerate(others.tolist()):
                beyond = others[at:]
                if np.maximum(bounds[beyond], beyond * problem.home_cost.min()).min() >= least:
                    break
                if not budget.seconds_left:
                    return 0.0
                # A flow's cost is convex in its fleet, so once it rises past this, it stays there.
                if (flow := self._flow_bound(fleet)) >= max(least, before):
                    break
                before, least = flow, min(least, max(flow, bounds[fleet]))
        return least if self.terms else problem.round_up(least)

    def _flow_bound(self, buses: int) -> float:
        if buses not in self._flow_bounds:
            self._flow_bounds[buses] = FlowRelaxation(self.problem, buses).bound
        return self._flow_bounds[buses]


def _flow_duals(problem: Problem, buses: int) -> Floats:
    """Return what each trip is worth to the flow, which is a good first guess."""
    flow, (starts, ends) = FlowRelaxation(problem, buses), problem.network.loosest_ends
    if math.isinf(flow.bound):
        return np.zeros(problem.trips)
    return flow.potentials[starts] - flow.potentials[ends]
