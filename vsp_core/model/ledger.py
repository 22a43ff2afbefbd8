"""The ledger: a year's whole cost, in the same lines for a day's plan, a week and the drivers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from vsp_core.model.figures import Figures
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import plain_number

LINE_RATES = {
    "buses": "bus_year",
    "service_hours": "per_hour",
    "service_km": "per_km",
    "other_hours": "per_hour",
    "empty_km": "per_km",
}
"""The lines that every ledger has, each with the setting that prices it."""
LOST_REVENUE = "lost_revenue"
"""A further line, if a change of service loses or gains fares and subsidy that are given."""


class Line(NamedTuple):
    """A year's quantity, and its cost. Buses count by their types' cost factors."""

    quantity: float | None
    cost: float


class OperatingDay(NamedTuple):
    """What is run on one kind of day, and how often in a year."""

    times: float
    service_hours: float
    service_km: float
    other_hours: float
    empty_km: float
    lost_revenue: float

    @classmethod
    def of(
        cls, times: float, service: Timetable, compared: Timetable, figures: Figures
    ) -> "OperatingDay":
        """`compared` is the other side's service. Km in service count only if both sides know them."""
        return cls(
            times=times,
            service_hours=service.service_hours,
            service_km=service.total_km if compared.has_distances else 0.0,
            other_hours=(figures.idle_minutes + figures.deadhead_minutes) / 60,
            empty_km=figures.known_deadhead_km,
            lost_revenue=service.baseline.revenue - service.revenue,
        )


@dataclass(frozen=True)
class Ledger:
    """One side's cost: today's, or a plan's."""

    lines: dict[str, Line]

    @classmethod
    def of(cls, settings: Settings, bus_units: float, days: Sequence[OperatingDay]) -> "Ledger":
        """Each bus counts once, and each day as often as it runs."""

        def in_a_year(name: str) -> float:
            return math.fsum(day.times * getattr(day, name) for day in days)

        lines = {}
        for name, rate in LINE_RATES.items():
            quantity = bus_units if name == "buses" else in_a_year(name)
            lines[name] = Line(quantity, quantity * getattr(settings, rate))
        if lost := in_a_year(LOST_REVENUE):
            lines[LOST_REVENUE] = Line(None, lost)
        return cls(lines)

    @property
    def total(self) -> float:
        return math.fsum(line.cost for line in self.lines.values())

    def cost(self, name: str) -> float:
        """Return a line's cost, which is 0 if this side lacks it."""
        return self.lines[name].cost if name in self.lines else 0.0

    @property
    def cost_per_km(self) -> float | None:
        """The cost of running the service, for each of its km. None if those are unknown."""
        km = self.lines["service_km"].quantity
        return (self.total - self.cost(LOST_REVENUE)) / km if km else None


class Ledgers(NamedTuple):
    """A plan's ledger, and today's if today's duties are known."""

    plan: Ledger
    today: Ledger | None

    def saved(self, name: str) -> float:
        """Return what one line costs less in the plan."""
        return self.today.cost(name) - self.plan.cost(name) if self.today else 0.0

    def to_dict(self) -> dict[str, dict[str, float] | None]:
        def side(ledger: Ledger) -> dict[str, float]:
            costs = {name: ledger.cost(name) for name in self.plan.lines} | {"total": ledger.total}
            return {name: plain_number(cost, 4) for name, cost in costs.items()}

        return {"plan": side(self.plan), "today": side(self.today) if self.today else None}
