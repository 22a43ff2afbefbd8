"""Every movement of every bus or driver, as CSV."""

from vsp_core.analysis.drivers import Drivers
from vsp_core.model.result import Result
from vsp_core.reporting import tables
from vsp_core.reporting.drivers import shift_sheet
from vsp_core.writers.tables import as_csv


def movements_csv(result: Result) -> bytes:
    return as_csv(tables.running_sheet(result.timetable, result.schedule, result.settings))


def shifts_csv(drivers: Drivers) -> bytes:
    return as_csv(shift_sheet(drivers, drivers.crew.shifts))
