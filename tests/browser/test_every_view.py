"""Every page and view, in each language, on a timetable whose names look like markup."""

import csv
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from vsp_core.i18n import LANGUAGES

NAME = "<img src=x onerror=y> **a** [b](c) =1+1"
# Apart from NAME, the data has no Latin words, so any that a page shows are the product's own.
TABLES = {
    "班次": [
        ["班次編號", "路線名稱", "起站", "迄站", "發車時間", "到站時間", "里程", "勤務"],
        [1, NAME, NAME, "東", "08:00", "08:30", 10, 1],
        [2, NAME, "東", NAME, "08:28", "09:00", 10, 2],
        [3, 7, NAME, "西", "09:30", "10:00", 10, 3],
        [4, 7, "西", NAME, "10:10", "10:40", 10, 3],
        [5, NAME, "東", NAME, "15:00", "15:30", 10, 1],
        [6, NAME, NAME, "東", "15:50", "16:20", 10, 3],
    ],
    "場站": [
        ["名稱", "緯度", "經度", "是否為場站"],
        [NAME, 24, 121, 1],
        ["東", 24.03, 121.06, 0],
        ["西", 23.97, 120.94, 0],
    ],
}
NOT_ENGLISH = {"csv", "gtfs", "html", "zip", "xlsx", "excel", "mb", "nt", "cp", "utf", "ai", "tdx"}
"""Formats and symbols. Single letters, such as N and S in the floor's formulas, pass too."""
TEXTS = """() => {
    const found = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        const parent = walker.currentNode.parentElement;
        if (parent.closest('style, script, [data-testid="stIconMaterial"], #js-plotly-tester')) continue;
        const isShown = parent.checkVisibility({visibilityProperty: true})
            && parseFloat(getComputedStyle(parent).fontSize);
        // A data grid is painted on a canvas, and has its text inside that, for screen readers.
        if (isShown || parent.closest("canvas")) found.push(walker.currentNode.data);
    }
    for (const box of document.querySelectorAll("input[placeholder]")) found.push(box.placeholder);
    return found.filter(text => !/^(true|false)$/i.test(text));
}"""


def upload(visitor, folder):
    for name, rows in TABLES.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    visitor.upload(*(folder / f"{name}.csv" for name in TABLES))


def walk(visitor):
    """Yield the name of each view once it is drawn. Controls are found by key, in any language."""

    def views_of(key):
        buttons = visitor.widget(key).get_by_role("radio")
        for at in range(buttons.count()):
            visitor.click(buttons.nth(at))
            yield f"{key} {at}"

    for tab in visitor.main.get_by_role("tab").all():
        visitor.click(tab)
        yield "timetable"
    visitor.go("parameters")
    visitor.click(visitor.widget("add_break").locator("button:visible"))
    yield "parameters"
    visitor.go("savings")
    yield from worked_out(visitor, "savings")
    pages = {"duties": "duties_of", "map": "map", "trade_offs": "trade_off", "what_if": "what_if"}
    for page, key in pages.items():
        visitor.go(page)
        for view in views_of(key):
            yield from worked_out(visitor, view)
    visitor.widget("scenario_name").locator("input").fill(NAME)
    visitor.click(visitor.main.get_by_test_id("stFormSubmitButton").locator("button:visible"))
    yield "scenarios"
    visitor.go("drivers")
    yield from worked_out(visitor, "drivers")
    visitor.go("duties")
    visitor.click(visitor.widget("day").get_by_role("radio").nth(1))
    yield from worked_out(visitor, "week")
    visitor.go("savings")
    for view in views_of("savings"):
        yield from worked_out(visitor, view)
    visitor.click(more_files := visitor.widget("more_files").locator("button:visible"))
    yield "more files"
    visitor.click(more_files)


def worked_out(visitor, view):
    yield view
    if (button := visitor.main.locator('[class*="st-key-ask-"] button:visible')).count():
        visitor.click(button.first)
        yield from worked_out(visitor, view)


def shows_name_exactly(page):
    texts = page.evaluate(TEXTS)
    assert not page.locator('img[src="x"], a[href="c"]').count()
    assert not [text for text in texts if re.search(r"onerror|=1\+1|&lt;", text.replace(NAME, ""))]
    return any(NAME in text for text in texts)


def flags_in(page):
    return re.findall(r"--[a-z][\w-]*", " ".join(page.evaluate(TEXTS)))


def english_in(page):
    text = " ".join(page.evaluate(TEXTS)).replace(NAME, "")
    return {word for word in re.findall("[A-Za-z]{2,}", text) if word.lower() not in NOT_ENGLISH}


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_view_draws_in_the_browsers_language_with_names_as_text_and_no_flag(
    visit, tmp_path, language
):
    visitor = visit(locale=language)
    upload(visitor, tmp_path)
    named, english = set(), {}
    for view in walk(visitor):
        if visitor.main.locator("details:not([open])").count():
            visitor.main.locator("details:not([open]) > summary").evaluate_all(
                "all => all.forEach(each => each.click())"
            )
            visitor.settle()
        assert visitor.main.locator(".note.error").all_inner_texts() == [], view
        assert flags_in(visitor.page) == [], view
        named |= {view} if shows_name_exactly(visitor.page) else set()
        english |= dict.fromkeys(english_in(visitor.page), view)
    assert named >= {"timetable", "parameters", "duties_of 0", "duties_of 1", "map 0"}
    assert named >= {"trade_off 2", "what_if 1", "scenarios", "savings 0"}
    if language == "en":
        assert not english.keys() & {"Deploy", "Fullscreen", "required"}, "Streamlit's own words"
    else:
        report = visitor.open(report_of(visitor, tmp_path))
        assert flags_in(report) == []
        english |= dict.fromkeys(english_in(report), "report")
        assert english == {}


def report_of(visitor, folder):
    return visitor.download_more("report.html", folder)


def test_name_that_looks_like_markup_stays_text_in_tooltips_and_exports(visit, tmp_path):
    visitor = visit()
    upload(visitor, tmp_path)
    visitor.press("Solve")

    book = openpyxl.load_workbook(visitor.download("Workbook", tmp_path))
    for sheet in "Summary", "Duties", "Pull-outs", "Running sheets", "trips", "places":
        assert {c.data_type for row in book[sheet] for c in row if c.value == NAME} == {"s"}
    with visitor.download_more("movements.csv", tmp_path).open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert NAME in {row["Route"] for row in rows} & {row["From"] for row in rows}
    report = visitor.open(report_of(visitor, tmp_path))
    expect(report.locator(".legendtext").last).to_have_text(NAME)
    assert shows_name_exactly(report)
    report.close()

    visitor.go("duties")
    visitor.point_at(visitor.widget("gantt.plan").locator(".barlayer .point").last)
    expect(visitor.main.locator(".hovertext")).to_contain_text(f"route {NAME}")
    visitor.go("map")
    # The depot is at the middle of the map, which takes no notice until it has been painted.
    tooltip = visitor.main.locator(".deck-tooltip")
    for _ in range(200):
        visitor.point_at(visitor.main.locator("canvas").first)
        if tooltip.count() and tooltip.inner_text():
            break
    expect(tooltip).to_contain_text(f"{NAME}: 2 buses")
    assert shows_name_exactly(visitor.page)
