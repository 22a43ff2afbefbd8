"""A duty lasts at most so long, from pull-out to pull-in."""

import math
from collections.abc import Iterator

import numpy as np

from vsp_core.i18n import Message, msg
from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.connections import Connections
from vsp_core.model.units import HOUR, number
from vsp_core.solver.flow.min_cost_flow import MinCostFlow
from vsp_core.solver.instance.duty_terms import DutyRule
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.segment import Segment
from vsp_core.solver.network.network import Network
from vsp_core.solver.rules.reach import least_with_pulls


def rules_of(connections: Connections) -> Iterator[DutyRule]:
    if math.isfinite(seconds := connections.settings.duty_rules.most_span):
        yield MaxSpan(connections, seconds)


class MaxSpan(DutyRule):
    def __init__(self, connections: Connections, seconds: float) -> None:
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
        if self.obstacle():
            return math.inf
        connections = self.connections
        out, back = (seconds.min(axis=0) for seconds in connections.pulls(connections.run_seconds))
        leaves = connections.departure[: connections.trips] - out
        returns = connections.arrival[: connections.trips] + back
        pool = problem.homes.trip_pool
        set_back = np.where(
            pool == np.arange(pool.max() + 1)[:, None], returns - self.seconds, np.inf
        )
        return Pairing(problem.network, pool, leaves, set_back).fewest()


class Pairing:
    """Pair each pull-in with a pull-out at most one span earlier, though not of the same bus.

    That is still a flow: pull-ins are set back by the span, and wait on a line for a pull-out.
    """

    def __init__(self, network: Network, line: Ints, leaves: Floats, set_back: Floats) -> None:
        """Each trip's pull-out is on one line, and `set_back` is by line and trip.

        A time is infinite where there is no such run.
        """
        first, (joined, last) = (
            np.flatnonzero(np.isfinite(leaves)),
            np.nonzero(np.isfinite(set_back)),
        )
        events = np.c_[np.r_[line[first], joined], np.r_[leaves[first], set_back[joined, last]]]
        moments, node = np.unique(events, axis=0, return_inverse=True)
        node = network.nodes + node.ravel()
        waits = network.nodes + np.flatnonzero(np.diff(moments[:, 0]) == 0)
        self.starts, self.ends = network.loosest_ends
        self.nodes = network.nodes + len(moments)
        self.tail = np.r_[node[: len(first)], self.ends[last], waits, network.tail]
        self.head = np.r_[self.starts[first], node[len(first) :], waits + 1, network.head]
        self.is_pull_out = np.arange(len(self.tail)) < len(first)

    def fewest(self) -> float:
        supply = np.bincount(self.ends, minlength=self.nodes) - np.bincount(
            self.starts, minlength=self.nodes
        )
        capacity = np.full(len(self.tail), len(self.starts))
        return MinCostFlow(
            self.tail, self.head, self.is_pull_out.astype(float), capacity, supply, 1
        ).least_cost
