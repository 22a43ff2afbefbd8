"""Read the times at which trips really ran, from a table of their own or from the trips' columns."""

from collections.abc import Sequence

from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.delays import with_observed
from vsp_core.model.timetable import Trip
from vsp_core.model.units import DAY, HOUR
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.tables.table import Row
from vsp_core.readers.tables.times import TimeReader

_ENDS = "actual_departure", "actual_arrival"
_LONGEST_OVERRUN = 12 * HOUR


def add_observed(
    trips: Sequence[Trip], rows: Sequence[tuple[str, Row]], findings: Findings
) -> tuple[Trip, ...]:
    """Each row comes with the id of its trip. A trip may have a row for each of many days."""
    by_id, running = {trip.id: trip for trip in trips}, dict[str, list[int]]()
    times = TimeReader(row.cell(end) for _, row in rows for end in _ENDS)
    unknown, incomplete = [], []
    for trip_id, row in rows:
        blanks = [row.is_blank(end) for end in _ENDS]
        if trip_id not in by_id:
            unknown.append(trip_id)
        elif any(blanks):
            incomplete += [row.number] * (row.table.kind == "observed" or not all(blanks))
        else:
            with findings.row(row.table.file, row.number):
                seconds = _running_seconds(row, by_id[trip_id], times)
                running.setdefault(trip_id, []).append(seconds)
    if unknown:
        warning = nmsg(
            "{n} observed time is of a trip that is not in this timetable, and was not used: {trips}.",
            "{n} observed times are of trips that are not in this timetable, and were not used: {trips}.",
            len(unknown),
            trips=listing(dict.fromkeys(unknown)),
        )
        findings.warnings.append(warning)
    if incomplete:
        warning = nmsg(
            "{n} observed trip lacks one of its times, and was not used: row {rows}.",
            "{n} observed trips lack one of their times, and were not used: rows {rows}.",
            len(incomplete),
            rows=listing(incomplete),
        )
        findings.warnings.append(warning)
    return with_observed(trips, running) if running else tuple(trips)


def _running_seconds(row: Row, trip: Trip, times: TimeReader) -> int:
    left, arrived = (row.time(end, times) or 0 for end in _ENDS)
    wraps = arrived < left and not times.is_dated(row.cell(_ENDS[1]))
    seconds = arrived - left + DAY * wraps
    if not 0 <= seconds <= trip.arrival - trip.departure + _LONGEST_OVERRUN:
        cause = msg(
            "Trip {trip} can't have left at {departure} and arrived at {arrival}.",
            trip=trip.id,
            departure=row.text(_ENDS[0]),
            arrival=row.text(_ENDS[1]),
        )
        raise BadRowError(cause, msg("Correct one of the times, or leave both blank."))
    return seconds
