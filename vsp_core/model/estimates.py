"""Estimate the distances and the deadheads that the input doesn't give."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from vsp_core.i18n import Message, msg, nmsg
from vsp_core.model.arrays import Floats
from vsp_core.model.deadhead_curve import DeadheadCurve
from vsp_core.model.geography import straight_km
from vsp_core.model.timetable import Place, Timetable, Trip, current_duties
from vsp_core.model.units import HOUR, MINUTE, number

DETOUR = 1.3
"""Road km for each straight km."""
FASTEST_SPEED = 90.0
"""In km/h by road. The curve alone would have a coach cross the country faster."""
BELIEVABLE_KM, BELIEVABLE_SPEED = 1.0, 100.0

_FITTED_TO = {
    "known runs": msg("fitted to the known empty runs"),
    "trips": msg("fitted to the trips"),
    "usual run": msg("as is usual in a town"),
}


class Estimator:
    """The one source of estimates, for the input and for any depot that is added or moved.

    `known_seconds` holds the true times of empty runs, and is infinite for the others. It may leave
    out the last places.
    """

    def __init__(
        self, trips: Sequence[Trip], places: Sequence[Place], known_seconds: Floats | None = None
    ) -> None:
        self.index = {place.id: at for at, place in enumerate(places)}
        self.lat, self.lon = np.array([(place.lat, place.lon) for place in places], float).T
        self.trips = tuple(trip if trip.km is not None else self._with_km(trip) for trip in trips)
        self._known_seconds = np.empty((0, 0)) if known_seconds is None else known_seconds

    @classmethod
    def of(cls, upload: Timetable, new_places: Sequence[Place] = ()) -> "Estimator":
        """Return the estimator that a timetable's own estimates would come from."""
        return cls(upload.trips, (*upload.places, *new_places), upload.deadheads.known_seconds)

    @cached_property
    def straight(self) -> Floats:
        return straight_km(self.lat[:, None], self.lon[:, None], self.lat, self.lon)

    @cached_property
    def road_km(self) -> Floats:
        return (self.straight * DETOUR).round(2)

    @cached_property
    def curve(self) -> DeadheadCurve:
        # A run that takes as long both ways is one piece of evidence, and not two.
        known = self._known_seconds
        is_repeated = np.tril(known == known.T)
        pairs = np.nonzero(np.isfinite(known) & ~is_repeated)
        # A trip may wind or loop, so it counts as the straight line that has as many road km.
        trip_km = np.array([trip.km for trip in self.trips], float) / DETOUR
        trip_seconds = [trip.arrival - trip.departure for trip in self.trips]
        terminals = {end for trip in self.trips for end in (trip.origin, trip.destination)}
        known_runs = self.straight[pairs], known[pairs]
        return DeadheadCurve.fit(known_runs, (trip_km, trip_seconds), len(terminals))

    def seconds_by_road(self, straight: Floats) -> Floats:
        """Return the times of empty runs of these straight km, rounded up to whole minutes."""
        at_full_speed = straight * DETOUR / FASTEST_SPEED * HOUR
        seconds = np.maximum(self.curve.seconds(straight), at_full_speed)
        return np.ceil(seconds / MINUTE - 1e-9) * MINUTE

    def deadheads(self) -> tuple[Floats, Floats]:
        """Return the seconds and the km between all places: infinite and NaN where there is no clue."""
        quickest, shortest = self._scheduled()
        by_road = self.seconds_by_road(np.where(self.road_km == 0, 0, self.straight))
        # A trip without length is a placeholder, and says nothing about the road.
        seconds = np.fmin(by_road, np.where((quickest == 0) & (by_road > 0), np.inf, quickest))
        km = np.where(np.isnan(self.road_km), shortest, self.road_km)
        if (unplaced := np.flatnonzero(np.isnan(self.lat))).size:
            from scipy.sparse import csgraph

            for matrix in (seconds, km):
                graph = csgraph.csgraph_from_dense(matrix, null_value=np.inf)
                onward = csgraph.dijkstra(graph, indices=unplaced)
                matrix[:, unplaced] = csgraph.dijkstra(graph.T, indices=unplaced).T
                matrix[unplaced] = onward
        self._cap_by_today(seconds)
        return _either_way(seconds), np.where(np.isinf(km), np.nan, km).round(3)

    def note(self, count: int) -> Message:
        """Say that so many deadhead times are estimates, and how they were made."""
        if np.isnan(self.lat).all():
            method = msg("the quickest scheduled trips between the places")
        else:
            short, long = self.seconds_by_road(np.array([2.0, 10.0])) / MINUTE
            method = msg(
                "{short} min for 2 km in a straight line and {long} min for 10 km, {fitted}",
                short=number(short),
                long=number(long),
                fitted=_FITTED_TO[self.curve.basis],
            )
        return estimates_note(count, method)

    def _with_km(self, trip: Trip) -> Trip:
        stops = [self.index[stop] for stop in (trip.origin, trip.via, trip.destination) if stop]
        km = round(float(sum(self.road_km[leg] for leg in pairwise(stops))), 2)
        # A loop's ends tell nothing about its length.
        return replace(trip, km=km, km_estimated=True) if km > 0 else trip

    def _scheduled(self) -> tuple[Floats, Floats]:
        """Return the seconds of the quickest trip between each two places, and the km of the shortest."""
        pairs = (
            np.array([self.index[trip.origin] for trip in self.trips]),
            np.array([self.index[trip.destination] for trip in self.trips]),
        )
        quickest, shortest = np.full((2, len(self.index), len(self.index)), np.inf)
        np.minimum.at(quickest, pairs, [trip.arrival - trip.departure for trip in self.trips])
        np.fmin.at(shortest, pairs, np.array([trip.km for trip in self.trips], float))
        return _either_way(quickest), _either_way(shortest)

    def _cap_by_today(self, seconds: Floats) -> None:
        """What a bus does today can be done, unless the data is plainly wrong."""
        for trips in current_duties(self.trips).values():
            for before, after in pairwise(trips):
                pair = self._pair(before.destination, after.origin)
                allowed = after.departure - before.arrival
                too_far = self.straight[pair] > BELIEVABLE_KM + BELIEVABLE_SPEED * allowed / HOUR
                if allowed >= 0 and not too_far:
                    seconds[pair] = min(seconds[pair], allowed)

    def _pair(self, origin: str, destination: str) -> tuple[int, int]:
        return self.index[origin], self.index[destination]


def estimates_note(count: int, method: Message) -> Message:
    return nmsg(
        "{n} deadhead time is an estimate: {method}. Give a deadheads table for true times.",
        "{n} deadhead times are estimates: {method}. Give a deadheads table for true times.",
        count,
        method=method,
    )


def _either_way(matrix: Floats) -> Floats:
    return np.where(np.isinf(matrix), matrix.T, matrix)
