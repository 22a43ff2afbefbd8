"""Judge, before building it, whether a network can be solved within the time limit.

A flow can't be interrupted. The judgement is by size and not by the clock, so that it repeats.
"""

import numpy as np

from vsp_core.model.arrays import Ints
from vsp_core.model.connections import Connections

_MOST_ARCS = 12e6
"""About 2 GB."""
_SHARE_OF_LIMIT, _ALWAYS_SECONDS = 0.4, 1.0
_SMALLEST_PART = 400


def fits(connections: Connections) -> bool:
    return _likely_seconds(connections, np.arange(connections.trips)) <= _allowance(connections)


def parts(connections: Connections) -> list[Ints]:
    """Halve the trips by where they run, again and again, until the parts can all be solved in time."""
    found = [np.random.default_rng(0).permutation(connections.trips)]
    while (
        sum(_likely_seconds(connections, part) for part in found) > _allowance(connections)
        and len(found[0]) > _SMALLEST_PART
    ):
        found = [half for part in found for half in _halves(connections, part)]
    return found


def _allowance(connections: Connections) -> float:
    return max(_ALWAYS_SECONDS, _SHARE_OF_LIMIT * connections.settings.time_limit)


def _likely_seconds(connections: Connections, trips: Ints) -> float:
    """Fitted on a slow computer."""

    def distinct(*columns: np.ndarray) -> int:
        # Irrational factors give each combination a number of its own.
        return len(np.unique(sum(column[trips] * np.pi**at for at, column in enumerate(columns))))

    level = connections.level * bool(connections.weights.route_change)
    arrivals, own_arrivals = (
        distinct(connections.destination, connections.ready),
        distinct(connections.destination, connections.ready, level),
    )
    if connections.greatest_change == 1:
        arcs = 0.35 * arrivals * distinct(connections.origin)
    else:
        arcs = 0.35 * own_arrivals * distinct(connections.origin, level)
    arcs *= np.isfinite(connections.move_seconds[connections.destination[trips[:50]]]).mean()
    nodes = 2 * (own_arrivals + arrivals * bool(connections.weights.route_change))
    return np.inf if arcs > _MOST_ARCS else float(1.5 * (nodes / 40_000) ** 1.7 + arcs / 300_000)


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
