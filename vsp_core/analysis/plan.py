"""Solve a timetable, and set today's operation beside the result."""

from dataclasses import replace

from vsp_core.analysis.today import price_today, todays_buses, todays_warnings
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.solver.stages import schedule_timetable
from vsp_core.solver.work import Work


def plan(timetable: Timetable, settings: Settings, work: Work) -> Result:
    buses = todays_buses(timetable, work.within(0.3).deadline)
    today = buses and price_today(timetable, settings, buses)
    result = schedule_timetable(timetable, settings, work)
    warnings = (*result.warnings, *todays_warnings(timetable, today or None))
    return replace(result, today=today or None, warnings=warnings)
