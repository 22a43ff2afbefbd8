"""What a manager does, from start to end."""

import re
import shutil
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.harness import ROOT
from vsp_core import Settings, load_sample, solve


def test_feed_goes_from_upload_to_map_and_the_work_survives_reload_and_workbook(visit, tmp_path):
    feed = shutil.make_archive(tmp_path / "feed", "zip", ROOT / "sample_data" / "small-gtfs")
    buses = solve(load_sample("small-gtfs"), Settings(goal="money")).figures.buses
    visitor = visit()
    visitor.upload(Path(feed))
    expect(visitor.page.get_by_test_id("stSidebar")).not_to_contain_text("The plan has")
    visitor.press("Solve")
    expect(visitor.answer).to_contain_text(re.compile(f"^{buses} buses.*It saves"))
    expect(visitor.main).to_contain_text("Where are your buses kept?")
    headline = visitor.answer.inner_text()
    workbook = visitor.download("Workbook", tmp_path)

    visitor.go("duties")
    gantt = visitor.widget("gantt.plan")
    expect(gantt.locator(".ytick")).to_have_count(buses)
    widths = gantt.locator(".bartext").evaluate_all(
        "labels => labels.map(label => label.getBoundingClientRect().width)"
    )
    assert sum(width > 3 for width in widths) > 100, "The bars show their routes."
    visitor.go("map")
    expect(visitor.main.locator("canvas").first).to_be_visible()
    expect(visitor.main).not_to_contain_text("Base map")
    assert visitor.blocked == [], "With --no-base-map, no request leaves loopback."

    visitor.go("parameters")
    visitor.enter("settings.layover", 7)
    visitor.go("savings")
    expect(visitor.main).to_contain_text("Out of date")
    visitor.page.reload()
    expect(visitor.answer).to_have_text(headline)
    expect(visitor.main).to_contain_text("Out of date")

    other = visit(charts=False)
    expect(other.answer).to_contain_text("395 trips")
    other.upload(workbook)
    other.go("savings")
    expect(other.answer).to_have_text(headline)
    expect(other.main).not_to_contain_text("Out of date")


def test_point_of_the_frontier_becomes_the_plan_and_the_report_has_the_rates(visit, tmp_path):
    visitor = visit()
    visitor.select("sample", "small GTFS")
    visitor.go("parameters")
    visitor.press("The paper's five weights")
    visitor.enter("settings.mu", 0)
    expect(visitor.main).to_contain_text("Example costs. Enter your own")
    for name, value in {"bus_year": 654321, "per_km": 2, "per_hour": 30}.items():
        visitor.enter(f"settings.{name}", value)
    visitor.go("trade_offs")
    fewest = int(re.search(r"(\d+) buses", visitor.answer.inner_text())[1])
    visitor.point_at(visitor.widget("frontier").locator(".scatterlayer .point").nth(1), click=True)
    visitor.go("duties")
    expect(visitor.widget("gantt.plan").locator(".ytick")).to_have_count(fewest + 1)

    visitor.go("savings")
    expect(visitor.answer).to_contain_text(f"{fewest + 1} buses")
    visitor.press("Solve")
    expect(visitor.answer).to_contain_text(re.compile(f"^{fewest} buses"))

    visitor.press("The ledger")
    expect(visitor.main).to_contain_text("A bus costs NT$ 654,321 a year")
    expect(visitor.main).not_to_contain_text("These are example costs")
    report = visitor.open(visitor.download("Board paper", tmp_path))
    expect(report.locator("body")).to_contain_text("654,321")
    expect(report.locator(".js-plotly-plot")).to_have_count(3)


def test_bad_row_is_named_and_can_be_left_out_and_impossible_rule_is_explained(visit, tmp_path):
    (trips := tmp_path / "untidy.csv").write_text(
        "Line,From,To,Dep,Arr,Km\n1,A,B,08:00,09:00,30\n1,B,A,09:10,soon,30\n1,B,A,10:00,11:00,30\n"
    )
    visitor = visit(charts=False)
    visitor.upload(trips)
    expect(visitor.main.locator(".note.error")).to_contain_text("row 3")
    visitor.press("Go on without these rows")
    expect(visitor.answer).to_contain_text("2 trips")
    visitor.go("parameters")
    visitor.enter("break.end", "2 pm")
    visitor.press("Add this break")
    expect(visitor.main.locator(".note.error")).to_contain_text("such as 11:00 and 14:00")
    expect(visitor.widget("break.end").locator("input")).to_have_value("2 pm")
    visitor.enter("settings.max_km", 20)
    visitor.press("Solve")
    expect(visitor.answer).to_contain_text("No schedule")
    expect(visitor.main.locator(".note.error")).to_contain_text("30 km")


def test_a_click_that_was_sent_from_an_older_page_undoes_nothing(visit, tmp_path):
    """On a slow line, a click or a poll brings what the page held before the last change."""
    headers = "departure,arrival,origin,destination"
    (trips := tmp_path / "mine.csv").write_text(f"{headers}\n08:00,09:00,A,B")
    visitor = visit(charts=False)
    visitor.go("timetable")
    visitor.page.evaluate("() => { window.sendOld = sendAgain }")
    visitor.upload(trips)
    visitor.page.evaluate("sendOld()")
    visitor.settle()
    expect(visitor.answer).to_have_text("1 trip on 1 route, from 08:00 to 09:00.")
