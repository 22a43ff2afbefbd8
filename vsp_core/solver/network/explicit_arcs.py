"""Find the connections that waiting lines would price wrongly, and so need arcs of their own."""

from collections.abc import Iterator

import numpy as np

from vsp_core.model.arrays import Floats, Ints, batches, ranges
from vsp_core.model.connections import DIRECT, Connections
from vsp_core.solver.network.runs import Runs


def holds(connections: Connections, runs: Runs) -> Ints:
    """Return, by run, the seconds of slack from which waiting lines price all its connections.

    That is its layover, unless its knock-on delay dies away later, or a trip that it is paired with
    by name leaves later. A link of today's needs no hold, as its own arc undercuts the lines.
    """
    hold = runs.ready - runs.arrival
    if connections.weights.delay:
        hold = np.maximum(hold, connections.knock_on.horizon[runs.trip].astype(np.int64))
    before, after = _of_runs(runs, *connections.special.listed)
    np.maximum.at(hold, before, runs.departure[after] - runs.arrival[before] + 1)
    return hold


def explicit_arcs(connections: Connections, runs: Runs, hold: Ints) -> tuple[Ints, Ints, Floats]:
    """Return the two runs and the cost of each named link, and of each with less slack than the hold."""
    special = connections.special
    before, after = _of_runs(runs, *np.unique(np.c_[special.listed, special.todays], axis=1))
    found = [(before, after, _costs(connections, runs, before, after))]
    named = before * len(hold) + after
    for before, after in _within_hold(connections, runs, hold):
        is_new = ~np.isin(before * len(hold) + after, named)
        before, after = before[is_new], after[is_new]
        found.append((before, after, _costs(connections, runs, before, after)))
    before, after, cost = (np.concatenate(column) for column in zip(*found, strict=True))
    allowed = np.isfinite(cost)
    return before[allowed], after[allowed], cost[allowed]


def _costs(connections: Connections, runs: Runs, before: Ints, after: Ints) -> Floats:
    gap = 1.0 * (runs.departure[after] - runs.arrival[before])
    cost = connections.cost(runs.trip[before], runs.trip[after], gap)
    is_in_order = runs.end_moment[before] <= runs.start_moment[after]
    return np.where(is_in_order & (runs.trip[before] != runs.trip[after]), cost, np.inf)


def _within_hold(connections: Connections, runs: Runs, hold: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Yield, in batches, the pairs of runs whose cheapest way leaves less slack than the hold."""
    layover, has_free_end = runs.ready - runs.arrival, connections.special.has_free_end[runs.trip]
    held = np.flatnonzero((hold > layover) & has_free_end)
    origin = connections.origin[runs.trip]
    places, example = np.unique(origin, return_index=True)
    span = int(runs.departure.max()) + 1
    by_place_and_time = np.lexsort((runs.departure, origin))
    keys = (origin * span + runs.departure)[by_place_and_time]

    for some in batches(held, np.full(len(held), len(places))):
        ends = runs.trip[some, None], runs.trip[example]
        ways = (DIRECT, *connections.parking_depots)
        seconds = np.array([connections.along(connections.run_seconds, *ends, via) for via in ways])
        quickest = seconds.min(axis=0)
        slowest = seconds.max(axis=0, initial=0, where=np.isfinite(seconds))
        opens, closes = (
            runs.ready[some, None] + quickest,
            (runs.arrival + hold)[some, None] + slowest,
        )
        first, stop = (
            keys.searchsorted(places * span + time.clip(0, span)) for time in (opens, closes)
        )
        count = np.maximum(stop - first, 0)
        for rows in batches(np.arange(len(some)), count.sum(axis=1)):
            before = np.repeat(some[rows], count[rows].sum(axis=1))
            after = by_place_and_time[ranges(first[rows].ravel(), count[rows].ravel())]
            trips, gap = (
                (runs.trip[before], runs.trip[after]),
                runs.departure[after] - runs.arrival[before],
            )
            via = connections.cheapest_way(*trips, 1.0 * gap)
            is_short = gap - connections.along(connections.driving, *trips, via) < hold[before]
            yield before[is_short], after[is_short]


def _of_runs(runs: Runs, before: Ints, after: Ints) -> tuple[Ints, Ints]:
    """Return each pair of runs of these pairs of trips."""
    count = np.bincount(runs.trip)
    first = np.cumsum(count) - count
    before_run, after = ranges(first[before], count[before]), np.repeat(after, count[before])
    return np.repeat(before_run, count[after]), ranges(first[after], count[after])
