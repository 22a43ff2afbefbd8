"""Read the times at which trips really ran, from a table of their own or from the trips' columns.

The table may be TIDES's `trips_performed`, which also lists empty runs and parts of trips.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple
from zoneinfo import ZoneInfo

from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.delays import with_observed
from vsp_core.model.timetable import Trip
from vsp_core.model.units import DAY, HOUR, MINUTE
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.tables.table import Row
from vsp_core.readers.tables.times import TimeReader

_ENDS = "actual_departure", "actual_arrival"
_SCHEDULED = "scheduled_start"
_LONGEST_OVERRUN = 12 * HOUR
_NOT_AS_SCHEDULED = {
    "performed_as": ("deadhead", "layover", "pullout", "pullin", "not in service"),
    "schedule_relationship": ("cancel", "added", "duplicated"),
}
"""By column, the words of TIDES for a row that is not a run of the scheduled trip."""


class _Observation(NamedTuple):
    trip: Trip
    row: Row
    seconds: int


def add_observed(
    trips: Sequence[Trip],
    rows: Sequence[tuple[str, Row]],
    place_of: Callable[[str], str],
    findings: Findings,
) -> tuple[Trip, ...]:
    """Return the trips with their observed delays, and note the rows that were not used.

    Each row comes with the id of its trip, which may have a row for each of many days.
    `place_of` gives the place that a stop belongs to.
    """
    times = TimeReader(row.cell(name) for _, row in rows for name in (*_ENDS, _SCHEDULED))
    finder = _TripFinder(trips, times, findings.feed.timezone if findings.feed else "")
    observations, unscheduled, unknown, incomplete = [], [], [], []
    for trip_id, row in rows:
        blanks = [row.is_blank(end) for end in _ENDS]
        names_no_trip = trip_id not in finder and row.is_blank("trip_id")
        if names_no_trip or not _ran_as_scheduled(row):
            unscheduled.append(row.number)
        elif trip_id not in finder:
            unknown.append(trip_id)
        elif any(blanks):
            incomplete += [row.number] * (row.table.kind == "observed" or not all(blanks))
        else:
            with findings.row(row.table.file, row.number):
                trip = finder.find(trip_id, row)
                observations.append(_Observation(trip, row, _running_seconds(row, trip, times)))

    running, parts = defaultdict(list), []
    for observation, is_part in zip(observations, _are_parts(observations, place_of), strict=True):
        if is_part:
            parts.append(observation.row.number)
        else:
            running[observation.trip.id].append(observation.seconds)
    findings.warnings += _notes(unscheduled, unknown, incomplete, parts)
    return with_observed(trips, running) if running else tuple(trips)


class _TripFinder:
    """Finds a trip by its id. The departures of a repeating trip share one, as in `T1@06:20`."""

    def __init__(self, trips: Sequence[Trip], times: TimeReader, timezone: str) -> None:
        self._by_id, self._times = {trip.id: trip for trip in trips}, times
        self._departures: dict[str, list[Trip]] = defaultdict(list)
        for trip in trips:
            if repeating := trip.id.rpartition("@")[0]:
                self._departures[repeating].append(trip)
        self._zone: ZoneInfo | None = None
        with suppress(KeyError, ValueError, OSError):
            self._zone = ZoneInfo(timezone)

    def __contains__(self, trip_id: str) -> bool:
        return trip_id in self._by_id or trip_id in self._departures

    def find(self, trip_id: str, row: Row) -> Trip:
        """Of several departures, return the nearest to the scheduled start, or else to the real one."""
        if trip_id in self._by_id:
            return self._by_id[trip_id]
        start = self._local_time(row, _ENDS[0] if row.is_blank(_SCHEDULED) else _SCHEDULED)
        return min(
            self._departures[trip_id],
            key=lambda trip: min((trip.departure - start) % DAY, (start - trip.departure) % DAY),
        )

    def _local_time(self, row: Row, name: str) -> int:
        if (moment := _moment(row, name)) is None:
            return row.time(name, self._times) or 0
        # Any other offset than UTC's is taken to be the local one.
        if self._zone and not moment.utcoffset():
            with suppress(OverflowError):
                moment = moment.astimezone(self._zone)
        return moment.hour * HOUR + moment.minute * MINUTE + moment.second


def _ran_as_scheduled(row: Row) -> bool:
    return not any(
        word in row.text(column).casefold()
        for column, words in _NOT_AS_SCHEDULED.items()
        for word in words
    )


def _moment(row: Row, name: str) -> datetime.datetime | None:
    """Return the cell's date and time, if it also has an offset from UTC."""
    try:
        moment = datetime.datetime.fromisoformat(row.text(name).upper().replace(" UTC", "Z"))
    except ValueError:
        return None
    return moment if moment.tzinfo else None


def _running_seconds(row: Row, trip: Trip, times: TimeReader) -> int:
    start, end = (_moment(row, name) for name in _ENDS)
    if start and end:
        seconds = round((end - start).total_seconds())
    else:
        left, arrived = (row.time(name, times) or 0 for name in _ENDS)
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


def _are_parts(observations: Sequence[_Observation], place_of: Callable[[str], str]) -> list[bool]:
    """Tell which cover only a part of their trip, as after a short turn or a change of bus.

    The stops at their ends show it. Failing those, a trip with several rows on one day is in parts.
    """
    ends_agree = [
        [
            place_of(row.text(column)) == end
            for column, end in (("first_stop", trip.origin), ("last_stop", trip.destination))
            if not row.is_blank(column)
        ]
        for trip, row, _ in observations
    ]
    # If no stop at all agrees, the table numbers its stops in a way of its own.
    if not any(map(any, ends_agree)):
        ends_agree = [[] for _ in observations]
    days = [(trip.id, row.text("service_date")) for trip, row, _ in observations]
    runs = {
        (day, *map(each.row.text, _ENDS))
        for day, each in zip(days, observations, strict=True)
        # Departures of a repeating trip that were matched by their real start may be two buses.
        if day[1] and (each.trip.id == each.row.text("trip_id") or each.row.text(_SCHEDULED))
    }
    runs_a_day = Counter(day for day, *_ in runs)
    return [
        not all(agree) or (len(agree) < 2 and runs_a_day[day] > 1)
        for agree, day in zip(ends_agree, days, strict=True)
    ]


def _notes(
    unscheduled: list[int], unknown: list[str], incomplete: list[int], parts: list[int]
) -> list[Message]:
    of_unscheduled = nmsg(
        "{n} observed run is empty, added or cancelled, or names no trip, and was not used: "
        "row {rows}.",
        "{n} observed runs are empty, added or cancelled, or name no trip, and were not used: "
        "rows {rows}.",
        len(unscheduled),
        rows=listing(unscheduled),
    )
    of_unknown = nmsg(
        "{n} observed time is of a trip that is not in this timetable, and was not used: {trips}.",
        "{n} observed times are of trips that are not in this timetable, and were not used: {trips}.",
        len(unknown),
        trips=listing(dict.fromkeys(unknown)),
    )
    of_incomplete = nmsg(
        "{n} observed trip lacks one of its times, and was not used: row {rows}.",
        "{n} observed trips lack one of their times, and were not used: rows {rows}.",
        len(incomplete),
        rows=listing(incomplete),
    )
    of_parts = nmsg(
        "{n} observed run covers only a part of its trip, and was not used: row {rows}.",
        "{n} observed runs cover only parts of their trips, and were not used: rows {rows}.",
        len(parts),
        rows=listing(parts),
    )
    notes = (
        (of_unscheduled, unscheduled),
        (of_unknown, unknown),
        (of_incomplete, incomplete),
        (of_parts, parts),
    )
    return [note for note, rows in notes if rows]
