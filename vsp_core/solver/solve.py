"""Run the two stages, and hand over a result only when the checker has passed it."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, msg
from vsp_core.model.checker import violations
from vsp_core.model.connections import Connections
from vsp_core.model.figures import measure
from vsp_core.model.result import Result
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.weights import keeps_fleet, weights_for
from vsp_core.runtime.budget import Budget
from vsp_core.solver.decomposition import IN_PARTS, minimise_in_parts
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.infeasibility import no_schedule
from vsp_core.solver.instance.problem import Problem, tolerance
from vsp_core.solver.instance.solution import Outcome, Solution
from vsp_core.solver.network import size
from vsp_core.solver.network.network import NO_NETWORK
from vsp_core.solver.rules import ruled_problem
from vsp_core.solver.search.depot_assignment import assign_depots
from vsp_core.solver.stage_one import fewest_buses, minimise
from vsp_core.solver.stage_two import StageTwo

_CHECKING_SECONDS = 6e-5
"""For each trip."""


def schedule_timetable(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    known: Schedule | None = None,
    show: Callable[[Result], None] | None = None,
) -> Result:
    """Return the best schedule found, or raise NoScheduleError.

    A known schedule that keeps the rules is one to beat. `show` is given better ones on the way.
    """
    connections = Connections(timetable, settings, weights_for(timetable, settings))
    # Leave time for checking the result.
    budget = replace(budget, deadline=budget.deadline - _CHECKING_SECONDS * connections.trips)
    known = None if known is None or violations(timetable, settings, known) else known
    if settings.buses is None and not size.fits(connections):
        return _schedule_in_parts(connections, budget, known, show)
    problem = ruled_problem(connections)
    relaxation = FlowRelaxation(problem, settings.buses)
    # With μ to come, the last word on stage 1 is not worth waiting for.
    share = 0.2 if connections.weights.balance else 1.0
    first = budget.scaled(share).within(max(share, 0.7)).part(0, share)
    outcome = minimise(relaxation, first, _as_solution(connections, problem, known))
    if outcome.solution is None:
        raise no_schedule(connections, problem, math.isinf(outcome.bound), budget)
    fewest = fewest_buses(relaxation, len(outcome.solution), budget.within(0.3).part(share, share))
    if connections.weights.balance:
        stage_two = StageTwo(
            connections.km, connections.weights.balance, _Watcher(connections, fewest, show).offer
        )
        may_change = settings.buses is None and not keeps_fleet(timetable, settings)
        outcome = stage_two.balance(relaxation, outcome, fewest, may_change, budget.part(share, 1))
    return checked_result(connections, outcome, fewest, cut_short=budget.is_pressed)


def _schedule_in_parts(
    connections: Connections,
    budget: Budget,
    known: Schedule | None,
    show: Callable[[Result], None] | None,
) -> Result:
    problem = ruled_problem(connections, NO_NETWORK)
    outcome, fewest = minimise_in_parts(
        connections, problem, budget.part(0, 0.5), _as_solution(connections, problem, known)
    )
    if outcome.solution is None:
        obstacle = next(filter(None, (rule.obstacle() for rule in problem.rules)), None)
        unknown = msg(
            "No schedule was found, but one may exist. Raise the time limit or the effort."
        )
        raise NoScheduleError(obstacle or unknown, proven=obstacle is not None)
    if connections.weights.balance:
        stage_two = StageTwo(
            connections.km, connections.weights.balance, _Watcher(connections, fewest, show).offer
        )
        outcome = stage_two.same_fleet(outcome.solution, outcome.bound, budget.part(0.5, 1))
    result = checked_result(connections, outcome, fewest)
    return replace(result, warnings=(*result.warnings, IN_PARTS))


class _Watcher:
    """Passes on better schedules, but seldom enough that checking them doesn't slow the search."""

    def __init__(
        self, connections: Connections, fewest: int, show: Callable[[Result], None] | None
    ) -> None:
        self.connections, self.fewest, self.show = connections, fewest, show
        self.cost, self.next_time = math.inf, 0.0

    def offer(self, outcome: Outcome) -> None:
        if self.show and outcome.cost < self.cost and (began := time.monotonic()) > self.next_time:
            self.show(checked_result(self.connections, outcome, self.fewest))
            self.cost = outcome.cost
            self.next_time = began + max(0.5, 10 * (time.monotonic() - began))


def checked_result(
    connections: Connections, outcome: Outcome, fewest: int, cut_short: bool = False
) -> Result:
    timetable, settings = connections.timetable, connections.settings
    assert outcome.solution is not None
    schedule = as_schedule(timetable, outcome.solution)
    figures = measure(timetable, schedule, connections.weights)
    if broken := violations(timetable, settings, schedule):
        raise AssertionError(f"the checker refused the schedule: {broken[0].detail}")
    if abs(figures.total_cost - outcome.cost) > 1000 * tolerance(outcome.cost):
        raise AssertionError(f"the solver's cost is {outcome.cost}, not {figures.total_cost}")
    bound = figures.total_cost if outcome.is_proven else outcome.bound
    warnings = _warnings(timetable, settings, cut_short and not outcome.is_proven)
    return Result(timetable, settings, schedule, figures, fewest, bound, warnings=warnings)


def as_schedule(timetable: Timetable, solution: Solution) -> Schedule:
    """Name the duties 1, 2, 3…, by depot and then by first departure."""
    homes, trips = solution.problem.homes, timetable.trips
    depots: list[str | None] = [depot.id for depot in timetable.depots] or [None]
    kinds: list[str | None] = [kind.id for kind in timetable.vehicle_types] or [None]
    starts, ends = solution.start - len(trips), solution.end - len(trips)
    duties = sorted(
        zip(starts, ends, solution.chains(), strict=True),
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


def _as_solution(
    connections: Connections, problem: Problem, schedule: Schedule | None
) -> Solution | None:
    if schedule is None:
        return None
    index = {trip.id: number for number, trip in enumerate(connections.timetable.trips)}
    return assign_depots(problem, [[index[trip.id] for trip in duty.trips] for duty in schedule])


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
