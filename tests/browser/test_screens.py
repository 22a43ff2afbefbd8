"""What fits on a laptop's first screen, and on a phone."""

import re

from playwright.sync_api import expect

from pages.ui.navigation import PAGES
from vsp_core.i18n import LANGUAGES

PHONE = {
    "size": (390, 844),
    "is_mobile": True,
    "has_touch": True,
    "user_agent": "Mozilla/5.0 (Linux; Android 14) Chrome/130.0 Mobile Safari/537.36",
}
# Tables, grids, rows of tabs and charts scroll or clip by themselves.
STICKING_OUT = """main => [main, ...main.querySelectorAll("*")].filter(each => {
    if (each === main) return main.scrollWidth > main.clientWidth;
    if (each.parentElement.closest(`.vsp-table, [role="tablist"], .js-plotly-plot,
        [data-testid="stDataFrame"], [data-testid="stDeckGlJsonChart"]`)) return false;
    const box = each.getBoundingClientRect();
    return each.checkVisibility() && box.width > 1 && (box.left < -1 || box.right > innerWidth + 1);
}).map(each => `${each.tagName}: ${each.textContent.slice(0, 60)}`)"""
IS_DARK = """() => getComputedStyle(document.querySelector(".stApp"))
    .backgroundColor.match(/\\d+/)[0] < 128"""


def test_the_first_screen_has_the_answer_its_range_and_a_chart(visit):
    visitor = visit("")
    expect(visitor.page).to_have_url(f"{visitor.url}/savings")
    lead, figure = visitor.main.locator(".lead"), visitor.main.locator(".vsp-figure").nth(1)
    expect(lead).to_contain_text("The saving falls to")
    expect(lead).not_to_contain_text("Testing the saving")
    expect(figure).to_contain_text(re.compile(r"Range: .+ to NT\$"))
    chart = visitor.widget("waterfall").locator(".main-svg").first
    for language, name in LANGUAGES.items():
        visitor.select("language", name)
        expect(visitor.answer).to_contain_text("It saves" if language == "en" else "每年")
        for scheme in "dark", "light":
            visitor.page.emulate_media(color_scheme=scheme)
            visitor.load("")
            assert visitor.page.evaluate(IS_DARK) == (scheme == "dark")
            for part in visitor.answer, lead, figure, chart, visitor.widget("pilot"):
                expect(part).to_be_in_viewport(ratio=1, timeout=5000)
            expect(chart.locator(".point").first).to_be_visible()
    visitor.click(visitor.widget("own").locator("button:visible"))
    expect(visitor.page).to_have_url(f"{visitor.url}/timetable")


def tap_option(visitor, key, label):
    visitor.widget(key).locator("input").tap()
    visitor.page.get_by_role("option").filter(has_text=label).first.tap()
    visitor.settle()


def test_on_a_phone_no_page_overflows_and_a_trip_can_be_moved(visit):
    visitor = visit(wait=False, **PHONE)
    visitor.select("sample", "small GTFS")
    views = {"savings": "savings", "duties": "day", "trade_offs": "trade_off", "what_if": "what_if"}
    for name in sorted(PAGES, key=lambda page: page == "duties"):  # The panel is on that page.
        visitor.load(name)
        assert visitor.main.evaluate(STICKING_OUT) == [], name
        for view in visitor.widget(views.get(name, name)).get_by_role("radio").all()[1:3]:
            visitor.click(view)
            assert visitor.main.evaluate(STICKING_OUT) == [], (name, view.inner_text())

    visitor.click(visitor.widget("day").get_by_role("radio").first)
    tap_option(visitor, "trip", "05:15")
    panel = visitor.widget("trip_panel")
    expect(panel.locator(".title")).to_be_in_viewport(ratio=1, timeout=5000)
    panel.evaluate("panel => panel.scrollIntoView()")
    expect(panel).to_be_in_viewport(ratio=0.99, timeout=5000)
    assert visitor.main.evaluate(STICKING_OUT) == []
    assert panel.evaluate("panel => panel.scrollWidth <= panel.clientWidth")
    for control in panel.locator("button:visible:enabled").all():
        control.tap(trial=True)
    tap_option(visitor, "other_bus", "of its own")
    title = panel.locator(".title").inner_text()
    visitor.widget("edit.0").locator("button:visible").tap()
    expect(panel.locator(".title")).not_to_have_text(title)
    visitor.settle()
    visitor.button("Close").tap()
    expect(panel).to_have_count(0)
