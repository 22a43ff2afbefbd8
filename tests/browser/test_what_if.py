"""Change the service on screen."""

from playwright.sync_api import expect


def test_drop_a_route_add_two_trips_and_undo_with_today_still_there(visit, tmp_path):
    rows = ["1,A,A,08:00,09:00,10,X", "2,A,A,08:30,09:30,10,Y", "1,A,A,10:00,11:00,10,X"]
    headers = "route,origin,destination,departure,arrival,distance_km,current_duty"
    (file := tmp_path / "trips.csv").write_text("\n".join([headers, *rows]))
    visitor = visit(charts=False)
    visitor.upload(file)
    visitor.go("what_if")
    visitor.select("step.route", "2")
    visitor.press("Add this step")
    expect(visitor.answer).to_contain_text("1 bus instead of today's 2.")
    expect(visitor.answer).to_contain_text("less to run, before the fares that are lost")
    # A bus, and on 250 days an hour and 10 km in service, less 30 more minutes idle.
    expect(visitor.answer).to_contain_text("The changed service costs NT$ 868,000 less")
    expect(visitor.main.locator(".vsp-table")).to_contain_text("NT$ 867,500")

    visitor.select("step", "Add a trip")
    visitor.select("step.route", "1")
    for time in "08:10", "08:20":
        visitor.widget("step.departure").locator("input").fill(time)
        visitor.press("Add this step")
    expect(visitor.answer).to_contain_text("3 buses instead of today's 2.")
    visitor.press("Undo")
    expect(visitor.answer).to_contain_text("2 buses, the same as today.")
    expect(visitor.main).not_to_contain_text("08:20 to")
    visitor.press("Redo")

    visitor.go("savings")
    visitor.press("The ledger")
    expect(visitor.main).to_contain_text("Today's service, scheduled anew")
    saved = visitor.download("Workbook", tmp_path)
    later = visit(charts=False)
    later.upload(saved)
    expect(later.answer).to_contain_text("3 trips on 2 routes")
    later.go("what_if")
    expect(later.answer).to_contain_text("3 buses instead of today's 2.")
    later.click(later.widget("remove.0").locator("button:visible"))
    expect(later.answer).to_contain_text("4 buses instead of today's 2.")
