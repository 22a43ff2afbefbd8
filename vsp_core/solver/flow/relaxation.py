"""The schedule as one flow. It is exact with one home; with more, a bus may end at another depot."""

import copy
import math
import time
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.flow.min_cost_flow import MinCostFlow
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.network.network import Chain


class _Fleet(NamedTuple):
    """The cheapest flow when each bus costs a surcharge, in units."""

    surcharge: int
    cost: float
    """Without the surcharge."""
    by_gate: Ints

    @property
    def buses(self) -> int:
        return int(self.by_gate.sum())


_LARGE = 10_000
"""Nodes."""
_FLEETS_SEEN: WeakKeyDictionary[Problem, list[_Fleet]] = WeakKeyDictionary()


class FlowRelaxation:
    """The cheapest flow, of exactly `buses` buses if that is given.

    A flow can fix the fleet or give each depot its buses back, but not both. So with several
    gates, the fleet is steered by a surcharge on each bus, which is then taken off the bound.
    """

    def __init__(self, problem: Problem, buses: int | None = None) -> None:
        self.problem, self.buses, began = problem, buses, time.monotonic()
        network, homes = problem.network, problem.homes
        # Each pool has a gate out of each depot, and a gate into it.
        shape = len(homes.capacity), homes.kind_pool.max() + 1
        self.gate_out = network.nodes + np.arange(np.prod(shape)).reshape(shape)
        self.gate_in = self.gate_out + self.gate_out.size
        self._by_gate: Ints | None = None
        self._refund = 0.0
        if buses is None:
            self._loosest = self._free_fleet()
        elif self.gate_out.size == 1:
            self._by_gate = np.full(shape, buses)
            self._loosest = self._graph(*network.loosest_ends, self._by_gate)
        else:
            self._loosest = self._steer(buses)
        self.bound = self._loosest.least_cost - self._refund
        """Infinite if no schedule exists."""
        self.seconds = time.monotonic() - began

    @cached_property
    def potentials(self) -> Floats:
        return self._loosest.potentials()

    @cached_property
    def fewest(self) -> int:
        """A proven floor for the fleet. Ask only if there is a flow."""
        if self.buses is not None:
            return self.buses
        if (buses := self._proven_fewest(self._loosest)) is None:
            buses = round(FlowRelaxation(self.problem.counting_buses()).bound)
        return max(1, buses)

    def without_rules(self) -> "FlowRelaxation":
        """Return the same flow, which never knew of the rules on duties."""
        relaxation = copy.copy(self)
        relaxation.problem = replace(self.problem, rules=())
        return relaxation

    def chains(self) -> list[Chain] | None:
        network, graph = self.problem.network, self._loosest
        runs = network.usual_run
        if math.isinf(self.bound):
            return None
        if network.has_choices or (self.buses and self.gate_out.size > 1):
            graph = self._graph(network.run_tail[runs], network.run_head[runs], self._by_gate)
        if graph.flow is None:
            return None
        pull_outs = (graph.tail >= network.nodes) & (graph.head < network.nodes)
        starting = np.repeat(graph.head[pull_outs], graph.flow[pull_outs])
        return network.chains(starting, graph.flow[: len(network.tail)], runs)

    def _proven_fewest(self, graph: MinCostFlow) -> int | None:
        """To save a bus, some bus that now pulls in must take over from one that now pulls out."""
        assert graph.flow is not None
        is_bus = np.arange(len(graph.tail)) >= len(graph.tail) - self.gate_out.size
        if graph.rerouted_from(self.gate_in.ravel(), ~is_bus)[self.gate_out].any():
            return None
        return int(graph.flow[is_bus].sum())

    def _free_fleet(self) -> MinCostFlow:
        """A huge β doubles the time of a large flow. If a modest one gives the fewest buses, it will do."""
        problem, ends = self.problem, self.problem.network.loosest_ends
        discount = (problem.home_cost.min() - 3 * self._dearest_arc) // problem.unit * problem.unit
        if (
            problem.network.nodes > _LARGE
            and discount > 100 * self._dearest_arc > 0
            and not np.ptp(problem.home_cost)
        ):
            graph = self._graph(*ends, None, -discount)
            if graph.flow is None:
                return graph
            if (buses := self._proven_fewest(graph)) is not None:
                self._refund = -discount * buses
                return graph
        return self._graph(*ends, None)

    @cached_property
    def _dearest_arc(self) -> float:
        amounts = self.problem.network.cost, self.problem.pull_out, self.problem.pull_in
        return float(sum(each.max(initial=0, where=np.isfinite(each)) for each in amounts))

    def _steer(self, buses: int) -> MinCostFlow:
        """Return the flow at the surcharge that gives the best bound, and share out the fleet."""
        problem, unit = self.problem, self.problem.unit
        seen = _FLEETS_SEEN.setdefault(problem, [])

        @cache
        def flow_at(surcharge: int) -> MinCostFlow:
            graph = self._graph(*problem.network.loosest_ends, None, surcharge * unit)
            if graph.flow is not None:
                by_gate = graph.flow[-self.gate_out.size :].reshape(self.gate_out.shape)
                cost = graph.least_cost - surcharge * unit * by_gate.sum()
                seen.append(_Fleet(surcharge, cost, by_gate))
            return graph

        if not seen:
            # No bus can be worth more than the dearest arc for every node.
            dearest = self._dearest_arc + np.ptp(problem.home_cost)
            extreme, free = (
                int((dearest / unit + 1) * problem.network.nodes),
                -round(problem.home_cost.min() / unit),
            )
            flow_at(free + extreme)
            flow_at(free - extreme)
        fewer = max(
            (f for f in seen if f.buses <= buses),
            key=lambda f: (f.buses, -f.surcharge),
            default=None,
        )
        more = min(
            (f for f in seen if f.buses >= buses),
            key=lambda f: (f.buses, -f.surcharge),
            default=None,
        )
        if fewer is None or more is None:
            self._refund = -math.inf
            return flow_at(0)
        while fewer.buses < buses < more.buses and fewer.surcharge - more.surcharge > 1:
            chord = (fewer.cost - more.cost) / (more.buses - fewer.buses) / unit
            flow_at(min(max(round(chord), more.surcharge + 1), fewer.surcharge - 1))
            fewer, more = (seen[-1], more) if seen[-1].buses <= buses else (fewer, seen[-1])

        share = (buses - fewer.buses) / max(1, more.buses - fewer.buses)
        wanted = np.cumsum(fewer.by_gate + share * (more.by_gate - fewer.by_gate))
        self._by_gate = np.diff(np.floor(wanted + 0.5).astype(np.int64), prepend=0).reshape(
            self.gate_out.shape
        )
        best = max(fewer, more, key=lambda f: f.cost + f.surcharge * unit * (f.buses - buses))
        self._refund = best.surcharge * unit * buses
        return flow_at(best.surcharge)

    def _graph(
        self, starts: Ints, ends: Ints, by_gate: Ints | None, surcharge: float = 0
    ) -> MinCostFlow:
        """Each trip takes a bus at its start node, and gives it back at its end node."""
        problem, network, homes = self.problem, self.problem.network, self.problem.homes
        size = int(self.gate_in.max()) + 1
        pools = self.gate_out.shape[1]
        pool_cost, pool_size = np.full(pools, np.inf), np.zeros(pools)
        np.minimum.at(pool_cost, homes.kind_pool, problem.bus_cost * homes.cost_factor)
        np.add.at(pool_size, homes.kind_pool, homes.available)
        room = np.minimum.outer(homes.capacity, pool_size)

        start_nodes, first, starting = np.unique(starts, return_index=True, return_counts=True)
        end_nodes, last, ending = np.unique(ends, return_index=True, return_counts=True)
        # Where pull runs differ by trip, a bus must not wait on its line for a cheaper one.
        most_out, most_in = (starting, ending) if problem.charges_pulls else (np.inf, np.inf)
        leaving, entering = (
            self.gate_out[:, homes.trip_pool[first]],
            self.gate_in[:, homes.trip_pool[last]],
        )
        parts: list[tuple[ArrayLike, ...]] = [
            (network.tail, network.head, network.cost, np.inf),
            (leaving, start_nodes, problem.pull_out[:, first], most_out),
            (end_nodes, entering, problem.pull_in[:, last], most_in),
        ]
        supply = np.bincount(ends, minlength=size) - np.bincount(starts, minlength=size)
        if by_gate is None:
            parts.append((self.gate_in, self.gate_out, pool_cost + surcharge, room))
        else:
            parts.append((self.gate_in + self.gate_in.size, self.gate_out, pool_cost, room))
            supply = np.r_[supply, by_gate.ravel()]
            supply[self.gate_in] = -by_gate

        blocks = [[column.ravel() for column in np.broadcast_arrays(*part)] for part in parts]
        tail, head, cost, capacity = (np.concatenate(each) for each in zip(*blocks, strict=True))
        allowed = np.isfinite(cost)
        capacity = np.minimum(capacity[allowed], problem.trips + 1).astype(np.int64)
        return MinCostFlow(
            tail[allowed], head[allowed], cost[allowed], capacity, supply, problem.unit
        )


def bound_over(problem: Problem, fleets: range) -> float:
    """Return a bound on the cost with any of these fleets. A flow's cost is convex in its fleet.

    The range must lead away from a fleet for which there is a flow.
    """
    least = math.inf
    for buses in fleets:
        if (bound := FlowRelaxation(problem, buses).bound) >= least or math.isinf(bound):
            break
        least = bound
    return least
