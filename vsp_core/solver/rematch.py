"""One step of the search: cut a slice out of each duty, and deal the slices out again, optimally."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.problem import Problem
from vsp_core.solver.roster import Weighted
from vsp_core.solver.terms import DutyTerm


class Cut:
    """Groups of duties, each with the slice from column `opening` up to column `closing` cut out.

    Every matrix here is by group, duty and slice, and describes that duty holding that slice.
    """

    def __init__(self, problem: Problem, tasks: Ints, opening: Ints, closing: Ints) -> None:
        self.problem, self.tasks = problem, tasks
        self.opening, self.closing = opening, closing
        self._rows = np.arange(opening.size).reshape(opening.shape) * tasks.shape[-1]
        self._before = self._at(tasks, opening - 1)[:, :, None]
        self._after = self._at(tasks, closing)[:, :, None]
        self._slice_first = self._at(tasks, opening)[:, None, :]
        self._slice_last = self._at(tasks, closing - 1)[:, None, :]
        self._filled = (closing > opening)[:, None, :]

    @property
    def start(self) -> Ints:
        return self.tasks[:, :, :1]

    @property
    def end(self) -> Ints:
        return self.tasks[:, :, -1:]

    @cached_property
    def first(self) -> Ints:
        headless = np.where(self._filled, self._slice_first, self._after)
        return np.where(self._before < self.problem.trips, self.tasks[:, :, 1:2], headless)

    @cached_property
    def last(self) -> Ints:
        own = self._at(self.tasks, (self.tasks < self.problem.trips).sum(axis=-1))[:, :, None]
        tailless = np.where(self._filled, self._slice_last, self._before)
        return np.where(self._after < self.problem.trips, own, tailless)

    def costs(self, link_cost: Callable[[Ints, Ints], Floats], terms: Weighted) -> Floats:
        """Return the cost of each pairing, less what is the same however the slices are dealt."""
        costs = self._joints(link_cost)
        for term, weight in terms:
            costs += weight * term.excess(self._totals(term), self)
        return costs

    def spliced(self, choice: Ints) -> Ints:
        """Return the rows of tasks when each duty takes the slice of its choice."""
        donor = choice + np.arange(len(choice))[:, None] * choice.shape[1]
        length = (self.closing - self.opening).take(donor)[:, :, None]
        rows, opening = self._rows[:, :, None], self.opening[:, :, None]
        width = self.tasks.shape[-1]
        column = np.arange(width + max(0, (length[:, :, 0] - self.closing + self.opening).max()))
        into = column - opening
        slice_part = (self._rows + self.opening).take(donor)[:, :, None] + into
        tail_part = rows + np.minimum(self.closing[:, :, None] + into - length, width - 1)
        source = np.where(into < 0, rows + column, np.where(into < length, slice_part, tail_part))
        return self.tasks.take(source)

    def _joints(self, amount: Callable[[Ints, Ints], Floats]) -> Floats:
        """Return the amount on the links that join each slice into each duty."""
        both = amount(self._before, self._slice_first) + amount(self._slice_last, self._after)
        return np.where(self._filled, both, amount(self._before, self._after))

    def _totals(self, term: DutyTerm) -> Floats:
        so_far = np.zeros(self.tasks.shape)
        np.cumsum(term.tally(self.tasks[..., :-1], self.tasks[..., 1:]), -1, out=so_far[..., 1:])
        kept = self._at(so_far, self.opening - 1) + so_far[..., -1] - self._at(so_far, self.closing)
        inside = self._at(so_far, np.maximum(self.closing - 1, self.opening))
        inside -= self._at(so_far, self.opening)
        return self._joints(term.tally) + (kept[:, :, None] + inside[:, None, :])

    def _at(self, table: np.ndarray, columns: Ints) -> np.ndarray:
        return table.take(self._rows + columns)
