"""Keep Streamlit from deleting a download that a browser has yet to ask for.

After every run of any visitor, polls included, Streamlit deletes whatever no tab refers to. A
deferred download has two such moments: its function is unreferenced while its page is being drawn
again, and the file that it makes is never referenced at all. This module adds the references.

Streamlit has no public way to do so, and all use of its internals is here. If they change, a
warning is logged once and downloads work as they do in plain Streamlit.
"""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from streamlit import runtime

MIME_TYPE = "application/octet-stream"
"""The button must be given the same, as it is part of a file's address."""
GRACE_SECONDS = 120
"""How long a hold outlasts its replacement or its tab, for requests that are on their way."""
_HOLDER = "vsp-held-media"
"""Stands where Streamlit expects a tab's id. No run clears the references under it."""


@dataclass(frozen=True)
class Owner:
    """One download button in one tab. Its latest function and file are held while the tab is open."""

    tab: str
    """Streamlit's session id."""
    key: str


@dataclass
class _Hold:
    owner: Owner
    kind: str
    media_id: str
    is_replaced: bool = False
    expires: float = math.inf


_holds: list[_Hold] = []
"""Guarded by the lock of Streamlit's media file manager."""


def hold_function(owner: Owner, write: Callable[[], bytes]) -> None:
    """Keep the function that was just given to `st.download_button`."""
    try:
        manager: Any = runtime.get_instance().media_file_mgr
        with manager._lock:
            for media_id, entry in manager._deferred_callables.items():
                if entry["callable"] is write:
                    _add(manager, _Hold(owner, "function", media_id))
    except Exception:
        _warn_once()


def hold_file(owner: Owner, name: str, content: bytes) -> str | None:
    """Keep a file that is about to be returned to Streamlit. Return its address, if it is held.

    An address is a hash of the name, type and content, so Streamlit arrives at the same one.
    """
    try:
        from streamlit.runtime.media_file_manager import MediaFileMetadata
        from streamlit.runtime.media_file_storage import MediaFileKind

        manager: Any = runtime.get_instance().media_file_mgr
        kind = MediaFileKind.DOWNLOADABLE
        # A file that is stored and not listed here would never be deleted.
        listed, metadata = manager._file_metadata, MediaFileMetadata(kind)
        with manager._lock:
            media_id = manager._storage.load_and_get_id(content, MIME_TYPE, kind, name)
            listed[media_id] = metadata
            _add(manager, _Hold(owner, "file", media_id))
            return manager._storage.get_url(media_id)
    except Exception:
        _warn_once()
        return None


def hold_replies() -> None:
    """Keep the reply that tells a browser where its file is, which a run that starts would drop.

    A run is likely to start just then, if a job has ended while the file was being made.
    """
    try:
        from streamlit.runtime import forward_msg_queue

        forward_msg_queue._LIFECYCLE_MSG_TYPES |= {"backend_operation_response"}
    except Exception:
        _warn_once()


def _add(manager: Any, new: _Hold) -> None:
    """Replace the owner's last hold of this kind, and let go of all that have expired."""
    references = manager._files_by_session_and_coord
    is_open, now = runtime.get_instance().is_active_session, time.monotonic()
    for hold in _holds:
        if (hold.owner, hold.kind) == (new.owner, new.kind):
            hold.is_replaced = True
        if hold.is_replaced or not is_open(hold.owner.tab):
            hold.expires = min(hold.expires, now + GRACE_SECONDS)
        else:
            hold.expires = math.inf  # A tab that lost its connection may have come back.
    _holds[:] = [*(hold for hold in _holds if hold.expires > now), new]
    references[_HOLDER] = {hold.media_id: hold.media_id for hold in _holds}


@cache
def _warn_once() -> None:
    logging.getLogger(__name__).warning(
        "With this version of Streamlit, a download may fail while another visitor solves.",
        exc_info=True,
    )
