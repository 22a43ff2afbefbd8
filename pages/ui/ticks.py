"""The actions that a manager has ticked on the Savings page, and the plan that they make."""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Any

from vsp_core.analysis.changes import without_changes
from vsp_core.analysis.checking import Listed, ListedDuty
from vsp_core.analysis.plan import completed
from vsp_core.model.result import BY_HAND, Change, Result


class Ticks:
    """At first every change is ticked, and no trip is moved."""

    def __init__(self, solved: Result) -> None:
        self.solved = self.result = solved
        self.moved: Result | None = None
        self.skipped: frozenset[int] = frozenset()
        self.was_refused = False
        self.draft: Listed | None = None
        """Duties edited by hand that break a rule. They are never the plan."""

    @property
    def is_touched(self) -> bool:
        is_edited = BY_HAND in self.solved.warnings or self.draft is not None
        return bool(is_edited or self.moved or self.skipped)

    @property
    def whole(self) -> Result:
        """The plan with all of its changes."""
        return self.moved or self._completed

    @cached_property
    def _completed(self) -> Result:
        return completed(self.solved)

    def move(self, moved: Result | None) -> None:
        """Moved trips are linked anew, so the list of changes starts afresh."""
        self.moved, self.skipped, self.draft = moved, frozenset(), None
        self.result = self.whole

    def skip(self, skipped: frozenset[int]) -> None:
        """Leave out some changes, unless what is left would break a rule."""
        result = without_changes(self.whole, skipped) if skipped else self.whole
        self.was_refused = result is None
        if result:
            self.result, self.skipped = result, skipped

    @property
    def skipped_trips(self) -> list[str]:
        """A trip of each change that is left out. Unlike a position, it names that change for good."""
        changes = (self.whole.changes or ()) if (skipped := self.skipped) else ()
        return [_first_trip(change) for at, change in enumerate(changes) if at in skipped]

    def resume(
        self, moved: Result | None, skipped_trips: Collection[str], draft: Iterable[Any] | None
    ) -> None:
        """Tick what was ticked when the plan was stored."""
        self.move(moved and completed(moved))
        changes = enumerate(self.whole.changes or ())
        self.skip(frozenset(at for at, change in changes if _first_trip(change) in skipped_trips))
        if draft is not None:
            self.draft = tuple(ListedDuty(name, tuple(ids), *home) for name, ids, *home in draft)


def _first_trip(change: Change) -> str:
    return min((trip for trip, _ in change.links), default="")
