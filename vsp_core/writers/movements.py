"""Every movement of every bus, as CSV."""

from vsp_core.model.result import Result
from vsp_core.reporting import tables
from vsp_core.writers.tables import as_csv


def movements_csv(result: Result) -> bytes:
    return as_csv(tables.running_sheet(result.timetable, result.schedule, result.settings))
