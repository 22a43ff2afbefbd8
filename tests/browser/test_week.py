"""From a Saturday's plan to the week's."""

import openpyxl
from playwright.sync_api import expect

from tests.readers.helpers import HEADERS, lines


def test_a_saturday_is_remarked_on_and_leads_to_the_week(visit, tmp_path):
    rows = "A,B,08:00,09:00,Weekday", "A,B,08:30,09:30,Weekday", "A,B,08:00,09:00,Saturday"
    (table := tmp_path / "trips.csv").write_text(lines(f"{HEADERS},day_type", *rows))
    visitor = visit(charts=False)
    visitor.upload(table)
    visitor.select("where.day_type", "Saturday")
    visitor.press("Solve")
    expect(visitor.main).to_contain_text("is not an ordinary weekday")
    assert "is not an ordinary weekday" in visitor.download("Board paper", tmp_path).read_text(
        "utf-8"
    )
    visitor.click(visitor.main.get_by_role("link", name="The week"))
    visitor.press("Plan the week")
    expect(visitor.answer).to_contain_text("The week takes 2 buses, set by Monday to Friday.")
    book = openpyxl.load_workbook(visitor.download("Workbook", tmp_path))
    assert (book["Duties"].max_row - 1, book["Rotation"].max_row - 1) == (1, 2)
    assert "is not an ordinary weekday" in book["Summary"]["A2"].value
