"""A timetable as arrays, and the cost of any link between its trips and depots."""

import math
from fractions import Fraction

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTE
from vsp_core.model.weights import Weights
from vsp_core.solver.homes import Homes


class Links:
    """Arrays by task: the trips, followed by the homes, with which every duty starts and ends.

    A home has NaN for its times and its route, so the terms that apply only between two trips drop
    out of the arithmetic by themselves. Each depot also has a place of its own after the real
    places, whose row and column in `move_seconds` hold its pull-outs and pull-ins.
    """

    def __init__(self, timetable: Timetable, settings: Settings, weights: Weights) -> None:
        trips, index = timetable.trips, timetable.place_index
        self.timetable, self.settings, self.weights = timetable, settings, weights
        self.homes = Homes.of(timetable)
        self.trips = len(trips)
        self.places = len(timetable.places)

        no_value = np.full(len(self.homes), np.nan)
        self.departure = np.r_[[trip.departure for trip in trips], no_value]
        self.arrival = np.r_[[trip.arrival for trip in trips], no_value]
        self.ready = self.arrival + np.r_[[settings.layover_after(t) for t in trips], no_value]
        self.km = np.r_[[trip.km or 0.0 for trip in trips], np.zeros(len(self.homes))]
        depot_places = self.places + self.homes.depot
        self.origin = np.r_[[index[trip.origin] for trip in trips], depot_places]
        self.destination = np.r_[[index[trip.destination] for trip in trips], depot_places]

        # Without importance, a route's level is its number, and any change of level counts as 1.
        routes = {route: number for number, route in enumerate(timetable.routes)}
        graded = timetable.has_importance
        levels = [(t.importance or 0.0) if graded else routes[t.route] for t in trips]
        self.level = np.r_[levels, no_value]
        self.greatest_change = math.inf if graded else 1.0

        self.move_seconds = self.with_depots(self._link_seconds(), self._pull_seconds(), math.inf)
        self._pool = np.r_[self.homes.trip_pool, self.homes.kind_pool[self.homes.kind]]
        self._has_pools = bool(self._pool.any())

    def cost(self, before: Ints, after: Ints) -> Floats:
        """Return the cost of going from each task to the next; infinite if it isn't allowed."""
        weights = self.weights
        seconds = self.move_seconds[self.destination[before], self.origin[after]]
        barred = np.isinf(seconds) | (self.departure[after] - self.ready[before] < seconds)
        if self._has_pools:
            barred |= self._pool[before] != self._pool[after]
        seconds = np.where(barred, 0.0, seconds)
        idle = self.departure[after] - self.arrival[before] - seconds
        change = np.minimum(np.abs(self.level[after] - self.level[before]), self.greatest_change)
        between_trips = weights.idle / MINUTE * idle + weights.route_change * change
        cost = np.fmax(between_trips, 0.0) + weights.deadhead / MINUTE * seconds
        cost[barred] = np.inf
        return cost

    def pull_costs(self) -> tuple[Floats, Floats]:
        """Return the cost of each pull-out and of each pull-in, by depot and trip."""
        costs = self.move_seconds.copy()
        costs[np.isfinite(costs)] *= self.weights.deadhead / MINUTE
        return (
            costs[self.places :, self.origin[: self.trips]],
            costs[self.destination[: self.trips], self.places :].T,
        )

    def cost_unit(self) -> float:
        """Return the greatest amount of which every cost, mileage aside, is a whole multiple."""
        moves = self.move_seconds[np.isfinite(self.move_seconds)]
        times = np.r_[self.departure[: self.trips], self.ready[: self.trips], moves]
        tick = int(np.gcd.reduce(np.r_[times, self.arrival[: self.trips]].astype(np.int64)))
        minutes = Fraction(tick, MINUTE)
        weights = self.weights
        amounts = [
            _exact(weights.idle) * minutes,
            _exact(weights.deadhead) * minutes,
            *(_exact(weights.bus) * _exact(factor) for factor in self.homes.cost_factor),
            *(_exact(weights.route_change) * _exact(x) for x in set(self.level[: self.trips])),
        ]
        denominator = math.lcm(*(amount.denominator for amount in amounts))
        return math.gcd(*(int(amount * denominator) for amount in amounts)) / denominator or 1.0

    def with_depots(self, between: Floats, pulls: Floats, none: float) -> Floats:
        """Extend a matrix over places with the depots' own rows and columns, taken from `pulls`."""
        depots = [self.timetable.place_index[depot.id] for depot in self.timetable.depots]
        out = pulls[depots] if depots else np.zeros((1, self.places))
        back = pulls[:, depots] if depots else out.T
        return np.block([[between, back], [out, np.full((len(out), len(out)), none)]])

    def _link_seconds(self) -> Floats:
        return self._seconds_up_to(math.inf if self.settings.link_deadheads else -1)

    def _pull_seconds(self) -> Floats:
        return self._seconds_up_to(math.inf if self.settings.pull_deadheads else -1)

    def _seconds_up_to(self, longest: float) -> Floats:
        seconds = self.timetable.deadheads.seconds
        seconds = np.where(seconds <= longest, seconds, np.inf)
        np.fill_diagonal(seconds, 0)
        return seconds


def _exact(value: float) -> Fraction:
    """Return the decimal that was typed, not the binary fraction nearest to it."""
    return Fraction(repr(float(value)))
