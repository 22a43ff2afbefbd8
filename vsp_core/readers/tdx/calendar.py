"""On which days an entry of the Schedule runs, and which day to plan."""

import datetime
import math
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.calendar import busiest_ordinary_weekday
from vsp_core.readers.tdx.records import HOLIDAYS, WEEKDAYS, Entry, Record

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
    """The days on which an entry runs."""

    weekdays: tuple[bool, ...]
    added: frozenset[_Span]
    cancelled: frozenset[_Span]
    is_stated: bool
    """An entry that names no days is taken to run on all."""
    is_daily: bool
    """Whether it is of a daily timetable, which has a date and no days of the week."""
    effective: datetime.date
    expires: datetime.date
    """The first and the last day of its Schedule."""
    holidays: tuple[tuple[str, bool], ...]
    """Whether it runs on each kind of holiday that it names."""

    @classmethod
    def read(cls, entry: Entry) -> "Days":
        first = entry[0]
        is_weekly = any(first[name] for name in WEEKDAYS)
        dates = first.dates("BusDate") or ([] if is_weekly else first.dates("Date"))
        added, cancelled = {(day, day) for day in dates}, set[_Span]()
        for special in {id(s): s for record in entry for s in record.special_days}.values():
            if (spans := _spans(special)) and special["ServiceStatus"] not in _STATUSES:
                raise special.invalid("ServiceStatus", "2")
            (cancelled if special["ServiceStatus"] == _CANCELLED else added).update(spans)
        holidays = tuple((name, first.flag(name)) for name in HOLIDAYS if first[name])
        is_stated = bool(added) or is_weekly or any(runs for _, runs in holidays)
        return cls(
            weekdays=tuple(first.flag(name) or not is_stated for name in WEEKDAYS),
            added=frozenset(added),
            cancelled=frozenset(cancelled),
            is_stated=is_stated,
            is_daily=bool(dates) and not is_weekly,
            effective=min(first.dates("EffectiveDate"), default=datetime.date.min),
            expires=max(first.dates("ExpireDate"), default=datetime.date.max),
            holidays=holidays,
        )

    def days_out_of_force(self, date: datetime.date) -> int:
        """Return how long before its Schedule's first day, or after its last, a date is."""
        return max(0, (self.effective - date).days, (date - self.expires).days)

    def precedence(self, date: datetime.date) -> tuple[float, datetime.date]:
        """Rank the timetables of a line: the day's own, then the latest Schedule that is in force,
        and then the one that is nearest to being so.
        """
        if self.is_daily:
            return (math.inf if self.include(date) else -math.inf), date
        return -self.days_out_of_force(date), self.effective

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
    trips: Counter[Days],
    trips_on: Callable[[datetime.date], int],
    asked: datetime.date | None,
    findings: Findings,
) -> datetime.date:
    """Return the day to plan, given about how many trips have each set of days."""

    def survey(days: Iterable[datetime.date]) -> dict[datetime.date, int]:
        return {day: count for day in days if (count := trips_on(day))}

    assert findings.feed is not None
    special = [day for each in trips for span in each.added | each.cancelled for day in span]
    # Without special days every week is the same, so the nearest that is in force will do.
    days = _weeks(min(special), max(special)) if special else _weeks(_nearest_in_force(trips))
    findings.feed.trips_by_day = by_day = survey(days)
    if not by_day:
        cause = msg("The chosen routes run on no day of the Schedule.")
        raise InputError(Fault(cause, msg("Check ServiceDay and SpecialDays.")))
    in_force = [day for day in days if any(not each.days_out_of_force(day) for each in trips)]
    offered = {day: by_day[day] for day in in_force if day in by_day} or by_day
    usual = _ordinary_day(trips, in_force or days) or busiest_ordinary_weekday(offered)
    date = asked or usual
    by_day |= survey(_weeks(date))
    if date not in by_day:
        remedy = msg("Choose another day, such as {usual}.", usual=usual)
        raise InputError(Fault(msg("No chosen route runs on {date}.", date=date), remedy))
    findings.feed.date = date
    dated = msg("This is the Schedule's service on {date}.", date=date)
    is_weekly = not special and len({(each.effective, each.expires) for each in trips}) == 1
    findings.warnings.append(_ON_A[date.weekday()] if is_weekly else dated)
    return date


def _nearest_in_force(trips: Counter[Days]) -> datetime.date:
    """Return today, or else a day that leaves a week of the Schedule that is nearest to today."""
    today = datetime.date.today()
    nearest = min(trips, key=lambda each: each.days_out_of_force(today))
    last_week = datetime.date.fromordinal(max(1, nearest.expires.toordinal() - 6))
    return max(nearest.effective, min(today, last_week))


def _ordinary_day(trips: Counter[Days], days: list[datetime.date]) -> datetime.date | None:
    """Return a date of the week's busiest ordinary weekday on which no special day changes it."""
    week = {d: sum(n for each, n in trips.items() if each.weekdays[d.weekday()]) for d in days[:7]}
    if not (week := {day: count for day, count in week.items() if count}):
        return None
    weekday = busiest_ordinary_weekday(week).weekday()
    alike = (day for day in days if day.weekday() == weekday)
    plain = (day for day in alike if all(x.include(day) == x.weekdays[weekday] for x in trips))
    return next(plain, None)


def _weeks(first: datetime.date, last: datetime.date | None = None) -> list[datetime.date]:
    """Return the days from the Monday of the first, until some weeks after the last."""
    monday = first.toordinal() - first.weekday()
    weeks = min(((last or first) - first).days // 7 + _WEEKS_SHOWN, _MOST_WEEKS)
    end = min(monday + 7 * weeks, datetime.date.max.toordinal() + 1)
    return [datetime.date.fromordinal(day) for day in range(monday, end)]
