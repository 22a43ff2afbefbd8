"""The Schedule's times: trips with a time at some stops, and periods of headways."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import mean
from typing import NamedTuple

from vsp_core.i18n import msg
from vsp_core.model.units import DAY, HOUR, MINUTE, MINUTES_PER_DAY, clock
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.tdx.calendar import Days
from vsp_core.readers.tdx.records import CORRECT_IT, HEADWAYS, Entry, Record
from vsp_core.readers.tdx.routes import SubRoute

_WRAP = 12 * HOUR
"""A clock that falls back by more than this has passed midnight."""


@dataclass(frozen=True)
class Journey:
    """One entry of the Schedule."""

    sub_route: SubRoute
    days: Days
    first: Record
    departures: range
    calls: Sequence[Record] = ()
    """In order. A period of headways has none."""
    last_timed: int = 0
    """The last of the calls that has a time of its own."""
    seconds: int = 0
    """From the departure to that time."""


class Run(NamedTuple):
    id: str
    journey: Journey
    departure: int


def read_journeys(sub_routes: Iterable[SubRoute], findings: Findings) -> list[Journey]:
    journeys = []
    for sub_route in sub_routes:
        for entry in sub_route.entries:
            first = entry[0]
            with findings.row(first.file, first.row):
                read = _period if any(first[name] for name in ("StartTime", *HEADWAYS)) else _trip
                journeys.append(read(sub_route, entry))
    return journeys


def _period(sub_route: SubRoute, entry: Entry) -> Journey:
    first = entry[0]
    start, end = first.time("StartTime"), first.time("EndTime")
    if start - _WRAP < end < start and end > 6 * HOUR:
        raise first.invalid("EndTime", clock(start + HOUR))
    minutes = [each for each in map(first.number, HEADWAYS) if 1 <= each <= MINUTES_PER_DAY]
    if not minutes and start != end:
        raise first.invalid(HEADWAYS[0], "15")
    # As in a feed, the end is not a departure, unless the period has no length.
    stop = end + DAY if end < start else end + (start == end)
    departures = range(start, stop, round(mean(minutes or [1]) * MINUTE))
    return Journey(sub_route, Days.read(entry), first, departures)


def _trip(sub_route: SubRoute, entry: Entry) -> Journey:
    if not (entry[0].stop.id or entry[0]["StopSequence"]):
        raise entry[0].invalid("StopTimes", '[{"StopSequence": 1, …}]')
    by_sequence = {record.sequence: record for record in entry}
    calls = [by_sequence[each] for each in sorted(by_sequence)]
    first = calls[0]
    departure = first.time("DepartureTime" if first["DepartureTime"] else _either(first))
    timed = [at for at, call in enumerate(calls) if call["ArrivalTime"] or call["DepartureTime"]]
    last = calls[timed[-1]]
    seconds = last.time(_either(last)) - departure if last is not first else 0
    if -_WRAP <= seconds < 0:
        cause = msg(
            "In {subject}, the last time ({arrival}) is before the first ({departure}).",
            subject=first.subject,
            arrival=clock(departure + seconds),
            departure=clock(departure),
        )
        raise BadRowError(cause, CORRECT_IT)
    # Some sources repeat the departure at every stop, which says nothing of the arrival.
    last_timed = timed[-1] if seconds else 0
    departures = range(departure, departure + 1)
    return Journey(sub_route, Days.read(entry), first, departures, calls, last_timed, seconds % DAY)


def _either(call: Record) -> str:
    return "ArrivalTime" if call["ArrivalTime"] else "DepartureTime"


def runs_of(journeys: Iterable[Journey]) -> tuple[list[Run], list[str]]:
    """Return each departure of one day's journeys, and the ids of those that were listed again."""
    lines: dict[str, list[Journey]] = defaultdict(list)
    for journey in journeys:
        parts = journey.sub_route.id, journey.first["Direction"]
        lines["-".join(filter(None, parts))].append(journey)
    runs: dict[str, Run] = {}
    repeated = []
    for line, alike in lines.items():
        for journey, departure in _departures(alike):
            number = journey.first["TripID"]
            plain = f"{line}-{number}" if number else line
            # A TripID may be used again, for another time.
            is_own = number and (plain not in runs or runs[plain].departure == departure)
            key = plain if is_own else f"{plain}@{clock(departure)}"
            if key in runs:
                repeated.append(key)
            runs.setdefault(key, Run(key, journey, departure))
    return list(runs.values()), repeated


def _departures(journeys: list[Journey]) -> Iterator[tuple[Journey, int]]:
    """Where periods overlap, the shorter headway holds. A listed trip is not made a second time."""
    taken: list[range] = []
    for journey in sorted(journeys, key=lambda each: (not each.calls, each.departures.step)):
        for departure in journey.departures:
            if journey.calls or not any(departure in period for period in taken):
                yield journey, departure
        taken.append(range(journey.departures.start, journey.departures.stop))
