"""A second process, to use a second core. What is computed never depends on whether there is one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, Generic, TypeVar

from vsp_core.process import Child, ChildLostError

Shared = TypeVar("Shared")
Answer = TypeVar("Answer")
_kept: list[Any] = []
"""In the second process: what both share."""


class Partner(AbstractContextManager["Partner[Shared]"], Generic[Shared]):
    def __init__(self, shared: Shared, is_worth_it: bool) -> None:
        """`shared` is sent once. Work of under a second or two isn't worth starting a process for."""
        self.shared, self._is_sent = shared, False
        self._child = Child() if is_worth_it and not _kept else None

    @property
    def is_parallel(self) -> bool:
        return self._child is not None

    def map(
        self, function: Callable[..., Answer], calls: Sequence[tuple[Any, ...]]
    ) -> Iterator[Answer]:
        """Yield `function(shared, *arguments)` for each call, working on two at a time."""
        for first in range(0, len(calls), 2):
            mine, *others = calls[first : first + 2]
            if others and self._child:
                self._child.start(
                    _call, [] if self._is_sent else [self.shared], function, others[0]
                )
                self._is_sent = True
            yield function(self.shared, *mine)
            yield from (self._collect(function, other) for other in others)

    def _collect(self, function: Callable[..., Answer], arguments: tuple[Any, ...]) -> Answer:
        if self._child:
            try:
                return self._child.result()
            except ChildLostError:
                self.__exit__()
        return function(self.shared, *arguments)

    def __exit__(self, *error: object) -> None:
        if self._child:
            self._child.close()
            self._child = None


def _call(shared: list[Any], function: Callable[..., Answer], arguments: tuple[Any, ...]) -> Answer:
    _kept.extend(shared)
    return function(_kept[0], *arguments)
