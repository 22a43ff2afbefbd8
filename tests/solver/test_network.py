"""The network's one promise: the cheapest path between two trips costs what their connection does."""

from dataclasses import replace
from random import Random

import numpy as np
from hypothesis import given
from scipy.sparse import csgraph

from tests.strategies import (
    random_settings,
    random_timetable,
    seeds,
    with_random_links,
    with_random_today,
)
from vsp_core.model.connections import Connections
from vsp_core.model.weights import weights_for
from vsp_core.solver.network.network import Network
from vsp_core.solver.network.runs import Runs
from vsp_core.solver.network.time_space import time_space_network


def path_costs(network):
    arcs = np.full((network.nodes, network.nodes), np.inf)
    np.minimum.at(arcs, (network.tail, network.head), network.cost.clip(0))
    paths = csgraph.dijkstra(csgraph.csgraph_from_dense(arcs, null_value=np.inf))
    return paths[np.ix_(network.run_head, network.run_tail)]


@given(seed=seeds)
def test_paths_cost_what_connections_do(seed):
    random = Random(seed)
    timetable = random_timetable(random, 25, types=seed % 4 == 0)
    lasting = tuple(replace(trip, arrival=trip.arrival + 60) for trip in timetable.trips)
    timetable = with_random_today(random, replace(timetable, trips=lasting))
    timetable = with_random_links(random, timetable) if seed % 2 else timetable
    settings = random_settings(random, ["max_deadhead"] * (seed % 5 == 0))
    weights = replace(
        weights_for(timetable, settings),
        park=random.choice([None, None, 0, 25]),
        delay=random.choice([0, 0, 30]),
        lost_link=random.choice([0, 0, 12]),
        empty_km=random.choice([0, 3.3]),
    )
    connections = Connections(timetable, settings, weights)
    network, trips = (
        time_space_network(connections, Runs.of(connections)),
        np.arange(connections.trips),
    )
    assert (network.tail < network.head).all()
    np.testing.assert_allclose(
        path_costs(network), connections.cost(trips[:, None], trips), atol=1e-6
    )


def test_the_bus_that_has_waited_longest_leaves_first():
    # Trips 0 and 1 end at nodes 2 and 3 of one line. Trips 2 and 3 leave it at nodes 4 and 5.
    arrays = [2, 3, 4], [3, 4, 5], [0, 0, 0], [0, 1, 2, 3], [0, 1, 4, 5], [2, 3, 6, 7], [0, 1, 2, 3]
    network = Network(8, *map(np.array, arrays))
    assert network.chains(np.array([0, 1]), np.array([1, 2, 1]), np.arange(4)) == [[0, 2], [1, 3]]
