"""The schedule as one flow. It is exact with one home; with more, a bus may end at another depot."""

import copy
import math
import time
from dataclasses import replace
from functools import cached_property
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
        self._refund, self._is_between_flows = 0.0, False
        if buses is None:
            self._loosest = self._graph(*network.loosest_ends, None)
        elif self.gate_out.size == 1:
            self._loosest = self._through_one_gate(buses)
        else:
            self._loosest = self._steer(buses)
        self.bound = self._loosest.least_cost - self._refund
        """Infinite if no schedule exists."""
        self.seconds = time.monotonic() - began

    @cached_property
    def potentials(self) -> Floats:
        return self._loosest.potentials()

    @property
    def fleet(self) -> int | None:
        """The buses in the flow, or None if there is no flow."""
        if self._loosest.flow is None or math.isinf(self.bound):
            return None
        return self.buses or max(1, int(self._loosest.flow[-self.gate_out.size :].sum()))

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
        if network.has_choices or self._is_between_flows:
            if self._by_gate is not None and (self._by_gate > self._gates[1]).any():
                return None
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

    @cached_property
    def _dearest_arc(self) -> float:
        amounts = self.problem.network.cost, self.problem.pull_out, self.problem.pull_in
        return float(sum(each.max(initial=0, where=np.isfinite(each)) for each in amounts))

    @cached_property
    def _gates(self) -> tuple[Floats, Floats]:
        """The least that a bus of each pool costs, and the most buses that each gate can send."""
        homes, pools = self.problem.homes, self.gate_out.shape[1]
        cost, size = np.full(pools, np.inf), np.zeros(pools)
        np.minimum.at(cost, homes.kind_pool, self.problem.bus_cost * homes.cost_factor)
        np.add.at(size, homes.kind_pool, homes.available)
        return cost, np.minimum.outer(homes.capacity, size)

    def _through_one_gate(self, buses: int) -> MinCostFlow:
        """If buses are free, the flow nearly always takes all that it may. That restarts quickest."""
        (bus_cost, room), ends = self._gates, self.problem.network.loosest_ends
        self._by_gate = np.full((1, 1), buses)
        self._refund = -bus_cost.item() * buses if buses <= room.item() else -math.inf
        graph = self._graph(*ends, None, -bus_cost.item(), most=buses)
        if graph.flow is None or graph.flow[-1] == buses:
            return graph
        return self._graph(*ends, self._by_gate)

    def _steer(self, buses: int) -> MinCostFlow:
        """Return the flow at the surcharge that gives the best bound, and share out the fleet.

        This is a Lagrangian relaxation of the fleet's size, so every surcharge gives a true bound.
        """
        problem, unit = self.problem, self.problem.unit
        seen = _FLEETS_SEEN.setdefault(problem, [])

        def flow_at(surcharge: int) -> MinCostFlow:
            graph = self._graph(*problem.network.loosest_ends, None, surcharge * unit)
            if graph.flow is not None:
                by_gate = graph.flow[-self.gate_out.size :].reshape(self.gate_out.shape)
                cost = graph.least_cost - surcharge * unit * by_gate.sum()
                seen.append(_Fleet(surcharge, cost, by_gate))
            return graph

        # No bus can be worth more than the dearest arc for every node.
        extreme = int(
            ((self._dearest_arc + np.ptp(problem.home_cost)) / unit + 1) * problem.network.nodes
        )
        free = -round(problem.home_cost.min() / unit)
        for surcharge in free + extreme, free, free - extreme:
            is_bracketed = any(each.buses >= buses for each in seen)
            if not is_bracketed and all(each.surcharge != surcharge for each in seen):
                flow_at(surcharge)
        by_size = sorted(seen, key=lambda each: (each.buses, -each.surcharge))
        fewer = next((each for each in reversed(by_size) if each.buses <= buses), None)
        more = next((each for each in by_size if each.buses >= buses), None)
        if fewer is None or more is None:
            self._refund = -math.inf
            return flow_at(0)

        # Cut along the chord between the two, until that finds no fleet between them.
        while fewer.buses < buses < more.buses:
            chord = (fewer.cost - more.cost) / (more.buses - fewer.buses)
            graph, latest = flow_at(round(chord / unit)), seen[-1]
            if not fewer.buses < latest.buses < more.buses:
                break
            fewer, more = (latest, more) if latest.buses <= buses else (fewer, latest)
        else:
            graph, latest = flow_at((fewer if fewer.buses == buses else more).surcharge), seen[-1]

        share = (buses - fewer.buses) / max(1, more.buses - fewer.buses)
        wanted = np.cumsum(fewer.by_gate + share * (more.by_gate - fewer.by_gate))
        by_gate = np.diff(np.floor(wanted + 0.5).astype(np.int64), prepend=0)
        self._by_gate = by_gate.reshape(self.gate_out.shape)
        self._refund, self._is_between_flows = (
            latest.surcharge * unit * buses,
            latest.buses != buses,
        )
        return graph

    def _graph(
        self,
        starts: Ints,
        ends: Ints,
        by_gate: Ints | None,
        surcharge: float = 0,
        most: float = math.inf,
    ) -> MinCostFlow:
        """Each trip takes a bus at its start node, and gives it back at its end node.

        A fleet that is given is supplied at the gates, free of cost. The arcs are the same either
        way, so that the simplex can restart.
        """
        problem, network, homes = self.problem, self.problem.network, self.problem.homes
        size = int(self.gate_in.max()) + 1
        start_nodes, first = np.unique(starts, return_index=True)
        end_nodes, last = np.unique(ends, return_index=True)
        leaving = self.gate_out[:, homes.trip_pool[first]]
        entering = self.gate_in[:, homes.trip_pool[last]]
        bus_cost, room = self._gates
        supply = np.bincount(ends, minlength=size) - np.bincount(starts, minlength=size)
        if by_gate is not None:
            supply[self.gate_out], supply[self.gate_in], room = by_gate, -by_gate, np.zeros(1)

        parts: list[tuple[ArrayLike, ...]] = [
            (leaving, start_nodes, problem.pull_out[:, first], np.inf),
            (end_nodes, entering, problem.pull_in[:, last], np.inf),
            (self.gate_in, self.gate_out, bus_cost + surcharge, np.minimum(room, most)),
        ]
        blocks = [[column.ravel() for column in np.broadcast_arrays(*part)] for part in parts]
        tail, head, cost, capacity = (np.concatenate(each) for each in zip(*blocks, strict=True))
        allowed, no_limit = np.isfinite(cost), problem.trips + 1
        capacity = np.minimum(capacity[allowed], no_limit).astype(np.int64)
        return MinCostFlow(
            np.concatenate([network.tail, tail[allowed]]),
            np.concatenate([network.head, head[allowed]]),
            np.concatenate([network.cost, cost[allowed]]),
            np.concatenate([np.full(len(network.tail), no_limit), capacity]),
            supply,
            problem.unit,
            problem.simplex,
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
