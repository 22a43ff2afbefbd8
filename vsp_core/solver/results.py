"""Turn solutions into schedules and back. A result is handed over only when the checker has passed it."""

from vsp_core.i18n import Message, msg
from vsp_core.model.checker import violations
from vsp_core.model.connections import Connections
from vsp_core.model.figures import measure
from vsp_core.model.result import Result
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.solver.instance.problem import Problem, tolerance
from vsp_core.solver.instance.solution import Outcome, Solution
from vsp_core.solver.search.depot_assignment import assign_depots

CUT_SHORT = msg("The time limit cut the search short. A longer one may do better.")


def checked_result(
    connections: Connections, outcome: Outcome, fewest: int, cut_short: bool = False
) -> Result:
    timetable, settings = connections.timetable, connections.settings
    assert outcome.solution is not None
    schedule = as_schedule(connections, outcome.solution)
    figures = measure(connections, schedule)
    if broken := violations(timetable, settings, schedule):
        raise AssertionError(f"the checker refused the schedule: {broken[0].detail}")
    if abs(figures.total_cost - outcome.cost) > 1000 * tolerance(outcome.cost):
        raise AssertionError(f"the solver's cost is {outcome.cost}, not {figures.total_cost}")
    if fewest > figures.buses:
        raise ArithmeticError(f"a floor of {fewest} buses is above a schedule's {figures.buses}")
    bound = figures.total_cost if outcome.is_proven else outcome.bound
    warnings = _warnings(connections, cut_short and not outcome.is_proven)
    return Result(timetable, settings, schedule, figures, fewest, bound, warnings=warnings)


def as_schedule(connections: Connections, solution: Solution) -> Schedule:
    """Name the duties 1, 2, 3…, by depot and then by first departure."""
    timetable = connections.timetable
    homes, trips = solution.problem.homes, timetable.trips
    depots: list[str | None] = [depot.id for depot in timetable.depots] or [None]
    kinds: list[str | None] = [kind.id for kind in timetable.vehicle_types] or [None]
    starts, ends = ((tasks - len(trips)).tolist() for tasks in (solution.start, solution.end))
    duties = sorted(
        zip(starts, ends, solution.chains(), strict=True),
        key=lambda duty: (duty[0], trips[duty[2][0]].departure, duty[2]),
    )
    return connections.connected(
        tuple(
            Duty(
                id=str(number),
                trips=tuple([trips[index] for index in chain]),
                depot=depots[homes.depot[start]],
                end_depot=depots[homes.depot[end]],
                vehicle_type=kinds[homes.kind[start]],
            )
            for number, (start, end, chain) in enumerate(duties, start=1)
        )
    )


def as_solution(
    connections: Connections, problem: Problem, schedule: Schedule | None
) -> Solution | None:
    """Return the schedule's chains of trips at their best homes. It may break the rules."""
    if schedule is None:
        return None
    index = connections.timetable.trip_index
    return assign_depots(problem, [[index[trip.id] for trip in duty.trips] for duty in schedule])


def _warnings(connections: Connections, cut_short: bool) -> tuple[Message, ...]:
    timetable = connections.timetable
    found = list(timetable.warnings)
    if not timetable.depots:
        found.append(
            msg(
                "No place is a depot, so duties start and end where their trips do, and runs to "
                "and from a depot are neither counted nor restricted."
            )
        )
    if connections.settings.weight("mu") and not timetable.has_distances:
        found.append(msg("Some trips have no distance, so mileage is not balanced (μ is off)."))
    if connections.settings.drivers_apart and connections.settings.driving_rules.limits_driving:
        found.append(
            msg("Drivers may change buses, so their limits hold for shifts, not for these duties.")
        )
    return (*found, *[CUT_SHORT] * cut_short)
