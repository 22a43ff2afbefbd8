"""Undo and redo."""

from dataclasses import dataclass
from typing import Generic, TypeVar

State = TypeVar("State")


@dataclass(frozen=True)
class History(Generic[State]):
    now: State
    past: tuple[State, ...] = ()
    future: tuple[State, ...] = ()

    def then(self, state: State) -> "History[State]":
        return History(state, (*self.past, self.now))

    def undone(self) -> "History[State]":
        if not self.past:
            return self
        return History(self.past[-1], self.past[:-1], (self.now, *self.future))

    def redone(self) -> "History[State]":
        if not self.future:
            return self
        return History(self.future[0], (*self.past, self.now), self.future[1:])
