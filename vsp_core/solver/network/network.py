"""A network through which buses flow, and how a flow is read as chains of trips."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints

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

    def with_arcs(self, tail: Ints, head: Ints) -> "Network":
        """Return the network with more arcs after its own, free of cost."""
        cost = np.r_[self.cost, np.zeros(len(tail))]
        return replace(self, tail=np.r_[self.tail, tail], head=np.r_[self.head, head], cost=cost)

    def contracted(self) -> "Network":
        """Return the same paths on fewer nodes. One with a single way in or out is merged away."""
        is_of_run = np.zeros(self.nodes, bool)
        is_of_run[self.run_tail] = is_of_run[self.run_head] = True
        tail, head, cost = _merge_into_predecessors(self.tail, self.head, self.cost, is_of_run)
        head, tail, cost = _merge_into_predecessors(head, tail, cost, is_of_run)
        is_left = is_of_run.copy()
        is_left[tail] = is_left[head] = True
        number = np.cumsum(is_left) - 1
        return replace(
            self,
            nodes=int(is_left.sum()),
            tail=number[tail],
            head=number[head],
            cost=cost,
            run_tail=number[self.run_tail],
            run_head=number[self.run_head],
        )

    def chains(self, starting: Ints, flow: Ints, runs: Ints) -> list[Chain]:
        """Follow each bus, given the node where each starts, each arc's flow, and the runs in use.

        The bus that has waited longest leaves first, which spreads the rests evenly.
        """
        # A step is one bus's start, or its passing of one run or arc. Earlier steps come first.
        used = np.flatnonzero(flow)
        arcs = np.repeat(used, flow[used])
        tail = np.r_[np.full_like(starting, -1), self.run_tail[runs], self.tail[arcs]]
        head = np.r_[starting, self.run_head[runs], self.head[arcs]]
        trip = np.r_[np.full_like(starting, -1), self.run_trip[runs], np.full_like(arcs, -1)]
        order = np.argsort(tail, kind="stable")
        tail, head, trip = tail[order], head[order], trip[order]

        # At each node, the k-th step out continues the k-th step in. A bus off a trip joins last.
        by_head = np.argsort(2 * head + (trip >= 0), kind="stable")
        onward = np.arange(len(starting), len(tail))
        steps_in, steps_out = (np.bincount(n, minlength=self.nodes) for n in (head, tail[onward]))
        ended_earlier = np.cumsum(steps_in - steps_out) - (steps_in - steps_out)
        previous = by_head[onward - len(starting) + ended_earlier[tail[onward]]]
        bus = roots(np.r_[np.arange(len(starting)), previous])[0][trip >= 0]
        trips = trip[trip >= 0][np.argsort(bus, kind="stable")].tolist()
        ends = np.cumsum(np.bincount(bus, minlength=len(starting))).tolist()
        return [trips[first:stop] for first, stop in pairwise([0, *ends])]


_NONE = np.zeros(0, np.int64)
NO_NETWORK = Network(0, _NONE, _NONE, np.zeros(0), _NONE, _NONE, _NONE, _NONE)


def roots(parent: Ints, length: Floats | None = None) -> tuple[Ints, Floats]:
    """Return each node's root in a forest, and the length of its way there, by pointer jumping."""
    length = np.zeros(len(parent)) if length is None else length
    while not np.array_equal(grandparent := parent[parent], parent):
        parent, length = grandparent, length + length[parent]
    return parent, length


def _merge_into_predecessors(
    tail: Ints, head: Ints, cost: Floats, must_stay: Bools
) -> tuple[Ints, Ints, Floats]:
    """Let the arcs out of a node with one arc in start where that one does. Drop those with none."""
    arcs_in = np.bincount(head, minlength=len(must_stay))
    is_only_way_in = ((arcs_in == 1) & ~must_stay)[head]
    parent, length = np.arange(len(must_stay)), np.zeros(len(must_stay))
    parent[head[is_only_way_in]] = tail[is_only_way_in]
    length[head[is_only_way_in]] = cost[is_only_way_in]
    root, length = roots(parent, length)
    kept = ~is_only_way_in & ((arcs_in > 0) | must_stay)[root][tail]
    return root[tail[kept]], head[kept], cost[kept] + length[tail[kept]]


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
