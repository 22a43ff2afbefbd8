"""The weights in force, and the floor above which β puts the fleet first."""

import math
from dataclasses import astuple, dataclass, replace
from decimal import Decimal

from vsp_core.model.settings import PARK_MINUTES, Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTES_PER_DAY


@dataclass(frozen=True)
class Weights:
    idle: float = 0.0
    bus: float = 0.0
    route_change: float = 0.0
    balance: float = 0.0
    deadhead: float = 0.0
    empty_km: float = 0.0
    delay: float = 0.0
    lost_link: float = 0.0
    park: float | None = None
    """The minutes of a parked bus's stay that count as idle. None if buses don't park."""


@dataclass(frozen=True)
class BetaFloor:
    """The most that one more bus could save, as a rule, on each of the other terms."""

    idle: float
    route_change: float
    balance: float
    deadhead: float

    @property
    def value(self) -> float:
        # Rounded, so that noise in the last digit can't move `auto` by a whole step.
        return float(f"{max(astuple(self)):.12g}")

    @property
    def auto_beta(self) -> float:
        """The next number above the floor that has two significant digits, and at least 1."""
        floor = Decimal(repr(self.value))
        if floor < 1:
            return 1.0
        step = Decimal(10) ** (floor.adjusted() - 1)
        return float((floor // step + 1) * step)


def beta_floor(timetable: Timetable, settings: Settings) -> BetaFloor:
    return BetaFloor(
        idle=settings.weight("alpha") * MINUTES_PER_DAY,
        route_change=settings.weight("lambda_") * (len(timetable.trips) - 1),
        balance=settings.weight("mu") * 2 * timetable.total_km,
        deadhead=settings.weight("omega") * 2 * MINUTES_PER_DAY,
    )


def weights_for(timetable: Timetable, settings: Settings) -> Weights:
    """Return the weights with `auto` worked out, and μ off if a distance is unknown."""
    if settings.goal == "money":
        base = money_weights(settings)
    else:
        base = Weights(bus=beta_floor(timetable, settings).auto_beta, park=settings.park)
    return replace(
        base,
        idle=settings.weight("alpha"),
        bus=base.bus if settings.beta is None else settings.beta,
        route_change=settings.weight("lambda_"),
        balance=settings.weight("mu") if timetable.has_distances else 0.0,
        deadhead=settings.weight("omega"),
        delay=settings.weight("delta"),
        lost_link=settings.weight("kappa"),
    )


def money_weights(settings: Settings) -> Weights:
    """Return the weights by which a schedule costs one day's money, and nothing else.

    A timetable that runs on no day costs only its buses, for which the year counts as one day.
    """
    runs = float(settings.days > 0)
    return Weights(
        idle=runs * settings.minutes_pay,
        bus=settings.bus_year / (settings.days or 1),
        deadhead=runs * settings.minutes_pay,
        empty_km=runs * settings.per_km,
        park=PARK_MINUTES if settings.park is None else settings.park,
    )


def fleet_first_beta(timetable: Timetable, settings: Settings) -> float:
    """Return a β that puts the fleet first, as a rule, under any goal and with the further terms."""
    weights = weights_for(timetable, settings)
    # One more bus frees at most one link at each trip, and spares a day's driving at a km a minute.
    most_delay = (
        (timetable.delays.mean.clip(0) + timetable.delays.spread).sum() if weights.delay else 0
    )
    further = weights.delay * most_delay + weights.lost_link * len(timetable.trips)
    further += weights.empty_km * 2 * MINUTES_PER_DAY
    return min(1e12, beta_floor(timetable, settings).auto_beta + math.ceil(further))


def keeps_fleet(timetable: Timetable, settings: Settings) -> bool:
    """Tell whether stage 2 is the paper's model a, which keeps stage 1's fleet, or model b."""
    return weights_for(timetable, settings).bus > beta_floor(timetable, settings).value
