"""On which days an entry of the Schedule runs, and which day to plan."""

import datetime
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.calendar import busiest_ordinary_weekday
from vsp_core.readers.tdx.records import WEEKDAYS, Entry, Record

_Span = tuple[datetime.date, datetime.date]
_STATUSES, _CANCELLED = ("0", "1", "2"), "2"
"""A special day's service is as usual, extra, or cancelled."""
_WEEKS_SHOWN, _MOST_WEEKS = 8, 105
_ON_A = (
    msg("This is the Schedule's service on a Monday."),
    msg("This is the Schedule's service on a Tuesday."),
    msg("This is the Schedule's service on a Wednesday."),
    msg("This is the Schedule's service on a Thursday."),
    msg("This is the Schedule's service on a Friday."),
    msg("This is the Schedule's service on a Saturday."),
    msg("This is the Schedule's service on a Sunday."),
)


class Days(NamedTuple):
    weekdays: tuple[bool, ...]
    added: frozenset[_Span]
    cancelled: frozenset[_Span]
    is_stated: bool
    """An entry that names no days is taken to run on all."""

    @classmethod
    def read(cls, entry: Entry) -> "Days":
        first = entry[0]
        added, cancelled = {(day, day) for day in first.dates("BusDate")}, set[_Span]()
        for special in {id(s): s for record in entry for s in record.special_days}.values():
            if (spans := _spans(special)) and special["ServiceStatus"] not in _STATUSES:
                raise special.invalid("ServiceStatus", "2")
            (cancelled if special["ServiceStatus"] == _CANCELLED else added).update(spans)
        is_stated = bool(added) or any(first[name] for name in WEEKDAYS)
        weekdays = tuple(first.flag(name) or not is_stated for name in WEEKDAYS)
        return cls(weekdays, frozenset(added), frozenset(cancelled), is_stated)

    def include(self, date: datetime.date) -> bool:
        def among(spans: Iterable[_Span]) -> bool:
            return any(start <= date <= end for start, end in spans)

        return (self.weekdays[date.weekday()] or among(self.added)) and not among(self.cancelled)


def _spans(special: Record) -> list[_Span]:
    spans = [(day, day) for day in special.dates("Dates")]
    starts, ends = special.dates("StartDate"), special.dates("EndDate")
    if starts or ends:
        if not (starts and ends and starts[0] <= ends[0]):
            raise special.invalid("EndDate" if starts else "StartDate", str((starts or ends)[0]))
        spans.append((starts[0], ends[0]))
    return spans


def choose_date(
    trips: Counter[Days], asked: datetime.date | None, findings: Findings
) -> datetime.date:
    """Return the day to plan, given the number of trips that have each set of days."""

    def survey(days: Iterable[datetime.date]) -> dict[datetime.date, int]:
        counts = {day: sum(n for each, n in trips.items() if each.include(day)) for day in days}
        return {day: count for day, count in counts.items() if count}

    assert findings.feed is not None
    special = [day for each in trips for span in each.added | each.cancelled for day in span]
    # Without special days every week is the same, so this one will do.
    days = _weeks(min(special), max(special)) if special else _weeks(datetime.date.today())
    findings.feed.trips_by_day = by_day = survey(days)
    if not by_day:
        cause = msg("The chosen routes run on no day of the Schedule.")
        raise InputError(Fault(cause, msg("Check ServiceDay and SpecialDays.")))
    usual = _ordinary_day(trips, days) or busiest_ordinary_weekday(by_day)
    date = asked or usual
    by_day |= survey(_weeks(date))
    if date not in by_day:
        remedy = msg("Choose another day, such as {usual}.", usual=usual)
        raise InputError(Fault(msg("No chosen route runs on {date}.", date=date), remedy))
    findings.feed.date = date
    dated = msg("This is the Schedule's service on {date}.", date=date)
    findings.warnings.append(dated if special else _ON_A[date.weekday()])
    return date


def _ordinary_day(trips: Counter[Days], days: list[datetime.date]) -> datetime.date | None:
    """Return a date of the week's busiest ordinary weekday on which no special day changes it."""
    week = {d: sum(n for each, n in trips.items() if each.weekdays[d.weekday()]) for d in days[:7]}
    if not (week := {day: count for day, count in week.items() if count}):
        return None
    weekday = busiest_ordinary_weekday(week).weekday()
    plain = (d for d in days[weekday::7] if all(x.include(d) == x.weekdays[weekday] for x in trips))
    return next(plain, None)


def _weeks(first: datetime.date, last: datetime.date | None = None) -> list[datetime.date]:
    """Return the days from the Monday of the first, until some weeks after the last."""
    monday = first.toordinal() - first.weekday()
    weeks = min(((last or first) - first).days // 7 + _WEEKS_SHOWN, _MOST_WEEKS)
    end = min(monday + 7 * weeks, datetime.date.max.toordinal() + 1)
    return [datetime.date.fromordinal(day) for day in range(monday, end)]
