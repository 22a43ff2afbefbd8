"""Close the gap that the flow leaves, with the exact model on as few variables as will do.

A schedule that uses a variable costs at least a bound plus that variable's regret. So the model is
solved on the variables of least regret, and more are let in only while they could matter. The
first bound and regrets come from the flow, and sharper ones from each linear program.
"""

import math

import numpy as np

from vsp_core.model.arrays import Bools, Floats
from vsp_core.solver.copies import Copies
from vsp_core.solver.flow import Relaxation
from vsp_core.solver.housing import house
from vsp_core.solver.problem import tolerance
from vsp_core.solver.program import Answer
from vsp_core.solver.roster import Outcome
from vsp_core.solver.work import Work

NODES = 500
"""Of branch and bound, at normal effort."""
LARGEST_LINEAR, LARGEST_WHOLE = 150_000, 20_000
"""Variables, at normal effort."""
_FIRST_PER_TRIP = 12
_ROUNDS = 4
_CLOSE = 1e-6
"""A share of the operating cost that is not worth another round."""


def largest_linear(work: Work) -> float:
    """A program of a few seconds is always worth it: no search finds as good a way home in that time."""
    return LARGEST_LINEAR * max(work.effort, 0.12)


class Proof:
    def __init__(self, relaxation: Relaxation, outcome: Outcome, work: Work) -> None:
        self.outcome, self.work = outcome, work
        self.copies = Copies(relaxation.problem, relaxation.fewest, relaxation.buses)
        self.problem, self.program = relaxation.problem, self.copies.program
        self.base, self.regret = relaxation.bound, self.copies.flow_regrets(relaxation)
        self.nodes = round(NODES * max(work.effort, 0.2))

    def run(self) -> Outcome:
        work = self.work
        linear, using = self._solve_linear(work.within(0.7))
        if linear.values is not None and not self.outcome.is_proven:
            # Few trips are split between homes. Branch on those alone, with more freedom if need be.
            settled = self.copies.settled_by(linear.values)
            loosely = self.copies.settled_by(linear.values, only_whole=True)
            wider = self._within(_nth(self.regret, 3 * using.sum()))
            for chosen in settled & using, loosely & using, loosely & wider:
                answer = self.program.solve_whole(work.seconds_left, self.nodes, chosen)
                self._take_schedule(answer)
                if answer.values is not None:
                    break
        if not self.outcome.is_proven:
            using = self._within(self.outcome.cost - 0.9 * self.problem.unit - self.base)
            if using.sum() <= LARGEST_WHOLE * work.effort or self.outcome.roster is None:
                self._take(self.program.solve_whole(work.seconds_left, self.nodes, using), using)
        return self.outcome

    def _solve_linear(self, work: Work) -> tuple[Answer, Bools]:
        """Return the last answer with fractions, and the variables that it could use."""
        most = (
            largest_linear(work)
            if self.outcome.roster
            else max(LARGEST_LINEAR, largest_linear(work))
        )
        size = _FIRST_PER_TRIP * self.problem.trips
        using = self._within(0)
        last, rounds = (Answer(-math.inf), using), 0
        while using.sum() <= most and rounds < _ROUNDS and not self.outcome.is_proven:
            answer = self.program.solve_linear(work.seconds_left, using)
            self._take(answer, using)
            if answer.duals is None:
                wider = self._within(_nth(self.regret, max(size, 2 * using.sum())))
                if answer.bound < 0 or np.array_equal(wider, using):
                    break
                using = wider
                continue
            last, rounds = (answer, using), rounds + 1
            value, regret = (
                answer.bound + self.copies.offset,
                self.copies.dual_regrets(answer.duals),
            )
            self._rebase(value, regret)
            if value - self.outcome.bound <= _CLOSE * answer.bound:
                break
            using = using | (regret <= _nth(regret[~using], size // 3))
        return last

    def _rebase(self, value: float, regret: Floats) -> None:
        """Each bus could undercut the program's value by the least regret, but no more."""
        least, cheapest = min(0.0, float(regret.min())), self.problem.home_cost.min()
        buses = min(self.problem.trips, self.outcome.cost / cheapest if cheapest else math.inf)
        if (bound := value + buses * least) > self.base:
            self.base, self.regret = bound, np.where(regret == 0, 0, regret - least)
            self.outcome = self.outcome.bounded(
                self.problem.round_up(min(bound, self.outcome.cost))
            )

    def _within(self, regret: float) -> Bools:
        return np.isfinite(self.regret) & (
            self.regret <= max(0, regret) + 100 * tolerance(self.base)
        )

    def _take(self, answer: Answer, using: Bools) -> None:
        self._take_schedule(answer)
        with_others = self.base + self.regret.min(initial=math.inf, where=~using)
        bound = min(answer.bound + self.copies.offset, with_others, self.outcome.cost)
        self.outcome = self.outcome.bounded(self.problem.round_up(bound))

    def _take_schedule(self, answer: Answer) -> None:
        if answer.values is not None and answer.is_whole:
            self.outcome = self.outcome.offered(
                house(self.problem, self.copies.chains(answer.values))
            )


def _nth(values: Floats, rank: int) -> float:
    return float(np.partition(values, rank)[rank]) if rank < len(values) else math.inf
