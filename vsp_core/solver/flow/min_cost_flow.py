"""A plain minimum-cost flow problem, and the node potentials that prove its optimum."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from vsp_core.model.arrays import Bools, Floats, Ints, ranges
from vsp_core.solver.flow.network_simplex import NetworkSimplex

_SAFE_COST = 2.0**57
"""OR-Tools multiplies costs by the number of nodes, in 64 bits, and needs room above that."""


@dataclass(frozen=True, eq=False)
class MinCostFlow:
    tail: Ints
    head: Ints
    cost: Floats
    capacity: Ints
    supply: Ints
    unit: float
    """Costs are rounded to whole multiples of this."""
    simplex: NetworkSimplex | None = None
    """An accelerator, to try before OR-Tools."""

    @cached_property
    def _scaled(self) -> tuple[Ints, float]:
        """The costs as whole numbers of a unit. If they must be rounded it is down, for the bound."""
        finest = float(np.abs(self.cost).max(initial=0)) * max(len(self.supply), 1000) / _SAFE_COST
        if self.unit >= finest:
            return np.rint(self.cost / self.unit).astype(np.int64), self.unit
        return np.floor(self.cost / finest).astype(np.int64), finest

    @cached_property
    def flow(self) -> Ints | None:
        """The cheapest flow, by arc, or None if there is no flow."""
        graph = self.tail, self.head, self._scaled[0], self.capacity, self.supply
        if self.simplex and (flow := self.simplex.solve(*graph)) is not None:
            return flow
        solver = SimpleMinCostFlow()
        arcs = solver.add_arcs_with_capacity_and_unit_cost(
            self.tail, self.head, self.capacity, self._scaled[0]
        )
        solver.set_nodes_supplies(np.arange(len(self.supply)), self.supply)
        status = solver.solve()
        if status == solver.INFEASIBLE:
            return None
        if status != solver.OPTIMAL:
            raise ArithmeticError(f"min-cost flow ended with {status}")
        return solver.flows(arcs)

    @cached_property
    def least_cost(self) -> float:
        if self.flow is None:
            return math.inf
        (scaled, unit), used = self._scaled, np.flatnonzero(self.flow)
        cost = self.cost[used] if unit == self.unit else scaled[used] * unit
        return math.fsum((cost * self.flow[used]).tolist())

    def rerouted_from(self, sources: Ints, arcs: Bools) -> Bools:
        """Return, by node, whether one more unit could go there from a source, on these arcs."""
        tail, head, _ = self._residual(arcs)
        return reachable(tail, head, sources, len(self.supply))

    def potentials(self) -> Floats:
        """Return a potential for each node. An arc's cost, less the rise in potential along it, is
        its reduced cost: any flow that uses the arc costs at least that much more than the cheapest.

        The highest and the lowest valid potentials are averaged, so that few reduced costs are 0.
        """
        tail, head, cost = self._residual(np.ones(len(self.tail), bool))
        start = np.full(len(self.supply), 2 * int(np.abs(cost).max(initial=0)))
        start[tail[-1:]] = 0
        spread = _distances(tail, head, cost, start) - _distances(head, tail, cost, start)
        return spread * self._scaled[1] / 2

    def _residual(self, arcs: Bools) -> tuple[Ints, Ints, Ints]:
        """Return the ways to change the flow: more on arcs with room, and less on arcs in use."""
        assert self.flow is not None
        cost = self._scaled[0]
        more, less = arcs & (self.flow < self.capacity), arcs & (self.flow > 0)
        return (
            np.r_[self.tail[more], self.head[less]],
            np.r_[self.head[more], self.tail[less]],
            np.r_[cost[more], -cost[less]],
        )


def reachable(tail: Ints, head: Ints, sources: Ints, nodes: int) -> Bools:
    """Return, by node, whether a path leads to it from one of the sources."""
    order, degree = np.argsort(tail), np.bincount(tail, minlength=nodes)
    first, is_reached = np.cumsum(degree) - degree, np.zeros(nodes, bool)
    while len(sources := np.unique(sources[~is_reached[sources]])):
        is_reached[sources] = True
        sources = head[order[ranges(first[sources], degree[sources])]]
    return is_reached


def _distances(tail: Ints, head: Ints, cost: Ints, start: Ints) -> Ints:
    """Lower the starting labels to shortest distances, by Bellman-Ford on the nodes that changed."""
    order = np.argsort(tail)
    tail, head, cost = tail[order], head[order], cost[order]
    degree = np.bincount(tail, minlength=len(start))
    first = np.cumsum(degree) - degree
    distance, changed = start.copy(), np.arange(len(start))
    while len(changed):
        arcs = ranges(first[changed], degree[changed])
        offered = distance[tail[arcs]] + cost[arcs]
        better = offered < distance[head[arcs]]
        np.minimum.at(distance, head[arcs[better]], offered[better])
        changed = np.unique(head[arcs[better]])
    return distance
