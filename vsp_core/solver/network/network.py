"""A network through which buses flow, and how a flow is read as chains of trips."""

from collections import defaultdict, deque
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from vsp_core.model.arrays import Floats, Ints

Chain = list[int]


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes are numbered so that every arc and every run leads to a higher one.

    A run is one way to operate a trip. Most trips have one. A trip that may move in time, or that
    takes no time and ties with another, has several, earliest first, of which one is used.
    """

    nodes: int
    tail: Ints
    head: Ints
    cost: Floats
    run_trip: Ints
    run_tail: Ints
    run_head: Ints
    usual_run: Ints
    """By trip."""

    @property
    def has_choices(self) -> bool:
        return len(self.run_trip) > len(self.usual_run)

    @cached_property
    def loosest_ends(self) -> tuple[Ints, Ints]:
        """Each trip's latest start and earliest end. A flow between these gives a bound."""
        trips = np.arange(len(self.usual_run))
        first = np.searchsorted(self.run_trip, trips)
        last = np.searchsorted(self.run_trip, trips, side="right") - 1
        return self.run_tail[last], self.run_head[first]

    def shortest_paths(self, run_costs: Floats, out: Floats, back: Floats) -> tuple[Floats, Floats]:
        """Return the least cost up to each node and onward from it, for several columns of costs.

        `out` and `back` are the costs of starting and of ending at each node.
        """
        forward = _relax(
            out, self.tail, self.head, self.cost, self.run_tail, self.run_head, run_costs
        )
        last = self.nodes - 1
        mirrored = (
            last - self.head,
            last - self.tail,
            self.cost,
            last - self.run_head,
            last - self.run_tail,
        )
        return forward, _relax(back[::-1], *mirrored, run_costs)[::-1]

    def chains(self, starting: Ints, flow: Ints, runs: Ints) -> list[Chain]:
        """Follow each bus, given the node where each starts, each arc's flow, and the runs in use.

        The bus that has waited longest leaves first, which spreads the rests evenly.
        """
        chains: list[Chain] = [[] for _ in starting]
        waiting: defaultdict[int, deque[Chain]] = defaultdict(deque)
        for node, chain in zip(starting.tolist(), chains, strict=True):
            waiting[node].append(chain)
        used = np.flatnonzero(flow)
        steps = np.column_stack(
            [
                np.r_[self.run_tail[runs], self.tail[used]],
                np.r_[self.run_head[runs], self.head[used]],
                np.r_[np.ones_like(runs), flow[used]],
                np.r_[self.run_trip[runs], np.full_like(used, -1)],
            ]
        )
        for tail, head, buses, trip in steps[np.argsort(steps[:, 0], kind="stable")].tolist():
            moving = [waiting[tail].popleft() for _ in range(buses)]
            if trip >= 0:
                moving[0].append(trip)
            waiting[head].extend(moving)
        return chains


_NONE = np.zeros(0, np.int64)
NO_NETWORK = Network(0, _NONE, _NONE, np.zeros(0), _NONE, _NONE, _NONE, _NONE)


def _relax(
    start: Floats,
    tail: Ints,
    head: Ints,
    cost: Floats,
    run_tail: Ints,
    run_head: Ints,
    run_costs: Floats,
) -> Floats:
    """Settle the nodes in order. Runs go as arcs without cost from a copy of their tail."""
    nodes = len(start)
    labels = np.vstack([start, np.empty_like(run_costs)])
    tail, head = np.r_[tail, nodes + np.arange(len(run_tail))], np.r_[head, run_head]
    by_head, by_tail = np.argsort(head, kind="stable"), np.argsort(run_tail, kind="stable")
    tail, cost = tail[by_head], np.r_[cost, np.zeros(len(run_tail))][by_head, None]
    entering = pairwise(np.searchsorted(head[by_head], np.arange(nodes + 1)).tolist())
    leaving = pairwise(np.searchsorted(run_tail[by_tail], np.arange(nodes + 1)).tolist())
    for node, (first, stop), (first_run, stop_run) in zip(
        range(nodes), entering, leaving, strict=True
    ):
        if first < stop:
            np.minimum(
                labels[node],
                (labels[tail[first:stop]] + cost[first:stop]).min(axis=0),
                out=labels[node],
            )
        if first_run < stop_run:
            runs = by_tail[first_run:stop_run]
            labels[nodes + runs] = labels[node] + run_costs[runs]
    return labels[:nodes]
