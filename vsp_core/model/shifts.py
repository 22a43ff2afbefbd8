"""Drivers' shifts: the driving of some duties, cut up and dealt to drivers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from vsp_core.model.schedule import EMPTY_RUNS, Activity, Movement, Schedule, movements
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import HOUR, clock


class Work(NamedTuple):
    """One trip or empty run, and the duty that it is part of."""

    duty: str
    move: Movement

    def leads_to(self, following: "Work") -> bool:
        """Whether a driver can stay aboard for the next work in a list. Today's trips may overlap."""
        return self.duty == following.duty and self.move.end <= following.move.start

    def to_dict(self) -> dict[str, Any]:
        move = self.move
        return {
            "duty": self.duty,
            "trip": move.trip and move.trip.id,
            "origin": move.origin,
            "destination": move.destination,
            "start": _with_seconds(move.start),
            "end": _with_seconds(move.end),
        }


@dataclass(frozen=True)
class Shift:
    id: str
    work: tuple[Work, ...]
    way_back: int
    """The seconds from where it ends to where it started. They are paid, but are not driving."""

    @classmethod
    def of(cls, name: str, work: Sequence[Work], timetable: Timetable) -> "Shift":
        back = timetable.deadhead(work[-1].move.destination, work[0].move.origin)
        return cls(name, tuple(work), back.seconds if back else 0)

    @property
    def start(self) -> int:
        return self.work[0].move.start

    @property
    def end(self) -> int:
        return self.work[-1].move.end + self.way_back

    @property
    def driving(self) -> int:
        return sum(each.move.seconds for each in self.work)

    def to_dict(self) -> dict[str, Any]:
        return {"shift": self.id, "work": [each.to_dict() for each in self.work]}

    def day(self, least_pause: int) -> Iterator[Work]:
        """Yield the work with the waits between it, and the way back. Those are on no bus."""
        yield self.work[0]
        for (_, before), after in pairwise(self.work):
            if (wait := after.move.start - before.end) > 0:
                activity, place = (
                    Activity.PAUSE if wait >= least_pause else Activity.IDLE,
                    before.destination,
                )
                yield Work("", Movement(activity, place, place, before.end, after.move.start, None))
            yield after
        if self.way_back:
            first, last = self.work[0].move, self.work[-1].move
            places = last.destination, first.origin
            yield Work("", Movement(Activity.WAY_BACK, *places, last.end, self.end, None))


@dataclass(frozen=True)
class Crew:
    shifts: tuple[Shift, ...]
    fewest: int
    """A proven floor for the drivers of the same work."""

    def __len__(self) -> int:
        return len(self.shifts)

    @property
    def paid_hours(self) -> float:
        return sum(shift.end - shift.start for shift in self.shifts) / HOUR


def work_of(timetable: Timetable, schedule: Schedule, settings: Settings) -> list[Work]:
    """Return all of the driving, duty by duty."""
    return [
        Work(duty.id, move)
        for duty in schedule
        for move in _in_time(
            [m for m in movements(timetable, duty, settings) if m.trip or m.activity in EMPTY_RUNS]
        )
    ]


def _in_time(moves: list[Movement]) -> Iterator[Movement]:
    """Today's duties may allow an empty run less time than is estimated. It then takes what there is.

    A run between two trips that takes no time is no driving.
    """
    yield moves[0]
    for move, following in zip(moves[1:], [*moves[2:], None], strict=False):
        if move.trip or following is None:
            yield move
        elif (end := min(move.end, following.start)) > move.start:
            yield replace(move, end=end)


def _with_seconds(seconds: int) -> str:
    return clock(seconds) + ("" if seconds % 60 else ":00")
