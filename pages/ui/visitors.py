"""Give each browser its own session, in the server's memory, and find it again after a reload."""

import re
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.ui.session import Session
from vsp_core.i18n import nearest_language

HOURS_KEPT = 4
"""After the visitor's last tab is closed."""
_JOB_GRACE = 15
"""Seconds: long enough for a reload."""
_MOST_ABSENT = 50
_COOKIE = "vsp_visitor"


@dataclass
class _Visitor:
    session: Session
    tabs: set[str] = field(default_factory=set)
    last_seen: float = field(default_factory=time.monotonic)


_visitors: dict[str, _Visitor] = {}
_lock = threading.Lock()


def current_session() -> Session:
    if _COOKIE not in st.session_state:
        given = str(st.context.cookies.get(_COOKIE))
        st.session_state[_COOKIE] = (
            given if re.fullmatch("[0-9a-f]{32}", given) else secrets.token_hex(16)
        )
    token, context = st.session_state[_COOKIE], get_script_run_ctx()
    with _lock:
        _start_sweeping()
        if token not in _visitors:
            _visitors[token] = _Visitor(Session(nearest_language(st.context.locale)))
        visitor = _visitors[token]
        visitor.tabs |= {context.session_id} if context else set()
        visitor.last_seen = time.monotonic()
    return visitor.session


def remember_browser() -> None:
    """Streamlit can read cookies but not set them. A link never carries the key to a session."""
    cookie = f"{_COOKIE}={st.session_state[_COOKIE]}; path=/; SameSite=Strict"
    secure = '(location.protocol === "https:" ? "; Secure" : "")'
    st.html(
        f'<script>document.cookie = "{cookie}" + {secure}</script>', unsafe_allow_javascript=True
    )


@cache
def _start_sweeping() -> None:
    def keep_sweeping() -> None:
        while runtime.exists():
            time.sleep(2)
            sweep(runtime.get_instance().is_active_session, time.monotonic())

    threading.Thread(target=keep_sweeping, daemon=True).start()


def sweep(is_open: Callable[[str], bool], now: float) -> None:
    """Stop the jobs of visitors who have left, and in the end forget them."""
    with _lock:
        for visitor in _visitors.values():
            if any(map(is_open, visitor.tabs)):
                visitor.last_seen = now
        absent = [token for token, each in _visitors.items() if now - each.last_seen > _JOB_GRACE]
        absent.sort(key=lambda token: -_visitors[token].last_seen)
        for rank, token in enumerate(absent):
            for job in list(_visitors[token].session.jobs.values()):
                job.cancel()
            if rank >= _MOST_ABSENT or now - _visitors[token].last_seen > HOURS_KEPT * 3600:
                del _visitors[token]
