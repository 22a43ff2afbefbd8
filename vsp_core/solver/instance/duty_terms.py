"""Whatever is measured on a whole duty, and so can't be a cost on the network's arcs."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

import numpy as np

from vsp_core.i18n import Message
from vsp_core.model.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from vsp_core.solver.instance.problem import Problem


class DutyEnds(Protocol):
    """The homes and the outer trips of many duties, as arrays of tasks that broadcast together."""

    @property
    def start(self) -> Ints: ...
    @property
    def first(self) -> Ints: ...
    @property
    def last(self) -> Ints: ...
    @property
    def end(self) -> Ints: ...


class DutyTerm(ABC):
    """An amount that adds up along a duty's links, and a verdict on the sum."""

    by_trip_alone = False
    """Whether the tally depends only on `after`, which makes the search quicker."""

    @abstractmethod
    def tally(self, before: Ints, after: Ints) -> Floats:
        """Return what each link adds. It must be finite, not negative, and 0 from a home to a home."""

    @abstractmethod
    def excess(self, total: Floats, duties: DutyEnds) -> Floats:
        """Return by how much each duty misses, or 0 if it doesn't."""


class DutyRule(DutyTerm):
    """A term that must be 0 for every duty. An excess of 1 should be about one trip's worth."""

    def fewest_buses(self, problem: "Problem") -> float:
        """Return a proven floor for the fleet under this rule; infinite if it can't be met."""
        return math.inf if self.obstacle() else 1

    def obstacle(self) -> Message | None:
        """If some trip breaks the rule whatever its duty, say which, and what would do."""
        return None


@dataclass(frozen=True, eq=False)
class OnlyOwnTrips(DutyTerm):
    """Buses of one type keep off the trips that they may not run."""

    barred: Bools
    """By task."""
    applies: Bools
    """By task: the homes of this type."""
    by_trip_alone = True

    def tally(self, before: Ints, after: Ints) -> Floats:
        return self.barred[after].astype(float)

    def excess(self, total: Floats, duties: DutyEnds) -> Floats:
        return total * self.applies[duties.start]


@dataclass(frozen=True, eq=False)
class MileageBalance(DutyTerm):
    km: Floats
    mean: float
    blur: float = 0.0
    """Rounds off the corner at the mean, so that evening out two short duties counts as a gain."""
    by_trip_alone = True

    def tally(self, before: Ints, after: Ints) -> Floats:
        return self.km[after]

    def excess(self, total: Floats, duties: DutyEnds) -> Floats:
        off = total - self.mean
        return np.sqrt(off * off + self.blur**2) if self.blur else np.abs(off)


class BestDepot(DutyTerm):
    """What a duty would gain by moving to the depot that suits it best, as a negative cost."""

    by_trip_alone = True

    def __init__(self, problem: "Problem") -> None:
        self.depot = np.r_[np.zeros(problem.trips, np.int64), problem.homes.depot]
        homes = np.zeros((len(problem.pull_out), len(problem.homes)))
        self.out, self.back = np.c_[problem.pull_out, homes], np.c_[problem.pull_in, homes]

    def tally(self, before: Ints, after: Ints) -> Floats:
        return np.zeros(after.shape)

    def excess(self, total: Floats, duties: DutyEnds) -> Floats:
        pulls = self.out.take(duties.first, axis=1) + self.back.take(duties.last, axis=1)
        own = np.take_along_axis(pulls, self.depot[duties.start][None], axis=0)[0]
        return pulls.min(axis=0) - own
