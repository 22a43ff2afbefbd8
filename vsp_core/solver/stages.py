"""Run the two stages, and hand over a result only when the checker has passed it."""

import math

from vsp_core.i18n import Message, msg
from vsp_core.model.checker import violations
from vsp_core.model.figures import measure
from vsp_core.model.result import Result
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.weights import keeps_fleet, weights_for
from vsp_core.solver.diagnosis import no_schedule
from vsp_core.solver.flow import Relaxation
from vsp_core.solver.links import Links
from vsp_core.solver.problem import Problem, tolerance
from vsp_core.solver.roster import Outcome, Roster
from vsp_core.solver.stage_one import fewest_buses, minimise
from vsp_core.solver.stage_two import Balancer
from vsp_core.solver.work import Work


def schedule_timetable(timetable: Timetable, settings: Settings, work: Work) -> Result:
    """Return the best schedule found, or raise NoScheduleError."""
    weights = weights_for(timetable, settings)
    links = Links(timetable, settings, weights)
    relaxation = Relaxation(Problem.of(links))
    share = 0.3 if weights.balance else 1.0
    outcome = minimise(relaxation, work.within(max(share, 0.7)).part(0, share))
    if (linked := outcome.roster) is None:
        raise no_schedule(links, relaxation.problem, proven=math.isinf(outcome.bound))
    fewest = fewest_buses(relaxation, len(linked), work.within(0.3).part(share, share))

    if weights.balance:
        balancer, part = Balancer(links.km, weights.balance), work.part(share, 1)
        if keeps_fleet(timetable, settings):
            outcome = balancer.same_fleet(linked, outcome.bound, part)
        else:
            outcome = balancer.any_fleet(linked, outcome.bound, fewest, part)
    return checked_result(links, outcome, fewest, cut_short=not work.seconds_left)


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
