"""Give each browser its own session, and find it again after a reload or a restart."""

import atexit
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

from pages.ui.keeping import Keeper
from pages.ui.session import Session
from vsp_core.i18n import nearest_language
from vsp_core.runtime.isolation import protect_this_process
from vsp_core.runtime.store import Store, delete_expired, projects_folder

HOURS_KEPT = 4
"""In memory, after the visitor's last tab is closed."""
_JOB_GRACE = 15
"""Seconds: long enough for a reload."""
_MOST_ABSENT = 50
_COOKIE = "vsp_visitor"
_COOKIE_DAYS = 400
"""The most that browsers allow. The server decides when the work expires."""


@dataclass
class Visitor:
    keeper: Keeper | None
    session: Session | None = None
    """None until their first page is drawn."""
    tabs: set[str] = field(default_factory=set)
    last_seen: float = field(default_factory=time.monotonic)
    lock: threading.Lock = field(default_factory=threading.Lock)
    """Held while their folder is in use."""

    def open(self, language: str) -> Session:
        if session := self.session:
            return session
        with self.lock:
            if self.session is None:
                self.session = (self.keeper and self.keeper.restore()) or Session(language)
            return self.session

    def save(self) -> None:
        if self.keeper and self.session:
            with self.lock:
                self.keeper.save(self.session)

    def stop_jobs(self) -> None:
        if self.session:
            self.session.stop_jobs()

    def start_afresh(self, language: str) -> None:
        with self.lock:
            if self.keeper:
                self.keeper.delete()
            self.stop_jobs()
            self.session = Session(language)


_visitors: dict[str, Visitor] = {}
_lock = threading.Lock()


def current_visitor() -> Visitor:
    if _COOKIE not in st.session_state:
        given = str(st.context.cookies.get(_COOKIE))
        st.session_state[_COOKIE] = (
            given if re.fullmatch("[0-9a-f]{32}", given) else secrets.token_hex(16)
        )
    token, context = st.session_state[_COOKIE], get_script_run_ctx()
    with _lock:
        _start_chores()
        if token not in _visitors:
            projects = projects_folder()
            _visitors[token] = Visitor(Keeper(Store(projects, token)) if projects else None)
        visitor = _visitors[token]
        visitor.tabs |= {context.session_id} if context else set()
        visitor.last_seen = time.monotonic()
    return visitor


def current_session() -> Session:
    return current_visitor().open(nearest_language(st.context.locale))


def remember_browser() -> None:
    """Streamlit can read cookies but not set them. A link never carries the key to a session."""
    # It lasts even if this server keeps nothing, as it may be the key to what another one kept.
    lifetime = f"max-age={_COOKIE_DAYS * 24 * 3600}"
    cookie = f"{_COOKIE}={st.session_state[_COOKIE]}; path=/; {lifetime}; SameSite=Strict"
    secure = '(location.protocol === "https:" ? "; Secure" : "")'
    st.html(
        f'<script>document.cookie = "{cookie}" + {secure}</script>', unsafe_allow_javascript=True
    )


@cache
def _start_chores() -> None:
    protect_this_process()

    def repeat(chore: Callable[[], None], seconds: float) -> None:
        while runtime.exists():
            chore()
            time.sleep(seconds)

    def sweep_now() -> None:
        sweep(runtime.get_instance().is_active_session, time.monotonic())

    for chore in (sweep_now, 2), (_save_all, 0.5), (_expire, 3600):
        threading.Thread(target=repeat, args=chore, daemon=True).start()
    atexit.register(_save_all)


def _present() -> list[Visitor]:
    with _lock:
        return list(_visitors.values())


def _save_all() -> None:
    for visitor in _present():
        visitor.save()


def _expire() -> None:
    for visitor in _present():
        if visitor.keeper:
            visitor.keeper.store.renew()
    if projects := projects_folder():
        delete_expired(projects)


def sweep(is_open: Callable[[str], bool], now: float) -> None:
    """Stop the jobs of visitors who have left, and in the end drop them from memory."""
    with _lock:
        for visitor in _visitors.values():
            if any(map(is_open, visitor.tabs)):
                visitor.last_seen = now
        absent = [token for token, each in _visitors.items() if now - each.last_seen > _JOB_GRACE]
        absent.sort(key=lambda token: -_visitors[token].last_seen)
        for rank, token in enumerate(absent):
            _visitors[token].stop_jobs()
            if rank >= _MOST_ABSENT or now - _visitors[token].last_seen > HOURS_KEPT * 3600:
                del _visitors[token]
