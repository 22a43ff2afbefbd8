"""Call functions in another Python process, which ends when this one does.

Threads won't do: OR-Tools holds the GIL, and HiGHS can't be interrupted. Nor will multiprocessing,
whose children run the main script again.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

_RETURNED, _RAISED, _TOLD = range(3)
_replies: IO[bytes] | None = None


class ChildLostError(Exception):
    """The process ended without an answer, as when it is killed for want of memory."""


class Child:
    def __init__(self, own_group: bool = False) -> None:
        """With `own_group`, closing it also ends any children of its own at once."""
        self._own_group = own_group and os.name == "posix"
        path = [str(Path(__file__).resolve().parent.parent), os.environ.get("PYTHONPATH", "")]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from vsp_core.process import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ
            | {"PYTHONPATH": os.pathsep.join(filter(None, path)), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=self._own_group,
        )

    def start(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Send a call. The function must be one that can be imported."""
        assert self._process.stdin is not None
        request = pickle.dumps((function, arguments))
        with contextlib.suppress(OSError, ValueError):  # `result` will say that it is lost.
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()

    def result(self, listen: Callable[[Any], None] = lambda news: None) -> Any:
        """Wait for the call to end, and pass on what it tells on the way."""
        assert self._process.stdout is not None
        while True:
            try:
                kind, value = pickle.load(self._process.stdout)
            except (EOFError, OSError, ValueError, pickle.UnpicklingError) as error:
                raise ChildLostError from error
            if kind == _RETURNED:
                return value
            if kind == _RAISED:
                raise value
            listen(value)

    def kill(self) -> None:
        """End it. Unlike `close`, this is safe while another thread waits for the result."""
        if self._process.returncode is None:
            with contextlib.suppress(OSError):
                if self._own_group:
                    os.killpg(self._process.pid, signal.SIGKILL)
                self._process.kill()

    def close(self) -> None:
        self.kill()
        with contextlib.suppress(OSError), self._process:
            pass


def tell(news: object) -> None:
    """From inside a child, send something to the parent's listener."""
    _reply(_TOLD, news)


def serve() -> None:
    global _replies
    # Libraries may print. That must not land among the replies.
    _replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(requests,), daemon=True).start()
    while True:
        try:
            function, arguments = pickle.loads(requests.get())
            _reply(_RETURNED, function(*arguments))
        except Exception as error:
            error.add_note(traceback.format_exc())
            _reply(_RAISED, error)


def _receive(requests: "queue.SimpleQueue[bytes]") -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _reply(kind: int, value: object) -> None:
    assert _replies is not None
    message = pickle.dumps((kind, value))
    try:
        _replies.write(message)
        _replies.flush()
    except OSError:
        os._exit(0)
