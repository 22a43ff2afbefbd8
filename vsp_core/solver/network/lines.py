"""Waiting lines: the events at one place, in order of time, along which buses wait."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vsp_core.model.arrays import Ints


@dataclass(frozen=True, eq=False)
class Lines:
    """One event of each of some runs, merged into nodes that are sorted by line and then by moment."""

    ids: Ints
    """By node: its number in the whole network."""
    of_run: Ints
    """By run: its node here, or -1."""
    run: Ints
    """By node: one of its runs."""
    line: Ints
    moment: Ints
    time: Ints
    """By node: the second up to which waiting has been paid for."""

    @classmethod
    def merge(
        cls, runs: Ints, keys: Sequence[Ints], moment: Ints, time: Ints, first_id: int
    ) -> "Lines":
        """Runs share a line if they agree in all the keys. Those and the times are by run."""
        order = runs[np.lexsort([each[runs] for each in (moment, *reversed(keys))])]
        opens_line = np.logical_or.reduce([np.diff(key[order], prepend=-1) != 0 for key in keys])
        opens_node = opens_line | (np.diff(moment[order], prepend=0) != 0)
        of_run = np.full(len(moment), -1)
        of_run[order] = np.cumsum(opens_node) - 1
        run, line = order[opens_node], np.cumsum(opens_line)[opens_node] - 1
        return cls(first_id + np.arange(len(run)), of_run, run, line, moment[run], time[run])

    @cached_property
    def bounds(self) -> Ints:
        """Line k holds the nodes from `bounds[k]` up to `bounds[k + 1]`."""
        return np.searchsorted(self.line, np.arange(self.line.max(initial=-1) + 2))

    @property
    def line_run(self) -> Ints:
        """By line: one of its runs."""
        return self.run[self.bounds[:-1]]
