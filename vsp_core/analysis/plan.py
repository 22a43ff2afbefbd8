"""Solve a timetable, and set today's operation beside the result."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace

from vsp_core import solver
from vsp_core.analysis.changes import with_changes
from vsp_core.analysis.improving import improved
from vsp_core.analysis.money_goal import cheapest_punctual, is_better, rescheduled
from vsp_core.analysis.profile import keeping_rests
from vsp_core.analysis.sensitivity import with_sensitivity
from vsp_core.analysis.today import todays_buses_for, todays_cheapest_buses, with_today
from vsp_core.errors import Fault, InputError, NoScheduleError
from vsp_core.i18n import msg
from vsp_core.model.result import PlanSummary, Result
from vsp_core.model.rules import without_types
from vsp_core.model.schedule import Schedule, carried_over
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.today import Today
from vsp_core.runtime.budget import Budget


def plan(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    show: Callable[[Result], None] | None = None,
    unchanged: PlanSummary | None = None,
    start: Result | None = None,
    to_beat: Schedule | None = None,
) -> Result:
    """Return the best schedule found. `show` is given better and better ones on the way.

    If steps change the service, it is also planned without them, unless that outcome is given.
    With `start`, a plan for the same input and settings, the search goes on from that.
    `to_beat` is a schedule of the same trips, which stands if it keeps the rules and is the better.
    """
    if start:
        return improved(start, budget, show)

    def at_least_as_good(found: Result) -> Result:
        other = rescheduled(found, to_beat) if to_beat else None
        if not (other and is_better(other, found)):
            return found
        return other if found.changes is None else with_changes(other)

    needs_baseline = timetable.changes_service and unchanged is None
    own = budget.with_time_share(0.55).with_progress_range(0, 0.5) if needs_baseline else budget
    first = own.with_time_share(0.8) if timetable.has_estimated_arrivals else own
    watcher = None if show is None else lambda found: show(at_least_as_good(found))
    result = at_least_as_good(plan_once(timetable, settings, first, watcher))
    if timetable.has_estimated_arrivals:
        result = with_sensitivity(result, own)
    if needs_baseline:
        if show:
            show(result)
        with contextlib.suppress(NoScheduleError):
            rest = budget.with_progress_range(0.5, 1)
            unchanged = plan_once(timetable.baseline, settings, rest, None).outline
    return replace(result, unchanged=unchanged) if timetable.changes_service else result


def plan_once(
    timetable: Timetable, settings: Settings, budget: Budget, show: Callable[[Result], None] | None
) -> Result:
    in_force, today = prepare(timetable, settings, budget)
    watcher = None if show is None else lambda result: show(with_today(result, today))
    if settings.goal == "money":
        found = cheapest_punctual(in_force, settings, today, budget, watcher)
        return with_changes(with_today(found, today))
    known = carried_over(in_force, today.schedule) if today else None
    return with_today(solver.solve(in_force, settings, budget, known, watcher), today)


def prepare(
    timetable: Timetable, settings: Settings, budget: Budget
) -> tuple[Timetable, Today | None]:
    """Return the timetable as the settings have it, and today's operation priced by them."""
    if not timetable.baseline.has_current_duties:
        return _apply_settings(timetable, settings, None), None
    buses = todays_buses_for(timetable.baseline, settings, budget.with_time_share(0.2).deadline)
    todays = _apply_settings(timetable.baseline, settings, buses)
    cheapest = (
        buses
        if settings.goal == "money"
        else todays_cheapest_buses(todays, settings, budget.with_time_share(0.2).deadline)
    )
    assert buses is not None
    in_force = _apply_settings(timetable, settings, buses) if timetable.changes_service else todays
    return in_force, Today.of(todays, settings, buses, cheapest).compared_with(in_force)


def beside_today(variant: Result, timetable: Timetable, settings: Settings) -> Result:
    """Return a variant's result as a whole plan of a timetable, with today beside it.

    A variant is solved with today's rests and the choice of types already laid into its trips.
    """
    own = replace(
        variant.settings,
        keep_layovers=settings.keep_layovers,
        ignore_vehicle_types=settings.ignore_vehicle_types,
    )
    in_force, today = prepare(timetable, own, Budget.start(own))
    found = rescheduled(replace(variant, timetable=in_force, settings=own), variant.schedule)
    assert found is not None
    return with_today(found, today)


def timetable_in_force(
    timetable: Timetable, settings: Settings, deadline: float = math.inf
) -> Timetable:
    """Return the timetable as the settings have it."""
    today = (
        todays_buses_for(timetable.baseline, settings, deadline) if settings.keep_layovers else None
    )
    return _apply_settings(timetable, settings, today)


def completed(result: Result) -> Result:
    """Add what a result that was saved, or not planned for money, lacks: today's money and the changes."""
    if (today := result.today) and not today.money:
        cheapest = todays_cheapest_buses(today.timetable, result.settings)
        today = Today.of(today.timetable, result.settings, today.schedule, cheapest)
        result = replace(result, today=today)
    return result if result.changes is not None else with_changes(result)


def _apply_settings(timetable: Timetable, settings: Settings, today: Schedule | None) -> Timetable:
    if settings.keep_layovers:
        if today is None:
            cause = msg("Today's rests can't be kept, as not every trip has a current duty.")
            remedy = msg(
                "Fill in current_duty (in GTFS, block_id), or don't keep today's rests (--keep-layovers)."
            )
            raise InputError(Fault(cause, remedy))
        timetable = keeping_rests(timetable, today, settings.keep_layovers)
    return without_types(timetable) if settings.ignore_vehicle_types else timetable
