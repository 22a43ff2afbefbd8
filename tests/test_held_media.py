"""Held downloads are let go of in the end, and a changed Streamlit breaks nothing."""

from types import SimpleNamespace

import pytest
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from pages.ui import held_media
from pages.ui.held_media import GRACE_SECONDS, Owner, hold_file, hold_function


@pytest.fixture
def streamlit(monkeypatch):
    """Streamlit's own file manager, with tabs and a clock that the test sets."""
    fake = SimpleNamespace(tabs={"open", "closing"}, now=0.0)
    fake.media_file_mgr = MediaFileManager(MemoryMediaFileStorage("/media"))
    fake.is_active_session = fake.tabs.__contains__
    monkeypatch.setattr(held_media, "runtime", SimpleNamespace(get_instance=lambda: fake))
    monkeypatch.setattr(held_media, "time", SimpleNamespace(monotonic=lambda: fake.now))
    monkeypatch.setattr(held_media, "_holds", [])
    return fake


def test_only_the_latest_file_of_an_open_tab_outlasts_the_grace(streamlit):
    manager = streamlit.media_file_mgr
    addresses = {
        content: hold_file(Owner(tab, "file.plan"), "plan", content)
        for tab, content in [("open", b"old"), ("open", b"new"), ("closing", b"left")]
    }
    streamlit.tabs.remove("closing")

    def kept_at(seconds):
        streamlit.now = seconds
        hold_file(Owner("open", "file.other"), "other", b"")
        for _ in range(2):
            manager.remove_orphaned_files()
        return {
            content
            for content, address in addresses.items()
            if manager.read_file(address.removeprefix("/media/"))
        }

    assert kept_at(1) == {b"old", b"new", b"left"}
    assert kept_at(GRACE_SECONDS + 2) == {b"new"}


def test_changed_internals_give_one_warning_and_no_error(streamlit, caplog):
    streamlit.media_file_mgr = object()
    held_media._warn_once.cache_clear()
    owner = Owner("open", "file.plan")
    hold_function(owner, bytes)
    assert hold_file(owner, "plan", b"a plan") is None
    assert len(caplog.records) == 1
