"""Days that differ only in the ids of their trips and duties, and so can share a plan."""

from dataclasses import replace

from vsp_core.analysis.money_goal import rescheduled
from vsp_core.analysis.plan import prepare
from vsp_core.analysis.today import with_today
from vsp_core.model.result import Result
from vsp_core.model.timetable import Timetable
from vsp_core.runtime.budget import Budget


def are_twins(one: Timetable, other: Timetable) -> bool:
    """Links name trips, so a day that has any is like no other."""
    if one.links or len(one.trips) != len(other.trips):
        return False
    pairs = (one, other), (one.baseline, other.baseline)
    return all(_nameless(first) == _nameless(second) for first, second in pairs)


def for_twin(result: Result, twin: Timetable, budget: Budget) -> Result:
    """Return the same plan, of the twin's trips, and with the twin's own today and notes."""
    in_force, today = prepare(twin, result.settings, budget)
    trips = dict(zip(result.timetable.trip_index, in_force.trips, strict=True))
    schedule = tuple(
        replace(duty, trips=tuple(trips[trip.id] for trip in duty.trips), parked=())
        for duty in result.schedule
    )
    of_input = with_today(
        replace(result, warnings=result.timetable.warnings), result.today
    ).warnings
    notes = (*in_force.warnings, *(each for each in result.warnings if each not in of_input))
    found = rescheduled(replace(result, timetable=in_force, today=None, warnings=notes), schedule)
    assert found is not None
    return with_today(found, today)


def _nameless(timetable: Timetable) -> Timetable:
    duties = dict.fromkeys(filter(None, (trip.current_duty for trip in timetable.trips)))
    numbers: dict[str | None, str] = {name: str(at) for at, name in enumerate(duties)}
    trips = (replace(t, id="", current_duty=numbers.get(t.current_duty)) for t in timetable.trips)
    return replace(timetable, trips=tuple(trips), revision=None)
