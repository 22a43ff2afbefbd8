"""The scheduling problem as the algorithms see it: numbers, with no names and no clock."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.connections import FINEST_COST, Connections
from vsp_core.model.homes import Homes
from vsp_core.model.units import MINUTE
from vsp_core.solver.flow.network_simplex import NetworkSimplex
from vsp_core.solver.instance.duty_terms import DutyRule, DutyTerm, OnlyOwnTrips
from vsp_core.solver.network.network import NO_NETWORK, Network
from vsp_core.solver.network.runs import Runs
from vsp_core.solver.network.time_space import time_space_network
from vsp_core.solver.params import DEFAULT_PARAMS, SolverParams


@dataclass(frozen=True, eq=False)
class Problem:
    """Tasks are numbered as in `Connections`: the trips, and then the homes."""

    departure: Floats
    """By trip. It need only rise along every duty."""
    zone: Ints
    """By task. Buses that end a task in the same zone are likely to be able to trade work."""
    homes: Homes
    bus_cost: float
    link_cost: Callable[[Ints, Ints], Floats]
    pull_out: Floats
    """By depot and trip; infinite if it isn't allowed. So is `pull_in`."""
    pull_in: Floats
    network: Network
    unit: float
    """Every cost is a whole multiple of this, unless it is FINEST_COST."""
    any_depot: bool = False
    rules: tuple[DutyRule, ...] = ()
    line: Ints | None = None
    """By trip. A bus gets to any trip of one line alike, but for its wait, which costs `idle_rate`."""
    idle_rate: float = 0.0
    params: SolverParams = DEFAULT_PARAMS
    simplex: NetworkSimplex | None = None
    """Shared with the problems that are derived from this one, whose flows then start warm."""

    @classmethod
    def of(
        cls,
        connections: Connections,
        network: Network | None = None,
        params: SolverParams = DEFAULT_PARAMS,
    ) -> "Problem":
        """Return what the network can express. `rules.ruled_problem` adds the rules on duties."""
        pull_out, pull_in = connections.pull_costs()
        return cls(
            departure=connections.departure[: connections.trips],
            zone=connections.destination,
            homes=connections.homes,
            bus_cost=connections.weights.bus,
            link_cost=connections.cost,
            pull_out=pull_out,
            pull_in=pull_in,
            network=network or time_space_network(connections, Runs.of(connections)),
            unit=connections.cost_unit(),
            any_depot=connections.settings.any_depot,
            line=_lines(connections),
            idle_rate=connections.weights.idle / MINUTE,
            params=params,
            simplex=NetworkSimplex(params.flow.simplex_from_arcs),
        )

    @property
    def trips(self) -> int:
        return len(self.departure)

    @property
    def is_priced_whole(self) -> bool:
        """Whether column generation takes all of the trips at once, and not in groups."""
        return self.trips <= self.params.columns.whole_up_to

    @cached_property
    def home_cost(self) -> Floats:
        return self.bus_cost * self.homes.cost_factor[self.homes.kind]

    @cached_property
    def limits(self) -> tuple[DutyTerm, ...]:
        """All that a valid duty has no excess in: the rules, vehicle types and routes' depots."""
        homes = self.homes
        barred_and_buses = [
            (~homes.allowed[:, kind] & (homes.trip_pool == pool), homes.kind == kind)
            for kind, pool in enumerate(homes.kind_pool)
        ]
        barred_and_buses += [
            (~allowed, homes.depot == depot) for depot, allowed in enumerate(homes.depots_allowed.T)
        ]
        no_trips, no_homes = np.zeros(self.trips, bool), np.zeros(len(homes), bool)
        own_trips = (
            OnlyOwnTrips(np.r_[barred, no_homes], np.r_[no_trips, buses])
            for barred, buses in barred_and_buses
            if barred.any()
        )
        return (*self.rules, *own_trips)

    @cached_property
    def rules_floor(self) -> float:
        """The fewest buses that the rules allow; infinite if one of them can't be met."""
        return max((rule.fewest_buses(self) for rule in self.rules), default=1)

    @property
    def is_one_flow(self) -> bool:
        """Whether the flow relaxation leaves nothing out."""
        return len(self.homes) == 1 and not self.rules and not self.network.has_choices

    @cached_property
    def for_search(self) -> "Problem":
        """The problem without its network, which the search doesn't use and is slow to send."""
        return replace(self, network=NO_NETWORK)

    def with_bus_cost(self, cost: float) -> "Problem":
        """Return the problem at another β."""
        multiples = cost * self.homes.cost_factor / self.unit
        is_whole = np.allclose(multiples, multiples.round(), 0, 1e-6)
        return replace(self, bus_cost=cost, unit=self.unit if is_whole else FINEST_COST)

    def counting_buses(self) -> "Problem":
        """Return the same problem with one cost only: 1 for each bus."""

        def free(costs: Floats) -> Floats:
            return np.where(np.isinf(costs), np.inf, 0.0)

        return replace(
            self,
            homes=replace(self.homes, cost_factor=np.ones_like(self.homes.cost_factor)),
            bus_cost=1.0,
            link_cost=lambda before, after: free(self.link_cost(before, after)),
            pull_out=free(self.pull_out),
            pull_in=free(self.pull_in),
            network=replace(self.network, cost=free(self.network.cost)),
            unit=1.0,
        )

    def round_up(self, bound: float) -> float:
        """Return the least cost that a schedule can have, given a bound with rounding errors."""
        if not math.isfinite(bound) or self.unit < 1e-3:
            return bound
        return math.ceil((bound - tolerance(bound)) / self.unit - 0.01) * self.unit


def _lines(connections: Connections) -> Ints:
    level = connections.level if connections.weights.route_change else connections.origin
    keys = np.c_[connections.origin, level, connections.classes.of_task][: connections.trips]
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


def tolerance(cost: float) -> float:
    """Return how far two sums of the same costs may differ by rounding alone."""
    return 1e-6 + 1e-14 * abs(cost)
