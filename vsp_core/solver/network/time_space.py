"""Build the time-space network, which needs far fewer arcs than there are pairs of trips.

Each place has a line of arrivals and a line of departures, along which buses wait. An arrival has
an arc to the first departure that it can reach on each line, and of the arrivals that reach the
same one, only the last keeps its arc. To price route changes, each route has lines of its own,
and a bus pays λ to cross to the lines that all routes share. With importance, each level has
lines instead, and an arc between two levels pays for their difference.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vsp_core.model.arrays import Floats, Ints, ranges
from vsp_core.model.connections import Connections
from vsp_core.model.units import MINUTE
from vsp_core.solver.network.network import Network
from vsp_core.solver.network.runs import Runs

_CANDIDATES_AT_ONCE = 2_000_000
Arcs = tuple[Ints, Ints, Floats]


@dataclass(frozen=True, eq=False)
class _Lines:
    """Events merged into nodes, sorted by line and then by moment."""

    ids: Ints
    """By node: its number in the whole network."""
    of_run: Ints
    """By run: its node here."""
    run: Ints
    """By node: one of its runs."""
    line: Ints
    moment: Ints
    time: Ints
    """By node: the second up to which idle time has been paid for."""

    @classmethod
    def merge(cls, keys: list[Ints], moment: Ints, time: Ints, first_id: int) -> "_Lines":
        order = np.lexsort([moment, *reversed(keys)])
        new_line = np.r_[True, (np.diff(np.array(keys)[:, order]) != 0).any(axis=0)]
        new_node = new_line | np.r_[True, np.diff(moment[order]) != 0]
        of_run = np.empty_like(order)
        of_run[order] = np.cumsum(new_node) - 1
        run = order[new_node]
        line = np.cumsum(new_line)[new_node] - 1
        return cls(first_id + np.arange(len(run)), of_run, run, line, moment[run], time[run])

    @cached_property
    def bounds(self) -> Ints:
        """Line k holds the nodes from `bounds[k]` up to `bounds[k + 1]`."""
        return np.searchsorted(self.line, np.arange(self.line[-1] + 2))

    @property
    def line_run(self) -> Ints:
        return self.run[self.bounds[:-1]]


class _Builder:
    def __init__(self, connections: Connections, runs: Runs) -> None:
        self.connections, self.runs = connections, runs
        self.idle = connections.weights.idle / MINUTE
        self.origin, self.destination = (
            connections.origin[runs.trip],
            connections.destination[runs.trip],
        )
        self.arcs: list[Arcs] = []
        self.lines: list[_Lines] = []

    def build(self) -> Network:
        connections, runs = self.connections, self.runs
        pool = connections.homes.trip_pool[runs.trip]
        change = connections.weights.route_change
        level = connections.level[runs.trip] if change else np.zeros(len(pool))
        own = pool * len(pool) + np.unique(level, return_inverse=True)[1]
        # Arrivals with different layovers stay apart, as a bus that pulls in doesn't pay for one.
        layover = runs.ready - runs.arrival
        ends = self._add_lines([own, self.destination, layover], runs.end_moment, runs.arrival)
        if connections.greatest_change == 1 and np.ptp(level):
            arrivals = self._add_lines([pool, self.destination], runs.end_moment, runs.ready)
            departures = self._add_lines([pool, self.origin], runs.start_moment, runs.departure)
            starts = self._add_lines([own, self.origin], runs.start_moment, runs.departure)
            self._connect(ends, starts, own, level)
            self._connect(arrivals, departures, pool, np.zeros(len(pool)))
            every = np.arange(len(ends.ids))
            self._add_arcs(ends, every, arrivals, arrivals.of_run[ends.run], change)
            every = np.arange(len(starts.ids))
            self._add_arcs(departures, departures.of_run[starts.run], starts, every)
        else:
            starts = self._add_lines([own, self.origin], runs.start_moment, runs.departure)
            self._connect(ends, starts, pool, level)

        # Lines were added in the order that a bus passes them, which settles ties in time.
        order = np.argsort(np.concatenate([each.moment for each in self.lines]), kind="stable")
        number = np.argsort(order)
        tail, head, cost = (np.concatenate(column) for column in zip(*self.arcs, strict=True))
        return Network(
            nodes=len(order),
            tail=number[tail],
            head=number[head],
            cost=cost,
            run_trip=runs.trip,
            run_tail=number[starts.ids[starts.of_run]],
            run_head=number[ends.ids[ends.of_run]],
            usual_run=runs.usual,
        )

    def _add_lines(self, keys: list[Ints], moment: Ints, time: Ints) -> _Lines:
        lines = _Lines.merge(keys, moment, time, sum(len(each.ids) for each in self.lines))
        self.lines.append(lines)
        waits = np.flatnonzero(np.diff(lines.line) == 0)
        self._add_arcs(lines, waits, lines, waits + 1)
        return lines

    def _add_arcs(
        self, source: _Lines, tail: Ints, target: _Lines, head: Ints, extra: Floats | float = 0.0
    ) -> None:
        cost = self.idle * (target.time[head] - source.time[tail]) + extra
        self.arcs.append((source.ids[tail], target.ids[head], cost))

    def _connect(self, arrivals: _Lines, departures: _Lines, group: Ints, level: Floats) -> None:
        """Join each line of arrivals to each line of departures in the same group."""
        weights = self.connections.weights
        target_group, source_group = group[departures.line_run], group[arrivals.line_run]
        by_group = np.argsort(target_group, kind="stable")
        first = np.searchsorted(target_group[by_group], source_group)
        count = np.searchsorted(target_group[by_group], source_group, side="right") - first
        length = np.diff(arrivals.bounds)
        horizon = int(departures.moment.max()) + 1
        keys = departures.line * horizon + departures.moment

        batch = np.cumsum(count * length) // _CANDIDATES_AT_ONCE
        for lines in np.split(np.arange(len(batch)), np.flatnonzero(np.diff(batch)) + 1):
            source = np.repeat(lines, count[lines])
            target = by_group[ranges(first[lines], count[lines])]
            before, after = arrivals.line_run[source], departures.line_run[target]
            move = self.destination[before], self.origin[after]
            seconds, move_cost = (
                self.connections.move_seconds[move],
                self.connections.move_cost[move],
            )
            change = weights.route_change * np.abs(level[after] - level[before])
            drivable = np.flatnonzero(np.isfinite(seconds))

            pair = np.repeat(drivable, length[source[drivable]])
            tail = ranges(arrivals.bounds[source[drivable]], length[source[drivable]])
            moment = self.runs.after(arrivals.moment[tail], seconds[pair].astype(np.int64))
            head = np.searchsorted(keys, target[pair] * horizon + moment)
            last = np.ones(len(pair), bool)
            last[:-1] = (np.diff(head) != 0) | (np.diff(pair) != 0)
            keep = last & (head < departures.bounds[target[pair] + 1])

            pair = pair[keep]
            extra = move_cost[pair] - self.idle * seconds[pair] + change[pair]
            self._add_arcs(arrivals, tail[keep], departures, head[keep], extra)


def time_space_network(connections: Connections, runs: Runs) -> Network:
    return _Builder(connections, runs).build()
