"""Plan each kind of day once, and find the fleet and the rotation that the week needs."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from vsp_core.analysis.money_goal import late_target, rescheduled
from vsp_core.analysis.nights import DutiesOfDay, Pool, pools
from vsp_core.analysis.plan import plan
from vsp_core.analysis.rotation import rotation
from vsp_core.errors import Fault, InputError, NoScheduleError
from vsp_core.i18n import Message, listing, msg
from vsp_core.model.night_checker import rotation_faults
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.week import Day, Fleet, Week, todays_money
from vsp_core.readers.week import Days
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.partner import Partner

_Plans = list[Result | None]
_WORTH_A_PARTNER = 200
"""Trips on the second busiest kind of day."""
_NO_RUN = msg(
    "Some buses must get overnight to a place to which no empty run is known. No time is allowed "
    "for that."
)
_NO_DEPOT = msg(
    "No depot is known. A bus has time to run empty to its next day's first trip, but that run is "
    "not priced."
)


def plan_week(
    read: Days, settings: Settings, budget: Budget, given: tuple[Timetable, Result] | None = None
) -> Week:
    """`given` is a timetable with its plan, which stands for every day that has the same trips.

    A fixed number of buses is for that day alone, or else for the day with the most trips.
    """
    if not settings.days:
        cause = msg("A timetable that runs on 0 days a year has no week to price.")
        raise InputError(Fault(cause, msg("Enter the days a year (--days).")))
    kinds = _kinds(read.days)
    fixed = given[0] if given else kinds[0]
    cases = [
        (kind, settings if kind == fixed else replace(settings, buses=None))
        for kind in kinds
        if not given or kind != fixed
    ]
    solved = _solved(read.days, cases, budget.within(0.9).part(0, 0.85))
    if given and fixed in kinds:
        solved.insert(kinds.index(fixed), given[1])
    plans = [day.timetable and solved[kinds.index(day.timetable)] for day in read.days]
    for kind, own in zip(kinds, solved, strict=True):
        if kind != fixed or not (given or settings.buses):
            plans = _fitted(plans, own, kind, budget.part(0.85, 0.9))
    budget.report(msg("Dealing the duties to buses"), 0.9)
    return _week(read, plans)


def _kinds(days: Sequence[Day]) -> list[Timetable]:
    """Return the distinct timetables, the busiest first."""
    kinds: list[Timetable] = []
    for day in days:
        if day.timetable and day.timetable not in kinds:
            kinds.append(day.timetable)
    return sorted(kinds, key=lambda kind: -len(kind.trips))


def _solved(
    days: Sequence[Day], cases: list[tuple[Timetable, Settings]], budget: Budget
) -> list[Result]:
    """Two days are solved at a time, and each pair has a share of the time left by its trips."""
    sizes = [len(timetable.trips) for timetable, _ in cases]
    shares = [sizes[at - at % 2] / sum(sizes[at - at % 2 :: 2]) for at in range(len(cases))]
    quiet = replace(budget, listener=None)
    calls = [(*case, quiet, math.sqrt(share)) for case, share in zip(cases, shares, strict=True)]
    results: list[Result] = []
    budget.report(msg("Planning each kind of day"))
    with Partner(None, budget, sum(sizes[1:2]) > _WORTH_A_PARTNER) as partner:
        for (timetable, _), outcome in zip(cases, partner.map(_solve, calls), strict=True):
            names = listing((day.name for day in days if day.timetable == timetable), most=7)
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
    own = Budget(budget.effort, budget.seed, budget.within(share).deadline)
    try:
        return plan(timetable, settings, own)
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
        return round(fleet.a_year(settings.bus_year, (each.money for each in running)), 2)
    return fleet.units


def _other_plans(
    plans: _Plans, own: Result, timetable: Timetable, budget: Budget
) -> Iterator[Result]:
    """Yield today's buses, as a light day has some to spare; and a plan for the busiest day's."""
    today, busiest = own.today, max(filter(None, plans), key=lambda each: each.figures.buses)
    is_aimed_at_today = own.settings.goal == "money" and own.settings.max_late is None
    if is_aimed_at_today and today and today.money and not (today.violations or own.is_today):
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
        [each and DutiesOfDay(each.timetable, each.schedule, each.settings.layover) for each in plans]
    )


def _todays_fleet(plans: _Plans) -> Fleet | None:
    """Today's depots are our guess for each day, which must not make today look worse."""
    priced = iter(todays_money(plans))
    if len(todays_money(plans)) < sum(map(bool, plans)):
        return None
    days = [each and DutiesOfDay(each.timetable, next(priced).schedule) for each in plans]
    return _fleet(pools(days, any_home=True), plans)


def _fleet(found: list[Pool], plans: _Plans) -> Fleet:
    kinds = (kind for each in plans if each for kind in each.timetable.vehicle_types)
    factors: dict[str | None, float] = {kind.id: kind.cost_factor for kind in kinds}
    units = math.fsum(pool.buses * factors.get(pool.vehicle_type, 1) for pool in found)
    return Fleet(sum(pool.buses for pool in found), units)


def _week(read: Days, plans: _Plans) -> Week:
    found, running = _planned_pools(plans), [each for each in plans if each]
    lines = rotation(found, by_km=all(each.timetable.has_distances for each in running))
    doubts = [
        *read.warnings,
        *_by_day(read.days, [each.timetable.doubts if each else () for each in plans]),
        *_over_limits(found, running[0].timetable),
        *[_NO_RUN] * any(pool.lacks_runs for pool in found),
    ]
    notes = _by_day(read.days, [each.warnings if each else () for each in plans])
    warnings = (*doubts, *[_NO_DEPOT] * (not running[0].timetable.depots), *notes)
    week = Week(
        read.days,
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
    names: dict[Message, list[Message]] = {}
    for day, own in zip(days, notes, strict=True):
        for note in dict.fromkeys(own):
            names.setdefault(note, []).append(day.name)
    in_service = sum(day.timetable is not None for day in days)
    for note, its_days in names.items():
        yield note if len(its_days) == in_service else _on(listing(its_days, most=7), note)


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


def compare_mileage(week: Week, budget: Budget) -> Mileage:
    """Plan the week the other way. Each day keeps the δ that it settled on.

    The paper's μ is 10 times its α, so that is the price unless the week has one of its own.
    """
    is_within_day = any(each.weights.balance for each in week.running)
    kinds = _kinds(week.days)
    plans = {kinds.index(d.timetable): p for d, p in zip(week.days, week.plans, strict=True) if p and d.timetable}
    cases = []
    for at, kind in enumerate(kinds):
        used = plans[at].settings_used
        mu = 0 if is_within_day else float(Settings.mu) * (used.weight("alpha") or 1)
        cases.append((kind, replace(used, mu=mu)))
    solved = _solved(week.days, cases, budget.part(0, 0.9))
    other = _week(Days(week.days), [day.timetable and solved[kinds.index(day.timetable)] for day in week.days])
    return Mileage(other, week) if is_within_day else Mileage(week, other)
