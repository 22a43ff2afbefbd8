"""Solve a timetable, and set today's operation beside the result."""

from collections.abc import Callable
from dataclasses import replace

from vsp_core import solver
from vsp_core.analysis.profile import rests_after
from vsp_core.analysis.today import todays_buses, todays_warnings
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.model.result import Result, Today
from vsp_core.model.rules import without_types
from vsp_core.model.schedule import Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTE
from vsp_core.runtime.budget import Budget


def plan(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    show: Callable[[Result], None] | None = None,
) -> Result:
    """Return the best schedule found. `show` is given better and better ones on the way."""
    in_force, today = prepare(timetable, settings, budget)

    def with_today(result: Result) -> Result:
        warnings = (*result.warnings, *todays_warnings(timetable, today))
        return replace(result, today=today, warnings=warnings)

    known = None if today is None else today.schedule
    watcher = None if show is None else lambda result: show(with_today(result))
    return with_today(solver.solve(in_force, settings, budget, known, watcher))


def prepare(
    timetable: Timetable, settings: Settings, budget: Budget
) -> tuple[Timetable, Today | None]:
    """Return the timetable as the settings have it, and today's operation priced by them."""
    buses = todays_buses(timetable, budget.within(0.3).deadline)
    in_force = apply_settings(timetable, settings, buses)
    return in_force, None if buses is None else Today.of(in_force, settings, buses)


def apply_settings(timetable: Timetable, settings: Settings, today: Schedule | None) -> Timetable:
    if settings.keep_layovers:
        if today is None:
            cause = msg("Today's rests can't be kept, as not every trip has a current duty.")
            remedy = msg(
                "Fill in current_duty (in GTFS, block_id), or don't keep today's rests (--keep-layovers)."
            )
            raise InputError(Fault(cause, remedy))
        most = round(settings.keep_layovers * MINUTE)
        rests = rests_after(timetable, today)
        kept = {trip.id: min(most, rests.get(trip.id, most)) for trip in timetable.trips}
        trips = (
            replace(trip, layover=max(trip.layover, kept[trip.id])) for trip in timetable.trips
        )
        timetable = replace(timetable, trips=tuple(trips))
    return without_types(timetable) if settings.ignore_vehicle_types else timetable


def is_current(result: Result, timetable: Timetable, settings: Settings) -> bool:
    """Tell whether a result was solved from this input and these settings."""
    today = result.today.schedule if result.today else None
    return result.settings == settings and result.timetable == apply_settings(
        timetable, settings, today
    )
