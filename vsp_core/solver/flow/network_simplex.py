"""An accelerator: LEMON's network simplex, through `pylmcf`, which restarts from its last basis.

The library is young, and can't be installed everywhere. So it is optional, and none of its answers
is used until its reduced costs have proven it optimal.
"""

from functools import cache
from typing import Any

import numpy as np

from vsp_core.model.arrays import Ints


class NetworkSimplex:
    """Remembers the last graph. Each solve has its own, so ties never depend on an earlier solve."""

    def __init__(self, from_arcs: float) -> None:
        self.from_arcs = from_arcs
        self._tail = self._head = self._order = np.zeros(0, np.int64)
        self._solver: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy starts cold."""
        return NetworkSimplex, (self.from_arcs,)

    def solve(
        self, tail: Ints, head: Ints, cost: Ints, capacity: Ints, supply: Ints
    ) -> Ints | None:
        """Return a flow that is proven cheapest, or None to leave this graph to OR-Tools.

        A small graph is left to it the first time that it is seen.
        """
        if np.isinf(self.from_arcs) or not len(tail) or _library() is None:
            return None
        # The library takes no negative cost. So such an arc is filled, and its reverse can empty it.
        turned = np.flatnonzero(cost < 0)
        if len(turned):
            tail, head, supply = tail.copy(), head.copy(), supply.copy()
            np.subtract.at(supply, tail[turned], capacity[turned])
            np.add.at(supply, head[turned], capacity[turned])
            tail[turned], head[turned], cost = head[turned], tail[turned], np.abs(cost)
        if not (np.array_equal(tail, self._tail) and np.array_equal(head, self._head)):
            self._tail, self._head, self._solver = tail, head, None
            if len(tail) < self.from_arcs:
                return None
        try:
            flow, potentials = self._run(cost, capacity, supply)
        except (RuntimeError, ValueError):  # Only OR-Tools is believed when it says "infeasible".
            self._solver = None
            return None
        if not is_optimal(tail, head, cost, capacity, supply, flow, potentials):
            self._solver = None
            return None
        flow[turned] = capacity[turned] - flow[turned]
        return flow

    def _run(self, cost: Ints, capacity: Ints, supply: Ints) -> tuple[Ints, Ints]:
        if self._solver is None:
            self._order = np.argsort(self._tail * len(supply) + self._head, kind="stable")
            self._solver = _library().Graph(
                len(supply), self._tail[self._order], self._head[self._order]
            )
            self._solver.set_warm_repair(
                "dual_greedy"
            )  # The default takes 20 times as long for one more bus.
            self._solver.set_warm_repair_budget(0)  # It is in seconds, so ties would not repeat.
        solver, order = self._solver, self._order
        solver.set_edge_costs(cost[order])
        solver.set_edge_capacities(capacity[order])
        solver.set_node_supply(supply)
        solver.solve()
        flow = np.empty_like(cost)
        flow[order] = solver.result()
        return flow, solver.raw_potentials()


def is_optimal(
    tail: Ints, head: Ints, cost: Ints, capacity: Ints, supply: Ints, flow: Ints, potentials: Ints
) -> bool:
    """A feasible flow is cheapest if no arc with room has a negative reduced cost, and no arc in
    use has a positive one. That is complementary slackness, and it is checked in whole numbers.
    """
    used = np.flatnonzero(flow)
    sent = np.bincount(tail[used], flow[used], len(supply))
    received = np.bincount(head[used], flow[used], len(supply))
    reduced_cost = cost + potentials[tail] - potentials[head]
    gaining = np.flatnonzero(reduced_cost < 0)
    return bool(
        np.array_equal(sent - received, supply)
        and ((flow[used] > 0) & (flow[used] <= capacity[used])).all()
        and (reduced_cost[used] <= 0).all()
        and (flow[gaining] == capacity[gaining]).all()
    )


@cache
def _library() -> Any:
    try:
        import pylmcf
    except (ImportError, OSError):
        return None
    return pylmcf
