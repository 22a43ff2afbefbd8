"""One step of the search: cut a segment out of each duty, and deal the segments out again, optimally."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.instance.duty_terms import DutyTerm

_AROUND = np.array([-1, 0])[:, None, None, None]


class SegmentExchange:
    """Groups of duties, each with a segment cut out. Positions count through all rows of `tasks`.

    Every matrix here is by group, duty and segment, and describes that duty holding that segment.
    """

    def __init__(self, tasks: Ints, trips: int, rows: Ints, cuts: Ints) -> None:
        """`cuts` holds the position that opens each segment, and the one just after its end."""
        self.tasks, self.trips, self.rows, self.cuts = tasks, trips, rows, cuts
        # By side of the cut, and then by cut: the tasks on the links that were severed.
        self._positions = cuts + _AROUND
        self._left, self._right = tasks.take(self._positions)
        self._empty = (cuts[0] == cuts[1])[:, None, :]

    @cached_property
    def start(self) -> Ints:
        return self.tasks[self.rows, :1]

    @cached_property
    def end(self) -> Ints:
        return self.tasks[self.rows, -1:]

    @cached_property
    def first(self) -> Ints:
        headless = np.where(self._empty, self._right[1, :, :, None], self._right[0, :, None, :])
        return np.where(
            self._left[0, :, :, None] < self.trips, self.tasks[self.rows, 1:2], headless
        )

    @cached_property
    def last(self) -> Ints:
        own = self.tasks[self.rows, (self.tasks < self.trips).sum(axis=1)[self.rows]][:, :, None]
        tailless = np.where(self._empty, self._left[0, :, :, None], self._left[1, :, None, :])
        return np.where(self._right[1, :, :, None] < self.trips, own, tailless)

    def joints(self, amount: Callable[[Ints, Ints], Floats]) -> Floats:
        """Return an amount on the links that join each segment into each duty."""
        into, out_of = amount(self._left[..., None], self._right[:, :, None, :])
        both = into + out_of.transpose(0, 2, 1)
        np.copyto(both, amount(self._left[0], self._right[1])[:, :, None], where=self._empty)
        return both

    def totals(self, term: DutyTerm, sums: Floats) -> Floats:
        """Return a term's total, given its running sum along each duty as it is."""
        before, after = sums.take(self._positions)
        whole = sums[self.rows, -1]
        if term.by_trip_alone:
            inside = before[1] - before[0]
            return (whole - inside)[:, :, None] + inside[:, None, :]
        inside = np.maximum(before[1] - after[0], 0)
        kept = before[0] + whole - after[1]
        return self.joints(term.tally) + (kept[:, :, None] + inside[:, None, :])

    def best_exchange(self, costs: Floats) -> tuple[Ints, Ints]:
        """Return the duties that take another segment, and whose they take.

        A duty may be in several groups. A circle of exchanges is dropped if an earlier one changed it.
        """
        from scipy.optimize import linear_sum_assignment

        groups, size = self.rows.shape
        choices = np.array([linear_sum_assignment(matrix)[1] for matrix in costs])
        donors = (choices + size * np.arange(groups)[:, None]).ravel()
        # Dealing out empty segments changes nothing.
        changes = (donors != np.arange(len(donors))) & ~(
            self._empty.ravel() & self._empty.take(donors)
        )
        waiting, donor_of = dict.fromkeys(np.flatnonzero(changes).tolist()), donors.tolist()
        row_of, takers, changed = self.rows.ravel().tolist(), [], set[int]()
        while waiting:
            circle = [first := next(iter(waiting))]
            while donor_of[circle[-1]] != first:
                circle.append(donor_of[circle[-1]])
            circle = [duty for duty in circle if waiting.pop(duty, False) is None]
            if changed.isdisjoint(rows := [row_of[duty] for duty in circle]):
                takers += circle
                changed.update(rows)
        return np.array(takers, np.int64), donors[takers]

    def spliced(self, takers: Ints, donors: Ints) -> Ints:
        """Return the rows of some duties, each with another's segment. They may have grown wider."""
        width = self.tasks.shape[1]
        cuts = self.cuts.reshape(2, -1, 1)
        (opening, closing), (given, given_end) = cuts[:, takers], cuts[:, donors]
        row = self.rows.reshape(-1, 1)[takers] * width
        length = given_end - given
        position = row + np.arange(width + max(0, (length - closing + opening).max()))
        into = position - opening
        tail = np.minimum(closing + into - length, row + width - 1)
        return self.tasks.take(
            np.where(into < 0, position, np.where(into < length, given + into, tail))
        )
