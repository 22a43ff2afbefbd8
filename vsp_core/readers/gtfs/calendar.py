"""Which services run on which days."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.gtfs.feed import EXPORT_AGAIN, Feed, invalid

WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_DAYS_AHEAD = 731
"""Feeds often run to 2099. The survey stops this long after the last service, or the feed, starts."""


class _Period(NamedTuple):
    start: int
    end: int
    weekdays: list[bool]


class Calendar:
    """Days are kept as ordinals."""

    def __init__(self, feed: Feed, findings: Findings) -> None:
        self._periods: dict[str, list[_Period]] = defaultdict(list)
        self._added: dict[str, set[int]] = defaultdict(set)
        self._removed: dict[str, set[int]] = defaultdict(set)
        self.services: set[str] = set()
        """Every id that the calendars name."""
        name, columns = "calendar.txt", ["service_id", "start_date", "end_date", *WEEKDAYS]
        for row, (service, start, end, *flags) in feed.optional_records(name, columns):
            self.services.add(service)
            with findings.row(name, row):
                runs = [
                    _code(d, flag or "0", 0) == 1 for d, flag in zip(WEEKDAYS, flags, strict=True)
                ]
                period = _Period(_ordinal("start_date", start), _ordinal("end_date", end), runs)
                self._periods[service].append(period)
        name, columns = "calendar_dates.txt", ["service_id", "date", "exception_type"]
        for row, (service, date, kind) in feed.optional_records(name, columns):
            self.services.add(service)
            with findings.row(name, row):
                days = self._added if _code("exception_type", kind, 1) == 1 else self._removed
                days[service].add(_ordinal("date", date))
        if not self.services:
            cause = msg("The feed has neither calendar.txt nor calendar_dates.txt.")
            raise InputError(Fault(cause, EXPORT_AGAIN))

    def services_on(self, date: datetime.date) -> set[str]:
        day, weekday = date.toordinal(), date.weekday()
        usual = {
            service
            for service, periods in self._periods.items()
            if any(start <= day <= end and runs[weekday] for start, end, runs in periods)
            and day not in self._removed[service]
        }
        return usual | {service for service, days in self._added.items() if day in days}

    def trips_by_day(
        self, trips: Mapping[str, int], feed_start: datetime.date = datetime.date.min
    ) -> dict[datetime.date, int]:
        """Return the trips on each day that has any, given the trips of each service."""
        periods = [period for service in trips for period in self._periods[service]]
        starts = [p.start for p in periods] + [day for each in trips for day in self._added[each]]
        if not starts:
            return {}
        end = max(starts + [period.end for period in periods])
        latest_start = max(*starts, feed_start.toordinal() if feed_start.toordinal() <= end else 0)
        last = min(end, latest_start + _DAYS_AHEAD)
        days = np.arange(max(min(starts), last - 50 * _DAYS_AHEAD), last + 1)
        weekday, total = (days - 1) % 7, np.zeros(len(days), np.int64)
        for service, count in trips.items():
            runs = np.zeros(len(days), bool)
            for start, until, flags in self._periods[service]:
                runs |= (start <= days) & (days <= until) & np.array(flags)[weekday]
            runs &= ~np.isin(days, list(self._removed[service]))
            total += count * (runs | np.isin(days, list(self._added[service])))
        pairs = zip(days[total > 0].tolist(), total[total > 0].tolist(), strict=True)
        return {datetime.date.fromordinal(day): count for day, count in pairs}


def busiest_ordinary_weekday(trips_by_day: Mapping[datetime.date, int]) -> datetime.date:
    """A day is ordinary if another weekday has as many trips, so one festival doesn't set the fleet."""
    weekdays = {day: n for day, n in trips_by_day.items() if day.weekday() < 5} or trips_by_day
    recurs = Counter(weekdays.values())
    return max(weekdays, key=lambda day: (recurs[weekdays[day]] > 1, weekdays[day]))


def validity(feed: Feed) -> tuple[datetime.date, datetime.date]:
    """Return the first and last days that feed_info.txt vouches for. A calendar may hold others."""
    first, last = datetime.date.min, datetime.date.max
    with feed.dispensable(msg("The calendar alone gives the feed's days.")):
        columns = ["feed_start_date", "feed_end_date"]
        for _, (start, end) in feed.optional_records("feed_info.txt", [], columns):
            with suppress(ValueError):
                first = datetime.date.fromisoformat(start)
            with suppress(ValueError):
                last = datetime.date.fromisoformat(end)
    return first, last


def _code(column: str, text: str, least: int) -> int:
    """Read a cell that may hold `least` or the next number."""
    if (code := text.removesuffix(".0")) not in (str(least), str(least + 1)):
        remedy = msg("Write {one} or {other}.", one=least, other=least + 1)
        raise BadRowError(invalid(column, text), remedy)
    return int(code)


def _ordinal(column: str, text: str) -> int:
    try:
        return datetime.date.fromisoformat(text).toordinal()
    except ValueError:
        remedy = msg("Write it like {example}.", example="20260302")
        raise BadRowError(invalid(column, text), remedy) from None
