"""Estimate how long a bus takes along its stops: from S2STravelTime, or else from their distance."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from vsp_core.model.units import DAY, HOUR, MINUTE
from vsp_core.readers.tdx.records import Record
from vsp_core.readers.tdx.stops import Pattern

TOWN_SPEED = 20.0
"""In km/h, with the time at stops."""
TOWN_KM, OPEN_ROAD_SPEED = 3.0, 60.0
"""By default, a coach that has gone this far without a stop is on the open road."""
_FASTEST = 120.0
_WEEKEND = (0, 6)
"""S2STravelTime counts the days from Sunday."""


class Estimate(NamedTuple):
    seconds: int
    is_measured: bool = False
    """Whether travel times gave any of it."""
    by_speed: bool = False
    on_open_road: bool = False


class _Sample(NamedTuple):
    weekday: float
    start_hour: float
    end_hour: float
    seconds: float


class RunningTimes:
    def __init__(self, legs: Iterable[Record], date: datetime.date, speed: float | None) -> None:
        self._weekday, self._speed = date.isoweekday() % 7, speed
        self._samples: dict[tuple[str, str, str], list[_Sample]] = defaultdict(list)
        self._of_pattern: dict[Pattern, list[list[_Sample]]] = {}
        self.implausible: list[str] = []
        """The sub-routes whose travel times are too short to be seconds."""
        for leg in legs:
            # -1 stands for no data.
            if 0 < (seconds := leg.number("RunTime")) < DAY:
                seconds += dwell if 0 < (dwell := leg.number("StopTime")) < DAY else 0
                when = leg.number("Weekday"), leg.number("StartHour"), leg.number("EndHour")
                key = leg.sub_route, leg["FromStopID"], leg["ToStopID"]
                self._samples[key].append(_Sample(*when, seconds))

    def estimate(self, trip: Record, pattern: Pattern, legs: range, start: int) -> Estimate | None:
        """Return None if some leg has neither a travel time nor a length."""
        if pattern not in self._of_pattern:
            self._of_pattern[pattern] = self._samples_along(trip, pattern)
        samples, now = self._of_pattern[pattern], float(start)
        unmeasured = [pattern.leg_km[leg] for leg in legs if not samples[leg]]
        for leg in legs:
            now += self._typical(samples[leg], now) if samples[leg] else self._drive(pattern, leg)
            if math.isnan(now):
                return None
        if not 0 < now - start < DAY:
            return None
        return Estimate(
            math.ceil((now - start) / MINUTE - 1e-9) * MINUTE,
            is_measured=len(unmeasured) < len(legs),
            by_speed=bool(unmeasured),
            on_open_road=self._speed is None and max(unmeasured, default=0) > TOWN_KM,
        )

    def _samples_along(self, trip: Record, pattern: Pattern) -> list[list[_Sample]]:
        routes = dict.fromkeys(trip.route_ids)
        samples = [
            [s for key in routes for s in self._samples.get((key, a.local_id, b.local_id), ())]
            for a, b in pairwise(pattern.stops)
        ]
        known = [(km, each) for km, each in zip(pattern.leg_km, samples, strict=True) if each]
        hours = sum(median(sample.seconds for sample in each) for _, each in known) / HOUR
        if sum(km for km, _ in known) > _FASTEST * hours:
            self.implausible.append(trip.sub_route)
            return [[] for _ in samples]
        return samples

    def _typical(self, samples: list[_Sample], now: float) -> float:
        """Take this hour of this day, or else of days like it, or else whatever is known."""
        hour, is_weekend = now % DAY / HOUR, self._weekday in _WEEKEND
        similar = [each for each in samples if (each.weekday in _WEEKEND) == is_weekend] or samples
        at_hour = [each for each in similar if each.start_hour <= hour < each.end_hour]
        on_day = [each for each in at_hour if each.weekday == self._weekday]
        return median(each.seconds for each in on_day or at_hour or similar)

    def _drive(self, pattern: Pattern, leg: int) -> float:
        km = pattern.leg_km[leg]
        if self._speed is not None:
            return km / self._speed * HOUR
        in_town = min(km, TOWN_KM)
        return (in_town / TOWN_SPEED + (km - in_town) / OPEN_ROAD_SPEED) * HOUR
