"""Cover some driving with the fewest shifts, and then with the least paid time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from vsp_core.model.settings import Settings
from vsp_core.model.shift_checker import shift_faults
from vsp_core.model.shifts import Crew, Shift, Work
from vsp_core.model.timetable import Timetable
from vsp_core.runtime.budget import Budget, Share
from vsp_core.solver.closing import can_generate_columns, may_need_fewer, seek_fewer_buses
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.solution import Outcome, Solution
from vsp_core.solver.params import DEFAULT_PARAMS, Shares, SolverParams
from vsp_core.solver.pipeline import Phase, Search, run
from vsp_core.solver.search.annealing import Annealer
from vsp_core.solver.search.depot_assignment import assign_depots
from vsp_core.solver.shifts.obstacles import certain_obstacle, likely_obstacle
from vsp_core.solver.shifts.reliefs import Reliefs, WayBack
from vsp_core.solver.stage_one import (
    enumerate_duties,
    link_trips,
    polish,
    prove_fleet_floor,
    repair_start,
)

_NO_BREACH = 1e12
"""A penalty that no gain makes up for."""


@dataclass(eq=False, kw_only=True)
class _ShiftSearch(Search):
    """Its buses are drivers, and its trips their pieces of work."""

    reliefs: Reliefs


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
    search = _ShiftSearch(reliefs.problem(params), budget, reliefs=reliefs)
    search.may_use_columns = can_generate_columns(search.problem, budget)
    run(SHIFTS, search)
    if not search.is_solved:
        raise likely_obstacle(timetable, settings, work, math.isinf(search.outcome.bound))
    chains, fewest = _with_few_changes(search, budget).chains(), search.floor
    shifts = tuple(
        Shift.of(str(number), [reliefs.work[task] for task in chain], timetable)
        for number, chain in enumerate(sorted(chains), start=1)
    )
    if broken := list(shift_faults(timetable, settings, work, shifts)):
        raise AssertionError(f"the checker refused the shifts: {broken[0]}")
    if fewest > len(shifts):
        raise ArithmeticError(f"a floor of {fewest} drivers is above the {len(shifts)} found")
    return Crew(shifts, fewest)


def _repair_flow(search: Search, budget: Budget) -> None:
    """Start from as few drivers as the floors allow. Paid time can wait until their number is settled."""
    problem, chains = search.problem, search.relaxation.chains()
    if chains and len(chains) < problem.rules_floor <= problem.trips:
        chains = FlowRelaxation(problem, round(problem.rules_floor)).chains()
    search.start = assign_depots(problem, chains) if chains else None
    if search.start:
        repair_start(search, budget)


def _share_of_repair(search: Search) -> Share:
    has_columns = search.may_use_columns and search.problem.is_priced_whole
    return Shares.repair_before_columns if has_columns else Shares.repair_alone


def _cut_paid_time(search: _ShiftSearch, budget: Budget) -> None:
    """Settle the number of drivers, and from here on pay for each one's way back too."""
    incumbent, search.outcome = search.incumbent, Outcome()
    search.buses, search.terms = len(incumbent), [(WayBack(search.reliefs), 1.0)]
    search.offer(incumbent)
    polish(search, budget)


SHIFTS: list[Phase[_ShiftSearch]] = [
    Phase(_repair_flow, share=_share_of_repair),
    Phase(link_trips, lambda search: search.is_small or not search.is_solved, Shares.second_try),
    Phase(prove_fleet_floor, lambda search: search.is_solved, Shares.fleet_floor),
    Phase(seek_fewer_buses, may_need_fewer, Shares.fewer_drivers),
    Phase(_cut_paid_time, lambda search: search.is_solved, Shares.paid_time),
    Phase(enumerate_duties, lambda search: search.is_solved and search.is_small),
]


def _with_few_changes(search: _ShiftSearch, budget: Budget) -> Solution:
    """Many shifts are paid the same. Move towards those in which drivers stay with their buses."""
    problem = replace(search.problem, link_cost=search.reliefs.cost_with_changes)
    steps = min(problem.params.search.polish_steps // 2, 4 * problem.trips)
    annealer = Annealer(search.incumbent.under(problem), budget.seed)
    annealer.run(search.terms, steps, 0.0, budget, _NO_BREACH)
    return annealer.solution if annealer.solution.is_valid else search.incumbent
