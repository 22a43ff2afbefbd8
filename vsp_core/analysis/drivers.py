"""How many drivers a plan needs: with buses and drivers apart, or with one driver to a bus."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from vsp_core import solver
from vsp_core.analysis.plan import plan
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, msg
from vsp_core.model.checker import duty_violations
from vsp_core.model.driving import DRIVER_LIMITS, PRESETS, second_driver_needed
from vsp_core.model.figures import Figures
from vsp_core.model.ledger import Ledger, Ledgers, OperatingDay
from vsp_core.model.punctuality import todays_blocks
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.shifts import Crew, Shift, Work, work_of
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import plain_number
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.worker import WorkerProcess

_WORTH_A_PROCESS = 100
"""Trips."""


class Staffed(NamedTuple):
    """Some buses with their drivers."""

    buses: int
    crew: Crew
    ledger: Ledger
    """Its other hours are those that the shifts are paid beyond the hours in service."""

    @classmethod
    def of(
        cls, timetable: Timetable, settings: Settings, figures: Figures, crew: Crew
    ) -> "Staffed":
        day = OperatingDay.of(settings.days, timetable, timetable.baseline, figures)
        paid = day._replace(other_hours=crew.paid_hours - day.service_hours)
        return cls(figures.buses, crew, Ledger.of(settings, figures.bus_units, [paid]))


@dataclass(frozen=True)
class Drivers:
    result: Result
    settings: Settings
    """With the drivers' rules, which the buses need not have been planned under."""
    crew: Crew
    today: Staffed | None = None
    """Today's buses, with their drivers planned in the same way. It is not today's true roster."""
    warnings: tuple[Message, ...] = ()

    @property
    def is_apart(self) -> bool:
        return self.settings.drivers_apart

    @property
    def staffed(self) -> Staffed:
        return Staffed.of(self.result.timetable, self.settings, self.result.figures, self.crew)

    @cached_property
    def todays_breaches(self) -> int | None:
        """How many of today's duties, each by itself, are too much for one driver."""
        if not (today := self.result.today):
            return None
        one_driver = replace(self.settings, drivers_apart=False)
        found = duty_violations(today.timetable, one_driver, todays_blocks(today.timetable))
        return len({each.duty for each in found if each.rule in DRIVER_LIMITS})

    def to_dict(self) -> dict[str, Any]:
        """Return what `vsp drivers --json` prints."""
        return {
            "drivers": len(self.crew),
            "min_drivers": self.crew.fewest,
            "buses": self.result.figures.buses,
            "paid_hours": plain_number(self.crew.paid_hours),
            "current": self.today
            and {
                "drivers": len(self.today.crew),
                "paid_hours": plain_number(self.today.crew.paid_hours),
            },
            "ledger": Ledgers(self.staffed.ledger, self.today and self.today.ledger).to_dict(),
            "current_duties_over_limits": self.todays_breaches,
            "duties": self.result.to_dict()["duties"],
            "shifts": [shift.to_dict() for shift in self.crew.shifts],
            "warnings": [str(each) for each in (*self.result.warnings, *self.warnings)],
            "shortage": None,
        }


class CrewComparison(NamedTuple):
    """Either may be an error, or None while it is still to come."""

    apart: Drivers | NoScheduleError | None = None
    together: Drivers | NoScheduleError | None = None

    def of(self, result: Result) -> Drivers | NoScheduleError | None:
        return self.together if keeps_drivers(result) else self.apart


def keeps_drivers(result: Result) -> bool:
    """Whether the plan was made for one driver to stay with each bus."""
    return result.settings.duty_rules.limits_driving


def with_driving_rules(settings: Settings) -> Settings:
    """Taiwan's rules stand in if no limit on driving is set."""
    if settings.driving_rules.limits_driving:
        return settings
    usual = {k: v for k, v in PRESETS["taiwan"].items() if getattr(settings, k) is None}
    return replace(settings, **usual)


def plan_drivers(
    timetable: Timetable, settings: Settings, budget: Budget, result: Result | None = None
) -> Drivers:
    """Plan the buses without the drivers' rules, unless `result` has them, and then the shifts."""
    settings = replace(settings, drivers_apart=True)
    if long := second_driver_needed(timetable.trips, settings.driving_rules):
        raise NoScheduleError(long)
    result = result or plan(
        timetable, settings, budget.with_time_share(0.35).with_progress_range(0, 0.3)
    )
    days = [(result.timetable, work_of(result.timetable, result.schedule, result.settings))]
    today = result.today
    if today:
        days.append((today.timetable, work_of(today.timetable, today.schedule, result.settings)))
    days = days[:1] if days[0] == days[-1] else days
    own, quiet = budget.with_progress_range(0.3, 1), replace(budget, listener=None)
    with WorkerProcess(
        settings, budget, len(days) > 1 and len(timetable.trips) > _WORTH_A_PROCESS
    ) as worker:
        own = own if worker.is_parallel else own.with_time_share(1 / len(days))
        calls = [(*day, each) for day, each in zip(days, (own, quiet), strict=False)]
        crews = list(worker.map(_crew, calls))
    if isinstance(crews[0], NoScheduleError):
        raise crews[0]
    found = Drivers(result, settings, crews[0])
    if (
        budget.is_pressed
        and len(found.crew) > found.crew.fewest
        and solver.CUT_SHORT not in result.warnings
    ):
        found = replace(found, warnings=(solver.CUT_SHORT,))
    if isinstance(crews[-1], NoScheduleError):
        warning = msg("Today's buses got no shifts. {reason}", reason=crews[-1].reason)
        return replace(found, warnings=(*found.warnings, warning))
    todays = Staffed.of(today.timetable, settings, today.figures, crews[-1]) if today else None
    return replace(found, today=todays)


def _crew(
    settings: Settings, timetable: Timetable, work: list[Work], budget: Budget
) -> Crew | NoScheduleError:
    try:
        return solver.cover_with_shifts(timetable, settings, work, budget)
    except NoScheduleError as error:
        return error


def one_to_a_bus(
    timetable: Timetable, settings: Settings, budget: Budget, result: Result | None = None
) -> Drivers:
    settings = replace(settings, drivers_apart=False)
    result = result or plan(timetable, replace(settings, buses=None), budget)
    by_duty = groupby(
        work_of(result.timetable, result.schedule, result.settings), lambda each: each.duty
    )
    shifts = tuple(Shift.of(name, list(work), result.timetable) for name, work in by_duty)
    return Drivers(result, settings, Crew(shifts, result.min_buses))


def both_ways(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    result: Result,
    show: Callable[[CrewComparison], None] | None = None,
) -> CrewComparison:
    """Staff a plan in its own way, and then plan the other. Each has the whole time limit."""
    settings = with_driving_rules(settings)
    steps = [("apart", plan_drivers), ("together", one_to_a_bus)]
    if keeps_drivers(result):
        steps.reverse()
    found: dict[str, Drivers | NoScheduleError] = {}
    for at, (name, staff) in enumerate(steps):
        own = Budget.start(settings, budget.listener).with_progress_range(at / 2, (at + 1) / 2)
        try:
            found[name] = staff(timetable, settings, own, None if at else result)
        except NoScheduleError as error:
            found[name] = error
        if show:
            show(CrewComparison(**found))
    return CrewComparison(**found)
