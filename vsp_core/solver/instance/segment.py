"""A summary of a stretch of a duty, which can be joined to the next."""

import math
from typing import Any, NamedTuple

import numpy as np

from vsp_core.model.arrays import Bools, Floats

Amount = Floats | float


class Segment(NamedTuple):
    """What a stretch does to a level, such as the km driven or the minutes since a pause.

    A bus that enters at a level leaves at `max(level + add, floor)`, so a large fall with a floor is
    a reset, and the order of events counts. The fields are arrays that broadcast together.
    """

    add: Amount = 0.0
    """It must be finite."""
    floor: Amount = -math.inf
    most: Amount = math.inf
    """The highest level at which a bus may enter."""
    over: Amount = -math.inf
    """By how much the stretch passes a limit, however low the bus enters."""

    def then(self, after: "Segment") -> "Segment":
        return Segment(
            self.add + after.add,
            np.maximum(self.floor + after.add, after.floor),
            np.minimum(self.most, after.most - self.add),
            np.maximum(np.maximum(self.over, after.over), self.floor - after.most),
        )

    def passed(self, level: Amount, over: Amount) -> tuple[Amount, Amount]:
        """Return the level after the stretch, and by how much a limit has been passed so far."""
        # Most parts of most stretches are left at their defaults, and these arrays are large.
        if not _is_default(self.most):
            over = np.maximum(over, level - self.most)
        if not _is_default(self.over):
            over = np.maximum(over, self.over)
        level = level + self.add
        return level if _is_default(self.floor) else np.maximum(level, self.floor), over

    def joined(self, chosen: Bools) -> "Segment":
        """Join the chosen stretches along the last axis, in their order."""
        add = np.where(chosen, self.add, 0.0)
        up_to = add.cumsum(axis=-1)
        total, most = up_to[..., -1], self.most + add - up_to
        least_most = most.min(axis=-1, initial=math.inf, where=chosen)
        if _is_default(self.floor):
            return Segment(total, most=least_most)
        highest = np.maximum.accumulate(np.where(chosen, self.floor - up_to, -math.inf), axis=-1)
        clashes = highest[..., :-1] - most[..., 1:]
        over = clashes.max(axis=-1, initial=-math.inf, where=chosen[..., 1:])
        if not _is_default(self.over):
            own = np.where(chosen, self.over, -math.inf).max(axis=-1)
            over = np.maximum(over, own)
        return Segment(total, highest[..., -1] + total, least_most, over)

    def at(self, index: Any) -> "Segment":
        """Index each field that is an array."""
        return Segment(*(each[index] if isinstance(each, np.ndarray) else each for each in self))


def _is_default(amount: Amount) -> bool:
    return isinstance(amount, float) and math.isinf(amount)
