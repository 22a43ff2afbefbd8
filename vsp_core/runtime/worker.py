"""A second process, to use a second core. What is computed never depends on whether there is one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from itertools import chain, islice, zip_longest
from typing import Any, Generic, TypeVar

from vsp_core.runtime.budget import Budget
from vsp_core.runtime.process import Child, ChildLostError, tell

Shared = TypeVar("Shared")
Answer = TypeVar("Answer")
Arguments = tuple[Any, ...]
_GRACE_SECONDS = 10
"""How long past the deadline a worker is waited for. After that, its work is done here."""
_kept: list[Any] = []
"""In the second process: what both share."""


class WorkerProcess(AbstractContextManager["WorkerProcess[Shared]"], Generic[Shared]):
    def __init__(self, shared: Shared, budget: Budget, is_worth_it: bool) -> None:
        """`shared` is sent once. Work of under a second or two isn't worth starting a process for."""
        self.shared, self._budget, self._is_sent = shared, budget, False
        self._child = Child() if is_worth_it and not _kept else None

    @property
    def is_parallel(self) -> bool:
        return self._child is not None

    def map(self, function: Callable[..., Answer], calls: Sequence[Arguments]) -> Iterator[Answer]:
        """Yield `function(shared, *arguments)` for each call, working on two at a time."""
        for first in range(0, len(calls), 2):
            mine, *others = calls[first : first + 2]
            if others:
                self._send(_call, function, others[0])
            yield function(self.shared, *mine)
            for other in others:
                reply = self._reply()
                yield function(self.shared, *other) if reply is None else reply[1]

    def merge(
        self, generator: Callable[..., Iterator[Answer]], mine: Arguments, theirs: Arguments
    ) -> Iterator[Answer]:
        """Yield all that two calls of `generator(shared, *arguments)` yield, as it comes."""
        here, there = generator(self.shared, *mine), generator(self.shared, *theirs)
        if self._child is None:
            yield from (each for each in chain(*zip_longest(here, there)) if each is not None)
            return
        self._send(_tell_each, generator, theirs)
        received, has_ended = 0, False

        def receive(wait: bool) -> Iterator[Answer]:
            nonlocal received, has_ended
            while not has_ended and self._child and (wait or self._child.has_replied):
                if reply := self._reply():
                    has_ended, answer = reply
                    if not has_ended:
                        received += 1
                        yield answer

        for answer in here:
            yield answer
            yield from receive(wait=False)
        yield from receive(wait=True)
        if not has_ended:
            yield from islice(there, received, None)

    def _send(self, how: Callable[..., Any], function: object, arguments: Arguments) -> None:
        if self._child:
            self._child.start(how, [] if self._is_sent else [self.shared], function, arguments)
            self._is_sent = True

    def _reply(self) -> tuple[bool, Any] | None:
        """Return None if there is no worker, or no longer one."""
        try:
            seconds = max(0.0, self._budget.seconds_to_deadline) + _GRACE_SECONDS
            return self._child.reply(seconds) if self._child else None
        except ChildLostError:
            self.__exit__()
            return None

    def __exit__(self, *error: object) -> None:
        if self._child:
            self._child.close()
            self._child = None


def _call(shared: list[Any], function: Callable[..., Answer], arguments: Arguments) -> Answer:
    _kept.extend(shared)
    return function(_kept[0], *arguments)


def _tell_each(
    shared: list[Any], generator: Callable[..., Iterator[Any]], arguments: Arguments
) -> None:
    for answer in _call(shared, generator, arguments):
        tell(answer)
