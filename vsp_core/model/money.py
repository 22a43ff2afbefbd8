"""What differs between schedules, in a year's money. Today and the plan are priced alike."""

from dataclasses import dataclass, replace

from vsp_core.i18n import msg
from vsp_core.model.checker import duty_violations
from vsp_core.model.connections import Connections
from vsp_core.model.figures import Figures, measure
from vsp_core.model.options import Number, Options, Parsed, option
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTES_PER_DAY
from vsp_core.model.weights import money_weights

RATES = ("bus_year", "per_hour", "per_km", "days")
"""The settings that money is made of."""


@dataclass(frozen=True)
class Priced:
    """A schedule with each connection made the cheaper way in money, whatever its goal was."""

    schedule: Schedule
    figures: Figures
    annual_cost: float

    @classmethod
    def of(cls, timetable: Timetable, settings: Settings, schedule: Schedule) -> "Priced":
        return cls.by(Connections(timetable, settings, money_weights(settings)), schedule)

    @classmethod
    def by(cls, connections: Connections, schedule: Schedule) -> "Priced":
        """The connections have the money's weights. Some of a schedule's duties may be priced alone."""
        cheapest = connections.connected(schedule)
        schedule = tuple(
            driven if _breaks_more_rules(connections, cheaper, driven) else cheaper
            for driven, cheaper in zip(schedule, cheapest, strict=True)
        )
        figures = measure(connections, schedule)
        parts = figures.costs["bus"], figures.costs["idle"], figures.costs["deadhead"]
        return cls(schedule, figures, sum(parts) * (connections.settings.days or 1))

    @property
    def a_year(self) -> float:
        """The name by which programs may know `annual_cost`."""
        return self.annual_cost

    @property
    def paid_hours(self) -> float:
        """A day's hours idle or empty. Those in service are the same in every schedule."""
        return (self.figures.idle_minutes + self.figures.deadhead_minutes) / 60


def _breaks_more_rules(connections: Connections, cheaper: Duty, driven: Duty) -> bool:
    """Parking adds km and driving, so the cheaper way may break a rule that the duty keeps."""

    def broken(duty: Duty) -> set[str]:
        found = duty_violations(connections.timetable, connections.settings, (duty,))
        return {each.rule for each in found}

    return cheaper != driven and bool(broken(cheaper) - broken(driven))


def in_service(timetable: Timetable, settings: Settings) -> float:
    """Return a year's cost of the hours and km in service, which no schedule can change."""
    a_day = timetable.service_hours * settings.per_hour + timetable.total_km * settings.per_km
    return a_day * settings.days


def service_cost(changed: Timetable, before: Timetable, settings: Settings) -> float:
    """Return what one service costs more than another in a year, with the revenue that it loses."""
    if not (changed.has_distances and before.has_distances):
        settings = replace(settings, per_km=0)
    lost_revenue = (before.revenue - changed.revenue) * settings.days
    return in_service(changed, settings) - in_service(before, settings) + lost_revenue


def example_rates(settings: Settings) -> list[str]:
    """Return the rates that have not been entered. Any number of days may be meant."""
    return [name for name in RATES[:-1] if getattr(settings, name) == getattr(Settings, name)]


def papers_weights(timetable: Timetable, settings: Settings) -> dict[str, float]:
    """Return the weights that the paper derives from costs. μ's cost of a service isn't among ours."""
    a_day = settings.bus_year / 365
    minutes = sum(trip.arrival - trip.departure for trip in timetable.trips) / 60
    km_a_minute = timetable.total_km / minutes if timetable.total_km and minutes else 0.5
    exact = {
        "alpha": a_day / MINUTES_PER_DAY,
        "beta": a_day,
        "lambda_": a_day / MINUTES_PER_DAY + settings.minutes_pay,
        "omega": settings.per_km * km_a_minute,
    }
    return {name: float(f"{value:.4g}") for name, value in exact.items()}


@dataclass(frozen=True, kw_only=True)
class Carrier(Options):
    """What is shown with a plan, but has no say in it."""

    company: str | None = option(
        None,
        "--company",
        Parsed(str, ""),
        msg("Company"),
        msg("For the report's first page."),
        "NAME",
    )
    fleet_today: int | None = option(
        None,
        "--fleet-today",
        Number(1, 1e6, whole=True, unset="none"),
        msg("Buses in use today"),
        msg("For a timetable without today's duties. Leave out spare buses."),
        "N",
    )
