"""Times on the 12-hour clock, with AM or PM in a column of its own."""

from dataclasses import replace

from vsp_core.i18n import listing, msg
from vsp_core.model.units import HOUR
from vsp_core.readers.findings import Findings
from vsp_core.readers.tables.cells import NumberedRow
from vsp_core.readers.tables.phrases import half_of_day
from vsp_core.readers.tables.table import Row, Table, time_cell

_HALF_DAY = 12 * HOUR


def on_24_hour_clock(table: Table, findings: Findings) -> Table:
    """The column gives the departure's half of the day. The arrival is the first such time after it."""
    if set(table.column("half_day")) <= {""}:
        return table
    about = {"file": table.file, "column": table.header("half_day")}
    departures = [(row, time) for row in table if (time := row.clock("departure")) is not None]
    halves = [(row.number, time, half_of_day(row.cell("half_day"))) for row, time in departures]
    if any(time >= _HALF_DAY + HOUR for _, time, _ in halves):
        # The times are on the 24-hour clock already, so the column only has to agree with them.
        unclear = [number for number, time, half in halves if half == "pm" and time < _HALF_DAY]
    else:
        has_afternoon = any(half == "pm" for *_, half in halves)
        unclear = [number for number, _, half in halves if half is None and has_afternoon]
        cells = [_with_half_day(row) for row in table]
        table = replace(table, cells=cells)
        note = msg('{file}: the column "{column}" gave each departure its AM or PM.', **about)
        findings.warnings.append(note)
    if unclear:
        doubt = msg(
            '{file}: the column "{column}" leaves AM and PM unclear on these rows, whose times were '
            "read as they stand: {rows}. Write them like 18:05.",
            rows=listing(dict.fromkeys(unclear)),
            **about,
        )
        findings.doubts.append(doubt)
    return table


def _with_half_day(row: Row) -> NumberedRow:
    departure, half = row.clock("departure"), half_of_day(row.cell("half_day"))
    if departure is None or half is None:
        return row.number, row.cells
    departure = departure % _HALF_DAY + (_HALF_DAY if half == "pm" else 0)
    changes = {"departure": time_cell(departure)}
    if (arrival := row.clock("arrival")) is not None:
        changes["arrival"] = time_cell(departure + (arrival - departure) % _HALF_DAY)
    return row.rewritten(**changes)
