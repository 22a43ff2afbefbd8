"""A download survives the runs of other visitors, after which Streamlit deletes unused files."""

import sys

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue

from pages.ui.held_media import hold_replies
from tests.browser.harness import ROOT, dashboard

APP = """
import time
from functools import partial
from pathlib import Path

import streamlit as st

from pages.ui import download

download._SECONDS_BROWSER_WAITS = 0 if "impatient" in st.query_params else 175
st.html('<h2 class="answer">Files</h2>')
st.button("Run again")
if st.button("Draw slowly"):
    st.text("Drawing")
    while not Path(__file__).with_name("drawn").exists():
        time.sleep(0.02)
else:
    st.text("Drawn")
download.download_button("Save", "plan.txt", partial(bytes, b"a plan"), print)
"""
# Keeps back the link that Streamlit would follow at once, as a slow network or a timeout does.
KEEP_LINKS = """() => {
    const click = HTMLAnchorElement.prototype.click;
    HTMLAnchorElement.prototype.click = function () {
        if (this.target === "_self") window.keptLink = this.href;
        else click.call(this);
    };
}"""


@pytest.fixture(scope="module")
def small_app(tmp_path_factory):
    """Serve a page with one download, by the dashboard's own launcher."""
    folder = tmp_path_factory.mktemp("app")
    (folder / "app.py").write_text(APP)
    launch = (
        "import pathlib, runpy, vsp_core.cli.server as server;"
        f"server.ROOT = pathlib.Path({str(folder)!r});"
        "runpy.run_module('vsp_core', run_name='__main__')"
    )
    with dashboard(command=(sys.executable, "-c", launch), PYTHONPATH=str(ROOT)) as server:
        server.folder = folder
        yield server


def run_twice(visitor):
    """The first run marks unused files, and the second deletes them."""
    for _ in range(2):
        visitor.press("Run again")


def test_a_file_is_still_there_after_other_runs(visit, small_app):
    visitor, other = visit("", on=small_app), visit("", on=small_app)
    visitor.page.evaluate(KEEP_LINKS)
    visitor.press("Save", wait=False)
    link = visitor.page.wait_for_function("window.keptLink").json_value()
    run_twice(other)
    run_twice(visitor)
    response = visitor.page.request.get(link)
    assert (response.status, response.body()) == (200, b"a plan")


def test_a_button_works_while_its_page_is_drawn_again(visit, small_app):
    visitor, other = visit("", on=small_app), visit("", on=small_app)
    visitor.page.evaluate(KEEP_LINKS)
    visitor.press("Draw slowly", wait=False)
    expect(visitor.main).to_contain_text("Drawing")
    try:
        run_twice(other)
        visitor.press("Save", wait=False)
        visitor.page.wait_for_function(
            "window.keptLink || document.querySelector('[data-testid=stDownloadButtonError]')"
        )
    finally:
        (small_app.folder / "drawn").touch()
    assert visitor.page.evaluate("window.keptLink")


def test_each_click_saves_one_file(visit, small_app, tmp_path):
    visitor, saved = visit("", on=small_app), []
    visitor.page.on("download", lambda download: saved.append(download.suggested_filename))
    for _ in range(2):
        assert visitor.download("Save", tmp_path).read_bytes() == b"a plan"
        visitor.press("Run again")
    assert saved == ["plan.txt"] * 2


def test_a_file_arrives_after_the_browser_has_given_up(visit, small_app, tmp_path):
    visitor, saved = visit("?impatient=1", on=small_app), []
    visitor.page.evaluate(KEEP_LINKS)
    visitor.page.on("download", lambda download: saved.append(download.suggested_filename))
    for _ in range(2):
        assert visitor.download("Save", tmp_path).read_bytes() == b"a plan"
        visitor.settle()
    run_twice(visitor)
    assert saved == ["plan.txt"] * 2


def test_a_run_that_starts_as_a_file_is_finished_does_not_drop_its_address():
    """That moment is too short to hit from a browser."""
    queue, reply = ForwardMsgQueue(), ForwardMsg()
    reply.backend_operation_response.request_id = "1"
    hold_replies()
    queue.enqueue(reply)
    queue.clear(retain_lifecycle_msgs=True)
    assert queue.flush() == [reply]
