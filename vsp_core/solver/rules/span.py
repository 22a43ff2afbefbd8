"""A duty lasts at most so long, from pull-out to pull-in."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vsp_core.i18n import Message, msg
from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.connections import Connections
from vsp_core.model.units import HOUR, number
from vsp_core.solver.flow.min_cost_flow import MinCostFlow
from vsp_core.solver.instance.duty_terms import BareProblem, DutyRule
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

    def fewest_buses(self, problem: BareProblem) -> float:
        if self.obstacle():
            return math.inf
        connections = self.connections
        out, back = (seconds.min(axis=0) for seconds in connections.pulls(connections.run_seconds))
        leaves = connections.departure[: connections.trips] - out
        returns = connections.arrival[: connections.trips] + back
        pool = problem.homes.trip_pool
        set_back = np.where(np.eye(pool.max() + 1), -self.seconds, np.inf)
        return Pairing(
            problem.network, Pulls(pool, leaves), Pulls(pool, returns), set_back
        ).fewest()


class Pulls(NamedTuple):
    """By trip. The time is infinite where there is no such run."""

    place: Ints
    time: Floats

    def in_order(self) -> Ints:
        order = np.lexsort((self.time, self.place))
        return order[np.isfinite(self.time[order])]


class Pairing:
    """Pair each pull-in with a pull-out at most one span earlier, though not of the same bus.

    That is still a flow: pull-ins are set back by the span, and wait on a line for a pull-out.
    """

    def __init__(
        self, network: Network, leaving: Pulls, returning: Pulls, set_back: Floats
    ) -> None:
        """`set_back` is added to the time of a return, by its place and the place that it goes on to."""
        self.starts, self.ends = network.loosest_ends
        first, last = leaving.in_order(), returning.in_order()
        out = network.nodes + np.arange(len(first))
        back = network.nodes + len(first) + np.arange(len(last))
        place, time = returning.place[last], returning.time[last]
        arcs = [(out, self.starts[first]), (self.ends[last], back), (network.tail, network.head)]
        for nodes, places in ((out, leaving.place[first]), (back, place)):
            waits = nodes[:-1][np.diff(places) == 0]
            arcs.append((waits, waits + 1))
        for target in np.unique(leaving.place[first]):
            line = leaving.place[first] == target
            joins = leaving.time[first][line].searchsorted(time + set_back[place, target])
            # Of a place's returns that join at one point, the last has the arc, and the others wait.
            is_last = (np.diff(joins, append=-1) != 0) | (np.diff(place, append=-1) != 0)
            chosen = is_last & (joins < line.sum())
            arcs.append((back[chosen], out[line][joins[chosen]]))
        self.nodes = network.nodes + len(first) + len(last)
        self.tail, self.head = map(np.concatenate, zip(*arcs, strict=True))
        self.is_pull_out = np.arange(len(self.tail)) < len(first)

    def fewest(self) -> float:
        supply = np.bincount(self.ends, minlength=self.nodes) - np.bincount(
            self.starts, minlength=self.nodes
        )
        capacity = np.full(len(self.tail), len(self.starts))
        return MinCostFlow(
            self.tail, self.head, self.is_pull_out.astype(float), capacity, supply, 1
        ).least_cost
