"""The output: duties, and the movements that make up a bus's day."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import pairwise, zip_longest

from vsp_core.i18n import msg
from vsp_core.model.breaks import Break
from vsp_core.model.driving import DrivingClock, DrivingRules, times_to_leave
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Deadhead, Timetable, Trip


@dataclass(frozen=True, slots=True)
class Parking:
    """A connection on which the bus is parked: at a depot, or where it waits if there is none."""

    after: str
    """The id of the trip before it."""
    depot: str | None
    idle: int
    """The seconds at the start of the stay that count as idle."""


@dataclass(frozen=True, slots=True)
class Duty:
    """What one bus does in the day. Both depots are None when no place is a depot."""

    id: str
    trips: tuple[Trip, ...]
    depot: str | None = None
    end_depot: str | None = None
    vehicle_type: str | None = None
    parked: tuple[Parking, ...] = ()
    """Every other connection is made directly."""

    @property
    def km(self) -> float:
        """The km in service."""
        return math.fsum([trip.km or 0 for trip in self.trips])


Schedule = tuple[Duty, ...]
_Timing = Callable[[int, int, int], int]
"""Tells when an empty run starts, from when the bus is free and due, and the run's seconds."""


class Activity(StrEnum):
    PULL_OUT = "pull-out"
    TRIP = "trip"
    DEADHEAD = "deadhead"
    IDLE = "idle"
    PARKED = "parked"
    BREAK = "break"
    PAUSE = "pause"
    PULL_IN = "pull-in"
    WAY_BACK = "way back"
    """A driver's, to where the shift started."""


EMPTY_RUNS = (Activity.PULL_OUT, Activity.DEADHEAD, Activity.PULL_IN)
ACTIVITY_LABELS = {
    Activity.PULL_OUT: msg("Pull-out"),
    Activity.TRIP: msg("Trip"),
    Activity.DEADHEAD: msg("Deadhead"),
    Activity.IDLE: msg("Idle"),
    Activity.PARKED: msg("Parked"),
    Activity.BREAK: msg("Break"),
    Activity.PAUSE: msg("Pause"),
    Activity.PULL_IN: msg("Pull-in"),
    Activity.WAY_BACK: msg("Way back"),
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


def on_trips_of(timetable: Timetable, schedule: Schedule) -> Schedule:
    """Return the same duties, made of the trips that have the same ids in another timetable."""
    trips = {trip.id: trip for trip in timetable.trips}
    return tuple(
        replace(duty, trips=tuple(trips[trip.id] for trip in duty.trips)) for duty in schedule
    )


def carried_over(timetable: Timetable, schedule: Schedule) -> Schedule:
    """Return the duties without the trips that a changed timetable lacks. They may break rules."""
    remaining = (
        replace(duty, trips=tuple(trip for trip in duty.trips if trip.id in timetable.trip_index))
        for duty in schedule
    )
    return on_trips_of(timetable, tuple(duty for duty in remaining if duty.trips))


def successors(schedule: Schedule) -> dict[str, str | None]:
    """Return the id of the trip after each trip; None for the last of a duty."""
    ids = ([trip.id for trip in duty.trips] for duty in schedule)
    return {before: after for each in ids for before, after in zip_longest(each, each[1:])}


def movements(
    timetable: Timetable, duty: Duty, settings: Settings | None = None
) -> Iterator[Movement]:
    """Yield a bus's day, from pull-out to pull-in. The settings place its breaks and its pauses."""
    rules, count = settings.duty_rules if settings else DrivingRules(), DrivingClock()
    breaks = settings.breaks if settings else ()

    def time_to_leave(free: int, due: int, seconds: int) -> int:
        """The bus runs empty at once, unless the driver must pause first."""
        times = times_to_leave(free, due, seconds, breaks) if rules.rest and seconds else [free]
        return next((t for t in times if count.after(rules, t, t + seconds, False)), times[0])

    for move in _day(timetable, duty, breaks, time_to_leave):
        if rules.rest and (move.trip or (move.activity in EMPTY_RUNS and move.seconds)):
            count = count.after(rules, move.start, move.end, bool(move.trip)) or DrivingClock()
        is_pause = (
            rules.rest and move.activity is Activity.IDLE and move.seconds >= rules.least_pause
        )
        yield replace(move, activity=Activity.PAUSE) if is_pause else move


def _day(
    timetable: Timetable, duty: Duty, breaks: Sequence[Break], time_to_leave: _Timing
) -> Iterator[Movement]:
    """Each meal break is shown at its first chance."""
    first, last = duty.trips[0], duty.trips[-1]
    owed = [rest for rest in breaks if rest.is_owed(first.departure, last.arrival)]
    if duty.depot is not None and duty.depot != first.origin:
        seconds, km, _ = _empty_run(timetable, duty.depot, first.origin)
        start = first.departure - seconds
        yield Movement(Activity.PULL_OUT, duty.depot, first.origin, start, first.departure, km)
    yield _in_service(first)
    stays = {stay.after: stay for stay in duty.parked}
    for before, after in pairwise(duty.trips):
        stay = stays.get(before.id)
        moves = (
            _by(stay.depot, timetable, before, after, owed)
            if stay and stay.depot is not None
            else _directly(timetable, before, after, owed, time_to_leave)
        )
        yield from _parked_after(stay.idle, moves) if stay else moves
        yield _in_service(after)
    if duty.end_depot is not None and duty.end_depot != last.destination:
        seconds, km, _ = _empty_run(timetable, last.destination, duty.end_depot)
        end = last.arrival + seconds
        yield Movement(Activity.PULL_IN, last.destination, duty.end_depot, last.arrival, end, km)


def _in_service(trip: Trip) -> Movement:
    places, times = (trip.origin, trip.destination), (trip.departure, trip.arrival)
    return Movement(Activity.TRIP, *places, *times, trip.km, trip)


def _directly(
    timetable: Timetable, before: Trip, after: Trip, owed: list[Break], time_to_leave: _Timing
) -> Iterator[Movement]:
    """The bus runs empty when it is told to, unless another time makes room for more meal breaks."""
    here, there, free, due = before.destination, after.origin, before.arrival, after.departure
    if here == there:
        yield from _standing(here, free, due, owed)
        return
    seconds, km, _ = _empty_run(timetable, here, there)

    def breaks_taken(leaves: int) -> int:
        stands = (free, leaves), (leaves + seconds, due)
        return sum(any(rest.start_within(*s) is not None for s in stands) for rest in owed)

    ends = [max(free, rest.opens) + rest.seconds for rest in owed]
    in_time = (end for end in ends if end + seconds <= due)
    leaves = max([time_to_leave(free, due, seconds), *in_time], key=breaks_taken)
    yield from _standing(here, free, leaves, owed)
    yield Movement(Activity.DEADHEAD, here, there, leaves, leaves + seconds, km)
    yield from _standing(there, leaves + seconds, due, owed)


def _by(
    depot: str, timetable: Timetable, before: Trip, after: Trip, owed: list[Break]
) -> Iterator[Movement]:
    """The bus pulls in at once, and pulls out at the last moment."""
    here, there = before.destination, after.origin
    back, out = _empty_run(timetable, here, depot), _empty_run(timetable, depot, there)
    arrives, leaves = before.arrival + back.seconds, after.departure - out.seconds
    if here != depot:
        yield Movement(Activity.PULL_IN, here, depot, before.arrival, arrives, back.km)
    yield from _standing(depot, arrives, leaves, owed)
    if there != depot:
        yield Movement(Activity.PULL_OUT, depot, there, leaves, after.departure, out.km)


def _parked_after(idle: int, moves: Iterator[Movement]) -> Iterator[Movement]:
    """Turn the standing time beyond so many seconds into parking. A break stays a break."""
    for move in moves:
        if move.activity is Activity.IDLE and move.seconds > idle:
            if idle:
                yield replace(move, end=move.start + idle)
            yield replace(move, activity=Activity.PARKED, start=move.start + idle)
        else:
            yield move
        if move.activity not in EMPTY_RUNS:
            idle = max(0, idle - move.seconds)


def _standing(place: str, start: int, end: int, owed: list[Break]) -> Iterator[Movement]:
    """Yield the idle time and the breaks in it, and strike those off `owed`."""
    taken = {rest: at for rest in owed if (at := rest.start_within(start, end)) is not None}
    for rest, at in sorted(taken.items(), key=lambda item: item[1]):
        owed.remove(rest)
        if start < at:
            yield Movement(Activity.IDLE, place, place, start, at)
        if start < at + rest.seconds:
            yield Movement(Activity.BREAK, place, place, max(start, at), at + rest.seconds)
            start = at + rest.seconds
    if start < end:
        yield Movement(Activity.IDLE, place, place, start, end)


def _empty_run(timetable: Timetable, origin: str, destination: str) -> Deadhead:
    # Only today's duties can hold a run that isn't known. It is listed, and costs nothing.
    return timetable.deadhead(origin, destination) or Deadhead(0, None, False)
