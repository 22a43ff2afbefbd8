"""Check a timetable as a whole against common sense, for signs that its files were misread."""

import math
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from statistics import median_low

import numpy as np

from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.units import HOUR, MINUTE

_FEWEST_TRIPS_TO_JUDGE = 10
_MOST_BUSES_PER_TRIP = 0.75
_MOST_BUSES_PER_DUTY = 1.5
_FAR_FACTOR, _FAR_SECONDS = 3, HOUR
"""A running time is far from its route's if it differs both by this factor and by this much."""
_RELIEF_SHARE = 0.01
"""A relief bus on a busy trip is listed as a copy too, but only for about this share of trips."""
_DENSE_HEADWAY = 5 * MINUTE
"""Where buses leave this often, some leave together."""
_SHORT_WAIT = 0.25
"""As a share of the estimated move."""
_LOOP = re.compile(r"loop|circular|circle|[環环]", re.IGNORECASE)


def common_sense(timetable: Timetable) -> tuple[list[Message], list[Message]]:
    """Return the doubts, and the notes on what is odd but is found in true timetables too."""
    doubts = [*_fleet(timetable), *_running_times(timetable), *_whole_laps(timetable)]
    if not (copies := _copies(timetable)):
        return doubts, []
    if len(copies) > _RELIEF_SHARE * len(timetable.trips) or _copy_a_duty(timetable, copies):
        return [*doubts, _describe_copies(copies)], []
    return doubts, [_describe_copies(copies)]


def _fleet(timetable: Timetable) -> Iterator[Message]:
    trips = len(timetable.trips)
    if trips < _FEWEST_TRIPS_TO_JUDGE:
        return
    buses = _fewest_buses(timetable)
    today = len(timetable.current_duties) if timetable.has_current_duties else None
    if today and buses > _MOST_BUSES_PER_DUTY * today:
        yield msg(
            "As read, the trips take at least {buses:,} buses, but today they are in {today:,} "
            "duties. Check the columns of the times and of today's duties, and that the trips are "
            "of one day.",
            buses=buses,
            today=today,
        )
    elif not today and buses > _MOST_BUSES_PER_TRIP * trips:
        yield msg(
            "As read, nearly every trip takes a bus of its own: at least {buses:,} for {trips:,} "
            "trips. Check the columns of the times and the places.",
            buses=buses,
            trips=trips,
        )


def _fewest_buses(timetable: Timetable) -> int:
    """Return a quick floor: the most trips at once, or the trips that no other can follow."""
    trips, index = timetable.trips, timetable.place_index
    departures = np.array([trip.departure for trip in trips])
    arrivals = np.array([trip.arrival for trip in trips])
    ended = np.searchsorted(np.sort(arrivals), np.sort(departures), side="right")
    at_once = (np.arange(1, len(trips) + 1) - ended).max()

    last_departure = np.full(len(index), -np.inf)
    np.maximum.at(last_departure, [index[trip.origin] for trip in trips], departures)
    last_chance = (last_departure - timetable.deadheads.seconds).max(axis=1)
    dead_ends = (arrivals > last_chance[[index[trip.destination] for trip in trips]]).sum()
    return int(max(at_once, dead_ends))


def _copies(timetable: Timetable) -> list[tuple[Trip, Trip]]:
    """Pair each trip with an earlier one of the same route, places and times."""
    by_course: dict[tuple[str | None, ...], dict[tuple[int, int], list[Trip]]] = {}
    for trip in timetable.trips:
        by_times = by_course.setdefault((trip.route, trip.origin, trip.destination, trip.via), {})
        by_times.setdefault((trip.departure, trip.arrival), []).append(trip)
    copies = []
    for by_times in by_course.values():
        repeated = [trips for trips in by_times.values() if len(trips) > 1]
        if repeated and (len(repeated) == len(by_times) or not _is_dense(by_times)):
            copies += [(first, copy) for first, *others in repeated for copy in others]
    return copies


def _is_dense(times: Iterable[tuple[int, int]]) -> bool:
    departures = sorted(departure for departure, _ in times)
    return _usual_gap(departures) <= _DENSE_HEADWAY


def _usual_gap(departures: list[int]) -> float:
    gaps = [later - earlier for earlier, later in pairwise(departures)]
    return median_low(gaps) if gaps else math.inf


def _copy_a_duty(timetable: Timetable, copies: list[tuple[Trip, Trip]]) -> bool:
    """Tell whether two of today's duties have all their trips in common, as those of two days do."""
    shared = Counter((first.current_duty, copy.current_duty) for first, copy in copies)
    duties = timetable.current_duties
    return any(
        one and other and len(duties[one]) == len(duties[other]) == count > 1
        for (one, other), count in shared.items()
    )


def _describe_copies(copies: list[tuple[Trip, Trip]]) -> Message:
    return nmsg(
        "{n} trip is a copy of another, and gets a bus of its own: {trips}. If they are for "
        "different days, or are one trip, keep only one.",
        "{n} trips are copies of others, and get buses of their own: {trips}. If they are for "
        "different days, or are one trip, keep only one of each.",
        len(copies),
        trips=listing(f"{copy.id} = {first.id}" for first, copy in copies),
    )


def _running_times(timetable: Timetable) -> Iterator[Message]:
    by_course: dict[tuple[str, frozenset[str]], list[Trip]] = {}
    for trip in timetable.trips:
        by_course.setdefault((trip.route, frozenset((trip.origin, trip.destination))), []).append(
            trip
        )
    odd = []
    for trips in by_course.values():
        usual = sorted(trips, key=_seconds)[(len(trips) - 1) // 2]
        odd += [(trip, usual) for trip in trips if _is_far_from(trip, usual)]
    if odd:
        named = (
            msg(
                "{trip} ({minutes:,.0f} min, against {usual:,.0f})",
                trip=trip.id,
                minutes=_seconds(trip) / MINUTE,
                usual=_seconds(usual) / MINUTE,
            )
            for trip, usual in odd
        )
        yield nmsg(
            "The running time of {trips} is far from its route's. Check its times.",
            "The running times of {n} trips are far from their routes': {trips}. Check their times.",
            len(odd),
            trips=listing(named),
        )


def _seconds(trip: Trip) -> int:
    return trip.arrival - trip.departure


def _is_far_from(trip: Trip, usual: Trip) -> bool:
    quick, slow = sorted((trip, usual), key=_seconds)
    expected: float = _seconds(quick)
    if quick.km and slow.km:
        expected *= max(1, slow.km / quick.km)  # It may go a longer way round.
    return _seconds(slow) > max(_FAR_FACTOR * expected, expected + _FAR_SECONDS)


def _whole_laps(timetable: Timetable) -> Iterator[Message]:
    """Without coordinates, the way from a route's last stop to its first is taken to be the route.

    That is wrong where the two are neighbours, as on a loop that ends a stop short.
    """
    if timetable.has_current_duties:
        return  # They show how long the moves that matter take.
    origins = {trip.origin for trip in timetable.trips}
    destinations = {trip.destination for trip in timetable.trips}
    arrivals: dict[str, dict[str, list[int]]] = {}
    departures: dict[str, dict[str, list[int]]] = {}
    for trip in timetable.trips:
        if trip.destination not in origins:
            arrivals.setdefault(trip.route, {}).setdefault(trip.destination, []).append(
                trip.arrival
            )
        if trip.origin not in destinations:
            departures.setdefault(trip.route, {}).setdefault(trip.origin, []).append(trip.departure)
    moves = [
        (end, start)
        for route, ends in arrivals.items()
        for end, arriving in ends.items()
        for start, leaving in departures.get(route, {}).items()
        if _seems_short(timetable, route, (end, start), arriving, leaving)
    ]
    if moves:
        labels = (" → ".join(timetable.place(each).label for each in move) for move in moves)
        yield msg(
            "These moves seem short, but with no coordinates each was estimated as a whole lap of "
            "its route: {moves}. Give the time between the two places in a deadheads table, or "
            "spell them alike if they are one.",
            moves=listing(dict.fromkeys(labels)),
        )


def _seems_short(
    timetable: Timetable,
    route: str,
    move: tuple[str, str],
    arrivals: list[int],
    departures: list[int],
) -> bool:
    """Tell whether the names or the times suggest that buses make a move quicker than estimated."""
    end, start = map(timetable.place, move)
    at = timetable.place_index[end.id], timetable.place_index[start.id]
    if not timetable.deadheads.estimated[at] or None not in (end.lat, start.lat):
        return False
    estimate, departures = timetable.deadheads.seconds[at], sorted(departures)
    waits = [
        departures[following] - arrival
        for arrival in arrivals
        if (following := bisect_left(departures, arrival)) < len(departures)
    ]
    if not waits or (wait := median_low(waits)) >= estimate:
        return False
    if _LOOP.search(route) or _are_named_alike(end.label, start.label):
        return True
    # On a frequent route, some bus leaves the moment that any arrives, whatever the distance.
    is_chance = wait == 0 and _usual_gap(departures) < estimate / 2
    return len(waits) > 1 and wait <= _SHORT_WAIT * estimate and not is_chance


def _are_named_alike(one: str, other: str) -> bool:
    """Tell whether names share their first word, or in Chinese their first two characters."""
    if one.isascii():
        return one.casefold().split()[:1] == other.casefold().split()[:1]
    return one[:2] == other[:2]
