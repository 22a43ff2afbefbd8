"""A duty lasts at most so long, from pull-out to pull-in."""

import math
from collections.abc import Iterator

import numpy as np

from vsp_core.i18n import Message, msg
from vsp_core.model.arrays import Ints
from vsp_core.model.connections import Connections
from vsp_core.model.units import HOUR, number
from vsp_core.solver.flow.min_cost_flow import MinCostFlow
from vsp_core.solver.instance.duty_terms import DutyRule
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.segment import Segment
from vsp_core.solver.rules.reach import least_with_pulls


def rules_of(connections: Connections) -> Iterator[DutyRule]:
    if connections.settings.max_span is not None:
        yield MaxSpan(connections, math.floor(connections.settings.max_span * HOUR + 1e-6))


class MaxSpan(DutyRule):
    def __init__(self, connections: Connections, seconds: int) -> None:
        self.connections, self.seconds = connections, seconds
        self.driving = connections.driving
        self.lengths = (connections.arrival - connections.departure)[: connections.trips]
        self.scale = max(1.0, float(self.lengths.mean()))

    def on_links(self, before: Ints, after: Ints) -> Segment:
        """The level is minus the time of the pull-out, so that a later one leaves more room."""
        connections = self.connections
        run = connections.along(self.driving, before, after)
        pulls_out = (before >= connections.trips) & (after < connections.trips)
        pulls_in = (before < connections.trips) & (after >= connections.trips)
        return Segment(
            np.where(pulls_out, run - connections.departure[after], 0.0),
            most=np.where(pulls_in, self.seconds - connections.arrival[before] - run, np.inf),
        )

    def obstacle(self) -> Message | None:
        least = least_with_pulls(self.connections, self.driving, self.lengths)
        if least.max() <= self.seconds:
            return None
        return msg(
            "Trip {trip} alone takes {hours} hours, with the runs from and to the depot, over the "
            "limit of {limit} hours. Raise the limit to at least {hours} hours.",
            trip=self.connections.timetable.trips[least.argmax()].id,
            hours=number(math.ceil(least.max() / HOUR * 100) / 100, 2),
            limit=number(self.seconds / HOUR, 2),
        )

    def fewest_buses(self, problem: Problem) -> float:
        """Pair each pull-in with a pull-out at most one span earlier, though not of the same bus.

        That is still a flow: pull-ins are set back by the span, and wait on a line for a pull-out.
        """
        if self.obstacle():
            return math.inf
        connections, network = self.connections, problem.network
        out, back = (seconds.min(axis=0) for seconds in connections.pulls(connections.run_seconds))
        leaves = connections.departure[: connections.trips] - out
        returns = connections.arrival[: connections.trips] + back - self.seconds
        first, last = np.flatnonzero(np.isfinite(out)), np.flatnonzero(np.isfinite(back))
        pool = problem.homes.trip_pool
        events = np.c_[np.r_[pool[first], pool[last]], np.r_[leaves[first], returns[last]]]
        line, node = np.unique(events, axis=0, return_inverse=True)
        node = network.nodes + node.ravel()
        waits = network.nodes + np.flatnonzero(np.diff(line[:, 0]) == 0)

        starts, ends = network.loosest_ends
        tail = np.r_[node[: len(first)], ends[last], waits, network.tail]
        head = np.r_[starts[first], node[len(first) :], waits + 1, network.head]
        size = network.nodes + len(line)
        supply = np.bincount(ends, minlength=size) - np.bincount(starts, minlength=size)
        is_bus = (np.arange(len(tail)) < len(first)).astype(float)
        return MinCostFlow(
            tail, head, is_bus, np.full(len(tail), connections.trips), supply, 1
        ).least_cost
