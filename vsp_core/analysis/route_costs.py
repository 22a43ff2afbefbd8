"""What each route, and each trip of the peak, costs: found by planning without it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from vsp_core import solver
from vsp_core.analysis.plan import timetable_in_force
from vsp_core.analysis.profile import under_way
from vsp_core.errors import InputError, NoScheduleError
from vsp_core.i18n import msg
from vsp_core.model.money import service_cost
from vsp_core.model.result import PlanSummary
from vsp_core.model.settings import Settings
from vsp_core.model.steps import DropRoute, RemoveTrips
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.worker import WorkerProcess

_EFFORT, _PEAK_TRIPS_TRIED = 0.05, 12
Cut = DropRoute | RemoveTrips


class Freed(NamedTuple):
    """What planning without a route, or without one trip, frees."""

    cut: Cut
    trips: tuple[Trip, ...]
    buses: int
    annual_cost: float
    """What running it costs in a year."""
    revenue: float | None
    """A year's, if it is given."""


@dataclass(frozen=True)
class RouteCosts:
    routes: tuple[Freed, ...]
    """The dearest first."""
    peak_trips: tuple[Freed, ...]
    """Those that free a bus on their own."""
    not_priced: tuple[str, ...]
    """Routes that the time did not reach, or without which no schedule was found."""


def route_costs(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    show: Callable[[RouteCosts], None] | None = None,
) -> RouteCosts:
    """Each cut is planned alone, by the same weights, and set against the whole planned likewise."""
    timetable = timetable_in_force(timetable, settings, budget.with_time_share(0.2).deadline)
    timetable = replace(timetable, trips=timetable.trips_with_delays, revision=None)
    settings, brief = replace(settings, mu=0), replace(budget.scaled(_EFFORT), listener=None)
    whole = _planned(timetable, settings, brief.with_time_share(0.3))
    cuts: list[Cut] = [DropRoute(route) for route in timetable.routes]
    cuts += [RemoveTrips((trip.id,)) for trip in _shortest_at_peak(timetable)]
    found: list[Freed] = []
    with WorkerProcess((timetable, settings, whole), budget, len(timetable.trips) > 200) as worker:
        for done, freed in enumerate(worker.map(_freed, [(cut, brief) for cut in cuts]), start=1):
            if budget.seconds_to_deadline <= 0:
                break  # This one was hurried, and would not be like for like.
            found += [freed] if freed else []
            budget.report(msg("Planning without each route"), done / len(cuts))
            if show and found and done % 10 == 0:
                show(_ranked(timetable, found))
    return _ranked(timetable, found)


def _shortest_at_peak(timetable: Timetable) -> list[Trip]:
    """Of the trips under way at the busiest moment, these are the least service for a bus."""
    times, counts = under_way(timetable.trips)
    peak = times[counts.argmax()]
    at_peak = [trip for trip in timetable.trips if trip.departure <= peak < trip.arrival]
    return sorted(at_peak, key=lambda trip: trip.arrival - trip.departure)[:_PEAK_TRIPS_TRIED]


def _planned(timetable: Timetable, settings: Settings, budget: Budget) -> PlanSummary:
    return solver.solve(timetable, settings, budget, params=solver.TRIAL_PARAMS).outline


def _freed(case: tuple[Timetable, Settings, PlanSummary], cut: Cut, budget: Budget) -> Freed | None:
    timetable, settings, whole = case
    try:
        rest = cut.applied(timetable)
        left = _planned(rest, settings, budget)
    except (InputError, NoScheduleError):
        return None
    gone = tuple(trip for trip in timetable.trips if trip.id not in rest.trip_index)
    revenue = (timetable.revenue - rest.revenue) * settings.days
    cost = whole.annual_cost - left.annual_cost - service_cost(rest, timetable, settings) + revenue
    is_known = all(trip.revenue is not None for trip in gone)
    return Freed(cut, gone, whole.buses - left.buses, cost, revenue if is_known else None)


def _ranked(timetable: Timetable, found: list[Freed]) -> RouteCosts:
    ranked = sorted(found, key=lambda each: (-each.buses, -each.annual_cost))
    routes = tuple(each for each in ranked if isinstance(each.cut, DropRoute))
    priced = {each.trips[0].route for each in routes}
    return RouteCosts(
        routes,
        tuple(each for each in ranked if isinstance(each.cut, RemoveTrips) and each.buses > 0),
        tuple(route for route in timetable.routes if route not in priced),
    )
