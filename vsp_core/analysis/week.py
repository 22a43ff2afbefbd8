"""Plan each kind of day once, and find the fleet and the rotation that the week needs."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from vsp_core.analysis.money_goal import late_target, rescheduled
from vsp_core.analysis.nights import DutiesOfDay, Pool, pools
from vsp_core.analysis.plan import plan_once
from vsp_core.analysis.rotation import rotation
from vsp_core.analysis.twins import are_twins, for_twin
from vsp_core.errors import Fault, InputError, NoScheduleError
from vsp_core.i18n import Message, msg
from vsp_core.model.night_checker import rotation_faults
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import plain_number
from vsp_core.model.week import Day, Fleet, Week, named
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.week import Days, read_week
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.worker import WorkerProcess

_Plans = list[Result | None]
_WORTH_A_WORKER = 200
"""Trips on the second busiest kind of day."""
_NO_RUN = msg(
    "Some buses must get overnight to a place to which no empty run is known. No time is allowed "
    "for that."
)
_NO_DEPOT = msg(
    "No depot is known. A bus has time to run empty to its next day's first trip, but that run is "
    "not priced."
)


def plan_week(read: Days, settings: Settings, budget: Budget, given: Result | None = None) -> Week:
    """`given` is the plan of the planned day. A fixed number of buses is for that day alone."""
    if not settings.days:
        cause = msg("A timetable that runs on 0 days a year has no week to price.")
        raise InputError(Fault(cause, msg("Enter the days a year (--days).")))
    kinds = _kinds(read.days)
    planned = kinds.index(read.planned)
    cases = [
        (kind, settings if at == planned else replace(settings, buses=None))
        for at, kind in enumerate(kinds)
        if not (given and at == planned)
    ]
    solved = _solved(read.days, cases, budget.with_time_share(0.9).with_progress_range(0, 0.85))
    if given:
        solved.insert(planned, given)
    plans = _for_each_day(read.days, kinds, solved)
    for at, kind in enumerate(kinds):
        if not (at == planned and (given or settings.buses)):
            plans = _fitted(plans, solved[at], kind, budget.with_progress_range(0.85, 0.9))
    budget.report(msg("Dealing the duties to buses"), 0.9)
    return _week(read.days, plans, read.warnings)


def week_around(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    *,
    result: Result,
    calendar: ServiceCalendar,
) -> Week:
    """Return the week of a day that is planned already. The other days are planned as it was."""
    budget.report(msg("Reading the seven days"))
    read = read_week(calendar, timetable.steps, around=True)
    if read.planned == timetable:
        return plan_week(read, result.settings, budget, result)
    apart = msg("The day on the other pages is none of these seven, so its plan is not used here.")
    read = replace(read, warnings=(apart, *read.warnings))
    return plan_week(read, replace(result.settings, buses=None), budget)


def _kinds(days: Sequence[Day]) -> list[Timetable]:
    """Return the distinct timetables, the busiest first."""
    kinds: list[Timetable] = []
    for day in days:
        if day.timetable and day.timetable not in kinds:
            kinds.append(day.timetable)
    return sorted(kinds, key=lambda kind: -len(kind.trips))


def _for_each_day(days: Sequence[Day], kinds: list[Timetable], solved: list[Result]) -> _Plans:
    return [solved[kinds.index(day.timetable)] if day.timetable else None for day in days]


def _solved(
    days: Sequence[Day], cases: list[tuple[Timetable, Settings]], budget: Budget
) -> list[Result]:
    """Of days that are twins, only the first is solved."""
    firsts = [
        next((at for at, (t, s) in enumerate(cases) if s == settings and are_twins(t, day)), own)
        for own, (day, settings) in enumerate(cases)
    ]
    distinct = sorted(set(firsts))
    found = dict(
        zip(distinct, _in_pairs(days, [cases[at] for at in distinct], budget), strict=True)
    )
    return [
        found[at] if at in found else for_twin(found[first], cases[at][0], budget)
        for at, first in enumerate(firsts)
    ]


def _in_pairs(
    days: Sequence[Day], cases: list[tuple[Timetable, Settings]], budget: Budget
) -> list[Result]:
    """Two days are solved at a time, and each pair has a share of the time left by its trips."""
    sizes = [len(timetable.trips) for timetable, _ in cases]
    shares = [sizes[at - at % 2] / sum(sizes[at - at % 2 :: 2]) for at in range(len(cases))]
    quiet = replace(budget, listener=None)
    calls = [(*case, quiet, math.sqrt(share)) for case, share in zip(cases, shares, strict=True)]
    results: list[Result] = []
    budget.report(msg("Planning each kind of day"))
    with WorkerProcess(None, budget, sum(sizes[1:2]) > _WORTH_A_WORKER) as worker:
        for (timetable, _), outcome in zip(cases, worker.map(_solve, calls), strict=True):
            names = named(day for day in days if day.timetable == timetable)
            if isinstance(outcome, NoScheduleError):
                raise NoScheduleError(_on(names, outcome.reason), outcome.status == "infeasible")
            if isinstance(outcome, InputError):
                raise InputError(*(replace(f, cause=_on(names, f.cause)) for f in outcome.faults))
            results.append(outcome)
            budget.report(msg("Planning each kind of day"), sum(sizes[: len(results)]) / sum(sizes))
    return results


def _solve(
    _: None, timetable: Timetable, settings: Settings, budget: Budget, share: float
) -> Result | NoScheduleError | InputError:
    # A budget of its own, as one day that is cut short says nothing of the next.
    own = Budget(budget.effort, budget.seed, budget.with_time_share(share).deadline)
    try:
        return plan_once(timetable, settings, own, None)
    except (NoScheduleError, InputError) as error:
        return error


def _on(days: Message, text: Message) -> Message:
    return msg("{days}: {text}", days=days, text=text)


def _fitted(plans: _Plans, own: Result, timetable: Timetable, budget: Budget) -> _Plans:
    """A day's own best plan may not be the week's. Take another, if the week is better for it."""
    best, least = plans, None
    for other in _other_plans(plans, own, timetable, budget):
        trial = [other if each is own else each for each in plans]
        least = least or _cost(plans)
        if (cost := _cost(trial)) < least:
            best, least = trial, cost
    return best


def _cost(plans: _Plans) -> float:
    """By the aim: a year's money, or the buses."""
    running = [each for each in plans if each]
    fleet, settings = _fleet(_planned_pools(plans), plans), running[0].settings
    if settings.goal == "money":
        return round(fleet.annual_cost(settings.bus_year, (each.money for each in running)), 2)
    return fleet.units


def _other_plans(
    plans: _Plans, own: Result, timetable: Timetable, budget: Budget
) -> Iterator[Result]:
    """Yield today's buses, as a light day has some to spare; and a plan for the busiest day's."""
    today, busiest = own.today, max(filter(None, plans), key=lambda each: each.figures.buses)
    is_aimed_at_today = own.settings.goal == "money" and own.settings.max_late is None
    is_other = not (own.is_today or timetable.changes_service)
    if is_aimed_at_today and is_other and today and today.money and not today.violations:
        yield from filter(None, [rescheduled(own, today.money.schedule)])
    depots = Counter(duty.depot for duty in busiest.schedule)
    types = Counter(duty.vehicle_type for duty in busiest.schedule)
    if Counter(duty.depot for duty in own.schedule) <= depots and (
        Counter(duty.vehicle_type for duty in own.schedule) <= types
    ):
        return
    housed = replace(
        timetable,
        places=tuple(
            replace(place, capacity=depots[place.id]) if place.is_depot else place
            for place in timetable.places
        ),
        vehicle_types=tuple(
            replace(kind, available=types[kind.id]) for kind in timetable.vehicle_types
        ),
    )
    budget.report(msg("Planning each kind of day"))
    found = _solve(None, housed, own.settings, budget, 0.5)
    other = rescheduled(own, found.schedule) if isinstance(found, Result) else None
    if other and (own.settings.goal != "money" or _is_as_punctual(other, own)):
        yield other


def _is_as_punctual(other: Result, own: Result) -> bool:
    target = late_target(own.settings, own.today)
    return target is None or other.punctuality.late_share <= max(target, own.punctuality.late_share)


def _planned_pools(plans: _Plans) -> list[Pool]:
    return pools(
        [
            DutiesOfDay(each.timetable, each.schedule, each.settings.layover) if each else None
            for each in plans
        ]
    )


def _todays_fleet(plans: _Plans) -> Fleet | None:
    """Today's depots are our guess for each day, which must not make today look worse."""
    days = [
        DutiesOfDay(today.timetable, today.money.schedule) if today and today.money else None
        for today in (each and each.today for each in plans)
    ]
    if sum(map(bool, days)) < sum(map(bool, plans)):
        return None
    return _fleet(pools(days, any_home=True), plans)


def _fleet(found: list[Pool], plans: _Plans) -> Fleet:
    kinds = (kind for each in plans if each for kind in each.timetable.vehicle_types)
    factors: dict[str | None, float] = {kind.id: kind.cost_factor for kind in kinds}
    units = math.fsum(pool.buses * factors.get(pool.vehicle_type, 1) for pool in found)
    return Fleet(sum(pool.buses for pool in found), units)


def _week(days: tuple[Day, ...], plans: _Plans, cautions: Sequence[Message] = ()) -> Week:
    found, running = _planned_pools(plans), [each for each in plans if each]
    lines = rotation(found, by_km=all(each.timetable.has_distances for each in running))
    doubts = [
        *cautions,
        *_by_day(days, [each.timetable.doubts if each else () for each in plans]),
        *_over_limits(found, running[0].timetable),
        *[_NO_RUN] * any(pool.lacks_runs for pool in found),
    ]
    notes = _by_day(days, [each.warnings if each else () for each in plans])
    warnings = (*doubts, *[_NO_DEPOT] * (not running[0].timetable.depots), *notes)
    week = Week(
        days,
        tuple(plans),
        lines,
        _fleet(found, plans),
        _todays_fleet(plans),
        tuple(dict.fromkeys(warnings)),
        tuple(doubts),
    )
    if faults := rotation_faults(week):
        raise AssertionError(faults[0])
    return week


def _by_day(days: Sequence[Day], notes: Sequence[Sequence[Message]]) -> Iterator[Message]:
    """Yield each note once, with its days unless it holds on all that have service."""
    days_of: dict[Message, list[Day]] = {}
    for day, own in zip(days, notes, strict=True):
        for note in dict.fromkeys(own):
            days_of.setdefault(note, []).append(day)
    in_service = sum(day.timetable is not None for day in days)
    for note, its_days in days_of.items():
        yield note if len(its_days) == in_service else _on(named(its_days), note)


def _over_limits(found: list[Pool], timetable: Timetable) -> Iterator[Message]:
    """Each day keeps to a depot's capacity and a type's number. The nights may need more."""
    at_depot, of_type = Counter[str | None](), Counter[str | None]()
    for pool in found:
        of_type[pool.vehicle_type] += pool.buses
        if len(depots := {outing.duty.depot for outing in pool.outings}) == 1:
            at_depot[depots.pop()] += pool.buses
    limits = [(depot.label, at_depot[depot.id], depot.capacity) for depot in timetable.depots]
    limits += [(kind.id, of_type[kind.id], kind.available) for kind in timetable.vehicle_types]
    for name, buses, most in limits:
        if most is not None and buses > most:
            yield msg(
                "{name}: the week takes {buses} buses, but the limit is {most}.",
                name=name,
                buses=buses,
                most=most,
            )


class Mileage(NamedTuple):
    """Two ways to even out the km, each with the week's other settings."""

    by_rotation: Week
    """With μ at 0."""
    within_day: Week

    def to_dict(self) -> dict[str, dict[str, float]]:
        names = "idle_hours", "empty_hours", "daily_spread", "weekly_spread"
        return {
            way: {"buses": week.fleet.buses} | {n: plain_number(getattr(week, n), 4) for n in names}
            for way, week in self._asdict().items()
        }


def compare_mileage(
    timetable: Timetable, settings: Settings, budget: Budget, *, week: Week
) -> Mileage:
    """Plan the week the other way. Each day keeps its number of buses, and the δ that it settled on.

    The paper's μ is 10 times its α, so that is the price unless the week has one of its own.
    """
    mu = 0 if week.evens_each_day else float(Settings.mu) * (settings.weight("alpha") or 1)
    kinds, of_days = _kinds(week.days), [day.timetable for day in week.days]
    plans = filter(None, (week.plans[of_days.index(kind)] for kind in kinds))
    cases = [
        (k, replace(p.settings_used, mu=mu, buses=p.figures.buses))
        for k, p in zip(kinds, plans, strict=True)
    ]
    solved = _solved(week.days, cases, budget.with_progress_range(0, 0.9))
    other = _week(week.days, _for_each_day(week.days, kinds, solved))
    return Mileage(other, week) if week.evens_each_day else Mileage(week, other)
