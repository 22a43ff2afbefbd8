"""A row that stands for many trips: from one time to another, at a headway."""

import re
from dataclasses import replace

from vsp_core.i18n import listing, msg
from vsp_core.model.units import DAY, HOUR, MINUTE, clock
from vsp_core.readers import limits
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.tables.cells import NumberedRow
from vsp_core.readers.tables.phrases import stated_headway, time_span
from vsp_core.readers.tables.table import Row, Table, time_cell

_SAYS_ARRIVAL = re.compile(r"arr|到|抵", re.IGNORECASE)
_PER_HOUR = re.compile(r"(?:per[ _]?|/ ?)(?:h|小?[時时])|每小[時时]", re.IGNORECASE)
Course = tuple[str, ...]


def with_bands_expanded(table: Table, findings: Findings) -> Table:
    """Give each departure of a band a row of its own."""
    if not table.columns.keys() & {"headway_minutes", "last_departure"}:
        return table
    listed = {(course_of(row), row.clock("departure")) for row in table}
    if _only_describes_gaps(table, listed):
        return table
    cells: list[NumberedRow] = []
    unclear, bands, made = [], 0, set[tuple[Course, int]]()
    for row in table:
        if departures := _departures(row):
            bands += 1
            # Beside a last departure, an arrival is that of the band's first trip.
            run_time = None if row.is_blank("last_departure") else row.length
            # Where two bands meet, one's last departure is the other's first.
            fresh = [time for time in departures if (course_of(row), time) not in made]
            made.update((course_of(row), time) for time in fresh)
            cells += [repeated_at(row, time, run_time) for time in fresh]
            limits.TRIPS.check(len(cells), table.file)
            continue
        if not (row.is_blank("headway_minutes") and row.is_blank("last_departure")):
            unclear.append(row.number)
        cells.append((row.number, row.cells))
    if bands:
        note = msg(
            "{file}: rows with a headway were read as bands, which gave {trips:,} trips. A bus "
            "leaves at a band's end only if that is headed as the last departure.",
            file=table.file,
            trips=len(made),
        )
        findings.warnings.append(note)
    if unclear:
        doubt = msg(
            "{file}: these rows were read as one trip each, as they lack a clear headway or a time "
            "at which it ends: {rows}. Give both, or mark the column as not used.",
            file=table.file,
            rows=listing(dict.fromkeys(unclear)),
        )
        findings.doubts.append(doubt)
    table = replace(table, cells=cells)
    if bands and not any(cell != "" for cell in table.column("arrival")):
        return replace(table, columns={k: v for k, v in table.columns.items() if k != "arrival"})
    return table


def course_of(row: Row) -> Course:
    """Return what the trips of one band have in common."""
    return tuple(map(row.text, ("route", "direction", "origin", "destination")))


def repeated_at(row: Row, departure: int, run_time: int | None) -> NumberedRow:
    """Return a row's trip at another time. Which bus runs it today is not known."""
    return row.rewritten(
        trip_id=row.text("trip_id") and f"{row.text('trip_id')}@{clock(departure)}",
        departure=time_cell(departure),
        arrival="" if run_time is None else time_cell(departure + run_time),
        current_duty="",
    )


def _duration(row: Row, name: str) -> int | None:
    try:
        return row.duration(name)
    except BadRowError:
        return None


def _headway(row: Row) -> int | None:
    if _PER_HOUR.search(row.table.header("headway_minutes")):
        count = row.text("headway_minutes")
        return round(HOUR / int(count)) if count.isdecimal() and 0 < int(count) <= 60 else None
    seconds = _duration(row, "headway_minutes") or stated_headway(row.text("headway_minutes"))
    return seconds if seconds and seconds >= MINUTE else None


def _only_describes_gaps(table: Table, listed: set[tuple[Course, int | None]]) -> bool:
    """A table that lists every trip may also give the gap to the next one, or to the one before."""
    if "last_departure" in table.columns:
        return False
    matches = [
        any((course_of(row), departure + gap) in listed for gap in (headway, -headway))
        and not _outlasts_its_run_time(row)
        for row in table
        if (headway := _headway(row)) and (departure := row.clock("departure")) is not None
    ]
    return sum(matches) > len(matches) / 2


def _outlasts_its_run_time(row: Row) -> bool:
    run_time = _duration(row, "duration_minutes")
    return run_time is not None and (row.length or 0) > run_time + MINUTE


def _departures(row: Row) -> range | None:
    """Return the departures of a band, or None if the row is not clearly one."""
    headway, start = _headway(row), row.clock("departure")
    if headway is None:
        return None
    if span := time_span(row.cell("departure")):
        start, end = span
        return range(start, start + (end - start) % DAY, headway)
    if start is None:
        return None
    if (last := row.clock("last_departure")) is not None:
        return range(start, start + (last - start) % DAY + 1, headway)
    if (length := row.length) is None:
        return None
    run_time = _duration(row, "duration_minutes")
    if run_time is None:
        is_arrival = bool(_SAYS_ARRIVAL.search(row.table.header("arrival"))) or length <= headway
    else:
        is_arrival = length == run_time and bool(_SAYS_ARRIVAL.search(row.table.header("arrival")))
    return None if is_arrival else range(start, start + length, headway)
