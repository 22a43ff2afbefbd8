"""The least that any duty must add to a trip, to come from a depot and get back to one."""

import numpy as np

from vsp_core.model.arrays import Floats
from vsp_core.model.connections import Connections


def least_with_pulls(connections: Connections, runs: Floats, trips: Floats) -> Floats:
    """Return a floor for the length of a duty with each trip, given the length of every run.

    The way from the depot may be shorter by other trips than direct, so any path is allowed.
    """
    from scipy.sparse import csgraph

    origin, destination = (
        connections.origin[: connections.trips],
        connections.destination[: connections.trips],
    )
    lengths = np.where(np.isfinite(connections.run_seconds), runs, np.inf)
    np.minimum.at(lengths, (origin, destination), trips)
    graph = csgraph.csgraph_from_dense(lengths, null_value=np.inf)
    depots = np.arange(connections.places, len(lengths))
    out = csgraph.dijkstra(graph, indices=depots, min_only=True)
    back = csgraph.dijkstra(graph.T, indices=depots, min_only=True)
    # A trip that no depot can serve is another fault, which is named elsewhere.
    return trips + np.nan_to_num(out[origin] + back[destination], posinf=0)
