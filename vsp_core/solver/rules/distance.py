"""A bus drives at most its range, empty runs included."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg
from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.connections import Connections
from vsp_core.model.units import number
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.duty_terms import BareProblem, DutyRule
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.segment import Segment
from vsp_core.solver.rules.reach import least_with_pulls

_SLACK = 5e-7
"""For rounding errors in sums of km."""


def rules_of(connections: Connections) -> Iterator[DutyRule]:
    by_type = np.array(
        [kind.max_km for kind in connections.timetable.vehicle_types] or [None], float
    )
    ranges = np.fmin(by_type, connections.settings.max_km or math.inf)
    if np.isfinite(ranges).any():
        yield Range(connections, ranges)


class Range(DutyRule):
    def __init__(self, connections: Connections, ranges: Floats) -> None:
        self.connections, self.ranges = connections, ranges
        self.empty_km = _empty_km(connections)
        self.most = (
            np.r_[np.full(connections.trips, np.inf), ranges[connections.homes.kind]] + _SLACK
        )
        self.scale = float(connections.km[: connections.trips].mean()) or 1.0

    def on_trips(self, tasks: Ints) -> Segment:
        return Segment(self.connections.km[tasks])

    def on_links(self, before: Ints, after: Ints) -> Segment:
        """The level is the km so far. The home that a bus pulls in to tells its range."""
        connections = self.connections
        via = connections.cheapest_way(before, after)
        empty = connections.along(self.empty_km, before, after, via)
        return Segment(empty, most=self.most[after] - empty)

    def obstacle(self) -> Message | None:
        connections = self.connections
        least = least_with_pulls(connections, self.empty_km, connections.km[: connections.trips])
        best_range = np.where(connections.homes.allowed, self.ranges, 0).max(axis=1)
        worst = (least - best_range).argmax()
        if least[worst] <= best_range[worst] + _SLACK:
            return None
        return msg(
            "Trip {trip} alone is {km} km, with the runs from and to the depot, over the {limit} km "
            "range. Raise the range to at least {km} km.",
            trip=connections.timetable.trips[worst].id,
            km=number(math.ceil(least[worst] * 100 - 1e-6) / 100, 2),
            limit=number(best_range[worst], 2),
        )

    def fewest_buses(self, problem: BareProblem) -> float:
        """The fleet's ranges must add up to the trips' km and the least empty km for that fleet."""
        if self.obstacle():
            return math.inf
        connections = self.connections
        counts = np.minimum(connections.homes.available, connections.trips).astype(int)
        reach = np.cumsum(
            np.sort(np.repeat(self.ranges + _SLACK, counts))[::-1][: connections.trips]
        )
        metres = np.floor(self.empty_km * 1000)
        by_km = replace(Problem.of(connections.priced_by(metres), params=problem.params), unit=1.0)
        if math.isinf(fewest := FlowRelaxation(by_km.counting_buses()).bound):
            return math.inf

        def shortfall(buses: int) -> float:
            if buses > len(reach) or math.isinf(empty := FlowRelaxation(by_km, buses).bound):
                return math.inf
            return connections.km.sum() + empty / 1000 - reach[buses - 1]

        buses = max(round(fewest), 1 + int(np.searchsorted(reach, connections.km.sum())))
        while (short := shortfall(buses)) > 0:
            # The shortfall is convex in the fleet, so no later bus gains more than the next one.
            if math.isinf(short) or (gain := short - shortfall(buses + 1)) <= 0:
                return math.inf
            buses += max(1, math.ceil(short / gain - 1e-6))
        return buses


def _empty_km(connections: Connections) -> Floats:
    timetable, km = connections.timetable, connections.run_km
    needed = np.zeros(km.shape, bool)
    needed[np.ix_(np.unique(connections.destination), np.unique(connections.origin))] = True
    remedy = msg("Give the distance or the places' coordinates, or drop the range limit.")
    if unknown := [trip.id for trip in timetable.trips if trip.km is None]:
        cause = msg("A range limit needs the distance of trip {trip}.", trip=unknown[0])
        raise InputError(Fault(cause, remedy))
    if len(pairs := np.argwhere(np.isnan(km) & needed & np.isfinite(connections.run_seconds))):
        origin, destination = ((*timetable.places, *timetable.depots)[at].label for at in pairs[0])
        cause = msg(
            "A range limit needs the distance of the deadhead from {origin} to {destination}.",
            origin=origin,
            destination=destination,
        )
        raise InputError(Fault(cause, remedy))
    return np.nan_to_num(km)
