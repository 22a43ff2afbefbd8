"""The output: duties, and the movements that make up a bus's day."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

from vsp_core.i18n import msg
from vsp_core.model.timetable import Deadhead, Timetable, Trip


@dataclass(frozen=True, slots=True)
class Duty:
    """What one bus does in the day. Both depots are None when no place is a depot."""

    id: str
    trips: tuple[Trip, ...]
    depot: str | None = None
    end_depot: str | None = None
    vehicle_type: str | None = None

    @property
    def km(self) -> float:
        """The km in service."""
        return math.fsum(trip.km or 0 for trip in self.trips)


Schedule = tuple[Duty, ...]


class Activity(StrEnum):
    PULL_OUT = "pull-out"
    TRIP = "trip"
    DEADHEAD = "deadhead"
    IDLE = "idle"
    PULL_IN = "pull-in"


EMPTY_RUNS = (Activity.PULL_OUT, Activity.DEADHEAD, Activity.PULL_IN)
ACTIVITY_LABELS = {
    Activity.PULL_OUT: msg("Pull-out"),
    Activity.TRIP: msg("Trip"),
    Activity.DEADHEAD: msg("Deadhead"),
    Activity.IDLE: msg("Idle"),
    Activity.PULL_IN: msg("Pull-in"),
}


@dataclass(frozen=True, slots=True)
class Movement:
    activity: Activity
    origin: str
    destination: str
    start: int
    end: int
    km: float | None = 0.0
    trip: Trip | None = None

    @property
    def seconds(self) -> int:
        return self.end - self.start


def movements(timetable: Timetable, duty: Duty) -> Iterator[Movement]:
    """Yield a bus's day, from pull-out to pull-in."""
    first, last = duty.trips[0], duty.trips[-1]
    if duty.depot is not None and duty.depot != first.origin:
        seconds, km, _ = _empty_run(timetable, duty.depot, first.origin)
        start = first.departure - seconds
        yield Movement(Activity.PULL_OUT, duty.depot, first.origin, start, first.departure, km)
    yield _in_service(first)
    for before, after in pairwise(duty.trips):
        yield from _between(timetable, before, after)
        yield _in_service(after)
    if duty.end_depot is not None and duty.end_depot != last.destination:
        seconds, km, _ = _empty_run(timetable, last.destination, duty.end_depot)
        end = last.arrival + seconds
        yield Movement(Activity.PULL_IN, last.destination, duty.end_depot, last.arrival, end, km)


def rest_between(timetable: Timetable, before: Trip, after: Trip) -> int:
    """Return the seconds between two trips less the deadhead; negative if the bus is late."""
    deadhead = _empty_run(timetable, before.destination, after.origin)
    return after.departure - before.arrival - deadhead.seconds


def _in_service(trip: Trip) -> Movement:
    places, times = (trip.origin, trip.destination), (trip.departure, trip.arrival)
    return Movement(Activity.TRIP, *places, *times, trip.km, trip)


def _between(timetable: Timetable, before: Trip, after: Trip) -> Iterator[Movement]:
    here, there, now = before.destination, after.origin, before.arrival
    if here != there:
        seconds, km, _ = _empty_run(timetable, here, there)
        yield Movement(Activity.DEADHEAD, here, there, now, now + seconds, km)
        now += seconds
    if now < after.departure:
        yield Movement(Activity.IDLE, there, there, now, after.departure)


def _empty_run(timetable: Timetable, origin: str, destination: str) -> Deadhead:
    # Only today's duties can hold a run that isn't known. It is listed, and costs nothing.
    return timetable.deadhead(origin, destination) or Deadhead(0, None, False)
