"""The pairs of trips that are required, barred or priced by name, and the links of today."""

import copy
from itertools import pairwise

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.timetable import Timetable

_ANY, _HOME = -1, -2


class SpecialLinks:
    """Tasks are numbered as in `Connections`."""

    def __init__(self, timetable: Timetable, homes: int, lost_link: float) -> None:
        trips = len(timetable.trips)
        self._as_neighbour = np.r_[np.arange(trips), np.full(homes, _HOME)]
        self._next, self._previous = np.full((2, trips + homes), _ANY)
        self._next_today = todays_successors(timetable, homes) if lost_link else self._next.copy()
        self._lost_link = lost_link
        self.are_any = bool(timetable.links) or bool((self._next_today != _ANY).any())

        extra: dict[int, float] = {}
        for link in timetable.links:
            before, after = (
                _HOME if end is None else timetable.trip_index[end]
                for end in (link.from_trip, link.to_trip)
            )
            if link.kind == "keep" and before != _HOME:
                self._next[before] = after
            if link.kind == "keep" and after != _HOME:
                self._previous[after] = before
            if _HOME not in (before, after):
                key = before * len(self._next) + after
                extra[key] = extra.get(key, 0) + (np.inf if link.kind == "avoid" else link.cost)
        # A last key that no pair has keeps every search inside the arrays.
        self._keys = np.array([*sorted(extra), len(self._next) ** 2], np.int64)
        self._extra = np.array([*(extra[key] for key in sorted(extra)), 0.0])

        self.needs_no_layover = self._next >= 0
        self.has_free_start, self.has_free_end = self._previous == _ANY, self._next == _ANY

    @property
    def prices(self) -> set[float]:
        return {self._lost_link, *self._extra[np.isfinite(self._extra)].tolist()}

    @property
    def listed(self) -> tuple[Ints, Ints]:
        """The pairs that the timetable names."""
        return np.divmod(self._keys[:-1], len(self._next))

    @property
    def todays(self) -> tuple[Ints, Ints]:
        """The pairs that it costs something to part."""
        before = np.flatnonzero(self._next_today >= 0)
        return before, self._next_today[before]

    def parting_cost(self, before: Ints) -> Floats:
        """Return the cost of following each task with anything but what follows it today."""
        return np.where(self._next_today[before] >= 0, self._lost_link, 0.0)

    def own_cost(self, before: Ints, after: Ints) -> Floats:
        """Return what the timetable adds to each pair by name; infinite if it is to be avoided."""
        keys = before * len(self._next) + after
        at = self._keys.searchsorted(keys)
        return np.where(self._keys[at] == keys, self._extra[at], 0.0)

    def cost(self, before: Ints, after: Ints) -> Floats:
        """Return what each link costs on top of its connection; infinite if it is barred."""
        cost = self.parting_cost(before) * (self._next_today[before] != after)
        if len(self._keys) > 1:
            cost += self.own_cost(before, after)
        if not (self.has_free_start.all() and self.has_free_end.all()):
            may_leave = self.has_free_end[before] | (
                self._next[before] == self._as_neighbour[after]
            )
            may_enter = self.has_free_start[after] | (
                self._previous[after] == self._as_neighbour[before]
            )
            np.putmask(cost, ~(may_leave & may_enter), np.inf)
        return cost

    def without_costs(self) -> "SpecialLinks":
        free = copy.copy(self)
        free._lost_link, free._extra = 0.0, np.where(np.isinf(self._extra), np.inf, 0.0)
        return free


def todays_successors(timetable: Timetable, homes: int = 0) -> Ints:
    """Return, by task, the next trip of the same duty today, or a negative number."""
    number, successors = timetable.trip_index, np.full(len(timetable.trips) + homes, _ANY)
    for trips in timetable.current_duties.values():
        for before, after in pairwise(trips):
            successors[number[before.id]] = number[after.id]
    return successors
