"""A driver drives only so long in the day, and only so long without a break.

The same two rules serve a bus's duty and a driver's shift, each described as `Driving`.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from vsp_core.i18n import Message
from vsp_core.model.arrays import Bools, Floats, Ints
from vsp_core.model.connections import DIRECT, Connections
from vsp_core.model.driving import DrivingRules, second_driver_needed
from vsp_core.solver.instance.duty_terms import BareProblem, Duties, DutyRule
from vsp_core.solver.instance.segment import Segment
from vsp_core.solver.rules.breaks import sides_with_room


class Waits(NamedTuple):
    """Links, as seconds of driving, of standing, and of driving again."""

    lead: Floats
    pause: Floats
    trail: Floats
    may_wait_first: Bools
    """Whether the lead may come after the pause instead."""


@dataclass(frozen=True, eq=False)
class Driving:
    tasks: int
    """How many come before the homes."""
    seconds: Floats
    """By task; 0 for homes."""
    is_trip: Bools
    waits: Callable[[Ints, Ints], Waits]
    obstacle: Message | None = None

    def rules(self, limits: DrivingRules) -> Iterator[DutyRule]:
        if math.isfinite(limits.most_driving):
            yield MaxDriving(self, limits.most_driving)
        if limits.rest:
            yield BreakFromDriving(self, limits)


def rules_of(connections: Connections) -> Iterator[DutyRule]:
    limits, seconds = connections.settings.duty_rules, connections.arrival - connections.departure
    obstacle = second_driver_needed(connections.timetable.trips, limits)
    driving = Driving(
        connections.trips,
        np.nan_to_num(seconds),
        np.isfinite(seconds),
        partial(_waits, connections),
        obstacle,
    )
    return driving.rules(limits)


def _waits(connections: Connections, before: Ints, after: Ints) -> Waits:
    via = connections.cheapest_way(before, after)
    empty = connections.along(connections.driving, before, after, via)
    pause = np.fmax(connections.departure[after] - connections.arrival[before] - empty, 0)
    is_direct = via == DIRECT
    only_first = only_after = np.zeros_like(is_direct)
    for rest in connections.settings.breaks:
        first, afterwards = sides_with_room(connections, rest, before, after, via)
        only_first, only_after = only_first | first & ~afterwards, only_after | afterwards & ~first
    to_depot = connections.driving[connections.destination[before], connections.places + via]
    lead = np.where(is_direct, np.where(only_first, 0, empty), to_depot)
    return Waits(lead, pause, empty - lead, is_direct & (lead > 0) & ~only_after)


class _OnDriving(DutyRule):
    def __init__(self, driving: Driving, most: float) -> None:
        self.driving, self.most = driving, most
        self.scale = max(1.0, float(driving.seconds.mean()))

    def obstacle(self) -> Message | None:
        return self.driving.obstacle


class MaxDriving(_OnDriving):
    """The level is the driving so far."""

    def on_trips(self, tasks: Ints) -> Segment:
        return Segment(self.driving.seconds[tasks])

    def on_links(self, before: Ints, after: Ints) -> Segment:
        waits = self.driving.waits(before, after)
        empty = waits.lead + waits.trail
        return Segment(empty, most=self.most - empty)

    def fewest_buses(self, problem: BareProblem) -> float:
        return math.inf if self.obstacle() else math.ceil(self.driving.seconds.sum() / self.most)


class BreakFromDriving(_OnDriving):
    """The level is the driving since the count started again. In phase 1, a pause has been counted.

    If any two pauses make a break, as in Taiwan, the phases are exact. Otherwise they allow more.
    """

    phases, turns = 2, ((0, 0), (1, 1), (0, 1), (0, 0), (1, 0), (0, 0), (1, 0))

    def __init__(self, driving: Driving, limits: DrivingRules) -> None:
        assert limits.rest is not None
        super().__init__(driving, limits.rest.driving)
        self.limits, self.enough = limits, limits.rest.pause
        seconds = driving.seconds
        self.is_long = driving.is_trip & (self.most < seconds) & (seconds <= limits.longest_trip)
        # A long trip just fills the count, so it must be begun fresh, and be followed by a break.
        self.seconds = np.where(self.is_long, self.most, seconds)

    def on_trips(self, tasks: Ints) -> Segment:
        return Segment(self.seconds[tasks], most=self.most - self.seconds[tasks])

    def ways(self, before: Ints, after: Ints) -> list[Segment]:
        lead, pause, trail, may_wait_first = self._counted(before, after)
        driving_on = Segment(lead + trail, most=self.most - lead - trail)
        resting = Segment(-self.most, trail, self.most - lead)
        resting_first = Segment(-self.most, lead + trail, self.most)
        counts, is_whole = pause > 0, pause >= self.enough
        may_fall_short = ~counts | (pause + self.limits.least_pause < self.enough)
        ways = (
            (driving_on, ~counts),
            (driving_on, may_fall_short),
            (driving_on, counts & ~is_whole),
            (resting, is_whole),
            (resting, counts),
            (resting_first, is_whole & may_wait_first),
            (resting_first, counts & may_wait_first),
        )
        return [way._replace(most=np.where(exists, way.most, -np.inf)) for way, exists in ways]

    def excess(self, duties: Duties) -> Floats:
        return duties.each(self._overshoot) / self.scale

    def _overshoot(self, tasks: Ints) -> Floats:
        """A bus runs empty before its wait if it may, as a break then leaves its driver fresher."""
        before, after = np.ascontiguousarray(tasks[:, :-1].T), np.ascontiguousarray(tasks[:, 1:].T)
        driven, paused, over = np.zeros((3, len(tasks)))
        steps = zip(*self._counted(before, after), self.seconds[after], strict=True)
        for lead, pause, trail, may_wait_first, seconds in steps:
            put_off = lead * (may_wait_first & (driven + lead > self.most))
            driven, paused = driven + lead - put_off, paused + pause
            goes_on = paused < self.enough
            over += np.maximum(driven - self.most, 0) * ~goes_on
            driven, paused = driven * goes_on + put_off + trail + seconds, paused * goes_on
        return over + np.maximum(driven - self.most, 0)

    def _counted(self, before: Ints, after: Ints) -> Waits:
        waits, limits = self.driving.waits(before, after), self.limits
        pause = waits.pause * (waits.pause >= limits.least_pause)
        if not self.is_long.any():
            return waits._replace(pause=pause)
        has_more = after < self.driving.tasks
        is_too_soon = self.is_long[before] & has_more & (pause < limits.pause_after_long_trip)
        # Even work that takes no time must then pass the limit.
        return waits._replace(pause=pause * ~is_too_soon, trail=waits.trail + is_too_soon)
