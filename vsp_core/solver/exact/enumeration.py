"""List every duty of a small timetable that could be part of a better schedule."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.duty_terms import DutyRule
from vsp_core.solver.instance.problem import Problem, tolerance
from vsp_core.solver.instance.solution import Weighted
from vsp_core.solver.network.network import Chain

_ROWS_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class DutyEnumeration:
    """Chains of trips, shortest first. Each is an earlier one, its parent, with one more trip."""

    problem: Problem
    parent: Ints
    first: Ints
    last: Ints
    bounds: list[int]
    """Those of k + 1 trips are numbered from `bounds[k]` up to `bounds[k + 1]`."""

    @classmethod
    def within(cls, relaxation: FlowRelaxation, gap: float) -> "DutyEnumeration | None":
        """Return the chains whose reduced cost is within the gap, or None if there are too many."""
        problem, potential = relaxation.problem, relaxation.potentials
        starts, ends = problem.network.loosest_ends
        trips = np.arange(problem.trips)
        link = (
            problem.link_cost(trips[:, None], trips) - potential[starts] + potential[ends][:, None]
        )
        gates = potential[relaxation.gate_out[:, problem.homes.trip_pool]]
        reduced_cost = np.maximum((problem.pull_out - potential[starts] + gates).min(axis=0), 0)
        most = min(gap + 100 * tolerance(relaxation.bound), np.finfo(float).max)

        last = np.flatnonzero(reduced_cost <= most)
        levels = [(np.full_like(last, -1), last, last)]
        reduced_cost, taken, bounds = reduced_cost[last], 1 << last, [0, len(last)]
        while len(last):
            steps = [
                np.flatnonzero((reduced_cost + link[last, trip] <= most) & (taken >> trip & 1 == 0))
                for trip in trips
            ]
            if bounds[-1] + sum(map(len, steps)) > problem.params.exact.most_duties:
                return None
            rows, following = np.concatenate(steps), np.repeat(trips, list(map(len, steps)))
            reduced_cost = reduced_cost[rows] + link[last[rows], following]
            taken, last = taken[rows] | 1 << following, following
            levels.append((bounds[-2] + rows, levels[-1][1][rows], last))
            bounds.append(bounds[-1] + len(rows))
        parent, first, last = (np.concatenate(column) for column in zip(*levels, strict=True))
        return cls(problem, parent, first, last, bounds)

    def costs(self, start: int, end: int, terms: Weighted) -> Floats:
        """Return each chain's cost between two homes, bus aside; infinite if it breaks a rule."""
        problem = self.problem
        duties = _Housed(self, np.array([problem.trips + start]), np.array([problem.trips + end]))
        links = problem.link_cost(*duties.every_pair)
        costs = self.summed(links[duties.previous, self.last]) + links[self.last, duties.end]
        for term, weight in terms:
            costs += weight * term.excess(duties)
        for limit in problem.limits:
            costs[limit.excess(duties) > 0] = np.inf
        return costs

    def summed(self, steps: Floats) -> Floats:
        """Add up, along each chain, an amount for the last step of each. `steps` is overwritten."""
        for low, high in pairwise(self.bounds[1:]):
            steps[low:high] += steps[self.parent[low:high]]
        return steps

    def chain(self, number: int) -> Chain:
        trips = []
        while number >= 0:
            trips.append(int(self.last[number]))
            number = self.parent[number]
        return trips[::-1]


class _Housed:
    """Every chain, as a duty between two homes."""

    def __init__(self, chains: DutyEnumeration, start: Ints, end: Ints) -> None:
        self.chains, self.start, self.end = chains, start, end
        self.first, self.last = chains.first, chains.last
        self.previous = np.where(chains.parent < 0, start, chains.last[chains.parent])
        tasks = np.arange(chains.problem.trips + len(chains.problem.homes))
        self.every_pair = np.meshgrid(tasks, tasks, indexing="ij")

    def total(self, amounts: Floats) -> Floats:
        return self.chains.summed(amounts[self.last])

    def overshoot(self, rule: DutyRule) -> Floats:
        steps, chains = rule.steps(*self.every_pair), self.chains
        # The parent of a first trip is -1, where both stay 0.
        level, over = np.zeros((2, len(self.last) + 1))
        for chosen in (slice(low, high) for low, high in pairwise(chains.bounds)):
            step, parent = (
                steps.at((self.previous[chosen], self.last[chosen])),
                chains.parent[chosen],
            )
            level[chosen], over[chosen] = step.passed(level[parent], over[parent])
        return np.asarray(steps.at((self.last, self.end)).passed(level[:-1], over[:-1])[1])

    def each(self, measure: Callable[[Ints], Floats]) -> Floats:
        measured = [np.zeros(0)]
        for length, (low, high) in enumerate(pairwise(self.chains.bounds), start=1):
            for first in range(low, high, _ROWS_AT_ONCE):
                numbers = np.arange(first, min(high, first + _ROWS_AT_ONCE))
                rows = np.full((len(numbers), length + 2), self.end)
                rows[:, 0] = self.start
                for position in range(length, 0, -1):
                    rows[:, position], numbers = self.last[numbers], self.chains.parent[numbers]
                measured.append(measure(rows))
        return np.concatenate(measured)
