"""Estimate the distances and the deadheads that the input doesn't give."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from vsp_core.model.arrays import Floats
from vsp_core.model.geography import straight_km
from vsp_core.model.timetable import Place, Trip, current_duties
from vsp_core.model.units import HOUR, MINUTE

DETOUR = 1.3
"""Road km for each straight km."""
BRISK_TRIPS = 0.85
"""An empty bus makes no stops, so it runs as fast as this quantile of the trips."""
USUAL_SPEED, SLOWEST_SPEED, FASTEST_SPEED = 30.0, 15.0, 90.0
BELIEVABLE_KM, BELIEVABLE_SPEED = 1.0, 100.0


class Estimator:
    def __init__(self, trips: Sequence[Trip], places: Sequence[Place]) -> None:
        self.index = {place.id: number for number, place in enumerate(places)}
        self.lat, self.lon = np.array([(place.lat, place.lon) for place in places], float).T
        self.trips = tuple(trip if trip.km is not None else self._with_km(trip) for trip in trips)

    @cached_property
    def straight(self) -> Floats:
        return straight_km(self.lat[:, None], self.lon[:, None], self.lat, self.lon)

    @cached_property
    def road_km(self) -> Floats:
        return (self.straight * DETOUR).round(2)

    @cached_property
    def speed(self) -> float:
        """The km/h of an empty bus."""
        timed = [trip for trip in self.trips if trip.arrival > trip.departure]
        speeds = [trip.km / (trip.arrival - trip.departure) * HOUR for trip in timed if trip.km]
        brisk = np.quantile(speeds, BRISK_TRIPS) if speeds else USUAL_SPEED
        return float(np.clip(brisk, SLOWEST_SPEED, FASTEST_SPEED))

    def deadheads(self) -> tuple[Floats, Floats]:
        """Return the seconds and the km between all places: infinite and NaN where there is no clue."""
        quickest, shortest = self._scheduled()
        by_road = np.ceil(self.road_km / self.speed * 60 - 1e-9) * MINUTE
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


def _either_way(matrix: Floats) -> Floats:
    return np.where(np.isinf(matrix), matrix.T, matrix)
