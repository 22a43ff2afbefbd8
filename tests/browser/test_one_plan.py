"""Every page and every file shows the one current plan."""

import re

import openpyxl
import pytest
from playwright.sync_api import expect

from benchmarks.synthetic import city
from pages.ui.navigation import PAGES
from tests.browser.test_ledger import amount
from vsp_core.model.amounts import Amount
from vsp_core.writers.tables import as_csv, clean_tables, rows_of


def buses_and_money(text):
    buses, money = re.search(r"(\d+) buses", text), re.search(r"saves (NT\$ .+?) a year", text)
    return int(buses[1]), money[1]


def everywhere(visitor, folder):
    """Return the buses and the money, having found them the same on every page and in the files.

    Sentences round the money, and the figure and the workbook have it exactly.
    """
    found = {}
    for name in sorted(PAGES, key=lambda page: page == "savings"):  # The files are on that page.
        visitor.go(name)
        found[name] = buses_and_money(
            visitor.page.get_by_test_id("stSidebar").locator(".note").inner_text()
        )
        if name == "duties":
            assert visitor.answer.inner_text().startswith(f"Of the {found[name][0]} buses")
        if name == "map":
            assert f"{found[name][0]} at Chiayi" in visitor.answer.inner_text()
    found["answer"] = buses_and_money(visitor.answer.inner_text())
    exact = amount(visitor.main.locator(".vsp-figure").nth(1).get_attribute("title"))
    book = openpyxl.load_workbook(visitor.download("Workbook", folder))
    total = next(row for row in book["Summary"].values if row[0] == "Total")
    found["workbook"] = book["Duties"].max_row - 1, str(Amount(exact, "NT$").rounded)
    paper = visitor.open(visitor.download("Board paper", folder))
    found["board paper"] = buses_and_money(paper.locator(".answer").inner_text())
    assert amount(paper.locator(".ledger td").last.inner_text()) == amount(total[3]) == exact
    paper.close()
    assert len(set(found.values())) == 1, found
    return found["answer"][0], exact


@pytest.fixture
def visitor(visit):
    arrived = visit(charts=False)
    arrived.select("sample", "One depot")
    expect(arrived.main).to_contain_text("It saves")
    return arrived


def test_pages_and_files_agree_before_and_after_an_action_is_applied(visitor, tmp_path):
    visitor.click(visitor.main.get_by_text("See the saving"))
    buses, money = everywhere(visitor, tmp_path)

    visitor.press("Tick none")
    expect(visitor.main).to_contain_text("With what is ticked: 58 buses, NT$ 0 saved")
    action = visitor.main.locator('[class*="st-key-row-action"]').filter(has_text="Free ").first
    worth = int(re.sub(r"\D", "", action.locator(".amount").inner_text()))
    freed = int(re.search(r"Free (\w+) bus", action.inner_text())[1].replace("one", "1"))
    visitor.click(action.locator("label"))
    assert everywhere(visitor, tmp_path) == (58 - freed, worth)
    assert (58 - freed, worth) != (buses, money)

    visitor.press("Tick all")
    visitor.press("Look for moves")
    visitor.click(visitor.widget("row.move.0").locator("label"))
    with_move = everywhere(visitor, tmp_path)
    assert with_move[0] < buses
    assert with_move[1] > money


def test_a_click_on_a_fleet_takes_exactly_that_plan_until_it_is_undone(visit):
    visitor = visit()
    visitor.select("sample", "small GTFS")
    visitor.go("trade_offs")
    brief = visitor.page.get_by_test_id("stSidebar").locator(".note")
    before = brief.inner_text()
    # The second trace has the late starts.
    point = visitor.widget("frontier").locator(".scatterlayer").nth(1).locator(".point").nth(4)
    visitor.point_at(point)
    label = visitor.main.locator(".hovertext").text_content()
    buses, cost, late = re.fullmatch(r"(\d+ buses): (.+), (.+) late starts", label).groups()
    assert buses not in before
    visitor.point_at(point, click=True)
    expect(brief).to_contain_text(f"The plan has {buses}.")
    visitor.go("savings")
    expect(visitor.answer).to_contain_text(buses)
    expect(visitor.main.locator(".vsp-figure .value").nth(2)).to_have_text(late)
    visitor.press("The ledger")
    expect(visitor.main.locator(".ledger tr").last.locator("td").nth(2)).to_have_text(cost)

    visitor.press("Undo")
    expect(brief).to_have_text(before)
    visitor.select("first_depot", "Yilan")
    expect(visitor.main).not_to_contain_text("Where are your buses kept?")
    expect(visitor.main).not_to_contain_text("Out of date")


def test_the_fleet_follows_beta_on_a_timetable_too_large_to_preview_in_the_server(visit, tmp_path):
    for name, table in clean_tables(city(1600, 20, depots=1)).items():
        (tmp_path / f"{name}.csv").write_bytes(as_csv(rows_of(table)))
    visitor = visit(charts=False)
    visitor.upload(*sorted(tmp_path.iterdir()))
    visitor.go("parameters")
    visitor.press("The paper's five weights")
    expect(visitor.answer).to_contain_text(re.compile(r"These settings give \d+ buses"))
    fewest = int(re.search(r"\d+", visitor.answer.inner_text())[0])
    visitor.enter("settings.beta", 30)
    expect(visitor.answer).to_contain_text(re.compile(r"give about \d+ buses"))
    assert int(re.search(r"\d+", visitor.answer.inner_text())[0]) > fewest
