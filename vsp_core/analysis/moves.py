"""Small moves of trips that would free buses from a given plan, and leave it as punctual."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from vsp_core import solver
from vsp_core.analysis.money_goal import late_target, rescheduled
from vsp_core.analysis.plan import completed, plan_once
from vsp_core.analysis.profile import keeping_rests
from vsp_core.analysis.retime import leeway_near_peak, moves_by_trip
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import msg
from vsp_core.model.reliance import USUAL_REST
from vsp_core.model.result import UNTICKED, Result
from vsp_core.model.settings import Settings
from vsp_core.model.steps import moving_steps, revised
from vsp_core.model.timetable import Link, Timetable
from vsp_core.runtime.budget import Budget

MOST_MINUTES = 5
_MOST_BUSES, _EFFORT = 2, 0.3


def freeing_moves(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    plan: Result,
    left_alone: tuple[Link, ...] = (),
    most_minutes: int = MOST_MINUTES,
    locked: Collection[str] = (),
    show: Callable[[tuple[Result, ...]], None] | None = None,
) -> tuple[Result, ...]:
    """Return plans with moved trips, each with fewer buses and less money than the one before.

    The moves are chosen so that the plan's own rests could stay. Each is then planned in full,
    with the moves as steps. `left_alone` are links that those plans must keep, and `locked` are
    trips that must not move.
    """
    settings = plan.settings
    if plan.shifts or settings.buses:
        return ()
    rested, brief = plan.timetable.keeping(left_alone), budget.scaled(_EFFORT)
    if settings.goal == "money" and not settings.keep_layovers:
        rested = keeping_rests(rested, plan.schedule, USUAL_REST)
    reach = np.array([0 if trip.id in locked else most_minutes for trip in rested.trips])
    leeway = leeway_near_peak(rested, reach, brief)
    model, found = solver.RetimingModel(rested, settings, leeway), [plan]
    for freed in range(1, min(_MOST_BUSES + 1, plan.figures.buses)):
        buses = plan.figures.buses - freed
        doing = msg("Looking for moves that need only {buses} buses", buses=buses)
        budget.report(doing, (freed - 1) / _MOST_BUSES)
        shifts = model.shifts(buses, brief.with_time_share(0.5))
        if isinstance(shifts, bool):
            break
        steps = *timetable.steps, *moving_steps(moves_by_trip(rested, shifts))
        quiet = replace(brief.with_time_share(0.7), listener=None)
        moved = _planned(plan, revised(timetable.upload, steps), left_alone, quiet)
        if moved and _is_better(moved, found[-1]):
            found.append(completed(moved))
            if show:
                show(tuple(found[1:]))
    return tuple(found[1:])


def _planned(
    before: Result, moved: Timetable, left_alone: tuple[Link, ...], budget: Budget
) -> Result | None:
    if moved.steps == before.timetable.steps:
        return None
    try:
        found = plan_once(moved, before.settings, budget.with_time_share(0.6), None)
        found = replace(found, unchanged=before.unchanged or before.outline)
        if not left_alone:
            return found
        # The bounds must hold without those links, so they come from the plan that was free.
        bound_by_links = plan_once(moved.keeping(left_alone), before.settings, budget, None)
    except NoScheduleError:
        return None
    noted = replace(found, warnings=(UNTICKED, *found.warnings))
    return rescheduled(noted, bound_by_links.schedule)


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
