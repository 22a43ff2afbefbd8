"""A row that holds both a trip and the trip back."""

from dataclasses import replace

from vsp_core.i18n import msg, nmsg
from vsp_core.model.units import HOUR
from vsp_core.readers.findings import Findings
from vsp_core.readers.tables.cells import NumberedRow
from vsp_core.readers.tables.phrases import half_of_day
from vsp_core.readers.tables.table import Column, Row, Table

_HALF_DAY = 12 * HOUR
_OF_THE_WAY_OUT = (
    "direction", "headsign", "actual_departure", "actual_arrival", "current_pull_out",
)  # fmt: skip


def with_return_trips(table: Table, findings: Findings) -> Table:
    """Give each return a row of its own, from the destination back to the origin."""
    if "return_departure" not in table.columns:
        if "return_arrival" in table.columns:
            doubt = msg(
                '{file}: the column "{column}" has the arrivals of return trips, but none has their '
                "departures, so they were not planned. Add that column, or choose it.",
                file=table.file,
                column=table.header("return_arrival"),
            )
            findings.doubts.append(doubt)
        return table
    if "return_arrival" in table.columns and "arrival" not in table.columns:
        width = max([*table.positions.values(), *(len(cells) for _, cells in table.cells)]) + 1
        table = replace(table, columns=table.columns | {"arrival": Column(width, "arrival")})
    cells, count = [], 0
    for row in table:
        has_return = not (row.is_blank("return_departure") and row.is_blank("return_arrival"))
        if not (has_return and row.is_blank("departure") and row.is_blank("arrival")):
            cells.append((row.number, row.cells))
        if has_return:
            cells.append(_way_back(row))
            count += 1
    if count:
        note = nmsg(
            '{file}: the column "{column}" gave {n} return trip.',
            '{file}: the column "{column}" gave {n} return trips.',
            count,
            file=table.file,
            column=table.header("return_departure"),
        )
        findings.warnings.append(note)
    return replace(table, cells=cells)


def _way_back(row: Row) -> NumberedRow:
    # The row's AM or PM is that of the way out, and noon or midnight may have passed since.
    out, back = row.clock("departure"), row.table.times.seconds(row.cell("return_departure"))
    half = half_of_day(row.cell("half_day"))
    if half and out is not None and back is not None and back % _HALF_DAY < out % _HALF_DAY:
        half = "pm" if half == "am" else None
    return row.rewritten(
        trip_id=row.text("trip_id") and f"{row.text('trip_id')}-2",
        origin=row.cell("destination"),
        destination=row.cell("origin"),
        departure=row.cell("return_departure"),
        arrival=row.cell("return_arrival"),
        half_day=half or "",
        **dict.fromkeys(_OF_THE_WAY_OUT, ""),
    )
