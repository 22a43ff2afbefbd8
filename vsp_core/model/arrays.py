"""Names for the NumPy arrays in use, and two operations that NumPy lacks."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def ranges(starts: Ints, counts: Ints) -> Ints:
    """Return `range(start, start + count)` for each pair, end to end."""
    return np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())


def batches(items: Ints, sizes: Ints, at_once: int = 500_000) -> list[Ints]:
    """Split items, in order, so that their sizes add up to about so much in each batch."""
    return np.split(items, np.flatnonzero(np.diff(np.cumsum(sizes) // at_once)) + 1)
