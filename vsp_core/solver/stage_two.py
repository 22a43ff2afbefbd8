"""Stage 2: add μ, the cost of uneven mileage."""

from collections.abc import Callable
from dataclasses import replace

from vsp_core.i18n import msg
from vsp_core.model.arrays import Floats
from vsp_core.solver import exact
from vsp_core.solver.flow import Relaxation
from vsp_core.solver.partner import Partner
from vsp_core.solver.problem import Problem
from vsp_core.solver.roster import Outcome, Roster, Weighted
from vsp_core.solver.search import GROUP_SIZE
from vsp_core.solver.shortfall import Shortfall
from vsp_core.solver.stage_one import minimise, settle
from vsp_core.solver.tempers import FINE, FORCEFUL, GENTLE, WARM, Temper, even_out, tempers_for
from vsp_core.solver.terms import MileageBalance
from vsp_core.solver.work import Work

STEPS = 12_000
"""In each of two searches, at normal effort, for a fleet that is searched as one group."""
STEPS_PER_TRIP = 30
"""Small timetables need fewer."""
_OPENING = 0.75
"""The share of the work that those searches take. Two more then polish the better result."""
_WORTH_A_PROCESS = 400_000
"""Steps times trips."""


class Balancer:
    def __init__(self, km: Floats, weight: float, show: Callable[[Outcome], None]) -> None:
        self.km, self.weight, self.show = km, weight, show

    def terms(self, buses: int) -> Weighted:
        return [self._term(buses)]

    def _term(self, buses: int) -> tuple[MileageBalance, float]:
        return MileageBalance(self.km, float(self.km.sum()) / buses), self.weight

    def balance(
        self, plain: Relaxation, linked: Outcome, fewest: int, may_change: bool, work: Work
    ) -> Outcome:
        """Go on from stage 1's flow and its outcome."""
        assert linked.roster is not None
        problem, start, bound = plain.problem, linked.roster, linked.bound
        self.show(before := Outcome(bound=bound).offered(start, self.terms(len(start))))
        if not before.is_proven:
            is_resized = plain.buses is None and (may_change or problem.rules_floor > 1)
            bound = max(bound, self._bound(plain, len(start), is_resized, fewest, work.within(0.3)))
        if may_change:
            found = self._any_fleet(start, bound, fewest, work)
        else:
            found = self.same_fleet(start, bound, work)
        if problem.trips <= exact.MOST_TRIPS and not found.is_proven:
            return self._settle(found, plain.buses is not None, may_change, work)
        return found

    def _bound(
        self, plain: Relaxation, buses: int, is_resized: bool, fewest: int, work: Work
    ) -> float:
        """Return a bound with μ, for every fleet that is allowed."""
        if work.seconds_left < 2 * plain.seconds:
            work.note_hurry()
            return 0
        shortfall = Shortfall(plain.problem, self.km, self.weight)
        bound = shortfall.best_flow(
            Relaxation(plain.problem, buses) if is_resized else plain, buses
        ).bound
        if plain.buses or bound <= plain.bound:
            return bound
        return shortfall.bound_elsewhere(buses, fewest, bound, work)

    def same_fleet(self, start: Roster, bound: float, work: Work) -> Outcome:
        """The paper's model a."""
        problem, term = start.problem, self._term(len(start))
        outcome = Outcome(bound=bound).offered(start, [term])
        self.show(outcome)
        if outcome.is_proven or not work.seconds_left:
            return outcome
        steps = min(STEPS, STEPS_PER_TRIP * problem.trips) / max(1, len(start) / GROUP_SIZE) ** 0.3
        # Rules make each step slower.
        steps /= 1 + 0.7 * len(problem.rules)
        steps = round(steps * work.effort)
        is_long = steps * problem.trips > _WORTH_A_PROCESS
        with Partner(problem.for_search, is_long and work.seconds_left > 3) as partner:
            tempers = tempers_for(start, term, work) if is_long else (GENTLE, FORCEFUL)
            opening = work.part(0, _OPENING).within(_OPENING)
            outcome = self._search_twice(partner, outcome, tempers, steps, opening)
            if outcome.is_proven:
                return outcome
            steps = round(steps / _OPENING) - steps
            return self._search_twice(partner, outcome, (FINE, WARM), steps, work.part(_OPENING, 1))

    def _search_twice(
        self,
        partner: Partner[Problem],
        outcome: Outcome,
        tempers: tuple[Temper, Temper],
        steps: int,
        work: Work,
    ) -> Outcome:
        """Search from the outcome's schedule with each temper, and keep the best."""
        assert outcome.roster is not None
        problem, tasks = outcome.roster.problem, outcome.roster.tasks
        term = self._term(len(outcome.roster))

        def watch(roster: Roster, done: float) -> bool:
            nonlocal outcome
            self.show(outcome := outcome.offered(roster.under(problem), [term]))
            work.report(msg("Evening out the mileage"), done)
            return outcome.is_proven

        quiet = replace(work, listener=None)
        first = quiet if partner.is_parallel else quiet.within(0.5)
        calls = [
            (tasks, term, tempers[0], steps, first, watch),
            (tasks, term, tempers[1], steps, replace(quiet, seed=work.seed + 1), None),
        ]
        for found in partner.map(even_out, calls):
            if (outcome := outcome.offered(Roster(problem, found), [term])).is_proven:
                break
        return outcome

    def _any_fleet(self, start: Roster, bound: float, fewest: int, work: Work) -> Outcome:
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

    def _settle(self, outcome: Outcome, fixed: bool, may_change: bool, work: Work) -> Outcome:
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
