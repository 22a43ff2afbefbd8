"""Changing the duties by hand."""

import openpyxl
from playwright.sync_api import expect

TRIPS = """trip_id,route,origin,destination,departure,arrival
a,1,A,A,08:00,09:00
b,1,A,A,09:30,10:30
c,1,A,A,11:00,12:00
d,2,A,A,08:10,09:37
e,2,A,A,12:30,13:00
"""


def duties_in(workbook):
    duties = {}
    for row in list(openpyxl.load_workbook(workbook)["Running sheets"].values)[1:]:
        duties[row[0]] = duties.get(row[0], "") + (row[7] or "")
    return sorted(duties.values())


def on_duties(visit, folder, **context):
    (folder / "trips.csv").write_text(TRIPS)
    visitor = visit(**context)
    visitor.upload(folder / "trips.csv")
    visitor.go("duties")
    visitor.press("Solve")
    return visitor


def test_a_moved_trip_stays_in_its_locked_duty_through_a_solve_and_a_reopening(visit, tmp_path):
    visitor = on_duties(visit, tmp_path)
    panel = visitor.widget("trip_panel")
    expect(panel).to_have_count(0)
    route_1 = visitor.widget("gantt.plan").locator(".barlayer .trace").nth(-2)
    visitor.point_at(route_1.locator(".point").nth(2), click=True)
    expect(panel).to_contain_text("Bus 1: c · 1 · 11:00")
    visitor.press("Move it to bus 2")
    expect(panel).to_contain_text("Bus 2: c")
    visitor.press("Undo")
    expect(panel).to_contain_text("Bus 1: c")
    visitor.press("Redo")
    visitor.press("Lock this duty")
    visitor.press("Solve the rest again")
    expect(visitor.main).not_to_contain_text("edited by hand")
    visitor.press("What do the locks cost?")
    expect(visitor.main).to_contain_text("The locks cost NT$")
    visitor.go("savings")
    saved = visitor.download("Workbook", tmp_path)
    locked = next(duty for duty in duties_in(saved) if "c" in duty)
    assert locked.startswith("dc")

    other = visit(charts=False)
    other.upload(saved)
    other.go("duties")
    expect(other.main).to_contain_text("Lock the duty from trip d")
    other.press("Solve the rest again")
    other.go("savings")
    assert locked in duties_in(other.download("Workbook", tmp_path))


def test_a_forced_move_is_a_draft_that_no_file_holds(visit, tmp_path):
    visitor = on_duties(visit, tmp_path, charts=False)
    for picker, typed in ("trip", "b · 1 · 09:30"), ("other_bus", "Bus 2"):
        visitor.widget(picker).locator("input").press_sequentially(typed)
        expect(visitor.page.get_by_role("option").first).to_contain_text(typed)
        visitor.page.keyboard.press("Enter")
        visitor.settle()
    expect(visitor.widget("trip_panel")).to_contain_text("the bus would be 7 min late")
    visitor.press("Force it: Move it to bus 2")
    expect(visitor.answer).to_contain_text("This draft can't be run")
    visitor.go("savings")
    expect(visitor.main).to_contain_text("These files hold the last valid plan")
    saved = visitor.download("Workbook", tmp_path)
    assert saved.name == "fleet-plan-last-valid-plan.xlsx"
    assert duties_in(saved)[0].startswith("abc")
    notes = [row[0] for row in openpyxl.load_workbook(saved)["Summary"].values]
    assert any("not the draft" in (note or "") for note in notes)
    visitor.plan_the_week()
    expect(visitor.main).to_contain_text("These files hold the last valid plan")
    visitor.press("The planned day")
    visitor.press("Discard the draft")
    expect(visitor.answer).to_contain_text("Of the 2 buses")
