"""Run the two stages, and hand over a result only when the checker has passed it."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, msg
from vsp_core.model.checker import violations
from vsp_core.model.figures import measure
from vsp_core.model.result import Result
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.weights import keeps_fleet, weights_for
from vsp_core.solver import size
from vsp_core.solver.diagnosis import no_schedule
from vsp_core.solver.flow import Relaxation
from vsp_core.solver.housing import house
from vsp_core.solver.links import Links
from vsp_core.solver.network import NO_NETWORK
from vsp_core.solver.oversize import IN_PARTS, minimise_in_parts
from vsp_core.solver.problem import Problem, tolerance
from vsp_core.solver.roster import Outcome, Roster
from vsp_core.solver.rules import ruled_problem
from vsp_core.solver.stage_one import fewest_buses, minimise
from vsp_core.solver.stage_two import Balancer
from vsp_core.solver.work import Work

_CHECKING_SECONDS = 6e-5
"""For each trip."""


def schedule_timetable(
    timetable: Timetable,
    settings: Settings,
    work: Work,
    known: Schedule | None = None,
    show: Callable[[Result], None] | None = None,
) -> Result:
    """Return the best schedule found, or raise NoScheduleError.

    A known schedule that keeps the rules is one to beat. `show` is given better ones on the way.
    """
    links = Links(timetable, settings, weights_for(timetable, settings))
    # Leave time for checking the result.
    work = replace(work, deadline=work.deadline - _CHECKING_SECONDS * links.trips)
    known = None if known is None or violations(timetable, settings, known) else known
    if settings.buses is None and not size.fits(links):
        return _schedule_in_parts(links, work, known, show)
    problem = ruled_problem(links)
    relaxation = Relaxation(problem, settings.buses)
    # With μ to come, the last word on stage 1 is not worth waiting for.
    share = 0.2 if links.weights.balance else 1.0
    first = work.scaled(share).within(max(share, 0.7)).part(0, share)
    outcome = minimise(relaxation, first, _as_roster(links, problem, known))
    if outcome.roster is None:
        raise no_schedule(links, problem, math.isinf(outcome.bound), work)
    fewest = fewest_buses(relaxation, len(outcome.roster), work.within(0.3).part(share, share))
    if links.weights.balance:
        balancer = Balancer(links.km, links.weights.balance, _Watcher(links, fewest, show).offer)
        may_change = settings.buses is None and not keeps_fleet(timetable, settings)
        outcome = balancer.balance(relaxation, outcome, fewest, may_change, work.part(share, 1))
    return checked_result(links, outcome, fewest, cut_short=work.is_pressed)


def _schedule_in_parts(
    links: Links, work: Work, known: Schedule | None, show: Callable[[Result], None] | None
) -> Result:
    problem = ruled_problem(links, NO_NETWORK)
    outcome, fewest = minimise_in_parts(
        links, problem, work.part(0, 0.5), _as_roster(links, problem, known)
    )
    if outcome.roster is None:
        obstacle = next(filter(None, (rule.obstacle() for rule in problem.rules)), None)
        unknown = msg(
            "No schedule was found, but one may exist. Raise the time limit or the effort."
        )
        raise NoScheduleError(obstacle or unknown, proven=obstacle is not None)
    if links.weights.balance:
        balancer = Balancer(links.km, links.weights.balance, _Watcher(links, fewest, show).offer)
        outcome = balancer.same_fleet(outcome.roster, outcome.bound, work.part(0.5, 1))
    result = checked_result(links, outcome, fewest)
    return replace(result, warnings=(*result.warnings, IN_PARTS))


class _Watcher:
    """Passes on better schedules, but seldom enough that checking them doesn't slow the search."""

    def __init__(self, links: Links, fewest: int, show: Callable[[Result], None] | None) -> None:
        self.links, self.fewest, self.show = links, fewest, show
        self.cost, self.next_time = math.inf, 0.0

    def offer(self, outcome: Outcome) -> None:
        if self.show and outcome.cost < self.cost and (began := time.monotonic()) > self.next_time:
            self.show(checked_result(self.links, outcome, self.fewest))
            self.cost = outcome.cost
            self.next_time = began + max(0.5, 10 * (time.monotonic() - began))


def checked_result(links: Links, outcome: Outcome, fewest: int, cut_short: bool = False) -> Result:
    timetable, settings = links.timetable, links.settings
    assert outcome.roster is not None
    schedule = as_schedule(timetable, outcome.roster)
    figures = measure(timetable, schedule, links.weights)
    if broken := violations(timetable, settings, schedule):
        raise AssertionError(f"the checker refused the schedule: {broken[0].detail}")
    if abs(figures.total_cost - outcome.cost) > 1000 * tolerance(outcome.cost):
        raise AssertionError(f"the solver's cost is {outcome.cost}, not {figures.total_cost}")
    bound = figures.total_cost if outcome.is_proven else outcome.bound
    warnings = _warnings(timetable, settings, cut_short and not outcome.is_proven)
    return Result(timetable, settings, schedule, figures, fewest, bound, warnings=warnings)


def as_schedule(timetable: Timetable, roster: Roster) -> Schedule:
    """Name the duties 1, 2, 3…, by depot and then by first departure."""
    homes, trips = roster.problem.homes, timetable.trips
    depots: list[str | None] = [depot.id for depot in timetable.depots] or [None]
    kinds: list[str | None] = [kind.id for kind in timetable.vehicle_types] or [None]
    starts, ends = roster.start - len(trips), roster.end - len(trips)
    duties = sorted(
        zip(starts, ends, roster.chains(), strict=True),
        key=lambda duty: (duty[0], trips[duty[2][0]].departure, duty[2]),
    )
    return tuple(
        Duty(
            id=str(number),
            trips=tuple(trips[index] for index in chain),
            depot=depots[homes.depot[start]],
            end_depot=depots[homes.depot[end]],
            vehicle_type=kinds[homes.kind[start]],
        )
        for number, (start, end, chain) in enumerate(duties, start=1)
    )


def _as_roster(links: Links, problem: Problem, schedule: Schedule | None) -> Roster | None:
    if schedule is None:
        return None
    index = {trip.id: number for number, trip in enumerate(links.timetable.trips)}
    return house(problem, [[index[trip.id] for trip in duty.trips] for duty in schedule])


def _warnings(timetable: Timetable, settings: Settings, cut_short: bool) -> tuple[Message, ...]:
    found = list(timetable.warnings)
    if not timetable.depots:
        found.append(
            msg(
                "No place is a depot, so duties start and end where their trips do, and runs to "
                "and from a depot are neither counted nor restricted."
            )
        )
    if settings.mu and not timetable.has_distances:
        found.append(msg("Some trips have no distance, so mileage is not balanced (μ is off)."))
    if cut_short:
        found.append(msg("The time limit cut the search short. A longer one may do better."))
    return tuple(found)
