"""Which services run on which days."""

import datetime
from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.feed import EXPORT_AGAIN, Feed, as_numbers, bad_values

WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_ADDED, _REMOVED = 1, 2
_DAYS_AHEAD = 731
"""Feeds often run to 2099. Nothing changes after their last new service, so the survey stops."""


class Calendar:
    def __init__(self, feed: Feed, findings: Findings) -> None:
        weekly = feed.optional_table(
            "calendar.txt", ["service_id", *WEEKDAYS, "start_date", "end_date"]
        )
        dated = feed.optional_table("calendar_dates.txt", ["service_id", "date", "exception_type"])
        if weekly.empty and dated.empty:
            cause = msg("The feed has neither calendar.txt nor calendar_dates.txt.")
            raise InputError(Fault(cause, EXPORT_AGAIN))
        self.services = {*weekly.service_id, *dated.service_id}
        """Every id that the calendars name."""
        name = "calendar.txt"
        flags = {day: _codes(name, weekly[day].replace("", "0"), 0, findings) for day in WEEKDAYS}
        start, end = (_ordinals(name, weekly[at], findings) for at in ("start_date", "end_date"))
        self.weekly = weekly.assign(**flags, start=start, end=end).dropna()
        self.weekly = self.weekly.astype({"start": int, "end": int})
        name = "calendar_dates.txt"
        kinds = _codes(name, dated.exception_type, 1, findings)
        self.dated = dated.assign(exception_type=kinds, day=_ordinals(name, dated.date, findings))
        self.dated = self.dated.dropna().astype({"day": int})

    def services_on(self, date: datetime.date) -> set[str]:
        day, weekly = date.toordinal(), self.weekly
        usual = (
            (weekly.start <= day) & (day <= weekly.end) & (weekly[WEEKDAYS[date.weekday()]] == 1)
        )
        today = self.dated[self.dated.day == day]
        added, removed = (
            set(today.service_id[today.exception_type == t]) for t in (_ADDED, _REMOVED)
        )
        return (set(weekly.service_id[usual]) - removed) | added

    def trips_by_day(self, trips: Mapping[str, int]) -> dict[datetime.date, int]:
        """Return the trips on each day that has any, given the trips of each service."""
        weekly = self.weekly[self.weekly.service_id.isin(list(trips))]
        dated = self.dated[self.dated.service_id.isin(list(trips))]
        starts = np.r_[weekly.start, dated.day[dated.exception_type == _ADDED]].astype(int)
        if not len(starts):
            return {}
        last = min(
            max(starts.max(), weekly.end.to_numpy().max(initial=0)), starts.max() + _DAYS_AHEAD
        )
        days = np.arange(max(starts.min(), last - 50 * _DAYS_AHEAD), last + 1)
        if not len(days):
            return {}
        weekday = (days - 1) % 7
        runs = {service: np.zeros(len(days), bool) for service in trips}
        for service, start, end, *flags in weekly[["service_id", "start", "end", *WEEKDAYS]].values:
            runs[service] |= (start <= days) & (days <= end) & (np.array(flags) == 1)[weekday]
        dated = dated[dated.day.between(days[0], last)]
        for kind in (_REMOVED, _ADDED):
            for service, day in dated[dated.exception_type == kind][["service_id", "day"]].values:
                runs[service][day - days[0]] = kind == _ADDED
        total = sum((count * runs[each] for each, count in trips.items()), np.zeros(len(days), int))
        pairs = zip(days[total > 0].tolist(), total[total > 0].tolist(), strict=True)
        return {datetime.date.fromordinal(day): count for day, count in pairs}


def busiest_ordinary_weekday(trips_by_day: Mapping[datetime.date, int]) -> datetime.date:
    """A day is ordinary if another weekday has as many trips, so one festival doesn't set the fleet."""
    weekdays = {day: n for day, n in trips_by_day.items() if day.weekday() < 5} or trips_by_day
    recurs = Counter(weekdays.values())
    return max(weekdays, key=lambda day: (recurs[weekdays[day]] > 1, weekdays[day]))


def _codes(name: str, texts: pd.Series, least: int, findings: Findings) -> pd.Series:
    """Return a column that may hold `least` or the next number, with NaN and a fault otherwise."""
    numbers = as_numbers(texts)
    known = numbers.isin([least, least + 1])
    remedy = msg("Write {one} or {other}.", one=least, other=least + 1)
    findings.faults += bad_values(name, texts[~known], remedy)
    return numbers.where(known)


def _ordinals(name: str, dates: pd.Series, findings: Findings) -> pd.Series:
    def ordinal(text: str) -> float:
        try:
            return datetime.date.fromisoformat(text).toordinal()
        except ValueError:
            return np.nan

    ordinals = dates.map({text: ordinal(text) for text in dates.unique()}).astype(float)
    remedy = msg("Write it like {example}.", example="20260302")
    findings.faults += bad_values(name, dates[ordinals.isna()], remedy)
    return ordinals
