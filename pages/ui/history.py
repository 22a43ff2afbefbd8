"""The states that a visitor's studies have been in, for Undo, Redo and the list of recent studies."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

from vsp_core.i18n import Message
from vsp_core.study.codec.parts import Saved
from vsp_core.study.study import Study

STEPS_KEPT, RECENT_KEPT = 40, 8


@dataclass(frozen=True, eq=False)
class Version:
    """One state of a study, and the action that led to it."""

    action: Message | None
    """None for the first."""
    key: str
    name: Message
    load: Callable[[], Study]
    """After a restart, a version stays on disk until the visitor goes back to it."""
    time: float = field(default_factory=time.time)
    saved: Saved | None = None
    """Where it is stored, if it came from there."""
    is_a_look: bool = False
    """True for a sample on which nothing has been done, which is not worth keeping."""

    @classmethod
    def of(cls, study: Study, action: Message | None, is_a_look: bool = False) -> "Version":
        return cls(action, study.key, study.name, lambda: study, is_a_look=is_a_look)

    @cached_property
    def study(self) -> Study:
        return self.load()


@dataclass(frozen=True)
class History:
    """Each method returns a new history. A study that is left behind joins the recent ones."""

    now: Version
    past: tuple[Version, ...] = ()
    future: tuple[Version, ...] = ()
    recent: tuple[Version, ...] = ()
    """The last state of each other study, the latest first."""

    def then(self, version: Version) -> "History":
        return self._at(version, (*self.past, self.now)[-STEPS_KEPT:], ())

    def amended(self, study: Study) -> "History":
        """Add what was worked out to the present state. That is nothing to undo."""
        return replace(self, now=replace(self.now, load=lambda: study, saved=None))

    def undone(self) -> "History":
        if not self.past:
            return self
        return self._at(self.past[-1], self.past[:-1], (self.now, *self.future))

    def redone(self) -> "History":
        if not self.future:
            return self
        return self._at(self.future[0], (*self.past, self.now), self.future[1:])

    def without(self, version: Version) -> "History":
        """Forget a version other than the present one."""
        past, future, recent = (
            tuple(each for each in versions if each is not version)
            for versions in (self.past, self.future, self.recent)
        )
        return History(self.now, past, future, recent)

    def _at(
        self, now: Version, past: tuple[Version, ...], future: tuple[Version, ...]
    ) -> "History":
        left = () if self.now.is_a_look else (self.now,)
        others = (each for each in self.recent if each.key != self.now.key)
        recent = tuple(each for each in (*left, *others) if each.key != now.key)
        return History(now, past, future, recent[:RECENT_KEPT])
