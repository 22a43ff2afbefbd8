"""One step of the search: cut a segment out of each duty, and deal the segments out again, optimally."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.instance.duty_terms import DutyRule
from vsp_core.solver.instance.segment import Segment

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
        self.is_open = np.ones((*rows.shape, rows.shape[1]), bool)
        """Exchanges that are ruled out already need not be measured."""

    @cached_property
    def start(self) -> Ints:
        return self.tasks[self.rows, :1]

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

    def total(self, amounts: Floats) -> Floats:
        sums = amounts[self.tasks].cumsum(axis=1)
        up_to = sums.take(self._positions[0])
        inside = up_to[1] - up_to[0]
        return (sums[self.rows, -1] - inside)[:, :, None] + inside[:, None, :]

    def overshoot(self, rule: DutyRule) -> Floats:
        head, inside, tail = self._pieces(rule)
        by_duty, by_segment = np.s_[:, :, None], np.s_[:, None, :]
        start = head.at(by_duty).passed(0.0, 0.0)
        into = rule.on_links(self._left[0][by_duty], self._right[0][by_segment])
        out_of = rule.on_links(self._left[1][by_segment], self._right[1][by_duty])
        straight = rule.on_links(self._left[0][by_duty], self._right[1][by_duty])
        with_segment = out_of.passed(*inside.at(by_segment).passed(*into.passed(*start)))
        overs = (
            tail.at(by_duty).passed(*each)[1] for each in (straight.passed(*start), with_segment)
        )
        return np.where(self._empty, *overs)

    def each(self, measure: Callable[[Ints], Floats]) -> Floats:
        # All empty segments leave a duty the same, so one stands for the others.
        size, first_empty = self.rows.shape[1], self._empty.argmax(axis=2)[..., None]
        stand_in = np.where(self._empty, first_empty, np.arange(size))
        group, duty, segment = np.nonzero(self.is_open & (stand_in == np.arange(size)))
        measured = np.zeros(self.is_open.shape)
        rows = self.spliced(group * size + duty, group * size + segment)
        measured[group, duty, segment] = measure(
            rows[:, : (rows < self.trips).sum(axis=1).max() + 2]
        )
        return np.take_along_axis(measured, stand_in, axis=2)

    def _pieces(self, rule: DutyRule) -> tuple[Segment, Segment, Segment]:
        """Summarise what lies before, inside and after each cut, without the severed links."""
        width = self.tasks.shape[1]
        steps = rule.steps(self.tasks[:, :-1], self.tasks[:, 1:]).at(self.rows)
        # Step k leads to position k + 1. A piece is its first task, and the steps that follow.
        opening, closing = self.cuts % width
        firsts = np.array([np.zeros_like(opening), opening, closing])[..., None]
        stops = np.array([opening, closing, np.full_like(closing, width)])[..., None]
        leads_to = np.arange(1, width)
        following = steps.joined((firsts < leads_to) & (leads_to < stops))
        inside, tail = (rule.on_trips(self._right[k]).then(following.at(k + 1)) for k in (0, 1))
        return following.at(0), inside, tail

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
