"""One ledger, whose lines are the same and add up, on every page and in every file."""

import re
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

from vsp_core.model.amounts import Amount

LINES = [
    "Buses (capital)",
    "Hours in service",
    "Km in service",
    "Hours waiting or empty",
    "Km run empty",
    "Total",
]
_ROWS = "tables => tables.map(t => [...t.rows].map(row => [...row.cells].map(c => c.textContent)))"


def amount(cell):
    if isinstance(cell, str):
        return int(re.fullmatch(r"(-?\d+)", re.sub(r"NT\$ |,", "", cell).replace("−", "-"))[1])
    return round(cell)


def checked(rows):
    """Return a ledger's columns by their titles. Each line is rounded, by half a dollar at most."""
    (_, *titles), *body = rows
    assert [row[0] for row in body] == LINES
    columns = {title: [amount(row[at]) for row in body] for at, title in enumerate(titles, start=1)}
    for *lines, total in columns.values():
        assert sum(lines) == pytest.approx(total, abs=len(LINES) / 2), columns
    if "Saved" in columns:
        less = [today - plan for today, plan in zip(columns["Today"], columns["Plan"], strict=True)]
        assert columns["Saved"] == pytest.approx(less, abs=1)
    return columns


def ledgers_on(page):
    expect(page.locator(".ledger").first).to_be_visible()
    tables = page.locator(".ledger table, table.ledger").evaluate_all(_ROWS)
    return [checked(rows) for rows in tables]


def ledger_in(sheet):
    rows = list(sheet.values)
    top = next(at for at, row in enumerate(rows) if row[0] == "Cost a year")
    width = sum(bool(title) and not title.endswith(", a day") for title in rows[top])
    return checked([row[:width] for row in rows[top : top + 1 + len(LINES)]])


def test_the_day_the_week_and_the_drivers_have_one_ledger_on_pages_and_in_files(visit, tmp_path):
    visitor = visit(charts=False, wait=False)
    visitor.select("sample", "small GTFS")
    visitor.go("savings")
    visitor.press("The ledger")
    (day,) = ledgers_on(visitor.main)
    assert day["Saved"][-1] > 0

    visitor.plan_the_week()
    (week,) = ledgers_on(visitor.main)
    expect(visitor.answer).to_contain_text(str(Amount(week["Saved"][-1], "NT$").rounded))
    with zipfile.ZipFile(visitor.download("GTFS feed with the week's blocks", tmp_path)) as feed:
        trips = feed.read("trips.txt").decode()
    assert all(f",202701{date:02}-1" in trips for date in range(4, 11))

    visitor.go("drivers")
    visitor.press("Plan the drivers", wait=False)
    expect(visitor.answer).to_contain_text("drivers can drive the plan's")
    # The other way takes longer, and the ledger doesn't wait for it.
    visitor.page.evaluate("document.querySelector('.st-key-job-stop button')?.click()")
    visitor.settle()
    (both_ways,) = ledgers_on(visitor.main)
    drivers = dict(list(both_ways.items())[:2])
    before_shifts, staffed = drivers.values()
    assert before_shifts == day["Plan"]
    assert staffed[:3] == day["Plan"][:3], "Shifts change neither the buses nor the service."

    visitor.go("trade_offs")
    visitor.click(visitor.main.get_by_text("The figures", exact=True))
    expect(visitor.main.locator(".vsp-table")).to_contain_text(f"NT$ {day['Plan'][-1]:,}")

    visitor.go("savings")
    assert ledgers_on(visitor.main) == [day]
    saved = Amount(day["Saved"][-1], "NT$")
    expect(visitor.answer).to_contain_text(f"It saves {saved.rounded} a year")
    expect(visitor.main.locator(".vsp-figure").nth(1)).to_have_attribute("title", str(saved))

    paper = visitor.open(visitor.download("Board paper", tmp_path))
    assert ledgers_on(paper) == [day]
    assert len(re.findall(rb"/Type /Page\b", paper.pdf(prefer_css_page_size=True))) == 2
    paper.close()
    with_appendix = visitor.open(visitor.download_more("report.html", tmp_path))
    assert ledgers_on(with_appendix) == [day, week, drivers]
    with_appendix.close()
    book = openpyxl.load_workbook(visitor.download("Workbook", tmp_path), data_only=True)
    sheets = {"Summary": day, "Ledger": day, "The week": week, "Drivers": drivers}
    assert {name: ledger_in(book[name]) for name in sheets} == sheets
