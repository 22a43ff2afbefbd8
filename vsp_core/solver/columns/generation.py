"""Generate duties for some of a solution's trips, with its fleet, and bound what they can cost."""

import copy
import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.columns.graph import LinkNetwork
from vsp_core.solver.columns.master import Master
from vsp_core.solver.columns.pricing import Grid, Mapper, Pricing, Shortfall
from vsp_core.solver.instance.duty_terms import DutyRule
from vsp_core.solver.instance.solution import Solution

_SAFETY = 1e-7
"""Taken off each reduced cost in a bound, for the rounding of sums and of the waiting lines."""


class ColumnGeneration:
    """Costs here leave out the cheapest bus, which every duty has."""

    def __init__(
        self,
        solution: Solution,
        duties: Ints,
        shortfall: Shortfall,
        duals: Floats,
        seed: int,
        mapper: Mapper = map,
    ) -> None:
        """The solution's other duties stay as they are. `duals` is a first guess, by trip."""
        self.problem = problem = solution.problem
        self.params, self._random = problem.params.columns, np.random.default_rng(seed)
        own = Solution(problem, solution.tasks[duties])
        self.network = LinkNetwork(problem, own.tasks[own.tasks < problem.trips])
        starts, ends = problem.homes.pairs(problem.any_depot)
        self._shortfall, self._map = shortfall, mapper
        self._homes = list(zip(starts.tolist(), ends.tolist(), strict=True))
        self._pricings = [self._pricing(pair, problem.rules) for pair in range(len(starts))]
        self._pair_of = np.zeros((len(problem.homes),) * 2, np.int64)
        self._pair_of[starts, ends] = np.arange(len(starts))
        self.master = self._master(solution, own, duals[self.network.trips], starts, ends)
        costs = own.duty_costs - problem.home_cost.min()
        costs += shortfall.rate * np.maximum(shortfall.mean - own.total(shortfall.km), 0)
        self.known_cost = float(costs.sum()) if own.is_valid else math.inf
        rank = np.zeros(problem.trips, np.int64)
        rank[self.network.trips] = np.arange(len(self.network.trips))
        trips = rank[own.tasks[own.tasks < problem.trips]]
        self.master.add(np.r_[0, own.lengths.cumsum()], trips, self._pairs(own), costs, share=1.0)
        self.master.keep(np.flatnonzero(own.faults == 0))
        km = float(shortfall.km[self.network.trips].sum())
        self.scale = (costs[np.isfinite(costs)].sum() + shortfall.rate * km) / len(trips) or 1.0
        """About how far a trip's dual may have to move."""
        self.step, self.cell = (
            self.params.first_step * self.scale,
            self.params.coarsest * self.scale,
        )
        self.sweeps = self.params.sweeps
        self.coarseness, self.work_per_round = 3.0 ** len(problem.rules), math.inf
        """The grid grows coarser by this factor, until a round takes no more work than this."""
        self.work, self.rounds, self.added, self.least, self._value = 0.0, 0, 0, -math.inf, 0.0

    @property
    def buses(self) -> int:
        return round(self.master.wanted[self.master.trip_count])

    def free_the_fleet(self) -> None:
        """Let there be any number of duties."""
        self.master.side[:, 0], self.master.is_limit[0] = 0, True

    @property
    def estimate(self) -> float:
        """What the bound would be if the last pricing had missed nothing."""
        return self.master.fixed_cost + self._value + self.buses * self.least

    @property
    def is_settled(self) -> bool:
        """Whether the shares run each trip once, and no duty is worth adding, near enough."""
        near = self.params.settled_within
        return (
            self.rounds > 1
            and -self.least < near * self.scale / 10
            and np.abs(self.master.missing).max() < near
        )

    def round(self) -> None:
        """Price, add the duties that are found, and move the duals."""
        master, params = self.master, self.params
        # Another grid each time finds the duties that the last one hid.
        shake, work_before = 2 ** self._random.uniform(-0.5, 0.5), self.work
        cell = max(self.cell, params.finest * self.scale * self.coarseness)
        grid = Grid(shake * cell, shake * params.level_cell * self.coarseness**0.4)
        self.least, self._value, added = 0.0 if self.rounds else math.inf, self._dual_value(), 0
        for pair, pricing, duals, earned in self._markets():
            found = pricing.duties(duals, grid, earned if self.rounds else math.inf)
            self.work += found.work + params.work_of_a_call
            if len(found.trips):
                costs = found.reduced_cost + np.add.reduceat(duals[found.trips], found.starts[:-1])
                added += master.add(found.starts, found.trips, np.full(len(costs), pair), costs)
                self.least = min(self.least, float(found.reduced_cost.min()) - earned)
        load = (self.work - work_before) / (self.work_per_round or 1)
        growth = min(max(load, 1.3), 3.0) if load > 1 else 0.8
        self.coarseness = min(max(1.0, self.coarseness * growth), params.coarsest / params.finest)
        if not self.rounds and math.isfinite(self.least):
            master.duals[master.trip_count] += self.least
        elif self.rounds:
            self.cell = min(-self.least / 10, params.coarsest * self.scale)

        # Longer steps are taken for as long as pricing keeps up with them.
        share_new = added / max(1, master.wanted[: master.trip_count].sum())
        change = 1.12 if share_new < params.few_new else 0.95 if share_new > params.many_new else 1
        if -self.least < params.finest * self.scale:
            change = 1.25  # However many are new, they are only ties.
        self.step = min(
            max(self.step * change, params.first_step * self.scale),
            params.longest_step * self.scale,
        )
        master.improve(self.step, self.sweeps)
        self.work += len(master.trips) * self.sweeps / 60
        self.rounds, self.added = self.rounds + 1, added
        if len(master.cost) > params.columns_per_trip * master.trip_count:
            promise = np.where(master.share > 0, -np.inf, master.reduced_cost)
            master.keep(np.sort(promise.argsort(kind="stable")[: len(promise) * 2 // 3]))

    def bounds(self, grid: Grid, most_work: float) -> Floats | None:
        """Return, by size of fleet, the least that a schedule of these trips can cost at this mean.

        It costs the duals' value plus its duties' reduced costs, whatever the duals are. Trips that
        are under way together are in different duties, each of which has its own floor.
        """
        count, limit = self.master.trip_count, max(0.0, self.least) + grid.cost
        through = np.full(count, limit)
        for pair, _, duals, earned in self._markets():
            for pricing in (cases := self._cases[pair]):
                share = most_work / len(self._pricings) / len(cases) ** 0.5
                floors, work = pricing.floors(duals, grid, earned + limit, share)
                self.work += work
                if floors is None:
                    return None
                through = np.minimum(through, floors - earned)
        fleets, least = np.arange(count + 1), through.min()
        for_fleet = (fleets - self.buses) * self._side_duals()[0]
        apart = self.network.heaviest_moment(through - least)
        return self._dual_value() + for_fleet + fleets * (least - _SAFETY) + apart

    def copy(self) -> "ColumnGeneration":
        other = copy.copy(self)
        other.master = copy.deepcopy(self.master)
        return other

    def _pricing(self, pair: int, rules: Sequence[DutyRule]) -> Pricing:
        arcs = self.network.arcs_between(*self._homes[pair], rules)
        return Pricing(self.network, arcs, self._shortfall, self._map)

    @cached_property
    def _cases(self) -> list[list[Pricing]]:
        """By pair of homes: pricings that together miss no duty."""
        cases = list(product(*(rule.cases() for rule in self.problem.rules)))
        return [
            [usual] if len(cases) == 1 else [self._pricing(pair, rules) for rules in cases]
            for pair, usual in enumerate(self._pricings)
        ]

    def _markets(self) -> Iterator[tuple[int, Pricing, Floats, float]]:
        """Yield each pair of homes, with what its duties earn from trips and from the side rows."""
        master, count = self.master, self.master.trip_count
        duals = np.where(master.wanted[:count] > 0, master.duals[:count], -np.inf)
        earned = master.side @ self._side_duals()
        for pair, pricing in enumerate(self._pricings):
            yield pair, pricing, duals, float(earned[pair])

    def _side_duals(self) -> Floats:
        """A limit may be left unused, so its dual must not be above 0."""
        duals = self.master.duals[self.master.trip_count :]
        return np.where(self.master.is_limit, np.minimum(duals, 0), duals)

    def _dual_value(self) -> float:
        duals = np.r_[self.master.duals[: self.master.trip_count], self._side_duals()]
        return math.fsum(duals * self.master.wanted)

    def _pairs(self, solution: Solution) -> Ints:
        return self._pair_of[solution.start - self.problem.trips, solution.end - self.problem.trips]

    def _master(
        self, whole: Solution, own: Solution, duals: Floats, starts: Ints, ends: Ints
    ) -> Master:
        """The side rows are the fleet, each home's returns where those may differ, and the limits."""
        problem = self.problem
        homes = np.arange(len(problem.homes) * problem.any_depot)[:, None]
        equal = np.vstack([np.ones(len(starts)), 1.0 * (homes == starts) - (homes == ends)])
        limits = problem.homes.limits
        side = np.vstack([equal, *(members[starts] for members, _ in limits)]).T.copy()
        wanted = side[self._pairs(own)].sum(axis=0)
        wanted[len(equal) :] += [most for _, most in limits]
        wanted[len(equal) :] -= side[self._pairs(whole)].sum(axis=0)[len(equal) :]
        return Master(duals, side, wanted, np.arange(len(wanted)) >= len(equal))
