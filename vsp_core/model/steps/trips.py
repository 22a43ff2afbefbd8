"""The steps that add, remove, move or lengthen trips."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import ClassVar

import numpy as np

from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.steps.revision import Step, check_places, check_trips, label, misfit
from vsp_core.model.timetable import Link, Timetable, Trip
from vsp_core.model.units import MINUTE, clock, number


class _TripStep(Step):
    changes_trips: ClassVar[bool] = True


@dataclass(frozen=True)
class AddTrip(_TripStep):
    route: str
    origin: str
    destination: str
    departure: int
    minutes: float | None = None
    """None for those of the nearest trip on the same line."""

    def applied(self, timetable: Timetable) -> Timetable:
        check_places(timetable, self.origin, self.destination)
        line = self.route, self.origin, self.destination
        if alike := [trip for trip in timetable.trips if _line(trip) == line]:
            trip = _copy(
                min(alike, key=lambda t: abs(t.departure - self.departure)), self.departure
            )
        else:
            trip = self._on_new_line(timetable)
        if self.minutes is not None:
            trip = replace(trip, arrival=self.departure + round(self.minutes * MINUTE))
        return _with_trips(timetable, (*timetable.trips, *_named(timetable, [trip])))

    def _on_new_line(self, timetable: Timetable) -> Trip:
        if self.minutes is None:
            cause = msg("No trip of this route joins these places, so its running time is unknown.")
            raise misfit(cause, msg("Enter its running time."))
        run = timetable.deadhead(self.origin, self.destination)
        km = (run.km or None) if run else None
        if km is None and timetable.has_distances:
            # One trip without a distance would switch off every figure in km.
            km = round(timetable.total_km / timetable.service_hours * self.minutes / 60, 1)
        kin = next((t for t in timetable.trips if t.route == self.route), None)
        return Trip(
            *("", self.route, self.origin, self.destination, self.departure, self.departure),
            km=km,
            km_estimated=km is not None,
            importance=(kin or timetable.trips[0]).importance,
            vehicle_types=kin.vehicle_types if kin else (),
            revenue=kin.revenue if kin else None,
        )

    def describe(self, timetable: Timetable) -> Message:
        return msg(
            "Add a trip on route {route}, from {here} at {time} to {there}",
            route=self.route,
            here=label(timetable, self.origin),
            time=clock(self.departure),
            there=label(timetable, self.destination),
        )


@dataclass(frozen=True)
class RemoveTrips(_TripStep):
    trips: tuple[str, ...]

    def applied(self, timetable: Timetable) -> Timetable:
        check_trips(timetable, self.trips)
        return _with_trips(timetable, (t for t in timetable.trips if t.id not in self.trips))

    def describe(self, timetable: Timetable) -> Message:
        names = listing(self.trips, most=3)
        return nmsg(
            "Remove trip {trips}", "Remove {n} trips: {trips}", len(self.trips), trips=names
        )


@dataclass(frozen=True)
class MoveTrips(_TripStep):
    trips: tuple[str, ...]
    minutes: int

    def applied(self, timetable: Timetable) -> Timetable:
        check_trips(timetable, self.trips)
        moved = timetable.shifted(dict.fromkeys(self.trips, self.minutes)).trips
        if any(trip.departure < 0 for trip in moved):
            raise misfit(msg("A trip would leave before 00:00."))
        return _with_trips(timetable, moved)

    def describe(self, timetable: Timetable) -> Message:
        return nmsg(
            "Move trip {trips} by {minutes} min",
            "Move {n} trips by {minutes} min: {trips}",
            len(self.trips),
            trips=listing(self.trips, most=3),
            minutes=f"{self.minutes:+}",
        )


def moving_steps(minutes: Mapping[str, int]) -> tuple[MoveTrips, ...]:
    """Return the steps that move each of some trips by its own minutes."""
    return tuple(
        MoveTrips(tuple(trip for trip in minutes if minutes[trip] == by), by)
        for by in sorted(set(minutes.values()))
    )


def minutes_moved(timetable: Timetable) -> dict[str, int]:
    """Return the minutes by which each trip of today's leaves later, if steps have moved it."""
    named = {trip for step in timetable.steps if isinstance(step, MoveTrips) for trip in step.trips}
    todays = {trip.id: trip.departure for trip in timetable.upload.trips if trip.id in named}
    return {
        trip.id: (trip.departure - todays[trip.id]) // MINUTE
        for trip in timetable.trips
        if trip.departure != todays.get(trip.id, trip.departure)
    }


@dataclass(frozen=True)
class DropRoute(_TripStep):
    route: str

    def applied(self, timetable: Timetable) -> Timetable:
        _check_route(timetable, self.route)
        return _with_trips(timetable, (t for t in timetable.trips if t.route != self.route))

    def describe(self, timetable: Timetable) -> Message:
        return msg("Drop route {route}", route=self.route)


@dataclass(frozen=True)
class ChangeFrequency(_TripStep):
    """Each line of the route, between the same two places, gains or loses a share of its trips.

    The trips that stay keep their times. New ones go evenly into the longest gaps.
    """

    route: str
    start: int
    end: int
    percent: float

    def applied(self, timetable: Timetable) -> Timetable:
        _check_route(timetable, self.route)
        lines: dict[tuple[str, str, str], list[Trip]] = {}
        for trip in sorted(timetable.trips, key=lambda trip: trip.departure):
            if trip.route == self.route and trip.departure >= self.start:
                lines.setdefault(_line(trip), []).append(trip)
        removed: set[str] = set()
        added: list[Trip] = []
        for line in lines.values():
            inside = [trip for trip in line if trip.departure < self.end]
            wanted = int(len(inside) * (1 + self.percent / 100) + 0.5)
            if wanted < len(inside):
                kept = {inside[at * len(inside) // wanted].id for at in range(wanted)}
                removed |= {trip.id for trip in inside} - kept
            elif wanted > len(inside):
                added += _in_the_gaps(inside, self.end, wanted - len(inside))
        if not removed and not added:
            raise misfit(msg("Too few trips of the route leave between those times to change any."))
        staying = (trip for trip in timetable.trips if trip.id not in removed)
        return _with_trips(timetable, (*staying, *_named(timetable, added)))

    def describe(self, timetable: Timetable) -> Message:
        values = {"route": self.route, "start": clock(self.start), "end": clock(self.end)}
        values["share"] = f"{number(abs(self.percent))}%"
        if self.percent < 0:
            return msg("Run {share} fewer trips on route {route}, from {start} to {end}", **values)
        return msg("Run {share} more trips on route {route}, from {start} to {end}", **values)


@dataclass(frozen=True)
class LengthenRunning(_TripStep):
    """Departures stay, and arrivals move."""

    percent: float
    route: str | None = None

    def applied(self, timetable: Timetable) -> Timetable:
        if self.route is not None:
            _check_route(timetable, self.route)

        def lengthened(trip: Trip) -> Trip:
            more = round((trip.arrival - trip.departure) * self.percent / 100)
            return replace(trip, arrival=trip.arrival + more)

        trips = (lengthened(t) if self.route in (None, t.route) else t for t in timetable.trips)
        return _with_trips(timetable, trips)

    def describe(self, timetable: Timetable) -> Message:
        share = f"{self.percent:+g}%"
        if self.route is None:
            return msg("Change all running times by {share}", share=share)
        return msg("Change route {route}'s running times by {share}", route=self.route, share=share)


def _line(trip: Trip) -> tuple[str, str, str]:
    return trip.route, trip.origin, trip.destination


def _check_route(timetable: Timetable, route: str) -> None:
    if route not in timetable.routes:
        raise misfit(msg("There is no route {route}.", route=route))


def _copy(trip: Trip, departure: int) -> Trip:
    arrival = departure + trip.arrival - trip.departure
    copy = replace(trip, departure=departure, arrival=arrival)
    return replace(copy, current_duty=None, current_pull_out=None, current_pull_in=None)


def _named(timetable: Timetable, trips: Sequence[Trip]) -> list[Trip]:
    """An id tells the route and the time, so that later steps still find it when earlier ones go."""
    taken, named = set(timetable.trip_index), []
    for trip in trips:
        stem = f"new-{trip.route}-{clock(trip.departure).replace(':', '')}"
        ids = (f"{stem}-{n}" if n > 1 else stem for n in count(1))
        named.append(replace(trip, id=next(each for each in ids if each not in taken)))
        taken.add(named[-1].id)
    return named


def _in_the_gaps(trips: Sequence[Trip], end: int, wanted: int) -> Iterator[Trip]:
    gaps = np.diff([*(trip.departure for trip in trips), end])
    if len(trips) > 1:
        # The line may stop running long before the end.
        gaps[-1] = min(gaps[-1], gaps[-2])
    parts = np.ones(len(trips), int)
    for _ in range(wanted):
        parts[(gaps / parts).argmax()] += 1
    for trip, gap, pieces in zip(trips, gaps.tolist(), parts.tolist(), strict=True):
        for piece in range(1, pieces):
            yield _copy(trip, trip.departure + round(gap * piece / pieces / MINUTE) * MINUTE)


def _with_trips(timetable: Timetable, trips: Iterable[Trip]) -> Timetable:
    """Fixed links go with their trips, and a kept one that can no longer be driven is given up."""
    by_id = {trip.id: trip for trip in trips}
    if not by_id:
        raise misfit(msg("No trip would be left."))

    def still_holds(link: Link) -> bool:
        ends = [by_id.get(end) for end in (link.from_trip, link.to_trip) if end is not None]
        if None in ends:
            return False
        before, after = ends[0], ends[-1]
        is_pair = link.kind == "keep" and before is not after
        return not (is_pair and before and after) or timetable.slack(before, after) >= 0

    links, warnings = tuple(filter(still_holds, timetable.links)), timetable.warnings
    if lost := len(timetable.links) - len(links):
        note = nmsg(
            "{n} fixed link is given up, as its trips are gone or no longer follow each other.",
            "{n} fixed links are given up, as their trips are gone or no longer follow each other.",
            lost,
        )
        warnings = note, *warnings
    return replace(timetable, trips=tuple(by_id.values()), links=links, warnings=warnings)
