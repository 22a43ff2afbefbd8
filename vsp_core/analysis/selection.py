"""Take only some of the changes that lead from today to a plan."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from vsp_core import solver
from vsp_core.analysis.changes import Links, todays_links
from vsp_core.analysis.money_goal import NOT_PUNCTUAL, rescheduled
from vsp_core.model.connections import Connections
from vsp_core.model.result import UNTICKED, Change, Result
from vsp_core.model.schedule import Schedule, carried_over, successors
from vsp_core.model.timetable import Link
from vsp_core.model.weights import money_weights


class ActionSelection:
    """The changes on offer, and which of them a plan makes. That is read off its links.

    `whole` is the plan as it was found, with its changes. `held_back` are further changes, which
    were left out before it was found. `result` is what the present ticks make of it.
    """

    def __init__(self, whole: Result, result: Result, held_back: Sequence[Change] = ()) -> None:
        self.whole, self.result = whole, result
        self.changes = (*(whole.changes or ()), *held_back)
        self._links = successors(result.schedule)
        self._worth: dict[tuple[Change, ...], float | None] = {}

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

    def worth(self, changes: tuple[Change, ...]) -> float | None:
        """Return what a year costs less with these changes than without, all other ticks as they are.

        Changes share depots, so their worths need not add up. None if a rule stands in the way.
        """
        if changes not in self._worth:
            is_ticked = all(map(self.is_ticked, changes))
            other = self.ticked(changes, not is_ticked)
            gain = other.annual_cost - self.result.annual_cost if other else None
            self._worth[changes] = gain if is_ticked or gain is None else -gain
        return self._worth[changes]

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
    def _linked(self) -> solver.LinkedTrips:
        timetable, settings = self.result.timetable, self.result.settings
        return solver.LinkedTrips(Connections(timetable, settings, money_weights(settings)))

    def _made_of(self, links: Links) -> Result | None:
        """Today's buses stay at today's depots, if they may. Any others get their best ones."""
        today = self.result.today and self.result.today.money
        if today and links == self._todays_links:
            buses = _numbered(carried_over(self.result.timetable, today.schedule))
            if as_today := rescheduled(self.whole, buses):
                return as_today
        schedule = self._linked.schedule(links) if _has_no_fork(links) else None
        return rescheduled(self.whole, schedule) if schedule else None


def _undone(change: Change, today: Links) -> Links:
    return {trip: today[trip] for trip, _after in change.links}


def _has_no_fork(links: Links) -> bool:
    following = list(filter(None, links.values()))
    return len(set(following)) == len(following)


def _numbered(schedule: Schedule) -> Schedule:
    return tuple(replace(duty, id=str(number)) for number, duty in enumerate(schedule, start=1))
