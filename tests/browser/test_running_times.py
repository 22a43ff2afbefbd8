"""Timetables that give departures alone."""

from playwright.sync_api import expect

from tests.readers.test_tdx import trip, trips


def test_missing_running_times_are_asked_for_in_a_table(visit, tmp_path):
    (departures := tmp_path / "7.csv").write_text(
        "東門→北港,北港→東門\n06:00,06:50\n08:00,08:50\n", encoding="utf-8"
    )
    visitor = visit()
    visitor.upload(departures)
    expect(visitor.answer).to_contain_text("can't be planned yet")
    grid = visitor.main.locator('[class*="st-key-run_times"] canvas').first
    grid.dblclick(position={"x": 500, "y": 52}, force=True)
    visitor.page.locator("#portal input").fill("45")
    visitor.page.keyboard.press("Enter")
    expect(visitor.answer).to_contain_text("4 trips on 1 route, from 06:00 to 09:35")


def test_tdx_files_give_a_fleet_that_follows_the_speed_and_is_not_called_proven(visit, tmp_path):
    # From A to C is 5.1 km: 15 minutes at 20 km/h, and 31 at 10. The way back takes as long.
    for name, text in trips(trip(1, A="06:00"), trip(2, A="06:45")).items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    visitor = visit(charts=False)
    visitor.upload(*sorted(tmp_path.iterdir()))
    expect(visitor.widget("options.speed").locator("input")).to_have_attribute("placeholder", "20")
    visitor.enter("options.speed", 10)
    visitor.press("Solve")
    expect(visitor.answer).to_contain_text("2 buses can run the 2 trips. This rests on estimated")
    expect(visitor.main.locator(".note.warning").first).to_contain_text("10% longer")
    expect(visitor.main).to_contain_text("What it rests on")
    expect(visitor.main).not_to_contain_text("Proven")
    visitor.press("More files")
    expect(visitor.button("Movements (CSV)")).to_be_visible()
    expect(visitor.button("GTFS feed with the new blocks")).to_have_count(0)
