"""What the manager chooses: the weights, the strategy, the rules, and how hard to search."""

import math
from dataclasses import dataclass
from typing import Any

from vsp_core.i18n import Message, msg
from vsp_core.model.breaks import Break
from vsp_core.model.driving import DrivingBreak, DrivingRules
from vsp_core.model.options import (
    Choice,
    Default,
    Number,
    Options,
    Parsed,
    Several,
    Switch,
    Weight,
    option,
)
from vsp_core.model.units import HOUR, MINUTE, MINUTES_PER_DAY

PARK_MINUTES = 60
"""Of a parked bus's stay, this much is paid, unless a setting says otherwise."""
_PAY_MINUTES = {"alpha": 1, "omega": 1, "lambda_": 2, "kappa": 6, "delta": 10, "mu": 0}
"""The weights of the money goal, in minutes of pay."""
_AMOUNT = Number(0, 1e12)
_GOAL = Choice(
    {"money": msg("Least money, as punctual as today"), "paper": msg("The paper's five weights")}
)
_EFFORT = Choice({"quick": msg("Quick"), "normal": msg("Normal"), "thorough": msg("Thorough")})


def _weight(default: float, flag: str, label: Message, help: Message, most: float = 1e6) -> Any:
    return option(Default(default), flag, Weight(0, most, default=default), label, help)


@dataclass(frozen=True, kw_only=True, eq=False)
class Settings(Options):
    """The settings of a solve. Each field mirrors the command's flag of the same name."""

    alpha: float = _weight(
        1.0,
        "--alpha",
        msg("Cost of an idle minute (α)"),
        msg(
            "A bus standing between two trips. "
            "The paper suggests a bus's price divided by its life in minutes."
        ),
    )
    beta: float | None = option(
        None,
        "--beta",
        Number(0, 1e12, unset="auto"),
        msg("Cost of one bus (β)"),
        msg(
            "The paper suggests a bus's depreciation for one day. "
            "Auto is a penalty, not a price: it is set just above the floor, to put the fleet first."
        ),
    )
    lambda_: float = _weight(
        10.0,
        "--lambda",
        msg("Cost of a route change (λ)"),
        msg(
            "A bus moving from one route to another. "
            "The paper suggests the cost of an idle minute plus a driver's pay for a minute."
        ),
    )
    mu: float = _weight(
        10.0,
        "--mu",
        msg("Cost of a km of uneven mileage (μ)"),
        msg(
            "Each km by which a bus's day differs from the fleet's mean. "
            "The paper suggests the cost of a service divided by the km between services."
        ),
    )
    omega: float = _weight(
        20.0,
        "--omega",
        msg("Cost of a minute run empty (ω)"),
        msg(
            "A deadhead: between trips, or to or from the depot. "
            "The paper suggests the cost of fuel for a minute."
        ),
    )
    pull_deadheads: bool = option(
        True,
        "--pull-deadheads",
        Switch(),
        msg("Buses may run empty to and from their depot"),
        msg("Without this, a bus's first trip starts at its depot, and its last trip ends there."),
    )
    link_deadheads: bool = option(
        True,
        "--link-deadheads",
        Switch(),
        msg("Buses may run empty between trips"),
        msg("Without this, a bus's next trip starts where its last one ended."),
    )
    layover: float = option(
        0.0,
        "--layover",
        Number(0, MINUTES_PER_DAY),
        msg("Least layover (minutes)"),
        msg("The least rest after every trip. The timetable can give a trip a longer one."),
        "MINUTES",
    )
    keep_layovers: float = option(
        0.0,
        "--keep-layovers",
        Number(0, MINUTES_PER_DAY),
        msg("Keep today's rests, up to (minutes)"),
        msg("Each trip keeps the rest that follows it today, up to this much."),
        "MINUTES",
    )
    breaks: tuple[Break, ...] = option(
        (),
        "--break",
        Several(Parsed(Break.parse, "30@11:00-14:00")),
        msg("Meal breaks"),
        msg(
            "30@11:00-14:00 gives 30 minutes' rest inside that window to each duty that starts "
            "before it and ends after it. After midnight, write 25:00 for 01:00."
        ),
        "30@11:00-14:00",
    )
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
    max_km: float | None = option(
        None,
        "--max-km",
        Number(0.01, 1e6, unset="none"),
        msg("Range of a bus (km)"),
        msg("The most that a bus drives in the day, empty runs included."),
        "KM",
    )
    max_deadhead: float | None = option(
        None,
        "--max-deadhead",
        Number(0, 1e6, unset="none"),
        msg("Longest empty run between trips (minutes)"),
        msg("Runs to and from the depot are not limited by this."),
        "MINUTES",
    )
    any_depot: bool = option(
        False,
        "--any-depot",
        Switch(),
        msg("A bus may end its day at another depot"),
        msg("Each depot still gets back as many buses, of each type, as it sent out."),
    )
    ignore_vehicle_types: bool = option(
        False,
        "--ignore-vehicle-types",
        Switch(),
        msg("Any bus may run any trip"),
        msg("Vehicle types are ignored, with their numbers, costs and ranges."),
    )
    buses: int | None = option(
        None,
        "--buses",
        Number(1, 1e6, whole=True, unset="auto"),
        msg("Fixed number of buses"),
        msg("Find the cheapest schedule with exactly this many buses."),
        "N",
    )
    goal: str = option(
        "paper",
        "--goal",
        _GOAL,
        msg("Aim"),
        msg(
            "Money takes the weights from the costs, parks buses between peaks, and prices delay just "
            "enough to be as punctual as today. A weight that is given stands."
        ),
        "paper|money",
    )
    max_late: float | None = option(
        None,
        "--max-late",
        Number(0, 100, unset="none"),
        msg("Most late starts (%)"),
        msg(
            "With the money aim: the simulated share of late starts to keep to, in place of today's."
        ),
        "PERCENT",
    )
    park: float | None = option(
        None,
        "--park",
        Number(0, MINUTES_PER_DAY, unset="none"),
        msg("Paid minutes of a parked bus"),
        msg(
            "Between two trips a bus may park at a depot, where only this much of its stay is idle "
            "time. With the money aim it is 60, unless it is given."
        ),
        "MINUTES",
    )
    delta: float = _weight(
        0,
        "--delta",
        msg("Cost of a minute of knock-on delay (δ)"),
        msg("The lateness that a trip is expected to pass on to the next trip of its bus."),
        most=1e15,
    )
    kappa: float = _weight(
        0,
        "--kappa",
        msg("Cost of changing a link of today's (κ)"),
        msg("Each pair of trips that one bus runs in a row today, and that the plan parts."),
    )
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
    effort: str = option(
        "normal",
        "--effort",
        _EFFORT,
        msg("Effort"),
        msg("How much work the search does."),
        "quick|normal|thorough",
    )
    seed: int = option(
        0,
        "--seed",
        Number(0, 2**32, whole=True),
        msg("Seed"),
        msg("The same input, settings and seed give the same schedule."),
        "N",
    )
    time_limit: float = option(
        60.0,
        "--time-limit",
        Number(0.001, 1e6),
        msg("Time limit (seconds)"),
        msg("When it is reached, the best schedule so far is returned."),
        "SECONDS",
    )

    @property
    def minutes_pay(self) -> float:
        return self.per_hour / 60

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

    def is_given(self, weight: str) -> bool:
        return not isinstance(getattr(self, weight), Default)

    def weight(self, name: str) -> float:
        """Return a weight other than β as it is in force. A search may still replace δ."""
        if self.goal == "money" and not self.is_given(name):
            return _PAY_MINUTES[name] * self.minutes_pay
        return float(getattr(self, name))

    def _meaning(self) -> tuple[object, ...]:
        """With the money goal, a weight that is given differs from the same number by default."""
        given = [self.is_given(name) for name in _PAY_MINUTES if self.goal == "money"]
        return (*vars(self).values(), *given)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Settings) and self._meaning() == other._meaning()

    def __hash__(self) -> int:
        return hash(self._meaning())
