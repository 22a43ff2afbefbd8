"""The time-space network on which duties are priced, with each rule's segment on every arc.

It is read off the table of links, so it serves any rule. Where a trip's links to a run of departures
on one line differ only by the wait, its bus joins a waiting line that ends with that run.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from operator import itemgetter
from typing import NamedTuple, TypeVar

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints, ranges
from vsp_core.solver.instance.duty_terms import DutyRule
from vsp_core.solver.instance.problem import Problem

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

    def only(self, chosen: Bools) -> "Arcs":
        return Arcs(*map(itemgetter(chosen), self))


class _Steps(NamedTuple):
    """Arcs before the rules are laid on them. One for a link has the link's two tasks."""

    tail: Ints
    head: Ints
    cost: Floats
    trip: Ints
    before: Ints
    after: Ints


class LinkNetwork:
    """Some trips of a problem, numbered here in order of time.

    Nodes rise along every arc. The first is the pull-out, and the last the pull-in. Each of the
    others has a copy for each phase of the rules.
    """

    def __init__(self, problem: Problem, trips: Ints) -> None:
        cost = problem.link_cost(trips[:, None], trips)
        # Trips that take no time may come before others that leave with them. Try two ways to tell.
        ties = -np.isfinite(cost).sum(axis=1), trips
        orders = (np.lexsort((tie, problem.departure[trips])) for tie in ties)
        order = min(orders, key=lambda each: np.tril(np.isfinite(cost)[np.ix_(each, each)]).sum())
        self.problem, self.trips, cost = problem, trips[order], cost[np.ix_(order, order)]
        backwards = np.tri(len(trips), dtype=bool)
        self.is_complete = not np.isfinite(cost[np.tri(len(trips), k=-1, dtype=bool)]).any()
        """False if trips without length could also follow each other in another order."""
        self.cost = np.where(backwards, np.inf, cost)
        self.may_end = np.ones_like(backwards)
        """By a duty's first and last trip."""
        for rule in problem.rules:
            self.may_end &= rule.allows_ends(self.trips[:, None], self.trips)
        self._node_trips = [np.arange(len(trips))] * 2
        inner = _concatenated([self._trip_arcs(), *self._link_arcs()])
        # A trip's waiting nodes come before its start, and that before its end.
        owner = np.concatenate(self._node_trips)
        turn = np.r_[np.repeat([1, 2], len(trips)), np.zeros(len(owner) - 2 * len(trips))]
        number = 1 + np.argsort(np.lexsort((turn, owner)))
        self._starts, self._ends = number[: len(trips)], number[len(trips) : 2 * len(trips)]
        self._pull_in, self._phases = len(owner) + 1, math.prod(r.phases for r in problem.rules)
        self.nodes = len(owner) * self._phases + 2
        self.ends = self._copies(self._ends[:, None], np.arange(self._phases))
        """By trip and phase."""
        self._inner = self._ruled(
            inner._replace(tail=number[inner.tail], head=number[inner.head]), problem.rules
        )

    def arcs_between(self, start: int, end: int, rules: Sequence[DutyRule]) -> Arcs:
        """Return the arcs for a bus that leaves one home and returns to another.

        `rules` are the problem's, or cases of them.
        """
        problem, trips, none = self.problem, self.trips, np.full_like(self.trips, NO_TRIP)
        out = np.full_like(trips, problem.trips + start), trips
        back = trips, np.full_like(trips, problem.trips + end)
        extra = problem.home_cost[start] - problem.home_cost.min()
        pulls = [
            _Steps(np.zeros_like(trips), self._starts, problem.link_cost(*out) + extra, none, *out),
            _Steps(
                self._ends,
                np.full_like(trips, self._pull_in),
                problem.link_cost(*back),
                none,
                *back,
            ),
        ]
        arcs = _concatenated([self._inner, *(self._ruled(each, rules) for each in pulls)])
        may_run = problem.homes.may_run(start)[trips]
        is_open = np.isfinite(arcs.cost) & np.r_[may_run, True][arcs.trip]
        return arcs.only(is_open)

    def _copies(self, nodes: Ints, phase: Ints | int) -> Ints:
        return ((nodes - 1) * self._phases + phase + 1).clip(0, self.nodes - 1)

    def _ruled(self, steps: _Steps, rules: Sequence[DutyRule]) -> Arcs:
        """Return an arc for each way in which the rules, together, can take each step."""
        parts = []
        for ways in product(*(self._ways(rule, steps) for rule in rules)):
            segments, before, after = np.empty((len(steps.tail), len(rules), 3)), 0, 0
            for at, (rule, (turn, segment)) in enumerate(zip(rules, ways, strict=True)):
                segments[:, at] = segment
                before, after = before * rule.phases + turn[0], after * rule.phases + turn[1]
            tail, head = self._copies(steps.tail, before), self._copies(steps.head, after)
            exists = (segments[..., 2] > -np.inf).all(axis=1) & ((steps.tail > 0) | (before == 0))
            parts.append(Arcs(tail, head, steps.cost, steps.trip, segments).only(exists))
        return _concatenated(parts)

    def _ways(self, rule: DutyRule, steps: _Steps) -> Iterator[tuple[tuple[int, int], Floats]]:
        is_link, is_trip = steps.before != NO_TRIP, steps.trip != NO_TRIP
        on_trips = rule.on_trips(self.trips[steps.trip[is_trip]])
        for at, on_links in enumerate(rule.ways(steps.before[is_link], steps.after[is_link])):
            segments = np.tile([0, -np.inf, np.inf], (len(is_link), 1))
            for part in range(3):
                segments[is_link, part], segments[is_trip, part] = on_links[part], on_trips[part]
            if at >= rule.phases:
                segments[~is_link, 2] = -np.inf
            yield rule.turns[at], segments

    def heaviest_moment(self, weights: Floats) -> float:
        """Return the greatest weight of trips that have all left before any can be followed."""
        count, can_follow = len(self.trips), np.isfinite(self.cost)
        first_after = np.where(can_follow.any(axis=1), can_follow.argmax(axis=1), count)
        return float(
            (weights - np.bincount(first_after, weights, count + 1)[:count]).cumsum().max()
        )

    def _trip_arcs(self) -> _Steps:
        every, none = np.arange(len(self.trips)), np.full_like(self.trips, NO_TRIP)
        return _Steps(every, every + len(every), np.zeros(len(every)), every, none, none)

    def _link_arcs(self) -> Iterator[_Steps]:
        """Matrices here have a row for each trip, and their columns in order of line and time."""
        problem, trips, count = self.problem, self.trips, len(self.trips)
        line = np.arange(count) if problem.line is None else problem.line[trips]
        by_line = np.argsort(line, kind="stable")
        cost, waits = self.cost[:, by_line], np.diff(problem.departure[trips[by_line]])
        links = np.broadcast_arrays(trips[:, None], trips[by_line])
        is_alike = np.tile(np.diff(line[by_line]) == 0, (count, 1))
        for amount in (x for rule in problem.rules for way in rule.ways(*links) for x in way):
            if isinstance(amount, np.ndarray):
                is_alike &= amount[:, 1:] == amount[:, :-1]
        is_left, steps = np.isfinite(cost), np.diff(np.nan_to_num(cost, posinf=0), axis=1)

        def entering(before: Ints, column: Ints, head: Ints) -> _Steps:
            link, none = (trips[before], trips[by_line[column]]), np.full_like(head, NO_TRIP)
            return _Steps(count + before, head, cost[before, column], none, *link)

        def free(tail: Ints, head: Ints, cost: Floats) -> _Steps:
            return _Steps(tail, head, cost, *np.full((3, len(tail)), NO_TRIP))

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


_Table = TypeVar("_Table", Arcs, _Steps)


def _concatenated(parts: list[_Table]) -> _Table:
    return type(parts[0])(*(np.concatenate(each) for each in zip(*parts, strict=True)))
