"""A checked schedule, with its figures, how sure they are, and today's operation beside it."""

from dataclasses import dataclass, replace
from typing import Any

from vsp_core.i18n import Message
from vsp_core.model.checker import Violation, violations
from vsp_core.model.connections import Connections
from vsp_core.model.figures import Figures, measure
from vsp_core.model.rules import RULES
from vsp_core.model.schedule import Duty, Schedule, on_trips_of
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import plain_number
from vsp_core.model.weights import Weights, beta_floor, weights_for


@dataclass(frozen=True)
class Today:
    """Today's duties, joined into buses and priced like the plan."""

    duties: int
    schedule: Schedule
    figures: Figures
    violations: tuple[Violation, ...]

    @classmethod
    def of(cls, timetable: Timetable, settings: Settings, buses: Schedule) -> "Today":
        connections = Connections(timetable, settings, weights_for(timetable, settings))
        buses = connections.connected(on_trips_of(timetable, buses))
        return cls(
            duties=len({trip.current_duty for trip in timetable.trips}),
            schedule=buses,
            figures=measure(connections, buses),
            violations=tuple(violations(timetable, replace(settings, buses=None), buses)),
        )

    @property
    def undrivable_links(self) -> tuple[Violation, ...]:
        return tuple(each for each in self.violations if each.rule == "drivable")

    @property
    def broken_rules(self) -> dict[str, list[Violation]]:
        """The plan's rules that today's buses don't keep."""
        found = {name: [each for each in self.violations if each.rule == name] for name in RULES}
        return {name: breaches for name, breaches in found.items() if breaches}


@dataclass(frozen=True, repr=False)
class Result:
    timetable: Timetable
    settings: Settings
    schedule: Schedule
    figures: Figures
    min_buses: int
    """A proven floor: no schedule under these rules has fewer buses."""
    lower_bound: float
    """A proven bound on the total cost. It equals that cost only if the schedule is optimal."""
    today: Today | None = None
    warnings: tuple[Message, ...] = ()

    def __repr__(self) -> str:
        return f"<Result: {self.figures.buses} buses, {self.status}>"

    @property
    def weights(self) -> Weights:
        return weights_for(self.timetable, self.settings)

    @property
    def status(self) -> str:
        return "optimal" if self.lower_bound >= self.figures.total_cost else "feasible"

    @property
    def gap(self) -> float | None:
        """The most that a better schedule could save, as a share of the operating cost."""
        if self.status == "optimal":
            return 0.0
        if not self.figures.operating_cost:
            return None
        return (self.figures.total_cost - self.lower_bound) / self.figures.operating_cost

    def to_dict(self) -> dict[str, Any]:
        """Return what `vsp solve --json` prints."""
        return {
            "status": self.status,
            "trips": len(self.timetable.trips),
            "buses": self.figures.buses,
            "min_buses": self.min_buses,
            **figures_to_dict(self.figures),
            "lower_bound": plain_number(self.lower_bound),
            "gap": None if self.gap is None else plain_number(self.gap, 15),
            "beta": plain_number(self.weights.bus),
            "beta_floor": plain_number(beta_floor(self.timetable, self.settings).value),
            "current": self.today and _today_to_dict(self.today),
            "duties": [self._duty_to_dict(duty) for duty in self.schedule],
            "warnings": [str(warning) for warning in self.warnings],
        }

    def _duty_to_dict(self, duty: Duty) -> dict[str, Any]:
        described: dict[str, Any] = {"duty": duty.id, "depot": duty.depot}
        if self.settings.any_depot:
            described["end_depot"] = duty.end_depot
        if duty.vehicle_type is not None:
            described["vehicle_type"] = duty.vehicle_type
        return described | {"trips": [trip.id for trip in duty.trips]}


def figures_to_dict(figures: Figures) -> dict[str, float | None]:
    amounts = {
        "idle_minutes": figures.idle_minutes,
        "deadhead_minutes": figures.deadhead_minutes,
        "deadheads": figures.deadheads,
        "route_changes": figures.route_changes,
        "km_deviation": figures.km_deviation,
        "operating_cost": figures.operating_cost,
        "total_cost": figures.total_cost,
    }
    return {key: None if value is None else plain_number(value) for key, value in amounts.items()}


def _today_to_dict(today: Today) -> dict[str, Any]:
    return {
        "duties": today.duties,
        "buses": today.figures.buses,
        "undrivable_links": len(today.undrivable_links),
        "broken_rules": {name: len(breaches) for name, breaches in today.broken_rules.items()},
        **figures_to_dict(today.figures),
    }
