"""Solve a timetable, and set today's operation beside the result."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from vsp_core.analysis.today import price_today, todays_buses, todays_warnings
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.model.result import Result, Today
from vsp_core.model.rules import without_types
from vsp_core.model.schedule import Schedule, rest_between
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTE
from vsp_core.solver.stages import schedule_timetable
from vsp_core.solver.work import Work


def plan(
    timetable: Timetable,
    settings: Settings,
    work: Work,
    show: Callable[[Result], None] | None = None,
) -> Result:
    """Return the best schedule found. `show` is given better and better ones on the way."""
    in_force, today = prepare(timetable, settings, work)

    def with_today(result: Result) -> Result:
        warnings = (*result.warnings, *todays_warnings(timetable, today))
        return replace(result, today=today, warnings=warnings)

    known = None if today is None else today.schedule
    watcher = None if show is None else lambda result: show(with_today(result))
    return with_today(schedule_timetable(in_force, settings, work, known, watcher))


def prepare(timetable: Timetable, settings: Settings, work: Work) -> tuple[Timetable, Today | None]:
    """Return the timetable as the settings have it, and today's operation priced by them."""
    buses = todays_buses(timetable, work.within(0.3).deadline)
    in_force = apply_settings(timetable, settings, buses)
    return in_force, None if buses is None else price_today(in_force, settings, buses)


def apply_settings(timetable: Timetable, settings: Settings, today: Schedule | None) -> Timetable:
    if settings.keep_layovers:
        if today is None:
            cause = msg("Today's rests can't be kept, as not every trip has a current duty.")
            remedy = msg("Fill in current_duty (in GTFS, block_id), or leave out --keep-layovers.")
            raise InputError(Fault(cause, remedy))
        most = round(settings.keep_layovers * MINUTE)
        links = (link for bus in today for link in pairwise(bus.trips))
        rests = {link[0].id: min(most, rest_between(timetable, *link)) for link in links}
        trips = (replace(t, layover=max(t.layover, rests.get(t.id, most))) for t in timetable.trips)
        timetable = replace(timetable, trips=tuple(trips))
    return without_types(timetable) if settings.ignore_vehicle_types else timetable
