"""Shortest paths with resources, by labels. These loops are compiled.

A label is a row of values, all of which are better when lower: its cost, its cost if every km that
it lacks stays lacking, and each rule's level. A whole duty costs the greater of the first two.
"""

from typing import NamedTuple

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints
from vsp_core.solver.columns.compiled import compiled, inner
from vsp_core.solver.columns.front import Front, new_front, offer

COST, SHORT, LEVELS = 0, 1, 2
ROUNDING = 1e-9
_STALE_AFTER, _TRY_EVERY = 6, 4


class Graph(NamedTuple):
    """Arcs in order of their heads."""

    first_arc: Ints
    tail: Ints
    trip: Ints
    """-1 for none."""
    add: Floats
    """By arc and value. So are `floor` and `most`."""
    floor: Floats
    most: Floats
    lowest: Floats
    """By node and value: below this, a level gains nothing. For SHORT, it is counted from COST."""
    highest: Floats
    """Above this, no duty can be completed; or, for SHORT, the rest is sure to be paid."""
    unused_for: Ints
    """By arc: the passes since it gave a label. A search for duties tries a stale arc only now and then."""


class Labels(NamedTuple):
    first: Ints
    """By node. Its labels are in order of cost."""
    values: Floats
    parent: Ints
    arc: Ints
    work: int
    """The comparisons that it took to find them."""


@compiled
def level_ranges(
    first_arc: Ints, tail: Ints, add: Floats, floor: Floats, most: Floats
) -> tuple[Floats, Floats]:
    """Return the least and the greatest level at each node. Passing a limit counts as infinite."""
    nodes, size = len(first_arc) - 1, add.shape[1]
    least, greatest = np.full((nodes, size), np.inf), np.full((nodes, size), -np.inf)
    for at in range(size):
        least[0, at] = greatest[0, at] = 0.0
    for node in range(1, nodes):
        for arc in range(first_arc[node], first_arc[node + 1]):
            for at in range(size):
                low, high = least[tail[arc], at], min(greatest[tail[arc], at], most[arc, at])
                if low <= high:
                    least[node, at] = min(least[node, at], max(low + add[arc, at], floor[arc, at]))
                    greatest[node, at] = max(
                        greatest[node, at], high + add[arc, at], floor[arc, at]
                    )
    return least, greatest


@compiled
def label(
    graph: Graph,
    duals: Floats,
    per_cell: Floats,
    for_bound: bool,
    so_far: Labels,
    stop: int,
    back: Labels,
    limit: float,
    most_work: float,
) -> Labels:
    """Go on labelling up to a node. `duals` has a last 0, for arcs without a trip.

    Where there are labels from the other end, one that they can't complete below `limit` is dropped.
    If the work passes `most_work`, the labels are incomplete.
    """
    nodes, size, work = len(graph.first_arc) - 1, len(per_cell), so_far.work
    first = _lengthened(so_far.first, stop + 1)
    values = _grown(so_far.values, len(so_far.values))
    parent, arc = _lengthened(so_far.parent, len(values)), _lengthened(so_far.arc, len(values))
    front = new_front(size, 64)
    for node in range(len(so_far.first) - 1, stop):
        mirror = nodes - 1 - node
        is_pruned = mirror < len(back.first) - 1
        if work > most_work or (is_pruned and back.first[mirror] == back.first[mirror + 1]):
            first[node + 1] = first[node]
            continue
        while True:
            count, steps = _gather(graph, node, first, values, duals, per_cell, for_bound, front)
            work += steps
            if count < len(front.parent) - 1:
                break
            front = new_front(size, 2 * len(front.parent))
        kept = first[node]
        if kept + count > len(values):
            values = _grown(values, 2 * (kept + count))
            parent, arc = _lengthened(parent, len(values)), _lengthened(arc, len(values))
        for row in _by_cost(front, count):
            graph.unused_for[front.arc[row]] = 0
            for at in range(size):
                values[kept, at] = front.values[row, at]
            if is_pruned:
                low, high = back.first[mirror], back.first[mirror + 1]
                work += (high - low) // 8
                if _completion(values, kept, back.values, low, high, limit)[1] < 0:
                    continue
            parent[kept], arc[kept] = front.parent[row], front.arc[row]
            kept += 1
        first[node + 1] = kept
    return Labels(first, values, parent, arc, work)


@inner
def _gather(
    graph: Graph,
    node: int,
    first: Ints,
    values: Floats,
    duals: Floats,
    per_cell: Floats,
    for_bound: bool,
    front: Front,
) -> tuple[int, int]:
    """Extend the labels along each arc into a node. Return how many stay, and the work done.

    The front's last row is for the new label. This stops if the others fill up.
    """
    size, count, work, new = len(per_cell), 0, 0, len(front.parent) - 1
    found = front.values
    add, floor, most = graph.add, graph.floor, graph.most
    lowest, highest = graph.lowest, graph.highest
    for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
        tail, dual = graph.tail[arc], duals[graph.trip[arc]]
        if not for_bound:
            graph.unused_for[arc] += 1
            if graph.unused_for[arc] > _STALE_AFTER and (graph.unused_for[arc] + arc) % _TRY_EVERY:
                continue
        if dual == -np.inf:
            continue
        to_cost, to_short = add[arc, COST] - dual, add[arc, SHORT] - dual
        rival, beaten_from = -1, np.inf
        work = work + 1 + (first[tail + 1] - first[tail]) // 16
        for old in range(first[tail], first[tail + 1]):
            # Most arcs are poor, and one rival beats a long run of their labels.
            if values[old, SHORT] >= beaten_from:
                continue
            is_open = True
            for at in range(LEVELS, size):
                level = max(values[old, at] + add[arc, at], floor[arc, at])
                is_open &= values[old, at] <= most[arc, at] and level <= highest[node, at]
                found[new, at] = max(level, lowest[node, at])
            if not is_open:
                continue
            cost, short = values[old, COST] + to_cost, values[old, SHORT] + to_short
            found[new, COST] = max(cost, short - highest[node, SHORT])
            found[new, SHORT] = max(short, cost + lowest[node, SHORT])
            at, work = 0, work + 1
            while rival >= 0 and at < size and found[rival, at] <= found[new, at]:
                at += 1
            if at < size:
                front.parent[new], front.arc[new], work = old, arc, work + 3 + count * size // 128
                count, rival = offer(front, count, per_cell, for_bound)
                if count == new:
                    return count, work
            if rival >= 0 and size == LEVELS:
                beaten_from = found[rival, SHORT] - to_short
    return count, work


@compiled
def _by_cost(front: Front, count: int) -> Ints:
    """Labels come nearly in order, which suits an insertion sort."""
    order = np.arange(count)
    for row in range(count):
        at = row
        while at and front.values[order[at - 1], COST] > front.values[row, COST]:
            order[at], at = order[at - 1], at - 1
        order[at] = row
    return order


@compiled
def best_duties(
    ahead: Labels,
    back: Labels,
    trips_ahead: Ints,
    trips_back: Ints,
    ends: Ints,
    limit: float,
    may_end: Bools,
) -> tuple[Floats, Ints, Ints]:
    """Return the reduced cost of the best duty through each trip, and where in a list its trips start.

    `may_end` is by a duty's first and last trip. If it is empty, any two will do.
    """
    firsts, lasts = _outer_trips(ahead, trips_ahead), _outer_trips(back, trips_back)
    nodes = len(ahead.first) - 1
    costs, starts = np.full(len(ends), np.inf), np.zeros(len(ends) + 1, np.int64)
    trips, count = np.zeros(0, np.int64), 0
    for trip in range(len(ends)):
        head, tail, least, mirror = -1, -1, limit, nodes - 1 - ends[trip]
        low, high = back.first[mirror], back.first[mirror + 1]
        for row in range(ahead.first[ends[trip]], ahead.first[ends[trip] + 1]):
            other = low - 1
            while True:
                cost, other = _completion(ahead.values, row, back.values, other + 1, high, least)
                if other < 0:
                    break
                last = lasts[other] if lasts[other] >= 0 else trips_ahead[ahead.arc[row]]
                if not len(may_end) or may_end[firsts[row], last]:
                    head, tail, least = row, other, cost
        if head >= 0:
            costs[trip] = least
            if count + len(ends) > len(trips):
                trips = _lengthened(trips, 2 * (count + len(ends)))
            count = _follow(ahead, trips_ahead, head, trips, count)
            count = _follow(back, trips_back, tail, trips, count)
        starts[trip + 1] = count
    return costs, starts, trips[:count]


@compiled
def _outer_trips(labels: Labels, of_arc: Ints) -> Ints:
    """Return the trip that each label's path began with, or -1."""
    outer = np.full(labels.first[-1], -1)
    for row in range(1, len(outer)):
        earlier = outer[labels.parent[row]]
        outer[row] = earlier if earlier >= 0 else of_arc[labels.arc[row]]
    return outer


@inner
def _follow(labels: Labels, of_arc: Ints, row: int, trips: Ints, count: int) -> int:
    while row > 0:
        if of_arc[labels.arc[row]] >= 0:
            trips[count] = of_arc[labels.arc[row]]
            count += 1
        row = labels.parent[row]
    return count


@inner
def _completion(
    values: Floats, row: int, back: Floats, low: int, high: int, limit: float
) -> tuple[float, int]:
    """Return the cost of a duty with this label, and the first label that completes it; or else -1."""
    for other in range(low, high):
        cost = max(values[row, COST] + back[other, COST], values[row, SHORT] + back[other, SHORT])
        if cost < limit:
            at = LEVELS
            while at < values.shape[1] and values[row, at] + back[other, at] <= ROUNDING:
                at += 1
            if at == values.shape[1]:
                return cost, other
    return limit, -1


@compiled
def _grown(rows: Floats, count: int) -> Floats:
    grown = np.zeros((count, rows.shape[1]))
    for row in range(len(rows)):
        for at in range(rows.shape[1]):
            grown[row, at] = rows[row, at]
    return grown


@compiled
def _lengthened(items: Ints, count: int) -> Ints:
    longer = np.zeros(count, np.int64)
    for at in range(len(items)):
        longer[at] = items[at]
    return longer
