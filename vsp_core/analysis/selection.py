"""Take only some of the changes that lead from today to a plan."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from vsp_core import solver
from vsp_core.analysis.changes import Links, todays_links
from vsp_core.analysis.money_goal import NOT_PUNCTUAL, rescheduled
from vsp_core.model.connections import Connections
from vsp_core.model.money import Priced
from vsp_core.model.result import BY_HAND, UNTICKED, Change, Result
from vsp_core.model.schedule import Schedule, carried_over, successors
from vsp_core.model.timetable import Link
from vsp_core.model.weights import money_weights

_PILOTS_TRIED = 6


class Effect(NamedTuple):
    """What some changes save: a year's money, and a day's paid hours and empty km."""

    money: float
    hours: float
    km: float


class Pilot(NamedTuple):
    """One change that is worth trying first, and today's buses with it alone."""

    change: Change
    result: Result


class ActionSelection:
    """The changes on offer, and which of them a plan makes. That is read off its links.

    `whole` is the plan as it was found, with its changes. `held_back` are further changes, which
    were left out before it was found. `result` is what the present ticks make of it.
    """

    def __init__(self, whole: Result, result: Result, held_back: Sequence[Change] = ()) -> None:
        self.whole, self.result, self._held_back = whole, result, held_back
        self.changes = (*(whole.changes or ()), *held_back)
        self._links = successors(result.schedule)
        self._effects: dict[tuple[Change, ...], Effect | None] = {}

    def is_ticked(self, change: Change) -> bool:
        if not change.links:  # It only moves buses to other depots.
            return change.is_of_service or self.result.schedule == self.whole.schedule
        return all(self._links[trip] == after for trip, after in change.links)

    @property
    def unticked(self) -> tuple[Change, ...]:
        return tuple(change for change in self.changes if not self.is_ticked(change))

    def ticked(self, changes: Iterable[Change], is_ticked: bool) -> Result | None:
        """Return the plan with or without some changes, or None if that would break a rule."""
        links, chosen = dict(self._links), [each for each in changes if not each.is_of_service]
        for change in chosen:
            links |= change.links if is_ticked else _undone(change, self._todays_links)
        only_moves_depots = any(not change.links for change in chosen)
        if links == successors(self.whole.schedule) and (is_ticked or not only_moves_depots):
            return self.whole
        if not (found := self._made_of(links)):
            return None
        lacks_some = not all(links.items() >= set(change.links) for change in self.changes)
        notes = [note for note in found.warnings if note not in (UNTICKED, NOT_PUNCTUAL)]
        return replace(
            found,
            warnings=(*[UNTICKED] * (lacks_some or only_moves_depots), *notes),
            # What is left out is a matter of scheduling, and no part of a change of service.
            unedited=self.whole.unchanged and (self.whole.unedited or self.whole.outline),
        )

    def effect(self, changes: tuple[Change, ...]) -> Effect | None:
        """Return what the plan saves with these changes against without, all other ticks as they are.

        Changes share depots, so their effects need not add up. None if a rule stands in the way.
        """
        if changes not in self._effects:
            is_ticked = all(map(self.is_ticked, changes))
            if other := self.ticked(changes, not is_ticked):
                without, with_them = (other, self.result) if is_ticked else (self.result, other)
                self._effects[changes] = _effect(without.money, with_them.money)
            else:
                self._effects[changes] = None
        return self._effects[changes]

    def buses_before(self, change: Change) -> Schedule:
        """Return those of today's buses that a change touches."""
        trips = {trip for link in change.links for trip in link}
        return tuple(bus for bus in self._todays_buses if any(t.id in trips for t in bus.trips))

    def buses_after(self, change: Change) -> Schedule:
        """Return the same buses with only this change made. Each is named after its first trip's."""
        before = self.buses_before(change)
        trips = {trip.id: trip for bus in before for trip in bus.trips}
        bus_of = {trip.id: bus for bus in before for trip in bus.trips}
        links = successors(before) | {trip: after for trip, after in change.links if trip in trips}
        has_previous, duties = set(links.values()), []
        for first in (trip for trip in trips if trip not in has_previous):
            chain = [trips[first]]
            while (following := links[chain[-1].id]) in trips:
                chain.append(trips[following])
            duties.append(replace(bus_of[first], trips=tuple(chain), parked=()))
        return self._connections.connected(tuple(duties)) if duties else ()

    def duties_touched(self, change: Change) -> int:
        """Count today's duties in which a change makes or cuts a link."""
        timetable = self.result.timetable
        trips = {trip for link in change.links for trip in link if trip}
        return len({timetable.trips[timetable.trip_index[trip]].current_duty for trip in trips})

    @cached_property
    def pilot(self) -> Pilot | None:
        """The change that saves the most, on its own, for each duty that it touches.

        One that is as punctual as today's duties goes before any that is not. A user who has
        unticked or edited something has chosen already, and is offered none.
        """
        if {UNTICKED, BY_HAND} & set(self.result.warnings):
            return None
        optional = [each for each in self.changes if each.links and not each.is_of_service]
        if len(optional) < 2 or not (none := self.ticked(optional, False)):
            return None
        from_today = self.at(none)
        likely = sorted(optional, key=lambda each: -each.saved / self.duties_touched(each))
        pilots = [
            Pilot(change, alone)
            for change in likely[:_PILOTS_TRIED]
            if (alone := from_today.ticked([change], True)) and alone.annual_cost < none.annual_cost
        ]

        def merit(pilot: Pilot) -> tuple[bool, float]:
            is_punctual = pilot.result.punctuality.late_share <= none.punctuality.late_share
            saved = none.annual_cost - pilot.result.annual_cost
            return is_punctual, saved / self.duties_touched(pilot.change)

        return max(pilots, key=merit, default=None)

    @cached_property
    def all_ticked(self) -> "ActionSelection":
        """The same offer before anything was unticked, by which actions keep their names and order."""
        return self if self.result is self.whole else self._offering(self.whole)

    def at(self, result: Result) -> "ActionSelection":
        """Return the same offer with other ticks. What doesn't depend on the ticks is shared."""
        if result is self.whole:
            return self.all_ticked
        other = self._offering(result)
        other.all_ticked = self.all_ticked
        return other

    def links_left_alone(self) -> tuple[Link, ...]:
        """Return today's links that the unticked changes would cut, for a new plan to keep."""
        has_previous, kept = set(self._links.values()), list[Link]()
        for trip, after in (link for change in self.unticked for link in change.links):
            kept.append(Link(trip, self._links[trip], "keep"))
            if after is not None and after not in has_previous:
                kept.append(Link(None, after, "keep"))
        return tuple(kept)

    def still_on_offer(self, other: Result) -> tuple[Change, ...]:
        """Return the unticked changes whose links another plan has left as they are."""
        links = successors(other.schedule)
        return tuple(
            change
            for change in self.unticked
            if change.links
            and links.items() >= _undone(change, self._todays_links).items()
            and _has_no_fork(links | dict(change.links))
        )

    @cached_property
    def _todays_links(self) -> Links:
        return todays_links(self.result)

    @cached_property
    def _todays_buses(self) -> Schedule:
        assert self.result.today and self.result.today.money
        return carried_over(self.result.timetable, self.result.today.money.schedule)

    @cached_property
    def _connections(self) -> Connections:
        timetable, settings = self.result.timetable, self.result.settings
        return Connections(timetable, settings, money_weights(settings))

    @cached_property
    def _linked(self) -> solver.LinkedTrips:
        return solver.LinkedTrips(self._connections)

    def _offering(self, result: Result) -> "ActionSelection":
        return ActionSelection(self.whole, result, self._held_back)

    def _made_of(self, links: Links) -> Result | None:
        """Today's buses stay at today's depots, if they may. Any others get their best ones."""
        is_today = links == self._todays_links
        if is_today and (as_today := rescheduled(self.whole, _numbered(self._todays_buses))):
            return as_today
        schedule = self._linked.schedule(links) if _has_no_fork(links) else None
        return rescheduled(self.whole, schedule) if schedule else None


def _effect(without: Priced, with_them: Priced) -> Effect:
    return Effect(
        without.annual_cost - with_them.annual_cost,
        without.paid_hours - with_them.paid_hours,
        without.figures.known_deadhead_km - with_them.figures.known_deadhead_km,
    )


def _undone(change: Change, today: Links) -> Links:
    return {trip: today[trip] for trip, _after in change.links}


def _has_no_fork(links: Links) -> bool:
    following = list(filter(None, links.values()))
    return len(set(following)) == len(following)


def _numbered(schedule: Schedule) -> Schedule:
    return tuple(replace(duty, id=str(number)) for number, duty in enumerate(schedule, start=1))
