"""The paper's two stages: the least cost without μ, and then with it."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from vsp_core.errors import NoScheduleError
from vsp_core.i18n import msg
from vsp_core.model.checker import violations
from vsp_core.model.connections import Connections
from vsp_core.model.result import Result
from vsp_core.model.schedule import Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.weights import keeps_fleet, weights_for
from vsp_core.runtime.budget import Budget
from vsp_core.solver.closing import can_generate_columns, close_gap, fewer_buses
from vsp_core.solver.decomposition import IN_PARTS, minimise_in_parts
from vsp_core.solver.flow.network_simplex import NetworkSimplex
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.infeasibility import no_schedule
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Outcome
from vsp_core.solver.network import size
from vsp_core.solver.network.network import NO_NETWORK
from vsp_core.solver.params import DEFAULT_PARAMS, SolverParams
from vsp_core.solver.results import as_schedule, as_solution, checked_result
from vsp_core.solver.rules import ruled_problem
from vsp_core.solver.stage_one import fewest_buses, minimise
from vsp_core.solver.stage_two import StageTwo

_CHECKING_SECONDS = 6e-5
"""For each trip."""


class WarmStart:
    """Give the same one to solves of a timetable that differ in their weights or their fleet."""

    def __init__(self) -> None:
        self.simplex = NetworkSimplex(DEFAULT_PARAMS.flow.simplex_from_arcs)


def solve(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    known: Schedule | None = None,
    show: Callable[[Result], None] | None = None,
    params: SolverParams = DEFAULT_PARAMS,
    warm: WarmStart | None = None,
) -> Result:
    """Return the best schedule found, or raise NoScheduleError.

    A known schedule that keeps the rules is one to beat. `show` is given better ones on the way.
    """
    connections = Connections(timetable, settings, weights_for(timetable, settings))
    # Leave time for checking the result.
    budget = replace(budget, deadline=budget.deadline - _CHECKING_SECONDS * connections.trips)
    known = None if known is None or violations(timetable, settings, known) else known
    if settings.buses is None and not size.fits(connections, params.flow):
        return _schedule_in_parts(connections, budget, known, show, params)
    problem = ruled_problem(connections, params=params)
    problem = replace(problem, simplex=warm.simplex) if warm else problem
    relaxation = FlowRelaxation(problem, settings.buses)
    weight, known_solution = connections.weights.balance, as_solution(connections, problem, known)
    has_columns = bool(weight or problem.rules) and can_generate_columns(problem, budget)
    # With more to come, the last word on stage 1 is not worth waiting for.
    share = 0.2 if weight else 0.5 if has_columns else 1.0
    first = (
        budget.scaled(share)
        .with_time_share(0.3 if has_columns else max(share, 0.7))
        .with_progress_range(0, share)
    )
    outcome = minimise(relaxation, first, known_solution)
    if outcome.solution is None and has_columns and not math.isinf(outcome.bound):
        outcome = minimise(
            relaxation, budget.with_time_share(0.7).with_progress_range(0, share), known_solution
        )
    if outcome.solution is None:
        raise no_schedule(connections, problem, math.isinf(outcome.bound), budget)
    between = budget.with_time_share(0.3).with_progress_range(share, share)
    fewest = fewest_buses(relaxation, len(outcome.solution), between)
    if has_columns and problem.rules and not outcome.is_proven and fewest < len(outcome.solution):
        outcome, fewest = fewer_buses(outcome, fewest, settings.buses is None, between)
    watcher, rest = _Watcher(connections, fewest, show), budget.with_progress_range(share, 1)
    stage_two = StageTwo(connections.km, weight, watcher.offer)
    if weight:
        search = _before_columns(problem, rest) if has_columns else rest
        may_change = settings.buses is None and not keeps_fleet(timetable, settings)
        outcome = stage_two.balance(relaxation, outcome, known_solution, fewest, may_change, search)
    if has_columns and not outcome.is_proven and budget.seconds_left:
        floor, rest = (
            None if settings.buses else fewest,
            rest.with_progress_range(0.2 * bool(weight), 1),
        )
        searched, outcome = (
            outcome,
            close_gap(outcome, connections.km, weight, floor, watcher.offer, rest),
        )
        # A dive does badly where many links tie. The search then gets the effort that it was spared.
        has_gained_little = searched.cost - outcome.cost < outcome.cost - outcome.bound
        if weight and has_gained_little and problem.is_priced_whole and outcome.solution:
            outcome = stage_two.same_fleet(
                outcome.solution, outcome.bound, budget.with_progress_range(1, 1)
            )
    return checked_result(connections, outcome, fewest, cut_short=budget.is_pressed)


def _before_columns(problem: Problem, budget: Budget) -> Budget:
    """The search need only give a first schedule, but for a city, where groups can only polish it."""
    effort = (
        problem.params.balance.before_columns if problem.is_priced_whole else budget.effort**0.3
    )
    return replace(budget.with_time_share(0.4).with_progress_range(0, 0.2), effort=effort)


def _schedule_in_parts(
    connections: Connections,
    budget: Budget,
    known: Schedule | None,
    show: Callable[[Result], None] | None,
    params: SolverParams,
) -> Result:
    problem = ruled_problem(connections, NO_NETWORK, params)
    outcome, fewest = minimise_in_parts(
        connections,
        problem,
        budget.with_progress_range(0, 0.5),
        as_solution(connections, problem, known),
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
        outcome = stage_two.same_fleet(
            outcome.solution, outcome.bound, budget.with_progress_range(0.5, 1)
        )
    result = checked_result(connections, outcome, fewest)
    return replace(result, warnings=(*result.warnings, IN_PARTS))


class _Watcher:
    """Passes on better schedules and bounds, but seldom enough that checking them doesn't slow the search."""

    def __init__(
        self, connections: Connections, fewest: int, show: Callable[[Result], None] | None
    ) -> None:
        self.connections, self.fewest, self.show = connections, fewest, show
        self.gap, self.next_time = math.inf, 0.0

    def offer(self, outcome: Outcome) -> None:
        gap = outcome.cost - outcome.bound
        if self.show and gap < self.gap and (began := time.monotonic()) > self.next_time:
            self.show(checked_result(self.connections, outcome, self.fewest))
            self.gap = gap
            self.next_time = began + max(0.5, 10 * (time.monotonic() - began))


def fewest_then_cheapest(connections: Connections, budget: Budget) -> Schedule | None:
    """Return the cheapest schedule of those with the fewest buses, or None if none is found."""
    problem = Problem.of(connections)
    fewest = minimise(FlowRelaxation(problem.counting_buses()), budget).solution
    if fewest is None:
        return None
    cheapest = minimise(FlowRelaxation(problem, len(fewest)), budget).solution
    return as_schedule(connections, cheapest or fewest)
