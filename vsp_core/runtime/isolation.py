"""Short work that a page waits for. It runs in a child process, so a crash can't reach the server."""

import logging
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, language, msg, speaking
from vsp_core.runtime.process import Child, ChildLostError, ChildOverdueError

MINUTES_ALLOWED = 5
_SECONDS_SPARE = 120
"""A child takes a second to start, so one stays this long for the next call."""
_SECONDS_LIGHT = 5
"""A child that worked for longer may hold much memory, and doesn't stay."""
_spares: list[Child] = []
_lock = threading.Lock()
_is_server = threading.Event()
Value = TypeVar("Value")


def protect_this_process() -> None:
    """Mark this process as a server, which one visitor's bad file must not bring down."""
    _is_server.set()


def away_from_server(call: Callable[[], Value], file: str | Message) -> Value:
    """Make a call in a child process if this one is a server, and otherwise right here."""
    return run_in_subprocess(call, file) if _is_server.is_set() else call()


def run_in_subprocess(call: Callable[[], Value], file: str | Message) -> Value:
    """Make a call that can be pickled. However it fails, raise an InputError about the file."""
    remedy = msg("Try again, or with a smaller part of the network.")
    try:
        return _in_child(call)
    except InputError:
        raise
    except ChildOverdueError:
        cause = msg(
            "The work on this file was stopped after {minutes} minutes.", minutes=MINUTES_ALLOWED
        )
    except (ChildLostError, MemoryError):
        cause = msg("The work on this file crashed, or the computer ran out of memory.")
    except Exception:
        logging.getLogger(__name__).exception("Work on a file failed")
        cause = msg("The planner itself failed on this file.")
        remedy = msg("The server's log has the details, for a report.")
    raise InputError(Fault(cause, remedy, file))


def _in_child(call: Callable[[], Value]) -> Value:
    child, started = _take(), time.monotonic()
    try:
        child.start(_spoken, language(), call)
        value = child.result(MINUTES_ALLOWED * 60)
    except BaseException:
        child.close()
        raise
    with _lock:
        if stays := not _spares and time.monotonic() - started < _SECONDS_LIGHT:
            _spares.append(child)
    if stays:
        timer = threading.Timer(_SECONDS_SPARE, _dismiss, [child])
        timer.daemon = True
        timer.start()
    else:
        child.close()
    return value


def _take() -> Child:
    with _lock:
        spare = _spares.pop() if _spares else None
    if spare and not spare.has_replied:
        return spare
    if spare:
        spare.close()  # All that an idle child can have to say is that it has ended.
    return Child(role="file")


def _dismiss(child: Child) -> None:
    with _lock:
        if child not in _spares:
            return
        _spares.remove(child)
    child.close()


def _spoken(tag: str, call: Callable[[], Value]) -> Value:
    with speaking(tag):
        return call()
