"""A solution: a schedule as one array of tasks, whose duties can all be priced at once."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.connections import FINEST_COST
from vsp_core.solver.instance.duty_terms import DutyRule, DutyTerm
from vsp_core.solver.instance.problem import Problem, tolerance
from vsp_core.solver.network.network import Chain

Weighted = Sequence[tuple[DutyTerm, float]]


@dataclass(frozen=True, eq=False)
class Solution:
    """A row for each duty: its home, its trips, and the home that it ends at, to fill the row."""

    problem: Problem
    tasks: Ints

    @classmethod
    def of(cls, problem: Problem, chains: list[Chain], starts: Ints, ends: Ints) -> "Solution":
        width = max(map(len, chains)) + 2
        tasks = np.repeat(problem.trips + ends[:, None], width, axis=1)
        tasks[:, 0] = problem.trips + starts
        for row, chain in zip(tasks, chains, strict=True):
            row[1 : len(chain) + 1] = chain
        return cls(problem, tasks)

    def __len__(self) -> int:
        return len(self.tasks)

    @cached_property
    def lengths(self) -> Ints:
        return (self.tasks < self.problem.trips).sum(axis=1)

    @property
    def start(self) -> Ints:
        return self.tasks[:, 0]

    @property
    def first(self) -> Ints:
        return self.tasks[:, 1]

    @property
    def last(self) -> Ints:
        return self.tasks[np.arange(len(self)), self.lengths]

    @property
    def end(self) -> Ints:
        return self.tasks[:, -1]

    def under(self, problem: Problem) -> "Solution":
        """Return the same duties, under other costs or rules."""
        return Solution(problem, self.tasks)

    def chains(self) -> list[Chain]:
        return [
            row[1 : length + 1]
            for row, length in zip(self.tasks.tolist(), self.lengths.tolist(), strict=True)
        ]

    @cached_property
    def duty_costs(self) -> Floats:
        """By duty: its bus and its links. Infinite if a link isn't allowed."""
        connections = self.problem.link_cost(self.tasks[:, :-1], self.tasks[:, 1:])
        connections[np.arange(connections.shape[1]) > self.lengths[:, None]] = 0
        return connections.sum(axis=1) + self.problem.home_cost[self.start - self.problem.trips]

    def total(self, amounts: Floats) -> Floats:
        return amounts[self.tasks].sum(axis=1)

    def overshoot(self, rule: DutyRule) -> Floats:
        before, after = self.tasks[:, :-1], self.tasks[:, 1:]
        whole = rule.steps(before, after).joined(np.ones(after.shape, bool))
        return np.asarray(whole.passed(0.0, 0.0)[1])

    def each(self, measure: Callable[[Ints], Floats]) -> Floats:
        return measure(self.tasks)

    def excess(self, term: DutyTerm) -> Floats:
        return term.excess(self)

    @cached_property
    def faults(self) -> Floats:
        """By duty: how far it is from being valid."""
        has_barred_link = np.isinf(self.duty_costs) * 1.0
        return sum((self.excess(limit) for limit in self.problem.limits), start=has_barred_link)

    @property
    def is_valid(self) -> bool:
        return not self.faults.any()

    def cost(self, terms: Weighted = ()) -> float:
        """Return the total cost, or infinity if a rule is broken."""
        if not self.is_valid:
            return math.inf
        extra = sum(weight * float(self.excess(term).sum()) for term, weight in terms)
        return math.fsum(self.duty_costs) + extra


@dataclass(frozen=True)
class Outcome:
    """The best valid schedule found, if any, and a bound: infinite if none can exist.

    A bound above the cost is a fault in the solver, and must never pass for a proof.
    """

    solution: Solution | None = None
    cost: float = math.inf
    bound: float = 0.0

    @property
    def is_proven(self) -> bool:
        # Costs without a common unit are rounded in the flow, and that adds up along a duty.
        is_rounded = self.solution is not None and self.solution.problem.unit <= FINEST_COST
        return self.bound + tolerance(self.bound) * (100 if is_rounded else 1) >= self.cost

    def with_incumbent(self, solution: Solution | None, terms: Weighted = ()) -> "Outcome":
        """Return the outcome with this schedule in it, if it is a better one."""
        cost = math.inf if solution is None else solution.cost(terms)
        return Outcome(solution, cost, self.bound) if cost < self.cost else self

    def bounded(self, bound: float) -> "Outcome":
        return Outcome(self.solution, self.cost, max(self.bound, bound))

    def __post_init__(self) -> None:
        if self.bound > self.cost + 1000 * tolerance(self.cost):
            raise ArithmeticError(
                f"a bound of {self.bound} is above a solution's cost, {self.cost}"
            )
