"""Close the gap that the flow leaves, with the exact model on as few variables as will do.

A schedule that uses a variable costs at least the flow's bound plus that variable's regret. So the
model is solved on the variables of least regret, and more are let in only while they could matter.
"""

import math

import numpy as np

from vsp_core.model.arrays import Bools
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
CLOSE = 2e-4
"""A gap, as a share of the operating cost, that is worth no wider search."""


class Proof:
    def __init__(self, relaxation: Relaxation, outcome: Outcome, work: Work) -> None:
        self.relaxation, self.outcome, self.work = relaxation, outcome, work
        self.copies = Copies(relaxation.problem, relaxation.fewest, relaxation.buses)
        self.regret = self.copies.regrets(relaxation)
        self.nodes = round(NODES * max(work.effort, 0.2))

    def run(self) -> Outcome:
        program, work = self.copies.program, self.work
        linear, using = self._solve_linear()
        if linear.values is not None:
            # Few trips are split between homes. Branch on those, first with the same few arcs.
            settled = self.copies.settled_by(linear.values)
            for arcs in (using, self._least_regret(3 * using.sum())):
                if not self.outcome.is_proven:
                    answer = program.solve_whole(work.seconds_left, self.nodes, settled & arcs)
                    self._take_schedule(answer)
                    if self._is_close or 3 * using.sum() > 2 * len(using):
                        break
        if not self.outcome.is_proven:
            using = self._within(self.outcome.cost - self.relaxation.bound)
            if using.sum() <= LARGEST_WHOLE * work.effort or self.outcome.roster is None:
                self._take(program.solve_whole(work.seconds_left, self.nodes, using), using)
        return self.outcome

    @property
    def _is_close(self) -> bool:
        gap = self.outcome.cost - self.outcome.bound
        return gap <= CLOSE * (self.outcome.bound - self.copies.offset)

    def _solve_linear(self) -> tuple[Answer, Bools]:
        """Return the last answer with fractions, and the variables that it could use."""
        most = int(LARGEST_LINEAR * max(self.work.effort, self.outcome.roster is None))
        using = self._within(0)
        if using.sum() > most:
            return Answer(-math.inf), using
        while True:
            answer = self.copies.program.solve_linear(self.work.seconds_left, using)
            self._take(answer, using)
            shortfall = answer.bound + self.copies.offset - self.relaxation.bound
            # Doubling pays only while it leaves most of the variables out.
            size = (
                2 * using.sum() if 4 * using.sum() < len(using) or len(using) > most else len(using)
            )
            wider = self._within(shortfall) & self._least_regret(size)
            if self.outcome.is_proven or not using.sum() < wider.sum() <= most:
                return answer, using
            using = wider

    def _least_regret(self, count: int) -> Bools:
        return self._within(np.sort(self.regret)[: count + 1][-1])

    def _within(self, regret: float) -> Bools:
        return self.regret <= regret + tolerance(self.relaxation.bound)

    def _take(self, answer: Answer, using: Bools) -> None:
        self._take_schedule(answer)
        with_others = self.relaxation.bound + self.regret.min(initial=math.inf, where=~using)
        bound = min(answer.bound + self.copies.offset, with_others)
        self.outcome = self.outcome.bounded(self.copies.problem.round_up(bound))

    def _take_schedule(self, answer: Answer) -> None:
        if answer.values is not None and answer.is_whole:
            roster = house(self.copies.problem, self.copies.chains(answer.values))
            self.outcome = self.outcome.offered(roster)
