"""Build the time-space network: a hybrid of waiting lines and explicit arcs.

For every two trips, the cheapest path from one's end to the other's start costs just what their
connection does, and there is no path if there is no connection.

Waiting lines serve wherever that cost is linear in the wait, and need far fewer arcs than there are
pairs of trips. Each place has a line of arrivals and a line of departures. An arrival has an arc to
the first departure that it can reach on each line, and of the arrivals that reach the same one,
only the last keeps its arc. Each way of waiting has its own lines, and so has each route. A bus pays
λ to use the lines that all routes share. With importance, each level has lines instead, and an arc
between two levels pays for their difference.

Every other connection has an explicit arc. A trip then has nodes of its own, and its bus is held off
the lines for as long as they would undercharge it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vsp_core.model.arrays import Floats, Ints, batches, ranges
from vsp_core.model.connections import DIRECT, Connections
from vsp_core.model.units import MINUTE
from vsp_core.solver.network.explicit_arcs import explicit_arcs, holds
from vsp_core.solver.network.lines import Lines
from vsp_core.solver.network.network import Network
from vsp_core.solver.network.runs import Runs

_END, _ARRIVAL, _DEPARTURE, _START = range(4)
"""The order in which a bus passes the kinds of node, which settles ties in time."""


class _Way(NamedTuple):
    """A way of waiting, whose cost is linear."""

    via: int
    rate: float
    """For each second."""
    fee: float = 0.0


class _Sharing(NamedTuple):
    """Which runs share lines, and what a bus pays to use those. The arrays are by run."""

    line: Ints
    group: Ints
    """A bus can go from one line to another of the same group."""
    level: Floats
    fee: float = 0.0


def time_space_network(connections: Connections, runs: Runs) -> Network:
    return _Builder(connections, runs).build()


class _Builder:
    def __init__(self, connections: Connections, runs: Runs) -> None:
        self.connections, self.runs = connections, runs
        self.idle = connections.weights.idle / MINUTE
        self.origin = connections.origin[runs.trip]
        self.destination = connections.destination[runs.trip]
        self.hold = holds(connections, runs)
        self.joins = runs.after(runs.end_moment, self.hold - (runs.ready - runs.arrival))
        """By run: the moment at which its bus may join the lines."""
        self.every = np.arange(len(runs.trip))
        self.arcs: list[tuple[Ints, Ints, Floats]] = []
        self.moments: list[Ints] = []
        self.turns: list[Ints] = []

    def build(self) -> Network:
        connections, runs = self.connections, self.runs
        layers = [(way, sharing) for way in self._ways() for sharing in self._sharings()]
        if (
            connections.special.are_any
            or connections.weights.delay
            or connections.weights.park is not None
        ):
            ends = self._add_lines(self.every, [self.every], runs.end_moment, runs.arrival, _END)
            starts = self._add_lines(
                self.every, [self.every], runs.start_moment, runs.departure, _START
            )
            before, after, cost = explicit_arcs(connections, runs, self.hold)
            self.arcs.append((ends.ids[before], starts.ids[after], cost))
        else:
            # Trips need no nodes of their own, so they lie on the first lines. There, arrivals with
            # different layovers stay apart, as a bus that pulls in doesn't pay for one.
            way, sharing = layers.pop(0)
            keys = [sharing.line, self.destination, self.hold]
            ends = self._add_lines(self.every, keys, runs.end_moment, runs.arrival, _END, way.rate)
            keys = [sharing.line, self.origin]
            starts = self._add_lines(
                self.every, keys, runs.start_moment, runs.departure, _START, way.rate
            )
            self._join(ends, starts, self.origin, way, sharing)
        for way, sharing in layers:
            self._add_layer(ends, starts, way, sharing)

        order = np.lexsort((np.concatenate(self.turns), np.concatenate(self.moments)))
        number = np.argsort(order)
        tail, head, cost = (np.concatenate(column) for column in zip(*self.arcs, strict=True))
        run_tail, run_head = (number[each.ids[each.of_run]] for each in (starts, ends))
        network = Network(
            len(order), number[tail], number[head], cost, runs.trip, run_tail, run_head, runs.usual
        )
        return network.contracted()

    def _ways(self) -> Iterator[_Way]:
        """A parked bus pays for its whole stay or for the first minutes, whichever is less."""
        connections = self.connections
        yield _Way(DIRECT, self.idle)
        if connections.weights.park is None:
            return
        for via in connections.parking_depots or [DIRECT]:
            yield _Way(via, 0.0, self.idle * connections.paid_stay)
            if via != DIRECT and self._is_short_cut(via):
                yield _Way(via, self.idle)

    def _is_short_cut(self, depot: int) -> bool:
        """Tell whether going by a depot can beat going directly, even if all of the stay is paid."""
        connections, trips = self.connections, self.runs.trip
        arriving, leaving = (
            trips[np.unique(places, return_index=True)[1]]
            for places in (self.destination, self.origin)
        )
        net_cost = connections.run_cost - self.idle * connections.driving
        for amounts in connections.run_seconds, net_cost:
            by_depot, directly = (
                connections.along(amounts, arriving[:, None], leaving, via)
                for via in (depot, DIRECT)
            )
            if (by_depot < directly - 1e-9).any():
                return True
        return False

    def _sharings(self) -> Iterator[_Sharing]:
        connections, trips = self.connections, self.runs.trip
        pool, change = connections.homes.trip_pool[trips], connections.weights.route_change
        flat = np.zeros(len(trips))
        level = connections.level[trips] if change else flat
        # Each class of routes has lines of its own, so that those of two classes can stay unjoined.
        classes = connections.classes.of_task
        shared = pool * (classes.max() + 1) + classes[trips]
        own = shared * len(pool) + np.unique(level, return_inverse=True)[1]
        if connections.has_grades or not np.ptp(level):
            yield _Sharing(own, pool, level)
        else:
            yield _Sharing(own, own, flat)
            yield _Sharing(shared, pool, flat, change)

    def _add_layer(self, ends: Lines, starts: Lines, way: _Way, sharing: _Sharing) -> None:
        """Add lines that lead from the trips' ends to their starts."""
        connections, runs, special = self.connections, self.runs, self.connections.special
        # A bus that parks leaves its depot in time to pull out.
        place, lead, lead_cost = self.origin, np.zeros(len(self.every)), np.zeros(len(self.every))
        if way.via != DIRECT:
            place = np.full_like(place, connections.places + way.via)
            lead = connections.run_seconds[place, self.origin]
            lead_cost = connections.run_cost[place, self.origin]

        arriving = ends.run[special.has_free_end[runs.trip[ends.run]]]
        leaving = starts.run[
            special.has_free_start[runs.trip[starts.run]] & np.isfinite(lead[starts.run])
        ]
        if not len(arriving) or not len(leaving):
            return
        lead_seconds = np.nan_to_num(lead, posinf=0).astype(np.int64)
        keys, joins = [sharing.line, self.destination], runs.arrival + self.hold
        arrivals = self._add_lines(arriving, keys, self.joins, joins, _ARRIVAL, way.rate)
        moment, time = runs.before(runs.start_moment, lead_seconds), runs.departure - lead_seconds
        departures = self._add_lines(
            leaving, [sharing.line, place], moment, time, _DEPARTURE, way.rate
        )
        self._join(arrivals, departures, place, way, sharing)

        fee = way.fee + sharing.fee + special.parting_cost(runs.trip) + way.rate * self.hold
        self._add_run_arcs(ends, arrivals, arriving, fee)
        self._add_run_arcs(departures, starts, leaving, lead_cost)

    def _add_lines(
        self, runs: Ints, keys: list[Ints], moment: Ints, time: Ints, turn: int, rate: float = 0
    ) -> Lines:
        lines = Lines.merge(runs, keys, moment, time, sum(map(len, self.moments)))
        self.moments.append(lines.moment)
        self.turns.append(np.full_like(lines.moment, turn))
        waits = np.flatnonzero(np.diff(lines.line) == 0)
        self.arcs.append(
            (lines.ids[waits], lines.ids[waits + 1], rate * np.diff(lines.time)[waits])
        )
        return lines

    def _add_run_arcs(self, source: Lines, target: Lines, runs: Ints, cost: Floats) -> None:
        tail, head = (lines.ids[lines.of_run[runs]] for lines in (source, target))
        self.arcs.append((tail, head, cost[runs]))

    def _join(
        self, arrivals: Lines, departures: Lines, place: Ints, way: _Way, sharing: _Sharing
    ) -> None:
        """Join each line of arrivals to each line of departures in the same group.

        `place` is where each run's line of departures is.
        """
        connections, level = self.connections, sharing.level
        source_group, target_group = (
            sharing.group[each.line_run] for each in (arrivals, departures)
        )
        by_group = np.argsort(target_group, kind="stable")
        first = np.searchsorted(target_group[by_group], source_group)
        count = np.searchsorted(target_group[by_group], source_group, side="right") - first
        length = np.diff(arrivals.bounds)
        earliest = min(int(arrivals.moment.min()), int(departures.moment.min()))
        span = int(departures.moment.max()) + 1 - earliest
        keys = departures.line * span + departures.moment

        for lines in batches(np.arange(len(count)), count * length):
            source = np.repeat(lines, count[lines])
            target = by_group[ranges(first[lines], count[lines])]
            before, after = arrivals.line_run[source], departures.line_run[target]
            run = self.destination[before], place[after]
            seconds = connections.run_seconds[run]
            are_apart = connections.classes.are_apart(self.runs.trip[before], self.runs.trip[after])
            drivable = np.flatnonzero(np.isfinite(seconds) & ~are_apart)
            change = connections.weights.route_change * np.abs(level[after] - level[before])
            # The time on the road is not spent waiting.
            net_cost = connections.run_cost[run] - way.rate * connections.driving[run] + change

            pair = np.repeat(drivable, length[source[drivable]])
            tail = ranges(arrivals.bounds[source[drivable]], length[source[drivable]])
            moment = self.runs.after(arrivals.moment[tail], seconds[pair].astype(np.int64))
            head = np.searchsorted(keys, target[pair] * span + moment)
            is_last = np.ones(len(pair), bool)
            is_last[:-1] = (np.diff(head) != 0) | (np.diff(pair) != 0)
            kept = np.flatnonzero(is_last & (head < departures.bounds[target[pair] + 1]))

            tail, head = tail[kept], head[kept]
            waiting = way.rate * (departures.time[head] - arrivals.time[tail])
            self.arcs.append(
                (arrivals.ids[tail], departures.ids[head], waiting + net_cost[pair[kept]])
            )
