"""The one place where a schedule, planned or today's, is turned into figures and costs."""

import math
from dataclasses import dataclass
from itertools import pairwise

from vsp_core.i18n import msg
from vsp_core.model.schedule import EMPTY_RUNS, Activity, Schedule, movements
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.units import MINUTE
from vsp_core.model.weights import Weights

TERM_LABELS = {
    "bus": msg("Cost of the buses"),
    "idle": msg("Idle time"),
    "deadhead": msg("Running empty"),
    "route_change": msg("Route changes"),
    "balance": msg("Uneven mileage"),
}


@dataclass(frozen=True)
class Figures:
    buses: int
    idle_minutes: float
    deadhead_minutes: float
    deadheads: int
    route_changes: float
    km_deviation: float | None
    deadhead_km: float | None
    costs: dict[str, float]
    """The cost of each term, by the name of its weight."""

    @property
    def operating_cost(self) -> float:
        return math.fsum(cost for term, cost in self.costs.items() if term != "bus")

    @property
    def total_cost(self) -> float:
        return self.operating_cost + self.costs["bus"]


def measure(timetable: Timetable, schedule: Schedule, weights: Weights) -> Figures:
    moves = [move for duty in schedule for move in movements(timetable, duty)]
    empty = [move for move in moves if move.activity in EMPTY_RUNS]
    idle = sum(move.seconds for move in moves if move.activity is Activity.IDLE) / MINUTE
    deadhead = sum(move.seconds for move in empty) / MINUTE
    changes = math.fsum(_change(*link) for duty in schedule for link in pairwise(duty.trips))
    mean_km = timetable.total_km / len(schedule)
    deviation = math.fsum(abs(duty.km - mean_km) for duty in schedule)
    empty_km = [move.km for move in empty if move.km is not None]
    factors = {kind.id: kind.cost_factor for kind in timetable.vehicle_types}
    fleet = math.fsum(factors.get(duty.vehicle_type or "", 1.0) for duty in schedule)
    return Figures(
        buses=len(schedule),
        idle_minutes=idle,
        deadhead_minutes=deadhead,
        deadheads=len(empty),
        route_changes=changes,
        km_deviation=deviation if timetable.has_distances else None,
        deadhead_km=math.fsum(empty_km) if len(empty_km) == len(empty) else None,
        costs={
            "bus": weights.bus * fleet,
            "idle": weights.idle * idle,
            "deadhead": weights.deadhead * deadhead,
            "route_change": weights.route_change * changes,
            "balance": weights.balance * deviation,
        },
    )


def _change(before: Trip, after: Trip) -> float:
    if before.importance is None or after.importance is None:
        return float(before.route != after.route)
    return abs(before.importance - after.importance)
