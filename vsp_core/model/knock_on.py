"""The delay that a trip is expected to pass on to the next, given the slack between them."""

import math
from functools import cache

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.delays import Delays
from vsp_core.model.units import MINUTE

_REACH = 6
"""Standard deviations. Less than a billionth of one is passed on beyond this, which counts as none."""
_STEPS = 4096
"""Of the table, in each standard deviation."""


class KnockOn:
    """A trip's overrun is normal. The knock-on is the mean of `max(0, overrun - slack)`."""

    def __init__(self, delays: Delays, homes: int) -> None:
        self.mean = np.r_[delays.mean, np.zeros(homes)]
        self.spread = np.r_[delays.spread, np.zeros(homes)]
        self.horizon = np.ceil((self.mean + _REACH * self.spread) * MINUTE).clip(0)
        """By task: the seconds of slack that absorb all of its delay."""

    def minutes(self, before: Ints, slack: Floats) -> Floats:
        """`slack` is in seconds. Where it is NaN, so is the answer."""
        spare, spread = slack / MINUTE - self.mean[before], self.spread[before]
        # The loss function L has L(-z) = z + L(z), so the table needs only its right half.
        step = np.fmin(np.abs(spare) / np.maximum(spread, 1e-12), _REACH) * _STEPS
        row, (loss, slope) = step.astype(np.int64), _normal_loss()
        return np.maximum(-spare, 0) + spread * (loss.take(row) + (step - row) * slope.take(row))


@cache
def _normal_loss() -> tuple[Floats, Floats]:
    """Tabulate the standard normal loss function, as NumPy has no erf and SciPy is slow to import."""
    z = np.arange(_REACH * _STEPS) / _STEPS
    beyond = np.array([math.erfc(each) for each in (z / math.sqrt(2)).tolist()]) / 2
    loss = np.r_[np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * beyond, 0]
    return loss, np.diff(loss, append=0)
