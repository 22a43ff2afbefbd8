"""The company's costs, from which all money is counted."""

from dataclasses import dataclass

from vsp_core.i18n import msg
from vsp_core.model.amounts import Amount
from vsp_core.model.options import (
    Number,
    Options,
    Parsed,
    option,
)

_AMOUNT = Number(0, 1e12)


@dataclass(frozen=True, kw_only=True)
class Rates(Options):
    """What a bus, an hour and a km cost, and in which currency."""

    bus_year: float = option(
        800_000.0,
        "--bus-year",
        _AMOUNT,
        msg("Cost of a bus a year"),
        msg("Depreciation, insurance, tax and parking."),
    )
    per_hour: float = option(
        300.0,
        "--per-hour",
        _AMOUNT,
        msg("Cost of an hour out"),
        msg("An hour out of the depot, idle time included. It is mostly the driver's pay."),
    )
    per_km: float = option(
        12.0, "--per-km", _AMOUNT, msg("Cost of a km"), msg("Fuel, tyres and upkeep.")
    )
    days: float = option(
        250.0,
        "--days",
        Number(0, 366),
        msg("Days a year"),
        msg("On how many days this timetable runs."),
    )
    currency: str | None = option(
        "NT$", "--currency", Parsed(str, "NT$"), msg("Currency"), msg("Its sign or code."), "SIGN"
    )

    @property
    def minutes_pay(self) -> float:
        return self.per_hour / 60

    def rounded(self, value: float) -> Amount:
        """Return such a sum as people say it."""
        return self.amount(value).rounded

    def amount(self, value: float) -> Amount:
        """Return a sum that was counted at these rates, for people to read."""
        return Amount(value, self.currency or "")
