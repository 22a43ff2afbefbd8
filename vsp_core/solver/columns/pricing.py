"""Find the duties of least reduced cost between two homes, and prove how low that can be."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints
from vsp_core.solver.columns.graph import Arcs, LinkNetwork
from vsp_core.solver.columns.labelling import (
    LEVELS,
    ROUNDING,
    SHORT,
    Graph,
    Labels,
    best_duties,
    label,
    level_ranges,
)

_EMPTIED = -1e9
Mapper = Callable[..., Iterator[Any]]


class Shortfall(NamedTuple):
    """A duty pays `rate` for each km that it lacks of the mean."""

    km: Floats
    """By task."""
    mean: float
    rate: float


class Priced(NamedTuple):
    """The best duty through each trip, in each phase."""

    reduced_cost: Floats
    starts: Ints
    trips: Ints
    work: int


class Grid(NamedTuple):
    cost: float
    level: float
    """In trips' worth of each rule's level."""


class Pricing:
    def __init__(
        self, network: LinkNetwork, arcs: Arcs, shortfall: Shortfall, mapper: Mapper
    ) -> None:
        """`mapper` is `map`, or that of two threads."""
        self._map = mapper
        self._ends = network.ends
        self._scales = np.array([rule.scale for rule in network.problem.rules])
        lacking = (arcs.tail == 0) * shortfall.mean - np.r_[shortfall.km[network.trips], 0][
            arcs.trip
        ]
        free = np.broadcast_to([0, -np.inf, np.inf], (len(lacking), LEVELS, 3))
        segments = np.concatenate([free, arcs.segments], axis=1)
        segments[:, SHORT, 0] = shortfall.rate * lacking
        # A duty must end with no level above 0.
        segments[arcs.head == network.nodes - 1, LEVELS:, 0] = _EMPTIED
        # Backwards, a level is minus the most at which a bus may enter, so floors and limits swap.
        last, mirrored = network.nodes - 1, segments[:, :, [0, 2, 1]] * [1, -1, -1]
        both = (
            arcs._replace(segments=segments),
            Arcs(last - arcs.head, last - arcs.tail, arcs.cost, arcs.trip, mirrored),
        )
        orders = [np.lexsort((each.cost, each.head)) for each in both]
        graphs = [_graph(*each, network.nodes) for each in zip(both, orders, strict=True)]
        ranges = [level_ranges(g.first_arc, g.tail, g.add, g.floor, g.most) for g in graphs]
        self._graphs = []
        for graph, order, own, other in zip(graphs, orders, ranges, ranges[::-1], strict=True):
            graph.add[:, :LEVELS] += arcs.cost[order, None]
            self._graphs.append(_with_windows(graph, own, other))
        none, zeros = np.full(1, -1), np.zeros((1, LEVELS + len(self._scales)))
        self._start = Labels(np.array([0, 1]), zeros, none, none, 0)
        self._nodes, self._may_end = network.nodes, network.may_end

    def duties(self, duals: Floats, grid: Grid, limit: float) -> Priced:
        """Return duties that cost less than the limit. A coarse grid may miss the best."""
        ahead, back = self._labels(duals, grid, limit, math.inf, for_bound=False)
        costs, starts, trips = self._best(ahead, back, limit, self._may_end)
        found = np.flatnonzero(np.isfinite(costs))
        return Priced(costs[found], np.r_[starts[found], len(trips)], trips, ahead.work + back.work)

    def floors(
        self, duals: Floats, grid: Grid, limit: float, most_work: float
    ) -> tuple[Floats | None, int]:
        """Return, by trip, a floor under the reduced cost of any duty with it; and the work done.

        No floor is above the limit. There are none if they would take too much work.
        """
        ahead, back = self._labels(duals, grid, limit, most_work / 2, for_bound=True)
        if max(ahead.work, back.work) > most_work / 2:
            return None, ahead.work + back.work
        # A label stands for those that it beat, whose outer trips differ, so any two must do.
        by_phase = self._best(ahead, back, limit, np.zeros((0, 0), bool))[0].reshape(
            self._ends.shape
        )
        return by_phase.min(axis=1).clip(max=limit), ahead.work + back.work

    def _best(
        self, ahead: Labels, back: Labels, limit: float, may_end: Bools
    ) -> tuple[Floats, Ints, Ints]:
        trips = (graph.trip for graph in self._graphs)
        return best_duties(
            ahead, back, next(trips), next(trips), self._ends.ravel(), limit, may_end
        )

    def _labels(
        self, duals: Floats, grid: Grid, limit: float, most_work: float, for_bound: bool
    ) -> list[Labels]:
        """Label from each end up to the middle. Beyond it, the other end's labels prune nearly all."""
        shared, middle = (np.r_[duals, 0], self._per_cell(grid), for_bound), self._nodes // 2

        def half(graph: Graph, stop: int) -> Labels:
            return label(graph, *shared, self._start, stop, self._start, limit, most_work)

        def rest(graph: Graph, own: Labels, other: Labels) -> Labels:
            return label(graph, *shared, own, self._nodes, other, limit, most_work)

        halves = list(self._map(half, self._graphs, (middle, self._nodes - middle)))
        return list(self._map(rest, self._graphs, halves, halves[::-1]))

    def _per_cell(self, grid: Grid) -> Floats:
        return 1 / np.r_[grid.cost, grid.cost, grid.level * self._scales]


def _graph(arcs: Arcs, order: Ints, nodes: int) -> Graph:
    add, floor, most = (np.ascontiguousarray(arcs.segments[order, :, part]) for part in range(3))
    first_arc = np.searchsorted(arcs.head[order], np.arange(nodes + 1))
    return Graph(
        first_arc,
        arcs.tail[order],
        arcs.trip[order],
        add,
        floor,
        most,
        add,
        add,
        np.zeros_like(order),
    )


def _with_windows(graph: Graph, own: tuple[Floats, Floats], other: tuple[Floats, Floats]) -> Graph:
    """Add the levels that still matter at each node, given the range of those from the other end.

    No level is moved out of its own range, as the other end's windows rely on that.
    """
    (own_least, own_greatest), (least, greatest) = own, (each[::-1] for each in other)
    highest = ROUNDING - least
    highest[:, SHORT] = np.maximum(highest[:, SHORT], own_least[:, SHORT])
    return graph._replace(lowest=np.minimum(-greatest, own_greatest), highest=highest)
