"""A download button whose file is made only on the click, in a child process."""

import json
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.ui.held_media import MIME_TYPE, Owner, hold_file, hold_function, hold_replies
from vsp_core.errors import InputError
from vsp_core.i18n import language, speaking
from vsp_core.runtime.isolation import run_in_subprocess

_SECONDS_TO_BEGIN = 5
"""How long the run that sees a click waits for the browser's request for the file."""
_SECONDS_BROWSER_WAITS = 175
"""It waits 180 s, by a clock that starts before ours. A second copy is better than none."""
_STATES = "download_states"


@dataclass
class _DownloadState:
    """What the thread that makes a button's file shares with the runs that draw the button."""

    begun: threading.Event = field(default_factory=threading.Event)
    writing: threading.Lock = field(default_factory=threading.Lock)
    has_failed: bool = False
    late_address: str | None = None
    """Of a file that was finished after the browser had stopped waiting for it."""

    def wait_for_file(self) -> None:
        self.begun.wait(_SECONDS_TO_BEGIN)
        with self.writing:
            self.begun.clear()


def download_button(
    label: str,
    name: str,
    make: Callable[[], bytes],
    on_error: Callable[[InputError], None],
    **looks: Any,
) -> None:
    """Draw a button that saves what `make` returns as the file `name`.

    `make` runs in a child process, in the language of this drawing: give a function of `vsp_core`,
    or a `partial` of one. If it fails, `on_error` is called and the page is run again. `on_error` is
    called outside any page, so it should store the error and not draw it. `looks` go to
    `st.download_button`.
    """
    key, spoken, context = f"file.{name}", language(), get_script_run_ctx()
    owner = Owner(context.session_id if context else "", key)
    # The run that sees the click may be a later one than that which drew the button.
    states: dict[str, _DownloadState] = st.session_state.setdefault(_STATES, {})
    state = states.setdefault(key, _DownloadState())

    def write() -> bytes:
        started = time.monotonic()
        with state.writing, speaking(spoken):
            state.has_failed = False
            state.begun.set()
            try:
                content = run_in_subprocess(make, name)
            except InputError as error:
                on_error(error)
                state.has_failed = True
                raise
            address = hold_file(owner, name, content)
            hold_replies()
            is_late = time.monotonic() - started > _SECONDS_BROWSER_WAITS
            state.late_address = address if is_late else None
            return content

    @st.fragment
    def button() -> None:
        is_clicked = st.download_button(
            label, write, name, MIME_TYPE, key=key, icon=":material/download:", **looks
        )
        hold_function(owner, write)
        if is_clicked:
            state.wait_for_file()
            # Streamlit would only say that it failed, in English.
            if state.has_failed:
                st.rerun()
        if address := state.late_address:
            _start_download(address, name)
            # Only now, as drawing ends a run that has been overtaken, and the next must send it.
            state.late_address = None

    with st.container(width="content", gap=None):
        button()


def _start_download(address: str, name: str) -> None:
    """Have the browser save a file of this server's, without a click."""
    # A relative address also holds if the dashboard is served under a path.
    link = json.dumps({"href": address.lstrip("/"), "download": name}).replace("<", r"\u003c")
    # The browser runs a script again only if its text has changed.
    script = f'Object.assign(document.createElement("a"), {link}).click() // {secrets.token_hex(4)}'
    st.html(f"<script>{script}</script>", width="content", unsafe_allow_javascript=True)
