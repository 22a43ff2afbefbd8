"""A row for each stop of each trip, as scheduling systems export their passing times."""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from vsp_core.i18n import msg
from vsp_core.readers import limits
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.midnight import goes_backwards
from vsp_core.readers.tables.body import read_body
from vsp_core.readers.tables.cells import NumberedRow, cell_at
from vsp_core.readers.tables.columns import chosen_columns, match_columns
from vsp_core.readers.tables.layouts.layout import Fit, Layout
from vsp_core.readers.tables.table import Column, Row, Table
from vsp_core.readers.understood import RowUse

_OF_THE_CALL = {
    "origin", "destination", "duration_minutes", "distance_km", "layover_minutes",
    "actual_departure", "actual_arrival",
}  # fmt: skip
"""Beside a stop, these say something of that stop or of one leg, and not of the trip."""
_TRIP_KEY = "trip_id", "route", "direction", "current_duty"


class StopRows(Layout):
    """It fits if there are stops and times but no origins, and trips have several rows each."""

    name = "stop-rows"
    label = msg("A row for each stop of a trip")

    @cached_property
    def _below(self) -> list[NumberedRow]:
        return [row for row in self.sheet.head if row[0] > self.heading.row]

    @cached_property
    def _columns(self) -> dict[str, Column]:
        below = [cells for _, cells in self._below]
        return match_columns(self.heading.headers, below, "trips", chosen_columns(self.options))

    def fit(self) -> Fit:
        columns = self._columns
        trip = columns.get("trip_id") or columns.get("stop_sequence")
        if not (trip and "stop" in columns and columns.keys() & {"departure", "arrival"}):
            return Fit.NONE
        if self.is_chosen:
            return Fit.BY_HEADERS
        values = [cell_at(cells, trip.position) for _, cells in self._below]
        has_several_rows = len(set(values)) < len(values) or "stop_sequence" in columns
        return Fit.BY_BOTH if has_several_rows and "origin" not in columns else Fit.NONE

    def read(self, findings: Findings) -> Table:
        columns = {name: at for name, at in self._columns.items() if name not in _OF_THE_CALL}
        heading = replace(self.heading, kind="trips", columns=columns)
        understood = findings.understood(self.sheet.file)
        understood.columns = heading.meanings
        calls = read_body(self.sheet, heading, self.options, findings, limits.CALLS)
        understood.mark_rows((number for number, _ in calls.cells), RowUse.DATA)

        # A trip keeps the cells of its first row, and gets its ends in four more columns.
        width = max([len(heading.headers), *(len(cells) for _, cells in calls.cells)])
        ends = "origin", "destination", "departure", "arrival"
        added = {name: Column(width + at, calls.header(name)) for at, name in enumerate(ends)}
        trips = []
        for rows in _trips_of(calls):
            with findings.row(calls.file, rows[0].number):
                first, last = _first_and_last(rows)
                cells = first.cells + [""] * (width - len(first.cells))
                cells += [first.required("stop"), last.required("stop")]
                cells.append(first.cell("arrival" if first.is_blank("departure") else "departure"))
                cells.append(last.cell("departure" if last.is_blank("arrival") else "arrival"))
                trips.append((first.number, cells))
        note = msg(
            "{file} was read with a row for each stop: each trip runs from its first to its last.",
            file=calls.file,
        )
        findings.warnings.append(note)
        return replace(calls, columns=calls.columns | added, cells=trips)


def _trips_of(calls: Table) -> list[list[Row]]:
    """Group the rows by trip. A row without an id goes on with the trip above it."""
    runs: list[list[Row]] = []
    for row in calls:
        if not runs or _starts_another(row, runs[-1]):
            runs.append([])
        runs[-1].append(row)
    if "trip_id" not in calls.columns or all(len(run) > 1 for run in runs):
        return runs
    # The rows are in another order, such as that of their times.
    by_trip: dict[tuple[str, ...], list[Row]] = {}
    for run in runs:
        by_trip.setdefault(_key(run[0]), []).extend(run)
    return list(by_trip.values())


def _key(row: Row) -> tuple[str, ...]:
    return tuple(map(row.text, _TRIP_KEY))


def _starts_another(row: Row, trip: list[Row]) -> bool:
    pairs = zip(_key(row), _key(trip[0]), strict=True)
    if any(own and own != above for own, above in pairs):
        return True
    sequence = row.text("stop_sequence")
    return bool(sequence) and sequence == trip[0].text("stop_sequence")


def _first_and_last(rows: list[Row]) -> tuple[Row, Row]:
    if all(row.text("stop_sequence").isdecimal() for row in rows):
        rows = sorted(rows, key=lambda row: int(row.text("stop_sequence")))
    if len(rows) < 2:
        raise BadRowError(
            msg("The trip has only one stop."), msg("Add its last stop, or remove it.")
        )
    names = "arrival", "departure"
    times = [time for row in rows for name in names if (time := row.clock(name)) is not None]
    if any(goes_backwards(later - earlier) for earlier, later in pairwise(times)):
        cause = msg("The times of the trip that starts on this row go backwards.")
        raise BadRowError(cause, msg("Correct them, or give each trip an id of its own."))
    return rows[0], rows[-1]
