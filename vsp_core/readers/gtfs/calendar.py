"""Which services run on which days."""

import datetime
from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers.gtfs.feed import Feed, bad_values

WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_ADDED, _REMOVED = "1", "2"
_DAYS_AHEAD = 731
"""Feeds often run to 2099. Nothing changes after their last new service, so the survey stops."""


class Calendar:
    def __init__(self, feed: Feed) -> None:
        weekly = feed.optional_table(
            "calendar.txt", ["service_id", *WEEKDAYS, "start_date", "end_date"]
        )
        dated = feed.optional_table("calendar_dates.txt", ["service_id", "date", "exception_type"])
        if weekly.empty and dated.empty:
            cause = msg("The feed has neither calendar.txt nor calendar_dates.txt.")
            raise InputError(Fault(cause, msg("Export the whole feed again.")))
        faults = []
        for day in WEEKDAYS:
            faults += bad_values(
                "calendar.txt", weekly[day][~weekly[day].isin(["0", "1", ""])], msg("Write 1 or 0.")
            )
        unknown = dated.exception_type[~dated.exception_type.isin([_ADDED, _REMOVED])]
        faults += bad_values("calendar_dates.txt", unknown, msg("Write 1 or 2."))
        if faults:
            raise InputError(*faults)
        self.weekly = weekly.assign(
            start=_ordinals("calendar.txt", weekly.start_date),
            end=_ordinals("calendar.txt", weekly.end_date),
        )
        self.dated = dated.assign(day=_ordinals("calendar_dates.txt", dated.date))

    def services_on(self, date: datetime.date) -> set[str]:
        day, weekly = date.toordinal(), self.weekly
        usual = (
            (weekly.start <= day) & (day <= weekly.end) & (weekly[WEEKDAYS[date.weekday()]] == "1")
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
        weekday = (days - 1) % 7
        periods, exceptions = (
            dict(iter(weekly.groupby("service_id"))),
            dict(iter(dated.groupby("service_id"))),
        )
        total = np.zeros(len(days), np.int64)
        for service, count in trips.items():
            runs = np.zeros(len(days), bool)
            if service in periods:
                for start, end, *flags in periods[service][["start", "end", *WEEKDAYS]].to_numpy():
                    runs |= (start <= days) & (days <= end) & (np.array(flags) == "1")[weekday]
            if service in exceptions:
                day, kind = exceptions[service].day, exceptions[service].exception_type
                runs &= ~np.isin(days, day[kind == _REMOVED])
                runs |= np.isin(days, day[kind == _ADDED])
            total += count * runs
        pairs = zip(days[total > 0].tolist(), total[total > 0].tolist(), strict=True)
        return {datetime.date.fromordinal(day): count for day, count in pairs}


def busiest_ordinary_weekday(trips_by_day: Mapping[datetime.date, int]) -> datetime.date:
    """A day is ordinary if another weekday has as many trips, so one festival doesn't set the fleet."""
    weekdays = {day: n for day, n in trips_by_day.items() if day.weekday() < 5} or trips_by_day
    recurs = Counter(weekdays.values())
    return max(weekdays, key=lambda day: (recurs[weekdays[day]] > 1, weekdays[day]))


def _ordinals(name: str, dates: pd.Series) -> pd.Series:
    def ordinal(text: str) -> int:
        try:
            return datetime.date.fromisoformat(text).toordinal()
        except ValueError:
            return 0

    ordinals = dates.map({text: ordinal(text) for text in dates.unique()}).astype(int)
    if faults := bad_values(
        name, dates[ordinals == 0], msg("Write it like {example}.", example="20260302")
    ):
        raise InputError(*faults)
    return ordinals
