"""A checked schedule, with its figures, how sure they are, and today's operation beside it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from vsp_core.i18n import Message, msg
from vsp_core.model import reliance
from vsp_core.model.connections import Connections
from vsp_core.model.figures import Figures
from vsp_core.model.frames import Frames, schedule_frames
from vsp_core.model.ledger import Ledger, Ledgers, OperatingDay
from vsp_core.model.money import Priced, service_cost
from vsp_core.model.punctuality import Punctuality
from vsp_core.model.repeating import buses_to_repeat
from vsp_core.model.result_json import (
    figures_to_dict,
    plain_or_none,
    punctuality_to_dict,
    weights_to_dict,
)
from vsp_core.model.schedule import Duty, Schedule, carried_over, successors
from vsp_core.model.settings import Settings
from vsp_core.model.steps import minutes_moved
from vsp_core.model.timetable import PickledByFields, Timetable
from vsp_core.model.today import Today
from vsp_core.model.units import plain_number
from vsp_core.model.weights import Weights, beta_floor, weights_for

RUN_TIMES_OFF = 0.1
BY_HAND = msg("The duties were edited by hand, and then checked.")
"""Among a result's warnings. So is the next."""
UNTICKED = msg("Some of the actions that were found are left out of this plan.")


@dataclass(frozen=True)
class Change:
    """One step from today's buses towards the plan."""

    links: tuple[tuple[str, str | None], ...]
    """Trips, each with its new successor; None if its bus then pulls in."""
    buses: int
    saved: float
    is_of_service: bool = False
    """True for the first change, if that brings in the what-if steps. It can't be left out."""


class PlanSummary(NamedTuple):
    """A plan's fleet and a year's money, for setting it beside another."""

    buses: int
    annual_cost: float

    @property
    def a_year(self) -> float:
        """The name by which programs may know `annual_cost`."""
        return self.annual_cost


class Standing(NamedTuple):
    """The operating cost and its proven floor, at one moment of a search."""

    seconds: float
    cost: float
    floor: float


@dataclass(frozen=True, repr=False)
class Result(PickledByFields):
    timetable: Timetable
    settings: Settings
    schedule: Schedule
    figures: Figures
    min_buses: int
    """A proven floor: no schedule under these rules has fewer buses."""
    lower_bound: float
    """A proven bound on the total cost. It equals that cost only if the schedule is optimal."""
    today: Today | None = None
    warnings: tuple[Message, ...] = ()
    searched_delta: float | None = None
    """The δ that the money goal settled on."""
    changes: tuple[Change, ...] | None = None
    """None until they have been worked out."""
    buses_if_run_times_off: tuple[int, int] | None = None
    """The fleets found with estimated running times shorter, and longer, by `RUN_TIMES_OFF`."""
    unchanged: PlanSummary | None = None
    """If steps change the service: the plan without them, made in the same way."""
    unedited: PlanSummary | None = None
    """With `unchanged`: this plan before any edits by hand, which are no part of the service."""
    convergence: tuple[Standing, ...] = field(default=(), compare=False)
    """How the gap closed while the plan was improved. It is not saved."""

    def __repr__(self) -> str:
        return f"<Result: {self.figures.buses} buses, {self.status}>"

    @property
    def shifts(self) -> Mapping[str, int]:
        """The minutes by which steps move some trips from today's timetable."""
        return minutes_moved(self.timetable)

    @property
    def settings_used(self) -> Settings:
        delta = self.searched_delta
        return self.settings if delta is None else replace(self.settings, delta=delta)

    @cached_property
    def weights(self) -> Weights:
        return weights_for(self.timetable, self.settings_used)

    @cached_property
    def money(self) -> Priced:
        return Priced.of(self.timetable, self.settings, self.schedule)

    @cached_property
    def service_cost(self) -> float:
        """What the hours and km in service cost more than today's, in a year."""
        return service_cost(self.timetable, self.timetable.baseline, self.settings)

    @property
    def annual_cost(self) -> float:
        """A year's money: what differs between schedules, and any change of service."""
        return self.money.annual_cost + self.service_cost

    @property
    def a_year(self) -> float:
        """The name by which programs may know `annual_cost`."""
        return self.annual_cost

    @property
    def closing(self) -> tuple[Standing, ...]:
        """The name by which programs may know `convergence`."""
        return self.convergence

    @property
    def whole_cost(self) -> float:
        """The total of the plan's ledger."""
        return self.ledger.plan.total

    @property
    def outline(self) -> PlanSummary:
        return PlanSummary(self.figures.buses, self.annual_cost)

    @property
    def saved(self) -> float | None:
        """A year's money; None without today's duties."""
        return (
            self.today.money.annual_cost - self.annual_cost
            if self.today and self.today.money
            else None
        )

    def operating_days(self, times: float) -> tuple[OperatingDay, OperatingDay | None]:
        """Return the plan's day and today's, as the ledger counts them."""
        planned, before = self.timetable, self.timetable.baseline
        today = self.today.money if self.today else None
        return (
            OperatingDay.of(times, planned, before, self.money.figures),
            OperatingDay.of(times, before, planned, today.figures) if today else None,
        )

    @cached_property
    def ledger(self) -> Ledgers:
        """A year's whole cost, line by line. Today's total less the plan's is `saved`."""
        planned, before = self.operating_days(self.settings.days)
        plan = Ledger.of(self.settings, self.money.figures.bus_units, [planned])
        if not (before and self.today and self.today.money):
            return Ledgers(plan, None)
        return Ledgers(plan, Ledger.of(self.settings, self.today.money.figures.bus_units, [before]))

    @cached_property
    def shortened_rests(self) -> reliance.ShortenedRests | None:
        """None without today's duties."""
        if not self.timetable.baseline.has_current_duties:
            return None
        return reliance.shortened_rests(self._connections(), self.schedule)

    @cached_property
    def runs_to_confirm(self) -> tuple[reliance.RunToConfirm, ...]:
        """The plan's estimated empty runs between trips that no duty makes today."""
        if not self.timetable.deadheads.estimated.any():
            return ()
        return reliance.runs_to_confirm(self._connections(), self.schedule)

    def _connections(self) -> Connections:
        return Connections(self.timetable, self.settings, self.weights)

    @cached_property
    def is_today(self) -> bool:
        """Whether the plan leaves today's buses as they are."""
        return not self.timetable.changes_service and self.keeps_todays_buses

    @cached_property
    def keeps_todays_buses(self) -> bool:
        """Whether each bus runs the trips that it runs today, less any that were dropped."""
        if not (self.today and self.today.money):
            return False
        kept = carried_over(self.timetable, self.today.money.schedule)
        if successors(kept) != successors(self.schedule):
            return False
        todays = {trip.id: (trip.departure, trip.arrival) for trip in self.today.timetable.trips}
        return all(todays[t.id] == (t.departure, t.arrival) for t in self.timetable.trips)

    @cached_property
    def punctuality(self) -> Punctuality:
        own = Punctuality.of(self._connections(), self.schedule)
        if not (self.today and self.keeps_todays_buses):
            return own
        # Today's buses are as punctual as today, however we joined their duties.
        positions = [self.today.timetable.trip_index[trip.id] for trip in self.timetable.trips]
        return replace(own, risk=self.today.punctuality.risk[positions])

    @cached_property
    def kept_links(self) -> float | None:
        """The share of the links inside today's duties that the plan keeps."""
        if not self.timetable.baseline.has_current_duties:
            return None
        planned, duties = successors(self.schedule), self.timetable.current_duties.values()
        kept = [
            planned[before.id] == after.id for duty in duties for before, after in pairwise(duty)
        ]
        return sum(kept) / len(kept) if kept else 1.0

    @cached_property
    def buses_to_repeat(self) -> int:
        return buses_to_repeat(self.timetable, self.schedule)

    @property
    def status(self) -> str:
        return "optimal" if self.lower_bound >= self.figures.total_cost else "feasible"

    @property
    def gap(self) -> float | None:
        """The most that a better schedule could save, as a share of the operating cost."""
        if self.status == "optimal":
            return 0.0
        if not self.figures.operating_cost:
            return None
        return (self.figures.total_cost - self.lower_bound) / self.figures.operating_cost

    def to_dict(self) -> dict[str, Any]:
        """Return what `vsp solve --json` prints."""
        today_money = self.today.money if self.today else None
        return {
            "status": self.status,
            "trips": len(self.timetable.trips),
            "buses": self.figures.buses,
            "min_buses": self.min_buses,
            "buses_to_repeat": self.buses_to_repeat,
            "buses_if_run_times_off": self.buses_if_run_times_off
            and list(self.buses_if_run_times_off),
            **figures_to_dict(self.figures),
            "lower_bound": plain_number(self.lower_bound),
            "gap": None if self.gap is None else plain_number(self.gap, 15),
            "beta": plain_number(self.weights.bus),
            "beta_floor": plain_number(beta_floor(self.timetable, self.settings).value),
            "weights": weights_to_dict(self.weights),
            **punctuality_to_dict(self.punctuality),
            "kept_links": plain_or_none(self.kept_links),
            "money": {
                "plan": plain_or_none(self.annual_cost, 4),
                "today": plain_or_none(today_money.annual_cost if today_money else None, 4),
                "saved": plain_or_none(self.saved, 4),
            },
            "ledger": self.ledger.to_dict(),
            "shortened_rests": self.shortened_rests and self.shortened_rests.to_dict(),
            "runs_to_confirm": [run.to_dict() for run in self.runs_to_confirm],
            "tests": None,
            **self._changes_to_dict(),
            "current": self.today and self.today.to_dict(),
            "duties": [self._duty_to_dict(duty) for duty in self.schedule],
            "doubts": [str(doubt) for doubt in self.timetable.doubts],
            "warnings": [str(warning) for warning in self.warnings],
        }

    def to_frames(self) -> Frames:
        """Return the pandas tables `duties`, `movements` and `trips`, by name."""
        return schedule_frames(self._connections(), self.schedule)

    def _changes_to_dict(self) -> dict[str, Any]:
        if (
            self.settings.goal != "money"
            or self.changes is None
            or not (self.today and self.today.money)
        ):
            return {}
        return {
            "changes_from": [[trip.id for trip in bus.trips] for bus in self.today.money.schedule],
            "changes": [
                {
                    "links": list(map(list, each.links)),
                    "buses": each.buses,
                    "saved": plain_or_none(each.saved, 4),
                    "service": each.is_of_service,
                }
                for each in self.changes
            ],
        }

    def _duty_to_dict(self, duty: Duty) -> dict[str, Any]:
        described: dict[str, Any] = {"duty": duty.id, "depot": duty.depot}
        if self.settings.any_depot:
            described["end_depot"] = duty.end_depot
        if duty.vehicle_type is not None:
            described["vehicle_type"] = duty.vehicle_type
        described["trips"] = [trip.id for trip in duty.trips]
        if self.weights.park is not None:
            at_depots = (stay for stay in duty.parked if stay.depot is not None)
            described["parked"] = [{"after": stay.after, "depot": stay.depot} for stay in at_depots]
        return described
