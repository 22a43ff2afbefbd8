"""Solve a timetable: pose its problem, run the pipeline that suits its size, and check the result."""

import math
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
from vsp_core.model.weights import weights_for
from vsp_core.runtime.budget import Budget
from vsp_core.solver.bus_phases import BUSES, CITY, BusSearch
from vsp_core.solver.closing import can_generate_columns
from vsp_core.solver.decomposition import IN_PARTS
from vsp_core.solver.flow.network_simplex import NetworkSimplex
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.infeasibility import no_schedule
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.network import size
from vsp_core.solver.network.network import NO_NETWORK
from vsp_core.solver.params import DEFAULT_PARAMS, SolverParams
from vsp_core.solver.pipeline import run
from vsp_core.solver.results import as_schedule, as_solution, checked_result
from vsp_core.solver.rules import ruled_problem
from vsp_core.solver.stage_one import minimise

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
    is_city = settings.buses is None and not size.fits(connections, params.flow)
    problem = ruled_problem(connections, NO_NETWORK if is_city else None, params)
    problem = replace(problem, simplex=warm.simplex) if warm else problem
    known_solution = as_solution(connections, problem, known)
    search = BusSearch(
        problem, budget, settings.buses, known_solution, connections=connections, show=show
    )
    if is_city:
        return _solve_city(search)
    search.may_use_columns = bool(search.mu or problem.rules) and can_generate_columns(
        problem, budget
    )
    run(BUSES, search)
    if not search.is_solved:
        raise no_schedule(connections, problem, math.isinf(search.outcome.bound), budget)
    return checked_result(connections, search.outcome, search.floor, cut_short=budget.is_pressed)


def _solve_city(search: BusSearch) -> Result:
    run(CITY, search)
    if not search.is_solved:
        obstacle = next(filter(None, (rule.obstacle() for rule in search.problem.rules)), None)
        unknown = msg(
            "No schedule was found, but one may exist. Raise the time limit or the effort."
        )
        raise NoScheduleError(obstacle or unknown, proven=obstacle is not None)
    result = checked_result(search.connections, search.outcome, search.floor)
    return replace(result, warnings=(*result.warnings, IN_PARTS))


def fewest_then_cheapest(connections: Connections, budget: Budget) -> Schedule | None:
    """Return the cheapest schedule of those with the fewest buses, or None if none is found."""
    problem = Problem.of(connections)
    fewest = minimise(FlowRelaxation(problem.counting_buses()), budget).solution
    if fewest is None:
        return None
    cheapest = minimise(FlowRelaxation(problem, len(fewest)), budget).solution
    return as_schedule(connections, cheapest or fewest)
