"""Shortest paths with resources, by labels. These loops are compiled.

A label is a row of values, all of which are better when lower: its cost, its cost if every km that
it lacks stays lacking, and each rule's level. A whole duty costs the greater of the first two. Labels
are compared by the cells of a grid, which keeps them few. Of two in one cell, either the better is
kept, which gives real duties, or the least of both, which gives a bound.
"""

from typing import NamedTuple

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.columns.compiled import compiled, inner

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
    # A row of the front holds a label's cells, its values, its parent and its arc.
    front = np.zeros((64, 2 * size + 2))
    for node in range(len(so_far.first) - 1, stop):
        mirror = nodes - 1 - node
        is_pruned = mirror < len(back.first) - 1
        if work > most_work or (is_pruned and back.first[mirror] == back.first[mirror + 1]):
            first[node + 1] = first[node]
            continue
        while True:
            count, steps = _gather(graph, node, first, values, duals, per_cell, for_bound, front)
            work += steps
            if count < len(front) - 1:
                break
            front = np.zeros((2 * len(front), 2 * size + 2))
        kept = first[node]
        if kept + count > len(values):
            values = _grown(values, 2 * (kept + count))
            parent, arc = _lengthened(parent, len(values)), _lengthened(arc, len(values))
        for row in range(count):
            graph.unused_for[int(front[row, 2 * size + 1])] = 0
            for at in range(size):
                values[kept, at] = front[row, size + at]
            if is_pruned:
                low, high = back.first[mirror], back.first[mirror + 1]
                work += (high - low) // 8
                if _completion(values, kept, back.values, low, high, limit, 1)[1] < 0:
                    continue
            parent[kept], arc[kept] = int(front[row, 2 * size]), int(front[row, 2 * size + 1])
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
    front: Floats,
) -> tuple[int, int]:
    """Extend the labels along each arc into a node. Return how many stay, and the work done.

    The front's last row is for the new label. This stops if the others fill up.
    """
    size, count, work, new = len(per_cell), 0, 0, len(front) - 1
    add, floor, most = graph.add, graph.floor, graph.most
    lowest, highest = graph.lowest, graph.highest
    for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
        tail, dual, after = graph.tail[arc], duals[graph.trip[arc]], 0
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
                front[new, size + at] = max(level, lowest[node, at])
            if not is_open:
                continue
            cost, short = values[old, COST] + to_cost, values[old, SHORT] + to_short
            front[new, size + COST] = max(cost, short - highest[node, SHORT])
            front[new, size + SHORT] = max(short, cost + lowest[node, SHORT])
            at = size
            while rival >= 0 and at < 2 * size and front[rival, at] <= front[new, at]:
                at += 1
            work += 1
            if at == 2 * size:
                continue
            for at in range(size):
                front[new, at] = np.floor(front[new, size + at] * per_cell[at])
            while after < count and front[after, COST] <= front[new, COST]:
                after += 1
            while after > count or (after > 0 and front[after - 1, COST] > front[new, COST]):
                after -= 1
            rival = after - 1
            while rival >= 0 and not _beats(front, rival, new, size):
                # With two values the front is a staircase, and only its nearest step can win.
                rival = -1 if size == LEVELS else rival - 1
            work += 1 if size == LEVELS else 2 + (after - rival) // 4
            front[new, 2 * size], front[new, 2 * size + 1] = old, arc
            if rival < 0:
                work += 2 + count - after
                count = _insert(front, count, after, for_bound)
                if count == new:
                    return count, work
            elif for_bound:
                _take_least(front, rival, new, size)
            elif _is_better_in_cell(front, new, rival, size):
                _copy(front, rival, new)
            if rival >= 0 and size == LEVELS:
                beaten_from = front[rival, size + SHORT] - to_short
    return count, work


@inner
def _insert(front: Floats, count: int, after: int, for_bound: bool) -> int:
    """Put the new label into the front, in place of those that it beats. Return the new count."""
    size, new = front.shape[1] // 2 - 1, len(front) - 1
    while after > 0 and front[after - 1, COST] == front[new, COST]:
        after -= 1
    kept = after
    for row in range(after, count):
        if not _beats(front, new, row, size):
            if kept < row:
                _copy(front, kept, row)
            kept += 1
        elif for_bound:
            _take_least(front, new, row, size)
    for row in range(kept, after, -1):
        _copy(front, row, row - 1)
    _copy(front, after, new)
    return kept + 1


@inner
def _beats(front: Floats, row: int, other: int, size: int) -> bool:
    """The order of the front has settled the first value."""
    at = SHORT
    while at < size and front[row, at] <= front[other, at]:
        at += 1
    return at == size


@inner
def _is_better_in_cell(front: Floats, row: int, other: int, size: int) -> bool:
    gain = front[other, size + COST] - front[row, size + COST]
    gain += front[other, size + SHORT] - front[row, size + SHORT]
    return gain > 0 and front[row, COST] == front[other, COST] and _beats(front, row, other, size)


@inner
def _take_least(front: Floats, row: int, other: int, size: int) -> None:
    for at in range(size, 2 * size):
        front[row, at] = min(front[row, at], front[other, at])


@inner
def _copy(front: Floats, row: int, source: int) -> None:
    for at in range(front.shape[1]):
        front[row, at] = front[source, at]


@compiled
def best_duties(
    ahead: Labels, back: Labels, trips_ahead: Ints, trips_back: Ints, ends: Ints, limit: float
) -> tuple[Floats, Ints, Ints]:
    """Return the reduced cost of the best duty through each trip, and where in a list its trips start."""
    nodes = len(ahead.first) - 1
    costs, starts = np.full(len(ends), np.inf), np.zeros(len(ends) + 1, np.int64)
    trips, count = np.zeros(0, np.int64), 0
    for trip in range(len(ends)):
        head, tail, least, mirror = -1, -1, limit, nodes - 1 - ends[trip]
        low, high = back.first[mirror], back.first[mirror + 1]
        for row in range(ahead.first[ends[trip]], ahead.first[ends[trip] + 1]):
            cost, other = _completion(ahead.values, row, back.values, low, high, least, high)
            if other >= 0:
                head, tail, least = row, other, cost
        if head >= 0:
            costs[trip] = least
            if count + len(ends) > len(trips):
                trips = _lengthened(trips, 2 * (count + len(ends)))
            count = _follow(ahead, trips_ahead, head, trips, count)
            count = _follow(back, trips_back, tail, trips, count)
        starts[trip + 1] = count
    return costs, starts, trips[:count]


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
    values: Floats, row: int, back: Floats, low: int, high: int, limit: float, tries: int
) -> tuple[float, int]:
    """Return the cost of a duty with this label, and the label that completes it; or else -1.

    It looks for a cheaper one so many times.
    """
    best = -1
    for other in range(low, high):
        cost = max(values[row, COST] + back[other, COST], values[row, SHORT] + back[other, SHORT])
        if cost < limit:
            at = LEVELS
            while at < values.shape[1] and values[row, at] + back[other, at] <= ROUNDING:
                at += 1
            if at == values.shape[1]:
                limit, best, tries = cost, other, tries - 1
                if not tries:
                    break
    return limit, best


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
