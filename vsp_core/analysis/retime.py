"""What would free a bus: move a few trips by a few minutes."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vsp_core import solver
from vsp_core.analysis.profile import under_way
from vsp_core.analysis.variants import fleet_first
from vsp_core.errors import Fault, InputError, NoScheduleError
from vsp_core.i18n import Message, listing, msg
from vsp_core.model.arrays import Ints
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTE
from vsp_core.runtime.budget import Budget

_MOST_RUNS = 8000
"""At normal effort. Beyond this, only the trips nearest the peak may move."""


@dataclass(frozen=True)
class SmallerFleet:
    """One smaller fleet. Its moves are from the original timetable, not on top of the last step's."""

    shifts: dict[str, int]
    result: Result


@dataclass(frozen=True)
class Retiming:
    before: Result
    steps: tuple[SmallerFleet, ...]
    min_buses: int
    """A proven floor, whatever is moved within the limit."""
    warnings: tuple[Message, ...] = ()

    @property
    def best(self) -> SmallerFleet:
        return self.steps[-1] if self.steps else SmallerFleet({}, self.before)

    def to_dict(self) -> dict[str, Any]:
        """Return what `vsp retime --json` prints."""

        def described(step: SmallerFleet) -> dict[str, Any]:
            shifts = [{"trip": trip, "minutes": minutes} for trip, minutes in step.shifts.items()]
            return {"buses": step.result.figures.buses, "shifts": shifts}

        return {
            "buses_before": self.before.figures.buses,
            **described(self.best),
            "min_buses": self.min_buses,
            "steps": [described(step) for step in self.steps],
            "duties": self.best.result.to_dict()["duties"],
            "warnings": [str(warning) for warning in self.warnings],
        }


def retime(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    show: Callable[[Retiming], None] | None = None,
    max_shift: int = 5,
    locked: Collection[str] = (),
) -> Retiming:
    """Save one bus after another. Each step is solved and checked under all the rules."""
    if unknown := set(locked) - {trip.id for trip in timetable.trips}:
        cause = msg("There is no trip {trips} to lock.", trips=listing(sorted(unknown)))
        raise InputError(Fault(cause, msg("Give the trips' ids, as `vsp convert` writes them.")))
    timetable, base = fleet_first(timetable, settings, budget)
    brief = budget.scaled(0.2).with_progress_range(0, 0)
    before = solver.solve(timetable, base, brief.with_time_share(0.3))
    leeway = np.array([0 if trip.id in locked else max_shift for trip in timetable.trips])
    near_peak = leeway_near_peak(timetable, leeway, budget)
    model, is_whole = (
        solver.RetimingModel(timetable, base, near_peak),
        np.array_equal(near_peak, leeway),
    )
    floor = round(model.fewest()) if is_whole else _floor(timetable, leeway)
    warnings = list(before.warnings)
    if not is_whole:
        count = np.count_nonzero(near_peak)
        warnings.append(
            msg("Only the {count:,} trips nearest the peak were allowed to move.", count=count)
        )

    found = Retiming(before, (), floor if leeway.any() else before.min_buses, tuple(warnings))
    fleets = range(before.figures.buses - 1, found.min_buses - 1, -1)
    for done, buses in enumerate(fleets):
        budget.report(
            msg("Looking for moves that need only {buses} buses", buses=buses), done / len(fleets)
        )
        if buses >= found.best.result.figures.buses:
            continue
        shifts = model.shifts(buses, budget.with_time_share(0.8))
        if isinstance(shifts, bool):
            found = replace(found, min_buses=buses + 1 if shifts and is_whole else found.min_buses)
            break
        step = _solved(timetable, shifts, base, brief.with_time_share(0.5))
        # Rules on whole duties may take back the bus that the moves freed.
        if step is None or step.result.figures.buses >= found.best.result.figures.buses:
            break
        found = replace(found, steps=(*found.steps, step))
        if show:
            show(found)
    if settings.weight("mu") and found.steps:
        found = _balanced(found, settings.weight("mu"), budget.with_progress_range(1, 1))
    if not budget.seconds_left:
        found = replace(found, warnings=(*found.warnings, solver.CUT_SHORT))
    return found


def moves_by_trip(timetable: Timetable, shifts: Ints) -> dict[str, int]:
    return {trip.id: int(by) for trip, by in zip(timetable.trips, shifts, strict=True) if by}


def _solved(
    timetable: Timetable, shifts: Ints, settings: Settings, budget: Budget
) -> SmallerFleet | None:
    moves = moves_by_trip(timetable, shifts)
    try:
        return SmallerFleet(moves, solver.solve(timetable.shifted(moves), settings, budget))
    except NoScheduleError:
        return None


def _balanced(found: Retiming, mu: float, budget: Budget) -> Retiming:
    """Even out the mileage of the last step, whose duties are the answer."""
    last = found.best.result
    result = solver.solve(
        last.timetable, replace(last.settings, mu=mu), budget.scaled(0.3), last.schedule
    )
    if result.figures.buses != last.figures.buses:
        return found
    return replace(found, steps=(*found.steps[:-1], replace(found.best, result=result)))


def leeway_near_peak(timetable: Timetable, leeway: Ints, budget: Budget) -> Ints:
    """Take the leeway from the trips that start and end when the fewest are under way."""
    times, counts = under_way(timetable.trips)
    ends = np.array([(trip.departure, trip.arrival) for trip in timetable.trips])
    order = np.argsort(-counts[times.searchsorted(ends)].max(axis=1), kind="stable")
    kept = leeway.copy()
    kept[order[np.cumsum(2 * leeway[order]) > _MOST_RUNS * budget.effort]] = 0
    return kept


def _floor(timetable: Timetable, leeway: Ints) -> int:
    """Return the most trips that are under way at once, wherever they are moved to."""
    cores = [
        replace(trip, departure=trip.departure + by, arrival=trip.arrival - by)
        for trip, by in zip(timetable.trips, (leeway * MINUTE).tolist(), strict=True)
        if trip.arrival - trip.departure > 2 * by
    ]
    return int(under_way(cores)[1].max()) if cores else 1
