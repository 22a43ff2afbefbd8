"""The budget of one piece of work, and the line on which it reports its progress."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from vsp_core.i18n import Message
from vsp_core.model.settings import Settings

EFFORT_FACTORS = {"quick": 0.2, "normal": 1.0, "thorough": 6.0}


@dataclass(frozen=True)
class Progress:
    doing: Message
    done: float
    """The share of the work that is done, from 0 to 1."""


Listener = Callable[[Progress], None]


@dataclass(frozen=True)
class Share:
    """A part of a budget: of the time that is left, and of the steps."""

    time: float = 1.0
    effort: float = 1.0


@dataclass(frozen=True)
class Budget:
    """Work is counted in steps, so that it repeats exactly. The deadline only cuts it short."""

    effort: float
    seed: int
    deadline: float
    listener: Listener | None = None
    span: tuple[float, float] = (0.0, 1.0)
    _hurried: list[bool] = field(default_factory=list)
    """Shared by all the parts of one piece of work."""

    @classmethod
    def start(cls, settings: Settings, listener: Listener | None = None) -> "Budget":
        deadline = time.monotonic() + settings.time_limit
        return cls(EFFORT_FACTORS[settings.effort], settings.seed, deadline, listener)

    @property
    def seconds_to_deadline(self) -> float:
        """Negative once it has passed."""
        return self.deadline - time.monotonic()

    @property
    def seconds_left(self) -> float:
        if (seconds := self.seconds_to_deadline) <= 0:
            self.note_hurry()
        return max(0.0, seconds)

    @property
    def is_pressed(self) -> bool:
        """Whether the time limit has cut into this work, or into any part of it."""
        return not self.seconds_left or bool(self._hurried)

    def note_hurry(self) -> None:
        self._hurried[:] = [True]

    def with_progress_range(self, start: float, end: float) -> "Budget":
        """Return the same budget, for the stretch of the progress bar from `start` to `end`."""
        return replace(self, span=(self._overall(start), self._overall(end)))

    def with_time_share(self, share: float) -> "Budget":
        """Return a budget that ends after a share of the time left, so later work gets its turn."""
        return replace(self, deadline=time.monotonic() + share * self.seconds_left)

    def share(self, share: Share) -> "Budget":
        """Return the budget of one phase."""
        return (self if share.time == 1 else self.with_time_share(share.time)).scaled(share.effort)

    def scaled(self, factor: float) -> "Budget":
        """Return a budget of fewer steps, for a result that is only a means to another."""
        return replace(self, effort=self.effort * factor)

    def report(self, doing: Message, done: float = 0.0) -> None:
        if self.listener:
            self.listener(Progress(doing, self._overall(done)))

    def _overall(self, done: float) -> float:
        return self.span[0] + done * (self.span[1] - self.span[0])
