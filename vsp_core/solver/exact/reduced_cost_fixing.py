"""Close the gap that the flow leaves, with the exact model on as few variables as will do.

A schedule that uses a variable costs at least a bound plus that variable's reduced cost. So the
model is solved on the variables of least reduced cost, and more are let in only while they could
matter. The first bound and reduced costs come from the flow, and sharper ones from each LP.
"""

import math

import numpy as np

from vsp_core.model.arrays import Bools, Floats
from vsp_core.runtime.budget import Budget
from vsp_core.solver.exact.multi_commodity_flow import MultiCommodityFlow
from vsp_core.solver.exact.program import Answer
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.problem import Problem, tolerance
from vsp_core.solver.instance.solution import Outcome
from vsp_core.solver.params import Shares
from vsp_core.solver.search.depot_assignment import assign_depots

_CLOSE = 1e-6
"""A share of the operating cost that is not worth another round."""


def largest_lp(problem: Problem, budget: Budget) -> float:
    """A program of a few seconds is always worth it: no search finds as good a way home in that time."""
    return problem.params.exact.largest_lp * max(budget.effort, 0.12)


class ReducedCostFixing:
    def __init__(self, relaxation: FlowRelaxation, outcome: Outcome, budget: Budget) -> None:
        self.outcome, self.budget = outcome, budget
        self.model = MultiCommodityFlow(relaxation.problem, relaxation.fewest, relaxation.buses)
        self.problem, self.program = relaxation.problem, self.model.program
        self.base, self.reduced_cost = relaxation.bound, self.model.reduced_costs(relaxation)
        self.params = self.problem.params.exact
        self.nodes = round(self.params.nodes * max(budget.effort, 0.2))

    def run(self) -> Outcome:
        budget = self.budget
        linear, using = self._solve_lp(budget.share(Shares.depots_lp))
        if linear.values is not None and not self.outcome.is_proven:
            # Few trips are split between homes. Branch on those alone, with more freedom if need be.
            settled = self.model.settled_by(linear.values)
            loosely = self.model.settled_by(linear.values, only_integral=True)
            wider = self._within(_nth(self.reduced_cost, 3 * using.sum()))
            for chosen in settled & using, loosely & using, loosely & wider:
                answer = self.program.solve_mip(budget.seconds_left, self.nodes, chosen)
                self._take_schedule(answer)
                if answer.values is not None:
                    break
        if not self.outcome.is_proven:
            using = self._within(self.outcome.cost - 0.9 * self.problem.unit - self.base)
            if (
                using.sum() <= self.params.largest_mip * budget.effort
                or self.outcome.solution is None
            ):
                self._take(self.program.solve_mip(budget.seconds_left, self.nodes, using), using)
        return self.outcome

    def _solve_lp(self, budget: Budget) -> tuple[Answer, Bools]:
        """Return the last answer with fractions, and the variables that it could use."""
        most = (
            largest_lp(self.problem, budget)
            if self.outcome.solution
            else max(self.params.largest_lp, largest_lp(self.problem, budget))
        )
        size = self.params.variables_per_trip * self.problem.trips
        using = self._within(0)
        last, rounds = (Answer(-math.inf), using), 0
        while (
            using.sum() <= most
            and rounds < self.params.pricing_rounds
            and not self.outcome.is_proven
        ):
            answer = self.program.solve_lp(budget.seconds_left, using)
            self._take(answer, using)
            if answer.duals is None:
                wider = self._within(_nth(self.reduced_cost, max(size, 2 * using.sum())))
                if answer.bound < 0 or np.array_equal(wider, using):
                    break
                using = wider
                continue
            last, rounds = (answer, using), rounds + 1
            value, reduced_cost = (
                answer.bound + self.model.offset,
                self.model.reduced_costs_at(answer.duals),
            )
            self._rebase(value, reduced_cost)
            if value - self.outcome.bound <= _CLOSE * answer.bound:
                break
            using = using | (reduced_cost <= _nth(reduced_cost[~using], size // 3))
            # Once half of the program is in, one LP on all of it is quicker than more rounds.
            if self.program.columns <= min(2 * using.sum(), most):
                using = np.isfinite(self.reduced_cost)
        return last

    def _rebase(self, value: float, reduced_cost: Floats) -> None:
        """Each bus could undercut the program's value by the least reduced cost, but no more."""
        least, cheapest = min(0.0, float(reduced_cost.min())), self.problem.home_cost.min()
        buses = min(self.problem.trips, self.outcome.cost / cheapest if cheapest else math.inf)
        if (bound := value + buses * least) > self.base:
            self.base, self.reduced_cost = (
                bound,
                np.where(reduced_cost == 0, 0, reduced_cost - least),
            )
            self.outcome = self.outcome.bounded(
                self.problem.round_up(min(bound, self.outcome.cost))
            )

    def _within(self, reduced_cost: float) -> Bools:
        return np.isfinite(self.reduced_cost) & (
            self.reduced_cost <= max(0, reduced_cost) + 100 * tolerance(self.base)
        )

    def _take(self, answer: Answer, using: Bools) -> None:
        self._take_schedule(answer)
        with_others = self.base + self.reduced_cost.min(initial=math.inf, where=~using)
        bound = min(answer.bound + self.model.offset, with_others, self.outcome.cost)
        self.outcome = self.outcome.bounded(self.problem.round_up(bound))

    def _take_schedule(self, answer: Answer) -> None:
        if answer.values is not None and answer.is_integral:
            self.outcome = self.outcome.with_incumbent(
                assign_depots(self.problem, self.model.chains(answer.values))
            )


def _nth(values: Floats, rank: int) -> float:
    return float(np.partition(values, rank)[rank]) if rank < len(values) else math.inf
