"""Long work for the dashboard: each job runs in a process of its own, when a core is free."""

import atexit
import inspect
import logging
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from vsp_core.errors import InputError, NoScheduleError
from vsp_core.i18n import Message, msg
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.runtime.budget import Budget, Progress
from vsp_core.runtime.process import Child, ChildLostError, ChildOverdueError, tell

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_WANTED = os.environ.get("VSP_JOBS", "")
AT_ONCE = max(1, int(_WANTED)) if _WANTED.isdecimal() else _CORES
"""How many jobs run side by side."""
_LOST = msg(
    "The work was stopped from outside, or the computer ran out of memory. Your input is safe. "
    "Try again, or plan a smaller part of the network."
)
_OVERDUE = msg(
    "The work ran far past its time limit, and was stopped. Your input is safe. "
    "Try again, or plan a smaller part of the network."
)
GRACE_SECONDS = 120
"""A flow can't be interrupted, so a job may overrun. It gets twice its limit, and this much more."""
FAILED = msg(
    "The planner itself failed. Your input is safe. The server's log has the details, for a report."
)
_line: list["Job"] = []
"""Unfinished jobs, in order of arrival. The first few are running."""
_turns = threading.Condition()
_spares: list[Child] = []
"""At most one child that has done its imports, which take longer than a small solve."""


@dataclass(frozen=True)
class JobRequest:
    """A call of `function(timetable, settings, budget, **keywords)`."""

    function: Callable[..., Any]
    timetable: Timetable
    settings: Settings
    keywords: dict[str, Any] = field(default_factory=dict)
    hints: dict[str, Any] = field(default_factory=dict, compare=False)
    """More keywords, which help to answer the same request."""

    def run(self, budget: Budget, **more: Any) -> Any:
        """Make the call, in this process."""
        keywords = more | self.keywords | self.hints
        return self.function(self.timetable, self.settings, budget, **keywords)


class Job:
    """A request that is being answered in a child process, or is waiting for a core."""

    def __init__(self, request: JobRequest) -> None:
        self.request = request
        self.progress = Progress(msg("Starting"), 0)
        self.answer: Any = None
        """The best so far, until the job is done."""
        self.error: InputError | NoScheduleError | Message | None = None
        self.is_cancelled = self.is_complete = self.is_done = False
        self._child: Child | None = None
        with _turns:
            _line.append(self)
        threading.Thread(target=self._run, daemon=True).start()

    @property
    def place_in_queue(self) -> int:
        """0 if it isn't waiting."""
        with _turns:
            return max(0, _line.index(self) + 1 - AT_ONCE) if self in _line else 0

    def cancel(self) -> None:
        with _turns:
            self.is_cancelled |= not self.is_done
            if self._child:
                self._child.kill()
            _turns.notify_all()

    def wait(self, seconds: float) -> bool:
        with _turns:
            return _turns.wait_for(lambda: self.is_done, seconds)

    def _run(self) -> None:
        try:
            with _turns:
                _turns.wait_for(lambda: self.is_cancelled or not self.place_in_queue)
                if self.is_cancelled:
                    return
                self._child = _take_child(self.request.function)
            self._child.start(_answer, self.request)
            seconds = 2 * self.request.settings.time_limit + GRACE_SECONDS
            self._child.result(seconds)  # Of its imports.
            self.answer = self._child.result(seconds, self._hear)
            self.is_complete = True
        except (InputError, NoScheduleError) as error:
            self.error = error
        except ChildOverdueError:
            self.error = _OVERDUE
        except (ChildLostError, MemoryError):
            self.error = None if self.is_cancelled else _LOST
        except Exception:
            logging.getLogger(__name__).exception("A job failed")
            self.error = FAILED
        finally:
            if self._child:
                self._child.close()
            with _turns:
                _line.remove(self)
                self.is_done = True
                _turns.notify_all()

    def _hear(self, news: object) -> None:
        if isinstance(news, Progress):
            self.progress = news
        else:
            self.answer = news


def expect(function: object) -> None:
    """Get a child ready for a job that is likely to come, unless that would take a core from one."""
    with _turns:
        if not (_spares or _line):
            _spares.append(_new_child(function))


def _take_child(function: object) -> Child:
    while _spares:
        if (spare := _spares.pop()).is_alive:
            return spare
        spare.close()
    return _new_child(function)


def _new_child(function: object) -> Child:
    child = Child(own_group=True)
    child.start(_get_ready, function)
    return child


def _get_ready(function: object) -> None:
    """Receiving the function has imported its module."""
    if hasattr(os, "nice"):
        os.nice(5)  # The pages come first.


def _answer(request: JobRequest) -> Any:
    """This runs in the child. The time limit counts from here, not from the queue."""
    told = 0.0

    def report(progress: Progress) -> None:
        nonlocal told
        if time.monotonic() > told + 0.1:
            told = time.monotonic()
            tell(progress)

    live = {"show": tell} if "show" in inspect.signature(request.function).parameters else {}
    return request.run(Budget.start(request.settings, report), **live)


@atexit.register
def _cancel_all() -> None:
    for job in list(_line):
        job.cancel()
    for spare in _spares:
        spare.kill()
