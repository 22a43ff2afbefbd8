import re

import pytest
from playwright.sync_api import expect

from pages.ui.navigation import PAGES
from tests.browser.harness import ROOT, dashboard


@pytest.mark.parametrize("name", PAGES)
def test_every_page_enters_through_the_shell(name):
    """That is what makes a link work. A fresh server is slow, so the next test tries only two."""
    source = (ROOT / "pages" / f"{name}.py").read_text("utf-8")
    calls = [line for line in source.splitlines() if re.match(r"[\w.]+\(", line)]
    assert calls == ["run_page(draw)"]


@pytest.mark.parametrize("name", ["map", "trade_offs"])
def test_link_to_a_page_works_on_a_freshly_started_server(visit, name):
    with dashboard("--no-base-map") as fresh:
        visitor = visit(name, on=fresh, charts=False, wait=False)
        assert visitor.page.url.endswith(f"/{name}")
        expect(visitor.page.get_by_test_id("stSidebar").get_by_role("link")).to_have_count(
            len(PAGES)
        )
