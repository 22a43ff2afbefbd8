"""The fewest buses alone, by maximum flow. It reaches timetables that a minimum-cost flow can't.

Each link saves a bus, so the fewest buses make the most links: a maximum flow from the trips' ends
to their starts. Only empty runs to near places are tried at first. The minimum cut is then tested
against all pairs of places, and those that cross it are added. A cut that none crosses holds for the
whole network, and so proves the floor.
"""

from itertools import pairwise

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from vsp_core.model.arrays import Bools, Ints
from vsp_core.model.connections import Connections
from vsp_core.runtime.budget import Budget
from vsp_core.solver.network.network import Chain
from vsp_core.solver.network.runs import Runs
from vsp_core.solver.network.time_space import time_space_network
from vsp_core.solver.params import FlowParams


class MaximumFlow:
    """Depots, and the rules on whole duties, are left aside."""

    def __init__(self, connections: Connections, params: FlowParams, budget: Budget) -> None:
        self.connections = connections = connections.priced_by(np.zeros_like(connections.driving))
        self.floor = _most_under_way(connections)
        """A proven floor for the fleet."""
        runs, places = Runs.of(connections), connections.places
        seconds = connections.run_seconds[:places, :places]
        pairs = np.eye(places, dtype=bool) | _nearest(
            seconds, np.isfinite(seconds), params.nearest_places
        )
        self.chains: list[Chain] = [[trip] for trip in range(connections.trips)]
        while True:
            self.network = time_space_network(connections.limited_to(pairs), runs)
            self.chains, is_before_cut = self._augmented(self.chains)
            crossing = self._crossing(is_before_cut) & ~pairs
            # Trips that tie in time were run in one order only, and another might save a bus.
            if not crossing.any() and not self.network.has_choices:
                self.floor = len(self.chains)
            if not crossing.any() or not budget.seconds_left:
                return
            pairs |= _nearest(seconds, crossing, params.nearest_places)

    def joined(self, chains: list[Chain]) -> list[Chain]:
        """Return as few chains as the network allows, changing these only along augmenting paths."""
        return self._augmented(chains)[0]

    def _augmented(self, chains: list[Chain]) -> tuple[list[Chain], Bools]:
        """Return the new chains, and the nodes on the source's side of a minimum cut."""
        network, runs = self.network, self.network.usual_run
        start, end = network.run_tail[runs], network.run_head[runs]
        links = np.array([link for chain in chains for link in pairwise(chain)], np.int64).reshape(
            -1, 2
        )
        link_tail, link_head = end[links[:, 0]], start[links[:, 1]]
        first, last = start[[c[0] for c in chains]], end[[c[-1] for c in chains]]
        source, sink = network.nodes, network.nodes + 1

        solver = SimpleMaxFlow()

        def add(tail: Ints | int, head: Ints | int, capacity: int) -> Ints:
            return solver.add_arcs_with_capacity(*np.broadcast_arrays(tail, head, capacity))

        arcs, undoing = add(network.tail, network.head, len(runs)), add(link_head, link_tail, 1)
        add(source, last, 1)
        taken_over = add(first, sink, 1)
        if (status := solver.solve(source, sink)) != solver.OPTIMAL:
            raise ArithmeticError(f"maximum flow ended with {status}")
        is_before_cut = np.zeros(sink + 1, bool)
        is_before_cut[solver.get_source_side_min_cut()] = True

        flow = np.r_[solver.flows(arcs), 1 - solver.flows(undoing)]
        starting = first[solver.flows(taken_over) == 0]
        return network.with_arcs(link_tail, link_head).chains(starting, flow, runs), is_before_cut

    def _crossing(self, is_before_cut: Bools) -> Bools:
        """Return the pairs of places whose empty run could link a trip before the cut to one after."""
        connections, network = self.connections, self.network
        places, runs = connections.places, network.usual_run
        crossing = np.zeros((places, places), bool)
        for pool in np.unique(connections.homes.trip_pool):
            is_of_pool = connections.homes.trip_pool == pool
            before = np.flatnonzero(is_of_pool & is_before_cut[network.run_head[runs]])
            after = np.flatnonzero(is_of_pool & ~is_before_cut[network.run_tail[runs]])
            earliest, latest = np.full(places, np.inf), np.full(places, -np.inf)
            np.minimum.at(earliest, connections.destination[before], connections.ready[before])
            np.maximum.at(latest, connections.origin[after], connections.departure[after])
            crossing |= earliest[:, None] + connections.run_seconds[:places, :places] <= latest
        return crossing


def _nearest(seconds: np.ndarray, among: Bools, count: int) -> Bools:
    """Return, of these pairs, each place's few shortest."""
    nearest, chosen = (
        np.where(among, seconds, np.inf).argsort(axis=1, kind="stable"),
        np.zeros_like(among),
    )
    np.put_along_axis(chosen, nearest[:, :count], True, axis=1)
    return chosen & among


def _most_under_way(connections: Connections) -> int:
    departures, ready = (
        np.sort(t[: connections.trips]) for t in (connections.departure, connections.ready)
    )
    started, finished = np.arange(1, len(ready) + 1), ready.searchsorted(departures, "right")
    return max(1, int((started - finished).max()))
