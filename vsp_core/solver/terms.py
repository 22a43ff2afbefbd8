"""Whatever is measured on a whole duty, and so can't be a cost on the network's arcs."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from vsp_core.model.arrays import Floats, Ints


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

    @abstractmethod
    def tally(self, before: Ints, after: Ints) -> Floats:
        """Return what each link adds. It must be finite, and 0 from a home to a home."""

    @abstractmethod
    def excess(self, total: Floats, duties: DutyEnds) -> Floats:
        """Return by how much each duty misses, or 0 if it doesn't."""


@dataclass(frozen=True, eq=False)
class MileageBalance(DutyTerm):
    km: Floats
    mean: float

    def tally(self, before: Ints, after: Ints) -> Floats:
        return self.km[after]

    def excess(self, total: Floats, duties: DutyEnds) -> Floats:
        return np.abs(total - self.mean)
