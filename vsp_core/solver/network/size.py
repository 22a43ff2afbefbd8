"""Judge, before building it, whether a network can be solved within the time limit.

A flow can't be interrupted. The judgement is by size and not by the clock, so that it repeats.
"""

import numpy as np

from vsp_core.model.arrays import Ints
from vsp_core.model.connections import Connections
from vsp_core.solver.params import FlowParams


def fits(connections: Connections, params: FlowParams) -> bool:
    every = np.arange(connections.trips)
    return _likely_seconds(connections, every, params) <= _allowance(connections, params)


def parts(connections: Connections, params: FlowParams) -> list[Ints]:
    """Halve the trips by where they run, again and again, until the parts can all be solved in time."""
    found = [np.random.default_rng(0).permutation(connections.trips)]
    while len(found[0]) > params.smallest_part:
        seconds = sum(_likely_seconds(connections, part, params) for part in found)
        if seconds <= _allowance(connections, params):
            break
        found = [half for part in found for half in _halves(connections, part)]
    return found


def _allowance(connections: Connections, params: FlowParams) -> float:
    return max(params.always_seconds, params.share_of_time_limit * connections.settings.time_limit)


def _likely_seconds(connections: Connections, trips: Ints, params: FlowParams) -> float:
    """Fitted to OR-Tools on a slow computer, so it holds where the accelerator is missing too."""

    def distinct(*columns: np.ndarray) -> int:
        # Irrational factors give each combination a number of its own.
        return len(np.unique(sum(column[trips] * np.pi**at for at, column in enumerate(columns))))

    level = connections.level * bool(connections.weights.route_change)
    arrivals, own_arrivals = (
        distinct(connections.destination, connections.ready),
        distinct(connections.destination, connections.ready, level),
    )
    if not connections.has_grades:
        arcs = 0.35 * arrivals * distinct(connections.origin)
    else:
        arcs = 0.35 * own_arrivals * distinct(connections.origin, level)
    arcs *= np.isfinite(connections.run_seconds[connections.destination[trips[:50]]]).mean()
    nodes = 2 * (own_arrivals + arrivals * bool(connections.weights.route_change))
    if (
        connections.weights.park is not None
        or connections.weights.delay
        or connections.special.are_any
    ):
        # Each way of waiting has lines of its own, but those at a depot have few arcs.
        ways = 1 + (connections.weights.park is not None) * max(1, len(connections.parking_depots))
        nodes, arcs = (
            2 * len(trips) + ways * nodes,
            arcs * min(ways, 2) + _explicit_arcs(connections, trips),
        )
    return (
        np.inf if arcs > params.most_arcs else float(1.5 * (nodes / 40_000) ** 1.7 + arcs / 300_000)
    )


def _explicit_arcs(connections: Connections, trips: Ints) -> float:
    """About half of the trips that leave while a trip's delay lasts can be reached from it."""
    if not connections.weights.delay:
        return 0
    departures, arrival = np.sort(connections.departure[trips]), connections.arrival[trips]
    lasts = arrival + connections.knock_on.horizon[trips]
    return 0.5 * float((departures.searchsorted(lasts) - departures.searchsorted(arrival)).sum())


def _halves(connections: Connections, trips: Ints) -> list[Ints]:
    """Sort the trips along the line between two places that are far apart, keeping routes together."""
    apart = np.minimum(connections.timetable.deadheads.seconds, 1e6)
    origin, destination = connections.origin[trips], connections.destination[trips]
    one = origin[apart[origin[0], origin].argmax()]
    other = origin[apart[one, origin].argmax()]
    along = apart[one] - apart[other]
    return np.array_split(
        trips[np.lexsort((connections.level[trips], along[origin] + along[destination]))], 2
    )
