"""Seven days' plans, and the rotation that deals their duties to buses."""

import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from vsp_core.i18n import Message, listing, msg
from vsp_core.model.ledger import Ledger, Ledgers
from vsp_core.model.money import Priced
from vsp_core.model.result import Result
from vsp_core.model.schedule import Duty
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import plain_number

WEEKS_A_YEAR = 52.18
WEEKDAYS = (
    msg("Monday"),
    msg("Tuesday"),
    msg("Wednesday"),
    msg("Thursday"),
    msg("Friday"),
    msg("Saturday"),
    msg("Sunday"),
)


@dataclass(frozen=True)
class Day:
    weekday: int
    """From Monday as 0."""
    date: datetime.date | None
    """A table's days have none."""
    timetable: Timetable | None
    """None if nothing runs."""

    @property
    def name(self) -> Message:
        return WEEKDAYS[self.weekday]


def named(days: Iterable[Day]) -> Message:
    weekdays = sorted(day.weekday for day in days)
    if weekdays[-1] - weekdays[0] == len(weekdays) - 1 > 1:
        return msg("{first} to {last}", first=WEEKDAYS[weekdays[0]], last=WEEKDAYS[weekdays[-1]])
    return listing((WEEKDAYS[weekday] for weekday in weekdays), most=len(WEEKDAYS))


@dataclass(frozen=True)
class Line:
    """One bus's week: its duty on each day, or None."""

    duties: tuple[Duty | None, ...]
    next_week: int
    """The position of the line that this bus runs in the week after."""

    @property
    def worked(self) -> list[Duty]:
        return [duty for duty in self.duties if duty]

    @property
    def km(self) -> float:
        return math.fsum(duty.km for duty in self.worked)


@dataclass(frozen=True)
class Fleet:
    buses: int
    units: float
    """The buses, each times its type's cost factor."""

    def annual_cost(self, bus_year: float, days: Iterable[Priced]) -> float:
        """Each bus counts once, and each day as often as it runs."""
        running = (day.figures.costs["idle"] + day.figures.costs["deadhead"] for day in days)
        return self.units * bus_year + WEEKS_A_YEAR * math.fsum(running)


@dataclass(frozen=True, repr=False)
class Week:
    days: tuple[Day, ...]
    plans: tuple[Result | None, ...]
    """Days with the same trips share one."""
    rotation: tuple[Line, ...]
    fleet: Fleet
    todays_fleet: Fleet | None
    """None unless every day has today's duties."""
    warnings: tuple[Message, ...] = ()
    doubts: tuple[Message, ...] = ()
    """Those of the warnings by which the fleet may be wrong."""

    @property
    def running(self) -> list[Result]:
        """The plan of each day that has service."""
        return [plan for plan in self.plans if plan]

    @property
    def most_on_a_day(self) -> int:
        return max(plan.figures.buses for plan in self.running)

    @property
    def busiest_days(self) -> list[Day]:
        planned = zip(self.days, self.plans, strict=True)
        return [day for day, plan in planned if plan and plan.figures.buses == self.most_on_a_day]

    @property
    def has_distances(self) -> bool:
        return all(plan.timetable.has_distances for plan in self.running)

    @property
    def changes_service(self) -> bool:
        return any(plan.timetable.changes_service for plan in self.running)

    @property
    def evens_each_day(self) -> bool:
        return any(plan.weights.balance for plan in self.running)

    @property
    def mean_km(self) -> float:
        return math.fsum(line.km for line in self.rotation) / len(self.rotation)

    @property
    def km_deviation(self) -> float | None:
        """The sum over buses of the difference between their week's km and the mean."""
        mean = self.mean_km
        deviation = math.fsum(abs(line.km - mean) for line in self.rotation)
        return deviation if self.has_distances else None

    @property
    def weekly_spread(self) -> float:
        """How far a bus's week is from the mean km, on average, as a share of that mean."""
        return self._share_of_km(self.km_deviation or 0)

    @property
    def daily_spread(self) -> float:
        """The same for a duty, and the mean of its own day."""
        return self._share_of_km(sum(plan.figures.km_deviation or 0 for plan in self.running))

    def _share_of_km(self, km: float) -> float:
        return km / (self.mean_km * len(self.rotation) or 1)

    @property
    def idle_hours(self) -> float:
        return math.fsum(plan.figures.idle_minutes for plan in self.running) / 60

    @property
    def empty_hours(self) -> float:
        return math.fsum(plan.figures.deadhead_minutes for plan in self.running) / 60

    @property
    def service_cost(self) -> float:
        """What the hours and km in service cost more than today's, in a year."""
        return WEEKS_A_YEAR * math.fsum(p.service_cost / p.settings.days for p in self.running)

    @property
    def ledger(self) -> Ledgers:
        """The lines of a day's ledger, with each bus counted once and each day as often as it runs."""
        planned, before = zip(*(p.operating_days(WEEKS_A_YEAR) for p in self.running), strict=True)
        fleet = self.todays_fleet
        today = Ledger.of(self.settings, fleet.units, before) if fleet else None
        return Ledgers(Ledger.of(self.settings, self.fleet.units, planned), today)

    @property
    def has_other_days(self) -> bool:
        """False if all seven days have the same trips."""
        return any(day.timetable != self.days[0].timetable for day in self.days)

    @property
    def annual_cost(self) -> float:
        days = (plan.money for plan in self.running)
        return self.fleet.annual_cost(self.bus_year, days) + self.service_cost

    @property
    def todays_days(self) -> list[Priced]:
        return [plan.today.money for plan in self.running if plan.today and plan.today.money]

    @property
    def todays_year(self) -> float | None:
        fleet = self.todays_fleet
        return fleet.annual_cost(self.bus_year, self.todays_days) if fleet else None

    @property
    def saved(self) -> float | None:
        return None if self.todays_year is None else self.todays_year - self.annual_cost

    @property
    def settings(self) -> Settings:
        """Every day has the same rates and rules."""
        return self.running[0].settings

    @property
    def bus_year(self) -> float:
        return self.settings.bus_year

    def to_dict(self) -> dict[str, Any]:
        """Return what `vsp week --json` prints."""
        money = {"plan": self.annual_cost, "today": self.todays_year, "saved": self.saved}
        return {
            "buses": self.fleet.buses,
            "km_deviation": _plain(self.km_deviation),
            "money": {key: _plain(amount) for key, amount in money.items()},
            "ledger": self.ledger.to_dict(),
            "current": self.todays_fleet and {"buses": self.todays_fleet.buses},
            "busiest_days": list(map(_key, self.busiest_days)),
            "days": list(map(_day_to_dict, self.days, self.plans)),
            "rotation": [
                {
                    "bus": str(number),
                    "duties": [duty and duty.id for duty in line.duties],
                    "km": _plain(line.km if self.has_distances else None),
                    "next_week": str(line.next_week + 1),
                }
                for number, line in enumerate(self.rotation, start=1)
            ],
            "doubts": list(map(str, self.doubts)),
            "warnings": list(map(str, self.warnings)),
            "mileage": None,
        }


def _plain(value: float | None) -> float | None:
    return None if value is None else plain_number(value, 4)


def _key(day: Day) -> str:
    return day.date.isoformat() if day.date else day.name.template


def _day_to_dict(day: Day, plan: Result | None) -> dict[str, Any]:
    solved = plan.to_dict() if plan else {"trips": 0, "buses": 0, "min_buses": 0, "duties": []}
    keys = "trips", "buses", "min_buses", "duties"
    return {"day": _key(day), **{key: solved[key] for key in keys}}
