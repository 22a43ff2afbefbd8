"""The one place where a schedule, planned or today's, is turned into figures and costs."""

import math
from dataclasses import dataclass

import numpy as np

from vsp_core.i18n import msg
from vsp_core.model.arrays import Ints
from vsp_core.model.connections import DIRECT, Connections
from vsp_core.model.schedule import Schedule
from vsp_core.model.units import MINUTE

TERM_LABELS = {
    "bus": msg("Cost of the buses"),
    "idle": msg("Idle time"),
    "deadhead": msg("Running empty"),
    "route_change": msg("Route changes"),
    "balance": msg("Uneven mileage"),
    "delay": msg("Knock-on delay"),
    "lost_link": msg("Changed links"),
    "own_links": msg("Links with a cost of their own"),
}


@dataclass(frozen=True)
class Figures:
    buses: int
    bus_units: float
    """The buses, each times its type's cost factor."""
    idle_minutes: float
    deadhead_minutes: float
    deadheads: int
    route_changes: float
    km_deviation: float | None
    deadhead_km: float | None
    costs: dict[str, float]
    """The cost of each term, by the name of its weight. Beyond the paper's five, only those in use."""
    known_deadhead_km: float = 0.0
    """The km of those empty runs whose distance is known."""

    @property
    def operating_cost(self) -> float:
        return math.fsum(cost for term, cost in self.costs.items() if term != "bus")

    @property
    def total_cost(self) -> float:
        return self.operating_cost + self.costs["bus"]


def measure(connections: Connections, schedule: Schedule) -> Figures:
    timetable, weights = connections.timetable, connections.weights
    before, after, via = connections.links_of(schedule)
    made = connections.made(before, after, via)
    runs = _empty_runs(connections, schedule, before, after, via)
    idle, deadhead = made.idle.sum() / MINUTE, connections.driving[runs].sum() / MINUTE
    empty_km = connections.run_km[runs]
    changes = connections.route_changes(before, after).sum()
    mean_km = timetable.total_km / len(schedule)
    deviation = math.fsum(abs(duty.km - mean_km) for duty in schedule)
    factors = {kind.id: kind.cost_factor for kind in timetable.vehicle_types}
    fleet = math.fsum(factors.get(duty.vehicle_type or "", 1.0) for duty in schedule)
    costs = {
        "bus": weights.bus * fleet,
        "idle": weights.idle * idle,
        "deadhead": weights.deadhead * deadhead + weights.empty_km * np.nansum(empty_km),
        "route_change": weights.route_change * changes,
        "balance": weights.balance * deviation,
    }
    if weights.delay:
        knock_on = connections.knock_on.minutes(before, made.slack.clip(0))
        costs["delay"] = weights.delay * knock_on.sum()
    if weights.lost_link:
        today, successors = connections.special.todays, np.full(connections.trips, -1)
        successors[before] = after
        costs["lost_link"] = weights.lost_link * np.count_nonzero(successors[today[0]] != today[1])
    if any(link.cost for link in timetable.links):
        own_costs = connections.special.own_cost(before, after)
        costs["own_links"] = own_costs[np.isfinite(own_costs)].sum()
    return Figures(
        buses=len(schedule),
        bus_units=fleet,
        idle_minutes=float(idle),
        deadhead_minutes=float(deadhead),
        deadheads=len(empty_km),
        route_changes=float(changes),
        km_deviation=deviation if timetable.has_distances else None,
        deadhead_km=None if np.isnan(empty_km).any() else float(empty_km.sum()),
        known_deadhead_km=float(np.nansum(empty_km)),
        costs={term: float(cost) for term, cost in costs.items()},
    )


def _empty_runs(
    connections: Connections, schedule: Schedule, before: Ints, after: Ints, via: Ints
) -> tuple[Ints, Ints]:
    """Return the places that each empty run is from and to, the pull runs included."""
    timetable, place = connections.timetable, connections.timetable.place_index
    here, there = connections.destination[before], connections.origin[after]
    depots = np.array([*(place[depot.id] for depot in timetable.depots), 0])
    halfway = np.where(via == DIRECT, there, depots[via])
    pulls = [
        (place[origin], place[destination])
        for duty in schedule
        if duty.depot is not None and duty.end_depot is not None
        for origin, destination in (
            (duty.depot, duty.trips[0].origin),
            (duty.trips[-1].destination, duty.end_depot),
        )
    ]
    legs = np.r_[np.c_[here, halfway], np.c_[halfway, there], np.array(pulls, int).reshape(-1, 2)]
    origins, destinations = legs[legs[:, 0] != legs[:, 1]].T
    return origins, destinations
