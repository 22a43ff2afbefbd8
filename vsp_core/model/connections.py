"""The one definition of a connection: whether a bus can go from one task to the next, how, and at
what cost. The network, the search and the figures all ask it. The checker has its own reading.
"""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints
from vsp_core.model.homes import Homes
from vsp_core.model.knock_on import KnockOn
from vsp_core.model.route_classes import RouteClasses
from vsp_core.model.schedule import Duty, Parking, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.special_links import SpecialLinks
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTE
from vsp_core.model.weights import Weights

DIRECT = -1
"""In place of a depot's number: the bus goes straight to its next task."""
FINEST_COST = 1e-6
"""Costs that have no larger common unit are told apart down to this."""


class ConnectionDetails(NamedTuple):
    """How some connections are made. Times are seconds."""

    via: Ints
    """The depot that the bus parks at, or DIRECT."""
    empty: Floats
    slack: Floats
    """The gap less the empty runs. It is negative if the bus is late, and NaN on a pull run."""
    idle: Floats


class Connections:
    """Arrays by task: the trips, followed by the homes, with which every duty starts and ends.

    A home has NaN for its times and its route, so the terms that apply only between two trips drop
    out of the arithmetic by themselves. Each depot also has a place of its own after the real
    places, whose row and column in the `run_` matrices hold its pull-outs and pull-ins.
    """

    def __init__(self, timetable: Timetable, settings: Settings, weights: Weights) -> None:
        trips, index = timetable.trips, timetable.place_index
        self.timetable, self.settings, self.weights = timetable, settings, weights
        self.homes = Homes.of(timetable)
        self.trips, self.places = len(trips), len(timetable.places)
        self.special = SpecialLinks(timetable, len(self.homes), weights.lost_link)
        self.classes = RouteClasses(timetable, self.homes, settings.any_depot)

        def by_task(of_trips: Sequence[float] | Floats, of_homes: float = np.nan) -> Floats:
            return np.r_[np.asarray(of_trips, float), np.full(len(self.homes), of_homes)]

        self.departure = by_task([trip.departure for trip in trips])
        self.arrival = by_task([trip.arrival for trip in trips])
        least_rest = np.maximum([trip.layover for trip in trips], round(settings.layover * MINUTE))
        self.layover = np.where(self.special.needs_no_layover, 0, by_task(least_rest, 0))
        self.ready = self.arrival + self.layover
        self.km = by_task([trip.km or 0.0 for trip in trips], 0)
        depot_places = self.places + self.homes.depot
        self.origin = np.r_[[index[trip.origin] for trip in trips], depot_places]
        self.destination = np.r_[[index[trip.destination] for trip in trips], depot_places]

        # Without importance, a route's level is its number, and any change of level counts as 1.
        self.has_grades = timetable.has_importance
        routes = {route: number for number, route in enumerate(timetable.routes)}
        self.level = by_task(
            [(t.importance or 0.0) if self.has_grades else routes[t.route] for t in trips]
        )
        self._pool = np.r_[self.homes.trip_pool, self.homes.kind_pool[self.homes.kind]]
        self._has_pools = bool(self._pool.any())

        self.run_seconds = self._with_depots(self._link_seconds(), self._pull_seconds(), math.inf)
        """Infinite where the run isn't allowed. So is `run_cost`."""
        known = np.nan_to_num(timetable.deadheads.seconds, posinf=0)
        np.fill_diagonal(known, 0)
        self.driving = self._with_depots(known, known, 0)
        """The seconds of each run, allowed or not; 0 if they aren't known."""
        run_cost = weights.deadhead / MINUTE * self.driving
        if weights.empty_km:
            run_cost += weights.empty_km * np.nan_to_num(self.run_km)
        self.run_cost = self._where_allowed(run_cost)

        self.paid_stay = math.inf if weights.park is None else round(weights.park * MINUTE)
        """The seconds of a parked bus's stay that count as idle."""
        self.parking_depots = range(0 if weights.park is None else len(timetable.depots))

    @cached_property
    def run_km(self) -> Floats:
        """NaN where the distance isn't known."""
        km = self.timetable.deadheads.km.copy()
        np.fill_diagonal(km, 0)
        return self._with_depots(km, km, 0)

    @cached_property
    def knock_on(self) -> KnockOn:
        return KnockOn(self.timetable.delays, len(self.homes))

    def cost(self, before: Ints, after: Ints, gap: Floats | None = None) -> Floats:
        """Return the cost of going from each task to the next, the cheapest way; infinite if there
        is none. `gap` stands in for the timetabled seconds between them, for trips that may move.
        """
        cost = reduce(np.minimum, self._cost_of_each_way(before, after, gap))
        if self.special.are_any:
            cost += self.special.cost(before, after)
        if self._has_pools:
            np.putmask(cost, self._pool[before] != self._pool[after], np.inf)
        if self.classes.are_any:
            np.putmask(cost, self.classes.are_apart(before, after), np.inf)
        return cost

    def cheapest_way(self, before: Ints, after: Ints, gap: Floats | None = None) -> Ints:
        """Return the depot that each connection goes by, or DIRECT, which wins a tie."""
        if not self.parking_depots:
            return np.full(np.broadcast(before, after).shape, DIRECT)
        costs = np.array(list(self._cost_of_each_way(before, after, gap)))
        return (costs <= costs.min(axis=0) + 1e-9).argmax(axis=0) + DIRECT

    def made(self, before: Ints, after: Ints, via: Ints | None = None) -> ConnectionDetails:
        """Describe some connections, made the given way or else the cheapest."""
        via = self.cheapest_way(before, after) if via is None else via
        empty = self.along(self.driving, before, after, via)
        slack = self.departure[after] - self.arrival[before] - empty
        may_park = (via != DIRECT) | (not self.timetable.depots)
        return ConnectionDetails(
            via, empty, slack, slack.clip(0, np.where(may_park, self.paid_stay, np.inf))
        )

    def along(self, runs: Floats, before: Ints, after: Ints, via: Ints | int = DIRECT) -> Floats:
        """Add up an amount over each connection's empty runs, from a matrix like `run_seconds`."""
        here, there = self.destination[before], self.origin[after]
        if np.all(via == DIRECT):
            return runs.take(here * len(runs) + there)
        depot = self.places + via
        parked = runs[here, depot] + runs[depot, there]
        return (
            parked if isinstance(via, int) else np.where(via == DIRECT, runs[here, there], parked)
        )

    def route_changes(self, before: Ints, after: Ints) -> Floats:
        """NaN on a pull run."""
        step = np.abs(self.level[after] - self.level[before])
        return step if self.has_grades else np.minimum(step, 1, out=step)

    def pulls(self, runs: Floats) -> tuple[Floats, Floats]:
        """Look up each pull-out and each pull-in, by depot and trip."""
        return (
            runs[self.places :, self.origin[: self.trips]],
            runs[self.destination[: self.trips], self.places :].T,
        )

    def pull_costs(self) -> tuple[Floats, Floats]:
        """Return the cost of starting and of ending a duty, by depot and trip."""
        (out, back), trips = self.pulls(self.run_cost), np.arange(self.trips)
        home = np.full_like(trips, self.trips)
        depots = self.trips + np.flatnonzero(self.homes.kind == 0)[:, None]
        out = np.where(self.classes.are_apart(depots, trips), np.inf, out)
        back = np.where(self.classes.are_apart(trips, depots), np.inf, back)
        return out + self.special.cost(home, trips), back + self.special.cost(trips, home)

    def links_of(self, schedule: Schedule) -> tuple[Ints, Ints, Ints]:
        """Return the two trips of each link, duty by duty, and the way that the schedule gives it."""
        number = self.timetable.trip_index
        trips = np.array([number[trip.id] for duty in schedule for trip in duty.trips], np.int64)
        has_next = np.ones(len(trips), bool)
        has_next[np.cumsum([len(duty.trips) for duty in schedule]) - 1] = False
        via = np.full(self.trips, DIRECT)
        depots = {depot.id: at for at, depot in enumerate(self.timetable.depots)}
        for stay in (stay for duty in schedule for stay in duty.parked):
            via[number[stay.after]] = DIRECT if stay.depot is None else depots[stay.depot]
        before = trips[has_next]
        return before, trips[1:][has_next[:-1]], via[before]

    def connected(self, duties: Schedule) -> Schedule:
        """Return the duties with each of their connections made the cheapest way."""
        stays: dict[str, Parking] = {}
        if self.weights.park is not None:
            before, after, _ = self.links_of(tuple(replace(duty, parked=()) for duty in duties))
            made, trips, depots = (
                self.made(before, after),
                self.timetable.trips,
                self.timetable.depots,
            )
            for at in np.flatnonzero((made.via != DIRECT) | (made.idle < made.slack)):
                trip, depot = trips[before[at]].id, depots[made.via[at]].id if depots else None
                stays[trip] = Parking(trip, depot, int(made.idle[at]))

        def with_stays(duty: Duty) -> Duty:
            return replace(duty, parked=tuple(stays[t.id] for t in duty.trips if t.id in stays))

        return tuple(with_stays(duty) if stays or duty.parked else duty for duty in duties)

    def priced_by(self, run_cost: Floats) -> "Connections":
        """Return the same connections with one cost only: this one, for each empty run."""
        priced = copy.copy(self)
        priced.weights = Weights(park=self.weights.park)
        priced.run_cost = self._where_allowed(run_cost)
        priced.special = self.special.without_costs()
        return priced

    def limited_to(self, pairs: Bools) -> "Connections":
        """Return the same connections, with direct empty runs between only these pairs of places."""
        limited, barred = copy.copy(self), np.pad(~pairs, (0, len(self.driving) - self.places))
        limited.run_seconds = np.where(barred, np.inf, self.run_seconds)
        limited.run_cost = limited._where_allowed(self.run_cost)
        return limited

    def cost_unit(self) -> float:
        """Return the greatest amount of which every cost, mileage aside, is a whole multiple."""
        weights = self.weights
        if weights.delay or weights.empty_km:
            return FINEST_COST
        times = [each[: self.trips] for each in (self.departure, self.arrival, self.layover)]
        times += [self.run_seconds.ravel(), np.array([self.paid_stay], float)]
        tick = math.gcd(*(int(np.gcd.reduce(t[np.isfinite(t)].astype(np.int64))) for t in times))
        minutes = Fraction(tick, MINUTE)
        amounts = [
            _exact(weights.idle) * minutes,
            _exact(weights.deadhead) * minutes,
            *(_exact(weights.bus) * _exact(factor) for factor in self.homes.cost_factor),
            *(
                _exact(weights.route_change) * _exact(x)
                for x in np.unique(self.level[: self.trips])
            ),
            *map(_exact, self.special.prices),
        ]
        denominator = math.lcm(*(amount.denominator for amount in amounts))
        unit = math.gcd(*(int(amount * denominator) for amount in amounts)) / denominator
        return max(unit or 1.0, FINEST_COST)

    def _cost_of_each_way(self, before: Ints, after: Ints, gap: Floats | None) -> Iterator[Floats]:
        """Yield the cost of going directly, and then that of parking at each depot."""
        weights, layover = self.weights, self.layover[before]
        gap = self.departure[after] - self.arrival[before] if gap is None else gap
        change = weights.route_change and weights.route_change * self.route_changes(before, after)
        here, there = self.destination[before], self.origin[after]
        for via in (DIRECT, *self.parking_depots):
            if via == DIRECT:
                run = here * len(self.driving) + there
                slack, run_cost = gap - self.driving.take(run), self.run_cost.take(run)
            else:
                slack = gap - self.along(self.driving, before, after, via)
                run_cost = self.along(self.run_cost, before, after, via)
            may_park = weights.park is not None and (via != DIRECT or not self.timetable.depots)
            cost = (
                weights.idle / MINUTE * (np.minimum(slack, self.paid_stay) if may_park else slack)
            )
            cost += change
            if weights.delay:
                cost += weights.delay * self.knock_on.minutes(before, slack)
            np.fmax(cost, 0.0, out=cost)  # A pull run has none of these.
            cost += run_cost
            np.putmask(cost, slack < layover, np.inf)
            yield cost

    def _where_allowed(self, amounts: Floats) -> Floats:
        return np.where(np.isfinite(self.run_seconds), amounts, np.inf)

    def _with_depots(self, between: Floats, pulls: Floats, none: float) -> Floats:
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
