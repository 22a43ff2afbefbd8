"""A sheet that is not understood is shown back, and is put right on the page."""

from playwright.sync_api import expect

TRIPS = "Ash,Oak,07:00,07:25\nOak,Ash,07:30,07:55\nAsh,Oak,08:00,08:25\n"


def test_a_sheet_without_headers_is_read_as_its_values_suggest(visit, tmp_path):
    (file := tmp_path / "bare.csv").write_text(TRIPS)
    visitor = visit("timetable", charts=False)
    visitor.upload(file)
    expect(visitor.main.locator(".note.error")).to_contain_text("The headers are missing")
    expect(visitor.main).not_to_contain_text("--column")
    expect(visitor.main.locator(".vsp-sheet tbody tr")).to_have_count(3)
    visitor.press("Use these columns")
    expect(visitor.answer).to_contain_text("3 trips")
    visitor.press("Solve")
    expect(visitor.answer).to_contain_text("1 bus")


def test_unknown_headers_are_named_and_a_doubted_column_is_settled(visit, tmp_path):
    rows = [f"{row},06:30" for row in TRIPS.split()]
    (file := tmp_path / "ruter.csv").write_text(
        "\n".join(["<b>Vinter</b>,a,b,c,d,e", "fra,til,avgang,ankomst,oppmøte", *rows]),
        encoding="utf-8",
    )
    visitor = visit("timetable", charts=False)
    visitor.upload(file)
    sheet = visitor.main.locator(".vsp-sheet")
    expect(sheet).to_contain_text("<b>Vinter</b>")
    visitor.select("header_row.0", "2: fra")
    for position, meaning in enumerate(["From", "To", "Departure time", "Arrival time"]):
        visitor.select(f"column.0.{position}", meaning)
    expect(visitor.answer).to_contain_text("3 trips")
    expect(visitor.main.locator(".note.warning")).to_contain_text('"oppmøte" was not used')
    expect(sheet.locator("thead")).to_contain_text("In doubt")
    visitor.select("column.0.4", "(not used)")
    expect(visitor.main.locator(".note.warning")).to_have_count(0)
    visitor.press("Solve")
    expect(visitor.answer).to_contain_text("1 bus")
