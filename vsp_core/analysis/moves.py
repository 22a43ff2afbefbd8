"""Small moves of trips that would free buses from a given plan, and leave it as punctual."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vsp_core import solver
from vsp_core.analysis.changes import with_changes
from vsp_core.analysis.money_goal import cheapest_punctual, late_target
from vsp_core.analysis.profile import USUAL_REST, keeping_rests
from vsp_core.analysis.retime import leeway_near_peak, moves_by_trip
from vsp_core.analysis.today import with_today
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import msg
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.runtime.budget import Budget

MOST_MINUTES = 5
_MOST_BUSES, _EFFORT = 2, 0.3


def freeing_moves(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    plan: Result,
    show: Callable[[tuple[Result, ...]], None] | None = None,
) -> tuple[Result, ...]:
    """Return plans with moved trips, each with fewer buses and less money than the one before.

    The moves are chosen so that the plan's own rests could stay. Each is then planned in full.
    """
    settings = plan.settings
    if plan.shifts or settings.buses:
        return ()
    rested, brief = plan.timetable, budget.scaled(_EFFORT)
    if settings.goal == "money" and not settings.keep_layovers:
        rested = keeping_rests(rested, plan.schedule, USUAL_REST)
    leeway = leeway_near_peak(rested, np.full(len(rested.trips), MOST_MINUTES), brief)
    model, found = solver.RetimingModel(rested, settings, leeway), [plan]
    for freed in range(1, min(_MOST_BUSES + 1, plan.figures.buses)):
        buses = plan.figures.buses - freed
        doing = msg("Looking for moves that need only {buses} buses", buses=buses)
        budget.report(doing, (freed - 1) / _MOST_BUSES)
        shifts = model.shifts(buses, brief.with_time_share(0.5))
        if isinstance(shifts, bool):
            break
        moved = _planned(
            plan, moves_by_trip(rested, shifts), replace(brief.with_time_share(0.7), listener=None)
        )
        if moved and _is_better(moved, found[-1]):
            found.append(with_changes(moved))
            if show:
                show(tuple(found[1:]))
    return tuple(found[1:])


def _planned(plan: Result, moves: dict[str, int], budget: Budget) -> Result | None:
    if not moves:
        return None
    timetable, settings = plan.timetable.shifted(moves), plan.settings
    try:
        if settings.goal == "money":
            found = cheapest_punctual(timetable, settings, plan.today, budget, shifts=moves)
        else:
            found = replace(solver.solve(timetable, settings, budget), shifts=moves)
    except NoScheduleError:
        return None
    return with_today(replace(found, unchanged=plan.unchanged), plan.today)


def _is_better(moved: Result, before: Result) -> bool:
    target = late_target(moved.settings, moved.today) if moved.settings.goal == "money" else None
    is_punctual = target is None or moved.punctuality.late_share <= max(
        target, before.punctuality.late_share
    )
    return (
        is_punctual
        and moved.figures.buses < before.figures.buses
        and moved.money.annual_cost < before.money.annual_cost
    )
