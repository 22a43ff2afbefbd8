"""The time-space network on which duties are priced, with each rule's segment on every arc.

It is read off the table of links, so it serves any rule. Where a trip's links to a run of departures
on one line differ only by the wait, its bus joins a waiting line that ends with that run.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints, ranges
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.segment import Segment

NO_TRIP = -1
_SAME_COST = 1e-9
_FEWEST_ON_A_LINE = 3


class Arcs(NamedTuple):
    tail: Ints
    head: Ints
    cost: Floats
    trip: Ints
    segments: Floats
    """By arc and rule: add, floor and most."""


class LinkNetwork:
    """Some trips of a problem, numbered here in order of time.

    Nodes rise along every arc. The first is the pull-out, and the last the pull-in.
    """

    def __init__(self, problem: Problem, trips: Ints) -> None:
        cost = problem.link_cost(trips[:, None], trips)
        # Of trips that leave together, one that takes no time has the most successors.
        order = np.lexsort((-np.isfinite(cost).sum(axis=1), problem.departure[trips]))
        self.problem, self.trips, cost = problem, trips[order], cost[np.ix_(order, order)]
        backwards = np.tri(len(trips), dtype=bool)
        self.is_complete = not np.isfinite(cost[np.tri(len(trips), k=-1, dtype=bool)]).any()
        """False if trips without length could also follow each other in another order."""
        self.cost = np.where(backwards, np.inf, cost)
        self._node_trips = [np.arange(len(trips))] * 2
        inner = _concatenated([self._trip_arcs(), *self._link_arcs()])
        # A trip's waiting nodes come before its start, and that before its end.
        owner = np.concatenate(self._node_trips)
        turn = np.r_[np.repeat([1, 2], len(trips)), np.zeros(len(owner) - 2 * len(trips))]
        number = 1 + np.argsort(np.lexsort((turn, owner)))
        self.starts, self.ends = number[: len(trips)], number[len(trips) : 2 * len(trips)]
        self.nodes = len(owner) + 2
        self._inner = inner._replace(tail=number[inner.tail], head=number[inner.head])

    def arcs_between(self, start: int, end: int) -> Arcs:
        """Return the arcs for a bus that leaves one home and returns to another."""
        problem, trips = self.problem, self.trips
        homes = (np.full_like(trips, problem.trips + home) for home in (start, end))
        out, back = (next(homes), trips), (trips, next(homes))
        extra = problem.home_cost[start] - problem.home_cost.min()
        parts = [self._inner]
        for link, tail, head, fee in (
            (out, np.zeros_like(trips), self.starts, extra),
            (back, self.ends, np.full_like(trips, self.nodes - 1), 0.0),
        ):
            segments = _stacked([rule.on_links(*link) for rule in problem.rules], trips.shape)
            cost = problem.link_cost(*link) + fee
            parts.append(Arcs(tail, head, cost, np.full_like(trips, NO_TRIP), segments))
        arcs, may_run = (
            _concatenated(parts),
            problem.homes.allowed[trips, problem.homes.kind[start]],
        )
        is_open = np.isfinite(arcs.cost) & np.r_[may_run, True][arcs.trip]
        return Arcs(*(each[is_open] for each in arcs))

    def heaviest_moment(self, weights: Floats) -> float:
        """Return the greatest weight of trips that have all left before any can be followed."""
        count, can_follow = len(self.trips), np.isfinite(self.cost)
        first_after = np.where(can_follow.any(axis=1), can_follow.argmax(axis=1), count)
        return float(
            (weights - np.bincount(first_after, weights, count + 1)[:count]).cumsum().max()
        )

    def _trip_arcs(self) -> Arcs:
        every = np.arange(len(self.trips))
        segments = _stacked([rule.on_trips(self.trips) for rule in self.problem.rules], every.shape)
        return Arcs(every, every + len(every), np.zeros(len(every)), every, segments)

    def _link_arcs(self) -> Iterator[Arcs]:
        """Matrices here have a row for each trip, and their columns in order of line and time."""
        problem, trips, count = self.problem, self.trips, len(self.trips)
        line = np.arange(count) if problem.line is None else problem.line[trips]
        by_line = np.argsort(line, kind="stable")
        cost, waits = self.cost[:, by_line], np.diff(problem.departure[trips[by_line]])
        links = np.broadcast_arrays(trips[:, None], trips[by_line])
        segments = _stacked([rule.on_links(*links) for rule in problem.rules], cost.shape)
        is_alike = (segments[:, 1:] == segments[:, :-1]).all(axis=(2, 3))
        is_alike &= np.diff(line[by_line]) == 0
        is_left, steps = np.isfinite(cost), np.diff(np.nan_to_num(cost, posinf=0), axis=1)

        def entering(before: Ints, column: Ints, head: Ints) -> Arcs:
            amounts = cost[before, column], np.full_like(head, NO_TRIP), segments[before, column]
            return Arcs(count + before, head, *amounts)

        def free(tail: Ints, head: Ints, cost: Floats) -> Arcs:
            nothing = _stacked([Segment()] * len(problem.rules), tail.shape)
            return Arcs(tail, head, cost, np.full_like(tail, NO_TRIP), nothing)

        for rate in dict.fromkeys((problem.idle_rate, 0.0)):
            goes_on = is_alike & is_left[:, 1:] & is_left[:, :-1]
            before, first, last = _shared_runs(
                goes_on & (np.abs(steps - rate * waits) < _SAME_COST)
            )
            is_left[np.repeat(before, last - first + 1), ranges(first, last - first + 1)] = False
            line_last, of_run = np.unique(last, return_inverse=True)
            line_first = line_last.copy()
            np.minimum.at(line_first, of_run, first)
            lengths = line_last - line_first + 1
            column = ranges(line_first, lengths)
            node = sum(map(len, self._node_trips)) + np.arange(len(column))
            self._node_trips.append(by_line[column])
            waiting = np.flatnonzero(column < np.repeat(line_last, lengths))
            yield free(node[waiting], node[waiting + 1], rate * waits[column[waiting]])
            yield free(node, by_line[column], np.zeros(len(node)))
            yield entering(before, first, node[lengths.cumsum()[of_run] - 1 - (last - first)])
        before, column = np.nonzero(is_left)
        yield entering(before, column, by_line[column])


def _shared_runs(goes_on: Bools) -> tuple[Ints, Ints, Ints]:
    """Return the row, first and last column of each run whose end is that of enough others."""
    edges = np.diff(np.pad(goes_on, ((0, 0), (1, 1))).astype(np.int8), axis=1)
    (row, first), last = np.nonzero(edges > 0), np.nonzero(edges < 0)[1]
    is_shared = np.bincount(last)[last] >= _FEWEST_ON_A_LINE
    return row[is_shared], first[is_shared], last[is_shared]


def _stacked(segments: list[Segment], shape: tuple[int, ...]) -> Floats:
    stacked = np.empty((*shape, len(segments), 3))
    for rule, segment in enumerate(segments):
        for part, amount in enumerate(segment[:3]):
            stacked[..., rule, part] = amount
    return stacked


def _concatenated(parts: list[Arcs]) -> Arcs:
    return Arcs(*(np.concatenate(each) for each in zip(*parts, strict=True)))
