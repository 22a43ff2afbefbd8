"""Finish a small timetable exactly, under every term and rule, by choosing among all its duties.

Duals from the linear program rule out nearly all of them, and branch and bound settles the rest.
"""

import math

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.runtime.budget import Budget
from vsp_core.solver.exact.enumeration import DutyEnumeration
from vsp_core.solver.exact.program import Program
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.problem import tolerance
from vsp_core.solver.instance.solution import Outcome, Solution, Weighted


def solve_exactly(
    relaxation: FlowRelaxation, terms: Weighted, to_beat: float, budget: Budget
) -> Outcome:
    """Return the best schedule with the relaxation's fleet, if it is cheaper than `to_beat`."""
    nothing = Outcome(bound=relaxation.bound)
    if relaxation.bound + tolerance(relaxation.bound) >= to_beat or not budget.seconds_left:
        return nothing
    duties = DutyEnumeration.within(relaxation, to_beat - relaxation.bound)
    if duties is None:
        return nothing
    assert relaxation.buses is not None
    found = _SetPartitioning(duties, relaxation.buses, terms).solve(to_beat, budget)
    return found.bounded(relaxation.bound)


class _SetPartitioning:
    """A column is one chain between one pair of homes. Each trip is in exactly one that is chosen."""

    def __init__(self, duties: DutyEnumeration, buses: int, terms: Weighted) -> None:
        self.duties, self.buses, self.terms = duties, buses, terms
        self.problem = problem = duties.problem
        self.params = problem.params.exact
        self.starts, self.ends = problem.homes.pairs(problem.any_depot)
        self.offset = buses * problem.home_cost.min()
        extra = problem.home_cost - problem.home_cost.min()
        pairs = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        self.cost = np.concatenate([duties.costs(a, b, terms) + extra[a] for a, b in pairs])
        self.dearest = buses * self.cost.max(initial=0, where=np.isfinite(self.cost)) + 1
        # The rows after the trips': the fleet, each home's returns, and the limits on homes.
        homes = np.arange(len(problem.homes))[:, None]
        returns = 1.0 * (homes == self.starts) - (homes == self.ends)
        members = [each[self.starts] for each, _ in problem.homes.limits]
        self.side = np.vstack([np.ones(len(self.starts)), returns, *members])

    def solve(self, to_beat: float, budget: Budget) -> Outcome:
        bound, reduced_cost = self._reduced_costs(budget)
        best = Outcome()
        size = self.params.columns_at_once
        while True:
            gap = min(to_beat, best.cost, self.offset + self.dearest) - bound - tolerance(bound)
            columns, left_out = _least(reduced_cost, size, gap)
            program, chosen = self._program(columns)
            answer = (
                program.solve_mip(budget.seconds_left, self.params.partitioning_nodes)
                if len(columns)
                else None
            )
            if answer and answer.values is not None:
                best = best.with_incumbent(
                    self._solution(columns[answer.values[chosen] > 0.5]), self.terms
                )
            inside = answer.bound + self.offset if answer else math.inf
            outside = math.inf if left_out > gap else bound + left_out
            best = best.bounded(min(inside, outside, to_beat, best.cost))
            if math.isinf(outside) or size > self.params.most_columns or not budget.seconds_left:
                return best
            size *= 4

    def _reduced_costs(self, budget: Budget) -> tuple[float, Floats]:
        """Return a bound, and by how much each column would at least raise it."""
        columns = _least(self.cost, self.params.columns_at_once, self.dearest)[0]
        while True:
            program, _ = self._program(columns)
            # Stand-ins, dearer than any schedule, keep the program solvable until duties replace them.
            rows = np.arange(self.problem.trips + 1)
            program.put(rows, program.add_variables(np.full(len(rows), 2 * self.dearest)))
            answer = program.solve_lp(max(1.0, budget.seconds_left))
            if answer.duals is None:
                return self.offset, self.cost
            trips, sides = np.split(answer.duals, [self.problem.trips])
            earned = (sides @ self.side)[:, None] + self.duties.summed(trips[self.duties.last])
            reduced_cost = self.cost - earned.ravel()
            entering = np.setdiff1d(
                _least(reduced_cost, self.params.columns_at_once, -1e-7)[0], columns
            )
            if not len(entering) or not budget.seconds_left:
                least = min(0.0, reduced_cost.min(initial=0))
                return answer.bound + self.offset + self.buses * least, reduced_cost - least
            columns = np.r_[columns, entering]

    def _program(self, columns: Ints) -> tuple[Program, Ints]:
        problem, program = self.problem, Program(self.problem.trips)
        pair, number = np.divmod(columns, max(1, len(self.duties.last)))
        chosen = program.add_variables(self.cost[columns], integer_up_to=1)
        cover = program.add_rows(np.ones(problem.trips))
        sides = np.r_[
            program.add_rows([self.buses, *np.zeros(len(problem.homes))]),
            program.add_rows([most for _, most in problem.homes.limits], slack=1),
        ]
        program.put(sides[:, None], chosen, self.side[:, pair])
        for variable, each in zip(chosen, number, strict=True):
            program.put(cover[self.duties.chain(each)], variable)
        return program, chosen

    def _solution(self, columns: Ints) -> Solution:
        pair, number = np.divmod(columns, len(self.duties.last))
        chains = [self.duties.chain(each) for each in number]
        return Solution.of(self.problem, chains, self.starts[pair], self.ends[pair])


def _least(values: Floats, count: int, most: float) -> tuple[Ints, float]:
    """Return where the least values are, up to a count and a size, and the least of the others."""
    within = np.flatnonzero(values <= most)
    if len(within) <= count:
        return within, math.inf
    order = within[np.argpartition(values[within], count)]
    return np.sort(order[:count]), float(values[order[count]])
