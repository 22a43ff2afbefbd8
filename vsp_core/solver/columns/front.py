"""The labels at one node, of which none beats another. These loops are compiled.

Labels are compared by the cells of a grid, which keeps them few. Of two in one cell, either the better
is kept, which gives real duties, or the least of both, which gives a bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.columns.compiled import compiled, inner

_LAST_CELL = 1e9


class Front(NamedTuple):
    """The last row is for the label that is offered."""

    values: Floats
    parent: Ints
    arc: Ints
    cells: NDArray[np.int32]
    """By value and then by row, so that the processor compares many rows at once."""
    margin: NDArray[np.int32]


@compiled
def new_front(size: int, rows: int) -> Front:
    cells, margin = np.zeros((size, rows), np.int32), np.zeros(rows, np.int32)
    return Front(
        np.zeros((rows, size)), np.zeros(rows, np.int64), np.zeros(rows, np.int64), cells, margin
    )


@inner
def offer(front: Front, count: int, per_cell: Floats, for_bound: bool) -> tuple[int, int]:
    """Return the new count, and the row that beats the offered label; -1 if none does."""
    values, new = front.values, len(front.parent) - 1
    for at in range(len(per_cell)):
        front.cells[at, new] = np.floor(
            min(max(values[new, at] * per_cell[at], -_LAST_CELL), _LAST_CELL)
        )
    rival = _last_within(front, count, 1)
    if rival >= 0:
        if for_bound:
            _take_least(values, rival, new)
        elif values[new, 0] + values[new, 1] < values[rival, 0] + values[rival, 1]:
            at = 0
            while at < len(per_cell) and front.cells[at, rival] == front.cells[at, new]:
                at += 1
            if at == len(per_cell):
                _copy(front, rival, new)
        return count, rival
    for row in range(_last_within(front, count, -1), -1, -1):
        if front.margin[row] <= 0:
            if for_bound:
                _take_least(values, new, row)
            count -= 1
            _copy(front, row, count)
    _copy(front, count, new)
    return count + 1, -1


@inner
def _last_within(front: Front, count: int, sign: int) -> int:
    """Return the last row that is nowhere above the offered label, or with -1 nowhere below it."""
    cells, margin, new = front.cells, front.margin, len(front.parent) - 1
    own = cells[0, new]
    for row in range(count):
        margin[row] = np.int32(sign) * (cells[0, row] - own)
    for at in range(1, len(cells)):
        own = cells[at, new]
        for row in range(count):
            margin[row] = max(margin[row], np.int32(np.int32(sign) * (cells[at, row] - own)))
    last = np.int32(-1)
    for row in range(count):
        last = max(last, np.int32(row) if margin[row] <= 0 else np.int32(-1))
    return int(last)


@inner
def _take_least(values: Floats, row: int, other: int) -> None:
    for at in range(values.shape[1]):
        values[row, at] = min(values[row, at], values[other, at])


@inner
def _copy(front: Front, row: int, source: int) -> None:
    front.parent[row], front.arc[row] = front.parent[source], front.arc[source]
    for at in range(len(front.cells)):
        front.values[row, at], front.cells[at, row] = (
            front.values[source, at],
            front.cells[at, source],
        )
