"""Whatever is measured on a whole duty, and so can't be a cost on the network's arcs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from vsp_core.i18n import Message
from vsp_core.model.arrays import Bools, Floats, Ints
from vsp_core.model.homes import Homes
from vsp_core.solver.instance.segment import Segment
from vsp_core.solver.network.network import Network
from vsp_core.solver.params import SolverParams


class Duties(Protocol):
    """Many duties at once. Their homes and outer trips are arrays of tasks that broadcast together."""

    @property
    def start(self) -> Ints: ...
    @property
    def first(self) -> Ints: ...
    @property
    def last(self) -> Ints: ...

    def total(self, amounts: Floats) -> Floats:
        """Add up an amount by task, which is 0 for homes."""

    def overshoot(self, rule: "DutyRule") -> Floats:
        """Return by how much the rule's level passes a limit, or 0."""

    def each(self, measure: Callable[[Ints], Floats]) -> Floats:
        """Measure the duties written out as rows of tasks, like a solution's. This is slower."""


class BareProblem(Protocol):
    """What a rule may know of the `Problem` that holds it, to prove a floor for the fleet."""

    @property
    def homes(self) -> Homes: ...
    @property
    def network(self) -> Network: ...
    @property
    def params(self) -> SolverParams: ...


class DutyTerm(ABC):
    @abstractmethod
    def excess(self, duties: Duties) -> Floats:
        """Return by how much each duty misses, or 0 if it doesn't."""


class DutyRule(DutyTerm):
    """A level that starts at 0, changes along a duty, and must stay within its limits."""

    scale = 1.0
    """About one trip's worth of the level."""
    phases = 1
    turns: tuple[tuple[int, int], ...] = ((0, 0),)
    """A rule that must remember more than its level has several phases, and starts in the first.

    Each of a link's `ways` leads from one to another. The first turns are those that stay in each.
    """

    def on_trips(self, tasks: Ints) -> Segment:
        """Summarise each task. A home does nothing."""
        return Segment()

    def on_links(self, before: Ints, after: Ints) -> Segment:
        """Summarise each link, pull runs included. One from a home to a home does nothing."""
        return Segment()

    def ways(self, before: Ints, after: Ints) -> list[Segment]:
        """Summarise each link for each turn. Where `most` is minus infinity, it has no such way."""
        return [self.on_links(before, after)]

    def allows_ends(self, first: Ints, last: Ints) -> Bools | bool:
        """For what no level can tell: whether a duty may start and end with these trips."""
        return True

    def cases(self) -> list["DutyRule"]:
        """Say the same as `allows_ends` for a bound: rules of which every valid duty keeps one.

        They differ from this one only on pull runs.
        """
        return [self]

    def steps(self, before: Ints, after: Ints) -> Segment:
        return self.on_links(before, after).then(self.on_trips(after))

    def excess(self, duties: Duties) -> Floats:
        return duties.overshoot(self) / self.scale

    def fewest_buses(self, problem: BareProblem) -> float:
        """Return a proven floor for the fleet under this rule; infinite if it can't be met."""
        return math.inf if self.obstacle() else 1

    def obstacle(self) -> Message | None:
        """If some trip breaks the rule whatever its duty, say which, and what would do."""
        return None


@dataclass(frozen=True, eq=False)
class OnlyOwnTrips(DutyTerm):
    """Buses of one type, or of one depot, keep off the trips that they may not run."""

    barred: Bools
    """By task."""
    applies: Bools
    """By task: the homes of these buses."""

    def excess(self, duties: Duties) -> Floats:
        return duties.total(self.barred.astype(float)) * self.applies[duties.start]


@dataclass(frozen=True, eq=False)
class MileageBalance(DutyTerm):
    km: Floats
    mean: float
    blur: float = 0.0
    """Rounds off the corner at the mean, so that evening out two short duties counts as a gain."""

    def excess(self, duties: Duties) -> Floats:
        off = duties.total(self.km) - self.mean
        return np.sqrt(off * off + self.blur**2) if self.blur else np.abs(off)
