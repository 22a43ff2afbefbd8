"""Cover some driving with the fewest shifts, and then with the least paid time."""

import math
from collections.abc import Sequence
from dataclasses import replace

from vsp_core.model.settings import Settings
from vsp_core.model.shift_checker import shift_faults
from vsp_core.model.shifts import Crew, Shift, Work
from vsp_core.model.timetable import Timetable
from vsp_core.runtime.budget import Budget
from vsp_core.solver.closing import can_generate_columns, fewer_buses
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.solution import Outcome, Solution, Weighted
from vsp_core.solver.params import DEFAULT_PARAMS, SolverParams
from vsp_core.solver.search.annealing import Annealer
from vsp_core.solver.search.depot_assignment import assign_depots
from vsp_core.solver.search.repair import repair
from vsp_core.solver.shifts.obstacles import certain_obstacle, likely_obstacle
from vsp_core.solver.shifts.reliefs import Reliefs, WayBack
from vsp_core.solver.stage_one import fewest_buses, minimise, polish, solve_by_enumeration

_NO_BREACH = 1e12
"""A penalty that no gain makes up for."""


def cover_with_shifts(
    timetable: Timetable,
    settings: Settings,
    work: Sequence[Work],
    budget: Budget,
    params: SolverParams = DEFAULT_PARAMS,
) -> Crew:
    """Return checked shifts, or raise NoScheduleError. `work` is duty by duty."""
    if not work:
        return Crew((), 0)
    if obstacle := certain_obstacle(timetable, settings, work):
        raise obstacle
    reliefs = Reliefs(timetable, settings, work)
    problem, paid = reliefs.problem(params), [(WayBack(reliefs), 1.0)]
    relaxation, has_columns = FlowRelaxation(problem), can_generate_columns(problem, budget)
    is_whole = has_columns and problem.is_priced_whole
    outcome = Outcome().with_incumbent(
        _repaired_flow(relaxation, budget.with_time_share(0.4 if is_whole else 0.9))
    )
    if outcome.solution is None or problem.trips <= params.exact.enumerate_up_to:
        outcome = minimise(
            relaxation, budget.with_time_share(0.7).with_progress_range(0, 0.3), outcome.solution
        )
    if outcome.solution is None:
        raise likely_obstacle(timetable, settings, work, math.isinf(outcome.bound))
    fewest = fewest_buses(relaxation, len(outcome.solution), budget)
    if has_columns and fewest < len(outcome.solution):
        outcome, fewest = fewer_buses(
            outcome, fewest, True, budget.with_time_share(0.85).with_progress_range(0.3, 0.8)
        )
    start = outcome.solution
    assert start is not None
    outcome = polish(
        start,
        Outcome().with_incumbent(start, paid),
        budget.with_time_share(0.6).with_progress_range(0.8, 1),
        paid,
    )
    if problem.trips <= params.exact.enumerate_up_to:
        outcome = solve_by_enumeration(problem, [len(start)], lambda _: paid, outcome, budget)

    assert outcome.solution is not None
    chains = _with_few_changes(outcome.solution, reliefs, paid, budget).chains()
    shifts = tuple(
        Shift.of(str(number), [reliefs.work[task] for task in chain], timetable)
        for number, chain in enumerate(sorted(chains), start=1)
    )
    if broken := list(shift_faults(timetable, settings, work, shifts)):
        raise AssertionError(f"the checker refused the shifts: {broken[0]}")
    if fewest > len(shifts):
        raise ArithmeticError(f"a floor of {fewest} drivers is above the {len(shifts)} found")
    return Crew(shifts, fewest)


def _repaired_flow(relaxation: FlowRelaxation, budget: Budget) -> Solution | None:
    """Start from as few drivers as the floors allow. Paid time can wait until their number is settled."""
    problem, chains = relaxation.problem, relaxation.chains()
    if chains and len(chains) < problem.rules_floor <= problem.trips:
        chains = FlowRelaxation(problem, round(problem.rules_floor)).chains()
    start = assign_depots(problem, chains) if chains else None
    return start and repair(start, True, budget)


def _with_few_changes(
    solution: Solution, reliefs: Reliefs, paid: Weighted, budget: Budget
) -> Solution:
    """Many shifts are paid the same. Move towards those in which drivers stay with their buses."""
    problem = replace(solution.problem, link_cost=reliefs.cost_with_changes)
    steps = min(problem.params.search.polish_steps // 2, 4 * problem.trips)
    search = Annealer(solution.under(problem), budget.seed)
    search.run(paid, steps, 0.0, budget, _NO_BREACH)
    return search.solution if search.solution.is_valid else solution
