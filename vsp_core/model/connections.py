"""A timetable as arrays, and the cost of any link between its trips and depots."""

import copy
import math
from fractions import Fraction

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.homes import Homes
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTE
from vsp_core.model.weights import Weights


class Connections:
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
        self.driving = np.nan_to_num(self.move_seconds, posinf=0)
        self._pool = np.r_[self.homes.trip_pool, self.homes.kind_pool[self.homes.kind]]
        self._has_pools = bool(self._pool.any())
        self.move_cost = self._where_allowed(weights.deadhead / MINUTE, self.move_seconds)

    def priced_by(self, move_cost: Floats) -> "Connections":
        """Return the same links with one cost only: this one, for each empty run."""
        connections = copy.copy(self)
        connections.weights, connections.move_cost = Weights(), self._where_allowed(1, move_cost)
        return connections

    def move(self, matrix: Floats, before: Ints, after: Ints) -> Floats:
        """Look up the empty run from each task to the next, in a matrix like `move_seconds`."""
        return matrix.take(self.destination[before] * len(matrix) + self.origin[after])

    def cost(self, before: Ints, after: Ints) -> Floats:
        """Return the cost of going from each task to the next; infinite if it isn't allowed."""
        runs = self.destination[before] * len(self.driving) + self.origin[after]
        cost = self.departure[after] - self.driving.take(runs)
        barred = cost < self.ready[before]
        cost -= self.arrival[before]
        cost *= self.weights.idle / MINUTE
        if change := self.weights.route_change:
            here, there = self.level[before], self.level[after]
            cost += change * (here != there if self.greatest_change == 1 else np.abs(there - here))
        np.fmax(cost, 0.0, out=cost)
        cost += self.move_cost.take(runs)
        if self._has_pools:
            barred |= self._pool[before] != self._pool[after]
        np.putmask(cost, barred, np.inf)
        return cost

    def pulls(self, matrix: Floats) -> tuple[Floats, Floats]:
        """Look up each pull-out and each pull-in, by depot and trip."""
        return (
            matrix[self.places :, self.origin[: self.trips]],
            matrix[self.destination[: self.trips], self.places :].T,
        )

    def _where_allowed(self, factor: float, amounts: Floats) -> Floats:
        allowed = np.isfinite(self.move_seconds)
        return np.where(allowed, factor * np.where(allowed, amounts, 0), np.inf)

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
        minutes = self.settings.max_deadhead
        longest = math.inf if minutes is None else minutes * MINUTE + 1e-6
        return self._seconds_up_to(longest if self.settings.link_deadheads else -1)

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
