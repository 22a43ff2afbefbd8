"""Edits by hand: the ways to put a trip on another bus, each checked and priced."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

from vsp_core.analysis.checking import housed
from vsp_core.analysis.money_goal import NOT_PUNCTUAL, rescheduled
from vsp_core.model.checker import Violation, duty_violations, fleet_violations
from vsp_core.model.connections import Connections
from vsp_core.model.money import Priced
from vsp_core.model.result import BY_HAND, Result
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.timetable import Trip
from vsp_core.model.weights import money_weights

Kind = Literal["move", "swap", "new"]


@dataclass(frozen=True)
class Edit:
    kind: Kind
    """The bus takes the trip; swaps the rest of its day for that of the trip's bus; or is new."""
    bus: str
    changed: Schedule
    """The duties that it changes, as they become. One without trips is a bus that is freed."""
    broken: tuple[Violation, ...]
    """Only what the edit itself breaks, as a draft may be broken already."""
    annual_cost: float | None
    """What it adds to the money. None if it breaks a rule."""

    @property
    def frees_a_bus(self) -> bool:
        return not all(duty.trips for duty in self.changed)


def edits_of(result: Result, schedule: Schedule, trip: Trip) -> list[Edit]:
    """Return each bus's best move and best swap: the cheapest first, and the broken ones last.

    `schedule` is the result's own, or a draft of its trips. A bus keeps its depot and its type.
    """
    judge = _Judge(result, schedule)
    holders = [duty for duty in schedule if trip in duty.trips]
    found = []
    for bus in schedule:
        if holders != [bus]:
            found.append(judge.edit("move", bus.id, _moved(trip, holders, bus)))
        if len(holders) == 1 and bus not in holders:
            swaps = [judge.edit("swap", bus.id, pair) for pair in _swaps(trip, holders[0], bus)]
            found += sorted(swaps, key=_rank)[:1]
    if [duty.trips for duty in holders] != [(trip,)]:
        taken = {duty.id for duty in schedule}
        name = next(str(number) for number in count(len(taken) + 1) if str(number) not in taken)
        new = housed(result.timetable, result.settings, (*schedule, Duty(name, (trip,))))[-1]
        found.append(judge.edit("new", name, _moved(trip, holders, new)))
    # A swap of a bus's last trip for nothing is the move over again.
    distinct: dict[frozenset[Duty], Edit] = {}
    for edit in found:
        distinct.setdefault(frozenset(edit.changed), edit)
    return sorted(distinct.values(), key=_rank)


def after(schedule: Schedule, changed: Schedule) -> Schedule:
    duties = {duty.id: duty for duty in (*schedule, *changed)}
    return tuple(duty for duty in duties.values() if duty.trips)


def by_hand(result: Result, schedule: Schedule) -> Result | None:
    """Return the plan with these duties, or None if the checker refuses them."""
    if (edited := rescheduled(result, schedule)) is None:
        return None
    still_true = (each for each in result.warnings if each not in (BY_HAND, NOT_PUNCTUAL))
    unedited = result.unchanged and (result.unedited or result.outline)
    return replace(edited, warnings=(BY_HAND, *still_true), unedited=unedited)


def _rank(edit: Edit) -> tuple[int, float]:
    return len(edit.broken), round(edit.annual_cost or 0, 2)


def _moved(trip: Trip, holders: list[Duty], bus: Duty) -> Schedule:
    def without(duty: Duty) -> tuple[Trip, ...]:
        return tuple(each for each in duty.trips if each != trip)

    in_order = sorted((*without(bus), trip), key=lambda each: (each.departure, each.arrival))
    givers = (replace(duty, trips=without(duty)) for duty in holders if duty is not bus)
    return (*givers, replace(bus, trips=tuple(in_order)))


def _swaps(trip: Trip, giver: Duty, bus: Duty) -> Iterator[Schedule]:
    """Cut the other bus's day wherever no trips would overlap, or else where the trip leaves."""
    at = giver.trips.index(trip)
    head, tail = giver.trips[:at], giver.trips[at:]
    cuts = [
        cut
        for cut in range(len(bus.trips) + 1)
        if (cut == 0 or bus.trips[cut - 1].arrival <= trip.departure)
        and (not head or cut == len(bus.trips) or head[-1].arrival <= bus.trips[cut].departure)
    ]
    is_same_home = (giver.depot, giver.vehicle_type) == (bus.depot, bus.vehicle_type)
    for cut in cuts or [bisect_left([each.departure for each in bus.trips], trip.departure)]:
        if head or cut or not is_same_home:  # Otherwise the two would only change names.
            yield (
                replace(giver, trips=(*head, *bus.trips[cut:]), end_depot=_end(giver, bus)),
                replace(bus, trips=(*bus.trips[:cut], *tail), end_depot=_end(bus, giver)),
            )


def _end(duty: Duty, other: Duty) -> str | None:
    """Buses that go home still do. Otherwise the end of a day goes with its last trips."""
    both_go_home = duty.depot == duty.end_depot and other.depot == other.end_depot
    return duty.end_depot if both_go_home else other.end_depot


class _Judge:
    """Looks only at the duties that an edit changes, which keeps hundreds of edits quick."""

    def __init__(self, result: Result, schedule: Schedule) -> None:
        timetable, settings = self._case = result.timetable, result.settings
        self._schedule, self._by_id = schedule, {duty.id: duty for duty in schedule}
        self._as_planned = Connections(timetable, settings, result.weights)
        self._in_money = Connections(timetable, settings, money_weights(settings))
        self._broken_before = {each.detail for each in self._violations(schedule, schedule)}

    def edit(self, kind: Kind, bus: str, changed: Schedule) -> Edit:
        running = self._as_planned.connected(tuple(duty for duty in changed if duty.trips))
        found = self._violations(after(self._schedule, changed), running)
        if broken := tuple(each for each in found if each.detail not in self._broken_before):
            return Edit(kind, bus, changed, broken, None)
        before = tuple(self._by_id[duty.id] for duty in changed if duty.id in self._by_id)
        return Edit(kind, bus, changed, (), self._money(running) - self._money(before))

    def _violations(self, schedule: Schedule, duties: Schedule) -> list[Violation]:
        return [*duty_violations(*self._case, duties), *fleet_violations(*self._case, schedule)]

    def _money(self, duties: Schedule) -> float:
        return Priced.by(self._in_money, duties).annual_cost if duties else 0.0
