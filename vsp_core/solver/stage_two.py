"""Stage 2: add μ, the cost of uneven mileage."""

from collections.abc import Callable

from vsp_core.i18n import msg
from vsp_core.model.arrays import Floats
from vsp_core.solver.flow import Relaxation
from vsp_core.solver.roster import Outcome, Roster, Weighted
from vsp_core.solver.search import GROUP_SIZE, anneal
from vsp_core.solver.stage_one import minimise, settle
from vsp_core.solver.terms import MileageBalance
from vsp_core.solver.work import Work

STEPS = 12_000
"""At normal effort, for a fleet that is searched as one group."""
STEPS_PER_TRIP = 40
"""Small timetables need fewer."""


class Balancer:
    def __init__(self, km: Floats, weight: float, show: Callable[[Outcome], None]) -> None:
        self.km, self.weight, self.show = km, weight, show

    def terms(self, buses: int) -> Weighted:
        return [(MileageBalance(self.km, float(self.km.sum()) / buses), self.weight)]

    def same_fleet(self, start: Roster, bound: float, work: Work) -> Outcome:
        """The paper's model a."""
        terms = self.terms(len(start))
        outcome = Outcome(bound=bound).offered(start, terms)
        steps = min(STEPS, STEPS_PER_TRIP * start.problem.trips)
        steps = round(steps * work.effort / max(1, len(start) / GROUP_SIZE) ** 0.4)
        self.show(outcome)
        if not outcome.is_proven:
            for roster, done in anneal(start, terms, steps, work):
                work.report(msg("Evening out the mileage"), done)
                if (outcome := outcome.offered(roster, terms)).is_proven:
                    break
                self.show(outcome)
        return outcome

    def any_fleet(self, start: Roster, bound: float, fewest: int, work: Work) -> Outcome:
        """The paper's model b: add buses, and then take them away, while the total falls."""
        problem = start.problem
        best = self.same_fleet(start, bound, work.within(0.4).part(0, 0.4))
        done = 0.4
        for fleets in (
            range(len(start) + 1, problem.trips + 1),
            range(len(start) - 1, fewest - 1, -1),
        ):
            for buses in fleets:
                if best.is_proven or not work.seconds_left:
                    return best
                part = work.within(0.5).part(done, done := (1 + 2 * done) / 3)
                linked = minimise(Relaxation(problem, buses), part.part(0, 0.1))
                if linked.roster is None or linked.bound >= best.cost:
                    break
                balanced = self.same_fleet(linked.roster, bound, part.part(0.1, 1))
                if balanced.cost >= best.cost:
                    break
                best = balanced
        return best

    def settle(self, outcome: Outcome, fixed: bool, may_change: bool, work: Work) -> Outcome:
        """Finish a small timetable exactly. Even if the fleet is to stay, others bound the cost."""
        assert outcome.roster is not None
        problem, buses = outcome.roster.problem, len(outcome.roster)
        unbounded = Outcome(outcome.roster, outcome.cost)
        best = settle(problem, [buses], self.terms, unbounded, work)
        if fixed:
            return best.bounded(outcome.bound)
        fleets = [fleet for fleet in range(1, problem.trips + 1) if fleet != buses]
        other = settle(problem, fleets, self.terms, Outcome(best.roster, best.cost), work)
        kept = other if may_change else best
        return Outcome(kept.roster, kept.cost, max(outcome.bound, min(best.bound, other.bound)))
