import re

import pytest
from playwright.sync_api import expect

from pages.ui.navigation import MOVED, PAGES
from tests.browser.harness import ROOT, dashboard

RELEASED = {
    "timetable": ("timetable", "What did I upload"),
    "parameters": ("parameters", "What do I care about"),
    "duties": ("duties", "What does each bus do?"),
    "map": ("map", "Where do buses live"),
    "trade_offs": ("trade_offs", "What does one bus more or fewer cost?"),
    "drivers": ("drivers", "How many drivers"),
    "what_if": ("what_if", "What if the service changed?"),
    "week": ("duties", "How many buses does the whole week take"),
    "solve": ("savings", "Board paper"),
    "savings": ("savings", "Board paper"),
}
"""Every address that a release has had, with where it leads and what is said there."""


@pytest.mark.parametrize("name", [*PAGES, *MOVED])
def test_every_page_enters_through_the_shell(name):
    """That is what makes a link work. A fresh server is slow, so the next test tries only two."""
    source = (ROOT / "pages" / f"{name}.py").read_text("utf-8")
    calls = [line for line in source.splitlines() if re.match(r"[\w.]+\(", line)]
    assert calls == ["run_page(draw)"]


@pytest.mark.parametrize("name", ["map", "solve"])
def test_link_to_a_page_works_on_a_freshly_started_server(visit, name):
    with dashboard("--no-base-map") as fresh:
        visitor = visit(name, on=fresh, charts=False, wait=False)
        expect(visitor.page).to_have_url(f"{fresh.url}/{RELEASED[name][0]}")
        expect(visitor.page.get_by_test_id("stSidebar").get_by_role("link")).to_have_count(
            len(PAGES)
        )


def test_every_released_address_leads_to_its_place(visit, tmp_path):
    (file := tmp_path / "one.csv").write_text("from,to,departure,arrival\nA,A,08:00,09:00")
    visitor = visit(charts=False, wait=False)
    visitor.upload(file)
    visitor.press("Solve")
    for address, (name, words) in RELEASED.items():
        visitor.load(address, wait=False)
        expect(visitor.main).to_contain_text(words)
        expect(visitor.page).to_have_url(f"{visitor.url}/{name}")
        expect(visitor.page.get_by_role("dialog")).to_have_count(0)
