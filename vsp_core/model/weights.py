"""The five weights in force, and the floor above which β puts the fleet first."""

from dataclasses import astuple, dataclass
from decimal import Decimal

from vsp_core.model.settings import Settings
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
        idle=settings.alpha * MINUTES_PER_DAY,
        route_change=settings.lambda_ * (len(timetable.trips) - 1),
        balance=settings.mu * 2 * timetable.total_km,
        deadhead=settings.omega * 2 * MINUTES_PER_DAY,
    )


def weights_for(timetable: Timetable, settings: Settings) -> Weights:
    """Return the weights with `auto` worked out, and μ off if a distance is unknown."""
    return Weights(
        idle=settings.alpha,
        bus=beta_floor(timetable, settings).auto_beta if settings.beta is None else settings.beta,
        route_change=settings.lambda_,
        balance=settings.mu if timetable.has_distances else 0.0,
        deadhead=settings.omega,
    )


def keeps_fleet(timetable: Timetable, settings: Settings) -> bool:
    """Tell whether stage 2 is the paper's model a, which keeps stage 1's fleet, or model b."""
    return weights_for(timetable, settings).bus > beta_floor(timetable, settings).value
