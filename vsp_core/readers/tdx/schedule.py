"""The Schedule's times: trips with a time at some stops, and periods of headways."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from vsp_core.i18n import msg
from vsp_core.model.units import DAY, HOUR, MINUTE, MINUTES_PER_DAY, clock
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.tdx.calendar import Days
from vsp_core.readers.tdx.headways import Period, headway_departures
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
    start: int
    period: Period | None = None
    """Its headways, unless it is a single departure."""
    calls: Sequence[Record] = ()
    """In order. A period of headways has none."""
    last_timed: int = 0
    """The last of the calls that has a time of its own."""
    seconds: int = 0
    """From the departure to that time."""

    @property
    def line(self) -> str:
        """Its sub-route and direction."""
        return "-".join(filter(None, (self.sub_route.id, self.first["Direction"])))

    @property
    def rough_count(self) -> int:
        """About how many departures it has, which is known without making them."""
        if self.period is None:
            return 1
        return 1 + (self.period.end - self.period.start) // self.period.mean_headway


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
                read = _period if first.is_period else _trip
                journeys.append(read(sub_route, entry))
    return journeys


def _period(sub_route: SubRoute, entry: Entry) -> Journey:
    first = entry[0]
    start, end = first.time("StartTime"), first.time("EndTime")
    if start - _WRAP < end < start and end > 6 * HOUR:
        raise first.invalid("EndTime", clock(start + HOUR))
    minutes = [each for each in map(first.number, HEADWAYS) if 1 <= each <= MINUTES_PER_DAY]
    if start == end:
        return Journey(sub_route, Days.read(entry), first, start)
    if not minutes:
        raise first.invalid(HEADWAYS[0], "15")
    shortest, longest = round(min(minutes) * MINUTE), round(max(minutes) * MINUTE)
    period = Period(start, end + DAY if end < start else end, shortest, longest)
    return Journey(sub_route, Days.read(entry), first, start, period)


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
    days = Days.read(entry)
    return Journey(sub_route, days, first, departure, None, calls, last_timed, seconds % DAY)


def _either(call: Record) -> str:
    return "ArrivalTime" if call["ArrivalTime"] else "DepartureTime"


def by_line(journeys: Iterable[Journey]) -> dict[str, list[Journey]]:
    lines: dict[str, list[Journey]] = defaultdict(list)
    for journey in journeys:
        lines[journey.line].append(journey)
    return lines


def running_on(date: datetime.date, line: Sequence[Journey]) -> list[Journey]:
    """Return those of a line's journeys that run on a date, by the timetable that holds on it."""
    precedence = {days: days.precedence(date) for days in {journey.days for journey in line}}
    best = max(precedence.values())
    running = {days for days, own in precedence.items() if own == best and days.include(date)}
    return [journey for journey in line if journey.days in running]


def runs_of(journeys: Iterable[Journey]) -> tuple[list[Run], list[str]]:
    """Return each departure of one day's journeys, and the ids of those that were listed again."""
    runs: dict[str, Run] = {}
    repeated = []
    for line, alike in by_line(journeys).items():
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


def _departures(line: list[Journey]) -> Iterator[tuple[Journey, int]]:
    """Yield the listed trips, and then the departures from headways that are not among them."""
    yield from ((journey, journey.start) for journey in line if journey.calls)
    single = [(each, each.start) for each in line if not each.calls and not each.period]
    by_period = {journey.period: journey for journey in reversed(line) if journey.period}
    made = [(by_period[period], time) for time, period in headway_departures(list(by_period))]
    # One period may end at 24:00, and another start at 00:00.
    taken = {journey.start % DAY for journey in line if journey.calls}
    for journey, departure in (*single, *made):
        if departure % DAY not in taken:
            taken.add(departure % DAY)
            yield journey, departure
