"""The schedule as one flow. It is exact with one home; with more, a bus may end at another depot."""

import copy
import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.graph import Graph
from vsp_core.solver.network import Chain
from vsp_core.solver.problem import Problem


class Relaxation:
    """The cheapest flow, of exactly `buses` buses if that is given."""

    def __init__(self, problem: Problem, buses: int | None = None) -> None:
        self.problem, self.buses = problem, buses
        network, homes = problem.network, problem.homes
        # Each pool has a gate out of each depot, and a gate into it.
        shape = len(homes.capacity), homes.kind_pool.max() + 1
        self.gate_out = network.nodes + np.arange(np.prod(shape)).reshape(shape)
        self.gate_in = self.gate_out + self.gate_out.size
        self._loosest = self._graph(*network.loosest_ends)

    @property
    def bound(self) -> float:
        """Infinite if no schedule exists."""
        return self._loosest.least_cost

    @cached_property
    def prices(self) -> Floats:
        return self._loosest.prices()

    @cached_property
    def fewest(self) -> int:
        """A proven floor for the fleet. Ask only if there is a flow."""
        if self.buses is not None:
            return self.buses
        graph, nodes = self._loosest, self.problem.network.nodes
        assert graph.flow is not None
        is_bus = (graph.tail >= nodes) & (graph.head >= nodes)
        # To save a bus, some bus that now pulls in must take over from one that now pulls out.
        if graph.can_reroute(self.gate_in.ravel(), self.gate_out.ravel(), ~is_bus):
            return max(1, round(Relaxation(self.problem.counting_buses()).bound))
        return max(1, int(graph.flow[is_bus].sum()))

    def without_rules(self) -> "Relaxation":
        """Return the same flow, which never knew of the rules on duties."""
        relaxation = copy.copy(self)
        relaxation.problem = replace(self.problem, rules=())
        return relaxation

    def chains(self) -> list[Chain] | None:
        network, graph = self.problem.network, self._loosest
        runs = network.usual_run
        if network.has_choices:
            graph = self._graph(network.run_tail[runs], network.run_head[runs])
        if graph.flow is None:
            return None
        pull_outs = (graph.tail >= network.nodes) & (graph.head < network.nodes)
        starting = np.repeat(graph.head[pull_outs], graph.flow[pull_outs])
        return network.chains(starting, graph.flow[: len(network.tail)], runs)

    def _graph(self, starts: Ints, ends: Ints) -> Graph:
        """Each trip takes a bus at its start node, and gives it back at its end node."""
        problem, network, homes = self.problem, self.problem.network, self.problem.homes
        source = int(self.gate_in.max()) + 1
        sink = source + 1
        pools = self.gate_out.shape[1]
        pool_cost, pool_size = np.full(pools, np.inf), np.zeros(pools)
        np.minimum.at(pool_cost, homes.kind_pool, problem.bus_cost * homes.cost_factor)
        np.add.at(pool_size, homes.kind_pool, homes.available)
        room = np.minimum.outer(homes.capacity, pool_size)

        start_nodes, first = np.unique(starts, return_index=True)
        end_nodes, last = np.unique(ends, return_index=True)
        parts: list[tuple[ArrayLike, ...]] = [
            (network.tail, network.head, network.cost, np.inf),
            (
                self.gate_out[:, homes.trip_pool[first]],
                start_nodes,
                problem.pull_out[:, first],
                np.inf,
            ),
            (end_nodes, self.gate_in[:, homes.trip_pool[last]], problem.pull_in[:, last], np.inf),
        ]
        supply = np.bincount(ends, minlength=sink + 1) - np.bincount(starts, minlength=sink + 1)
        if self.buses is None:
            parts.append((self.gate_in, self.gate_out, pool_cost, room))
        else:
            # A flow can fix the fleet or balance each depot, but not both.
            parts += [(source, self.gate_out, pool_cost, room), (self.gate_in, sink, 0.0, room)]
            supply[[source, sink]] = self.buses, -self.buses

        blocks = [[column.ravel() for column in np.broadcast_arrays(*part)] for part in parts]
        tail, head, cost, capacity = (np.concatenate(each) for each in zip(*blocks, strict=True))
        allowed = np.isfinite(cost)
        capacity = np.minimum(capacity[allowed], problem.trips + 1).astype(np.int64)
        return Graph(tail[allowed], head[allowed], cost[allowed], capacity, supply, problem.unit)


def bound_over(problem: Problem, fleets: range) -> float:
    """Return a bound on the cost with any of these fleets. A flow's cost is convex in its fleet.

    The range must lead away from a fleet for which there is a flow.
    """
    least = math.inf
    for buses in fleets:
        if (bound := Relaxation(problem, buses).bound) >= least or math.isinf(bound):
            break
        least = bound
    return least
