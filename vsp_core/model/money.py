"""The carrier's own costs: the rates that price a saving, and those that suggest the weights."""

from dataclasses import dataclass

from vsp_core.i18n import msg
from vsp_core.model.options import Number, Options, Parsed, option
from vsp_core.model.units import MINUTES_PER_DAY, number

_AMOUNT = Number(0, 1e12)


@dataclass(frozen=True, kw_only=True)
class Rates(Options):
    """The defaults are examples, and are labelled so for as long as they stand."""

    currency: str | None = option(
        "NT$", "--currency", Parsed(str, "NT$"), msg("Currency"), msg("Its sign or code."), "SIGN"
    )
    bus_year: float = option(
        800_000.0,
        "--bus-year",
        _AMOUNT,
        msg("Cost of a bus a year"),
        msg("Depreciation, insurance, tax and parking."),
    )
    per_km: float = option(
        12.0, "--per-km", _AMOUNT, msg("Cost of a km"), msg("Fuel, tyres and upkeep.")
    )
    per_hour: float = option(
        300.0,
        "--per-hour",
        _AMOUNT,
        msg("Cost of an hour out"),
        msg("An hour out of the depot, idle time included. It is mostly the driver's pay."),
    )
    days: float = option(
        250.0,
        "--days",
        Number(0, 366),
        msg("Days a year"),
        msg("On how many days this timetable runs."),
    )
    fleet_today: int | None = option(
        None,
        "--fleet-today",
        Number(1, 1e6, whole=True, unset="none"),
        msg("Buses in use today"),
        msg("For a timetable without today's duties. Leave out spare buses."),
        "N",
    )

    @property
    def examples(self) -> list[str]:
        """The rates that have not been entered."""
        return [
            name
            for name in ("bus_year", "per_km", "per_hour")
            if getattr(self, name) == getattr(Rates, name)
        ]

    def show(self, amount: float) -> str:
        sign = "−" if round(amount) < 0 else ""
        return f"{sign}{self.currency or ''} {number(abs(amount), 0)}".strip()


@dataclass(frozen=True, kw_only=True)
class CarrierCosts(Options):
    """What the paper derives its five weights from. The defaults are examples."""

    bus_price: float = option(
        5_000_000.0, "--bus-price", _AMOUNT, msg("Price of a bus"), msg("For α and β.")
    )
    bus_years: float = option(
        10.0, "--bus-years", Number(0.1, 100), msg("Its life (years)"), msg("For α and β.")
    )
    driver_hour: float = option(
        300.0, "--driver-hour", _AMOUNT, msg("A driver's pay for an hour"), msg("For λ.")
    )
    fuel_hour: float = option(
        400.0, "--fuel-hour", _AMOUNT, msg("Fuel for an hour's driving"), msg("For ω.")
    )
    service_cost: float = option(
        15_000.0, "--service-cost", _AMOUNT, msg("Cost of a service"), msg("For μ.")
    )
    service_km: float = option(
        10_000.0, "--service-km", Number(1, 1e9), msg("Km between services"), msg("For μ.")
    )

    def weights(self) -> dict[str, float]:
        """Return the five settings, by name."""
        a_day = self.bus_price / (self.bus_years * 365)
        exact = {
            "alpha": a_day / MINUTES_PER_DAY,
            "beta": a_day,
            "lambda_": a_day / MINUTES_PER_DAY + self.driver_hour / 60,
            "mu": self.service_cost / self.service_km,
            "omega": self.fuel_hour / 60,
        }
        return {name: float(f"{value:.4g}") for name, value in exact.items()}
