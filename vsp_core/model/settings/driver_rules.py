"""The settings that limit a driver's day."""

import math
from dataclasses import dataclass

from vsp_core.i18n import msg
from vsp_core.model.driving import DrivingBreak, DrivingRules
from vsp_core.model.options import (
    Number,
    Options,
    Parsed,
    Switch,
    option,
)
from vsp_core.model.units import HOUR, MINUTE, MINUTES_PER_DAY


@dataclass(frozen=True, kw_only=True)
class DriverRules(Options):
    """They bind each duty, or each shift if drivers may change buses."""

    max_span: float | None = option(
        None,
        "--max-span",
        Number(0.01, 1000, unset="none"),
        msg("Longest duty (hours)"),
        msg("From pull-out to pull-in."),
        "HOURS",
    )
    max_driving: float | None = option(
        None,
        "--max-driving",
        Number(0.01, 1000, unset="none"),
        msg("Most driving in a day (hours)"),
        msg("Trips and empty runs, for one driver."),
        "HOURS",
    )
    driving_break: DrivingBreak | None = option(
        None,
        "--driving-break",
        Parsed(DrivingBreak.parse, "30/4"),
        msg("Break from driving"),
        msg(
            "30/4 allows 4 hours of driving until pauses add up to 30 minutes. One longer trip, of "
            "up to 6 hours, may be begun fresh if 45 unbroken minutes follow."
        ),
        "30/4",
    )
    least_pause: float = option(
        15.0,
        "--least-pause",
        Number(0, MINUTES_PER_DAY),
        msg("Least pause (minutes)"),
        msg("A shorter one doesn't count towards the break from driving."),
        "MINUTES",
    )
    drivers_apart: bool = option(
        False,
        "--drivers-apart",
        Switch(),
        msg("Drivers may change buses"),
        msg(
            "The limits on driving and the longest duty then hold for drivers' shifts, not for buses."
        ),
    )
    change_minutes: float = option(
        5.0,
        "--change-minutes",
        Number(0, MINUTES_PER_DAY),
        msg("Minutes to change buses"),
        msg("What a driver needs between two buses, at a relief place."),
        "MINUTES",
    )

    @property
    def driving_rules(self) -> DrivingRules:
        def seconds(hours: float | None) -> float:
            return math.inf if hours is None else math.floor(hours * HOUR + 1e-6)

        least_pause = max(1, round(self.least_pause * MINUTE))
        return DrivingRules(
            seconds(self.max_driving), self.driving_break, least_pause, seconds(self.max_span)
        )

    @property
    def duty_rules(self) -> DrivingRules:
        """The drivers' rules that a bus's duty must keep."""
        return DrivingRules() if self.drivers_apart else self.driving_rules
