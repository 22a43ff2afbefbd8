"""The largest set of trips of which no bus can run two."""

import numpy as np

from vsp_core.model.connections import Connections
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.weights import Weights, weights_for
from vsp_core.solver.flow.min_cost_flow import MinCostFlow
from vsp_core.solver.instance.problem import Problem


def maximum_antichain(timetable: Timetable, settings: Settings) -> tuple[Trip, ...]:
    """By Dilworth's theorem, they cross the tightest cut of a flow in which trips may be run twice."""
    free = Weights(park=weights_for(timetable, settings).park)
    network = Problem.of(Connections(timetable, settings, free)).network
    starts, ends = network.loosest_ends
    source, sink = network.nodes, network.nodes + 1
    first, last = np.unique(starts), np.unique(ends)
    tail = np.r_[network.tail, network.run_tail, np.full_like(first, source), last, sink]
    head = np.r_[network.head, network.run_head, first, np.full_like(last, sink), source]
    is_bus = np.arange(len(tail)) == len(tail) - 1
    supply = np.bincount(ends, minlength=sink + 1) - np.bincount(starts, minlength=sink + 1)
    graph = MinCostFlow(tail, head, 1.0 * is_bus, np.full(len(tail), len(starts) + 1), supply, 1)
    later = graph.rerouted_from(np.array([sink]), ~is_bus)
    crossing = np.flatnonzero(later[ends] & ~later[starts])
    return tuple(timetable.trips[at] for at in crossing) or timetable.trips[:1]
