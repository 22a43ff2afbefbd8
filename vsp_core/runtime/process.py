"""Call functions in another Python process, which ends when this one does.

Threads won't do: OR-Tools holds the GIL, and HiGHS can't be interrupted. Nor will multiprocessing,
whose children run the main script again.

A child reads its standard input only between calls, and only in its main thread. On Windows, the
first import of NumPy or SciPy hangs while another thread is reading that pipe (numpy/numpy#24290).
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

_RETURNED, _RAISED, _TOLD, _LOST = range(4)
_SECONDS_TO_DIE = 5
_replies: IO[bytes] | None = None


class ChildLostError(Exception):
    """The process ended without an answer, as when it is killed for want of memory."""


class ChildOverdueError(ChildLostError):
    """The process gave no answer in time."""


class Child:
    """Only helper threads touch the pipes, so that no caller ever waits without a limit."""

    def __init__(self, own_group: bool = False, role: str = "solver") -> None:
        """With `own_group`, closing it also ends any children of its own at once.

        `role` only tells children apart in a list of processes.
        """
        self._own_group = own_group and os.name == "posix"
        path = [str(Path(__file__).resolve().parents[2]), os.environ.get("PYTHONPATH", "")]
        program = f"from vsp_core.runtime.process import serve; serve({os.getpid()})"
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", program, role],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ
            | {"PYTHONPATH": os.pathsep.join(filter(None, path)), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=self._own_group,
        )
        self._requests: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()
        for carry in self._carry_requests, self._carry_replies:
            threading.Thread(target=carry, daemon=True).start()

    def start(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Send a call. The function must be one that can be imported."""
        self._requests.put(pickle.dumps((function, arguments)))

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    @property
    def has_replied(self) -> bool:
        return not self._replies.empty()

    def reply(self, seconds: float) -> tuple[bool, Any]:
        """Return whether the call has ended, with its result; or else with what it told."""
        try:
            kind, value = self._replies.get(timeout=min(max(0, seconds), threading.TIMEOUT_MAX))
        except queue.Empty:
            raise ChildOverdueError from None
        if kind == _LOST:
            self._replies.put((kind, value))
            raise ChildLostError from value
        if kind == _RAISED:
            raise value
        return kind == _RETURNED, value

    def result(self, seconds: float, listen: Callable[[Any], None] = lambda news: None) -> Any:
        """Wait at most so long for the call to end, and pass on what it tells on the way."""
        deadline = time.monotonic() + seconds
        while True:
            has_ended, value = self.reply(deadline - time.monotonic())
            if has_ended:
                return value
            listen(value)

    def kill(self) -> None:
        """End it, without waiting."""
        if self._process.returncode is None:
            with contextlib.suppress(OSError):
                if self._own_group and sys.platform != "win32":
                    os.killpg(self._process.pid, signal.SIGKILL)
                self._process.kill()

    def close(self) -> None:
        self.kill()
        self._requests.put(None)
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_SECONDS_TO_DIE)

    def _carry_requests(self) -> None:
        assert self._process.stdin is not None
        # If the pipe breaks, `reply` says that the child is lost.
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            for request in iter(self._requests.get, None):
                pickle.dump(request, pipe)
                pipe.flush()

    def _carry_replies(self) -> None:
        assert self._process.stdout is not None
        try:
            with self._process.stdout as pipe:
                while True:
                    self._replies.put(pickle.load(pipe))
        except Exception as error:
            self._replies.put((_LOST, error))


def tell(news: object) -> None:
    """From inside a child, send something to the parent's listener."""
    _reply(_TOLD, news)


def serve(parent: int) -> None:
    global _replies
    # Libraries may print. That must not land among the replies.
    _replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except (EOFError, OSError, pickle.UnpicklingError):
            os._exit(0)
        try:
            function, arguments = pickle.loads(request)
            _reply(_RETURNED, function(*arguments))
        except Exception as error:
            error.add_note(traceback.format_exc())
            _reply(_RAISED, error)


def _end_with(parent: int) -> None:
    """End this process when its parent has ended, even in the middle of a call."""
    if sys.platform == "win32":
        # There, an orphan keeps its parent's id, and a virtual environment adds a launcher between.
        import _winapi

        handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
        _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.2)
    os._exit(0)


def _reply(kind: int, value: object) -> None:
    assert _replies is not None
    message = pickle.dumps((kind, value))
    try:
        _replies.write(message)
        _replies.flush()
    except OSError:
        os._exit(0)
