"""Count the work of column generation, so that it ends at the same point on any computer."""

from collections.abc import Callable

from vsp_core.runtime.budget import Budget


class Allowance:
    def __init__(self, work: float, spent: Callable[[], float], budget: Budget) -> None:
        self._work, self._spent, self._budget = work, spent, budget
        self._start, self._seconds = spent(), budget.seconds_left

    @property
    def left(self) -> float:
        """The clock has a say only when the time limit is going to cut in."""
        done, seconds = self._spent() - self._start, self._budget.seconds_left
        by_work, taken = max(0.0, self._work - done), self._seconds - seconds
        if taken >= self._seconds / 4 and (by_time := done * seconds / (taken or 1)) < by_work:
            self._budget.note_hurry()
            return by_time
        return by_work
