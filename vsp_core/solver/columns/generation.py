"""Generate duties for some of a solution's trips, with its fleet, and bound what they can cost."""

import math
from collections.abc import Iterator

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.columns.graph import LinkNetwork
from vsp_core.solver.columns.master import Master
from vsp_core.solver.columns.pricing import Grid, Mapper, Pricing, Shortfall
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
        self._pricings = [
            Pricing(self.network, start, end, shortfall, mapper)
            for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
        ]
        self._pair_of = np.zeros((len(problem.homes),) * 2, np.int64)
        self._pair_of[starts, ends] = np.arange(len(starts))
        self.master = self._master(solution, own, duals[self.network.trips], starts, ends)
        costs = own.duty_costs - problem.home_cost.min()
        costs += shortfall.rate * np.maximum(shortfall.mean - own.total(shortfall.km), 0)
        self.known_cost = float(costs.sum())
        if own.is_valid:
            rank = np.zeros(problem.trips, np.int64)
            rank[self.network.trips] = np.arange(len(self.network.trips))
            trips = rank[own.tasks[own.tasks < problem.trips]]
            self.master.add(np.r_[0, own.lengths.cumsum()], trips, self._pairs(own), costs, share=1.0)
        km = float(shortfall.km[self.network.trips].sum())
        self.scale = (self.known_cost + shortfall.rate * km) / len(self.network.trips) or 1.0
        """About how far a trip's dual may have to move."""
        self.step, self.cell = self.params.first_step * self.scale, self.params.coarsest * self.scale
        self.work, self.rounds, self.least = 0.0, 0, -math.inf

    @property
    def buses(self) -> int:
        return round(self.master.wanted[self.master.trip_count])

    @property
    def estimate(self) -> float:
        """What the bound would be if the last pricing had missed nothing."""
        return self._value + self.buses * self.least

    def round(self) -> None:
        """Price, add the duties that are found, and move the duals."""
        master, params = self.master, self.params
        # Another grid each time finds the duties that the last one hid.
        coarseness = 2 ** self._random.uniform(-1, 1)
        grid = Grid(self.cell * coarseness, params.level_cell * coarseness)
        self.least, self._value, added = 0.0 if self.rounds else math.inf, self._dual_value(), 0
        for pair, pricing, duals, earned in self._markets():
            found = pricing.duties(duals, grid, earned if self.rounds else math.inf)
            self.work += found.work + params.work_of_a_call
            if len(found.trips):
                costs = found.reduced_cost + np.add.reduceat(duals[found.trips], found.starts[:-1])
                added += master.add(found.starts, found.trips, np.full(len(costs), pair), costs)
                self.least = min(self.least, float(found.reduced_cost.min()) - earned)
        if not self.rounds and math.isfinite(self.least):
            master.duals[master.trip_count] += self.least
        elif self.rounds:
            self.cell = min(max(-self.least / 10, params.finest * self.scale), params.coarsest * self.scale)

        # Longer steps are taken for as long as pricing keeps up with them.
        share_new = added / max(1, master.wanted[: master.trip_count].sum())
        change = 1.12 if share_new < params.few_new else 0.95 if share_new > params.many_new else 1
        self.step = min(max(self.step * change, params.first_step * self.scale), params.longest_step * self.scale)
        master.improve(self.step, params.sweeps)
        self.work += len(master.trips) * params.sweeps / 60
        self.rounds, self.added = self.rounds + 1, added
        if len(master.cost) > params.columns_per_trip * master.trip_count:
            promise = np.where(master.share > 0, -np.inf, master.reduced_cost)
            master.keep(np.sort(promise.argsort(kind="stable")[: len(promise) * 2 // 3]))

    def bound(self, grid: Grid) -> float:
        """No schedule of these trips with this fleet costs less.

        It costs the duals' value plus its duties' reduced costs, whatever the duals are.
        """
        if not self.network.is_complete:
            return -math.inf
        least = max(0.0, self.least) + self.cell
        for _, pricing, duals, earned in self._markets():
            floor, work = pricing.least(duals, grid, earned + least)
            least, self.work = min(least, floor - earned), self.work + work
        return self._dual_value() + self.buses * (least - _SAFETY)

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

    def _master(self, whole: Solution, own: Solution, duals: Floats, starts: Ints, ends: Ints) -> Master:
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
