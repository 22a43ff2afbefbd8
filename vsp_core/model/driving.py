"""The limits on a driver's day, and the count of driving since the last break."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.breaks import Break
from vsp_core.model.timetable import Trip
from vsp_core.model.units import HOUR, MINUTE, number, plain_number

DRIVER_LIMITS = "max_driving", "driving_break", "max_span"
"""The settings that limit a driver's day."""
PRESETS: dict[str, dict[str, Any]] = {
    "taiwan": {"max_driving": 10, "driving_break": "30/4", "least_pause": 15, "max_span": 14}
}
"""From article 19-2 of 汽車運輸業管理規則. The span is what 10 hours between working days leave."""
LONGEST_TRIP, PAUSE_AFTER_LONG_TRIP = 6 * HOUR, 45 * MINUTE
"""That article's exception for work that can't be interrupted."""


@dataclass(frozen=True)
class DrivingBreak:
    """At most so many seconds of driving, until pauses add up to so many."""

    pause: int
    driving: int

    @classmethod
    def parse(cls, text: str) -> "DrivingBreak":
        """Read the notation 30/4."""
        if not (match := re.fullmatch(r"([\d.]{1,9}) *[/／] *([\d.]{1,9})", text)):
            raise ValueError(text)
        rest = cls(round(float(match[1]) * MINUTE), round(float(match[2]) * HOUR))
        if not 0 < rest.pause <= 24 * HOUR or not 0 < rest.driving <= 24 * HOUR:
            raise ValueError(text)
        return rest

    def __str__(self) -> str:
        return f"{plain_number(self.pause / MINUTE, 3)}/{plain_number(self.driving / HOUR, 5)}"


class DrivingRules(NamedTuple):
    """In seconds."""

    most_driving: float = math.inf
    rest: DrivingBreak | None = None
    least_pause: int = 1
    most_span: float = math.inf

    @property
    def limits_driving(self) -> bool:
        return self.rest is not None or math.isfinite(self.most_driving)

    @property
    def longest_trip(self) -> float:
        unbroken = max(self.rest.driving, LONGEST_TRIP) if self.rest else math.inf
        return min(unbroken, self.most_driving)

    @property
    def pause_after_long_trip(self) -> int:
        return max(PAUSE_AFTER_LONG_TRIP, self.least_pause, self.rest.pause if self.rest else 0)


class DrivingClock(NamedTuple):
    """The seconds driven and paused since the count last started again."""

    driven: int = 0
    paused: int = 0
    until: float = -math.inf
    """When the last driving ended."""

    def after(
        self, rules: DrivingRules, start: int, end: int, is_trip: bool
    ) -> "DrivingClock | None":
        """Return the count after some more driving, or None if that comes without its break."""
        if rules.rest is None:
            return self
        driven, paused, pause = self.driven, self.paused, max(0, start - self.until)
        if driven > rules.rest.driving and pause < rules.pause_after_long_trip:
            return None
        if pause >= rules.least_pause:
            is_rested = paused + pause >= rules.rest.pause
            driven, paused = (0, 0) if is_rested else (driven, paused + int(pause))
        is_excepted = is_trip and not driven and end - start <= LONGEST_TRIP
        driven += end - start
        return (
            DrivingClock(driven, paused, end)
            if driven <= rules.rest.driving or is_excepted
            else None
        )


def times_to_leave(free: int, due: int, seconds: int, breaks: Sequence[Break]) -> list[int]:
    """Return when an empty run may start: at once, or after the whole wait.

    If a meal break fits on only one side of the run, the wait falls there.
    """
    at_once, last_moment = free, max(free, due - seconds)
    fits = [
        [
            rest.start_within(*stand) is not None
            for stand in ((free, last_moment), (free + seconds, due))
        ]
        for rest in breaks
    ]
    if [True, False] in fits:
        return [last_moment]
    return [at_once] if [False, True] in fits else [at_once, last_moment]


def too_long_for_one(trips: Iterable[Trip], rules: DrivingRules) -> list[Trip]:
    return [trip for trip in trips if trip.arrival - trip.departure > rules.longest_trip]


def second_driver_needed(trips: Iterable[Trip], rules: DrivingRules) -> Message | None:
    if not (long := too_long_for_one(trips, rules)):
        return None
    named = (
        msg("{trip} ({hours} h)", trip=t.id, hours=number((t.arrival - t.departure) / HOUR, 2))
        for t in long
    )
    return nmsg(
        "Trip {trips} takes over {hours} hours, and needs a second driver. "
        "Leave it out, and plan its crew by hand.",
        "Trips {trips} take over {hours} hours, and each needs a second driver. "
        "Leave them out, and plan their crews by hand.",
        len(long),
        trips=listing(named, most=40),
        hours=number(rules.longest_trip / HOUR, 2),
    )
