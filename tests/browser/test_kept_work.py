"""Work that outlives the server and the browser, and files that end only their own process."""

import json

from playwright.sync_api import expect

from tests.browser.harness import dashboard
from tests.browser.test_team import jobs_of, start_held, wait_until

TRIPS = "origin,destination,departure,arrival\nA,A,08:00,09:00\nA,A,09:20,10:00\nA,A,08:30,09:10"
HEADLINE = "2 buses can run the 3 trips."


def reopened(visitor):
    """Return what a browser still has after it was closed."""
    lasting = [cookie for cookie in visitor.context.cookies() if cookie["expires"] > 0]
    visitor.page.close()
    return {"storage_state": {"cookies": lasting, "origins": []}, "charts": False}


def indexes(data):
    return {path: json.loads(path.read_bytes()) for path in data.glob("*/*/project.json")}


def test_work_outlives_a_server_killed_in_a_solve_and_damage_harms_no_other(visit, tmp_path):
    data, mine, theirs = tmp_path / "data", tmp_path / "mine.csv", tmp_path / "theirs.csv"
    for file in mine, theirs:
        file.write_text(TRIPS)
    with dashboard("--no-base-map", VSP_DATA=str(data)) as server:
        unlucky, visitor = (visit(on=server, charts=False, wait=False) for _ in range(2))
        unlucky.upload(theirs)
        wait_until(lambda: indexes(data))
        (damaged,) = indexes(data)
        visitor.upload(mine)
        visitor.press("Solve")
        expect(visitor.answer).to_have_text(HEADLINE)
        visitor.go("parameters")
        visitor.enter("settings.layover", 37)
        visitor.go("savings")
        job = start_held(visitor, server)
        wait_until(lambda: any(len(each["past"]) == 4 for each in indexes(data).values()))
        server.kill()
        job.kill()
        browsers = reopened(visitor), reopened(unlucky)
    damaged.write_bytes(damaged.read_bytes()[:100])

    with dashboard("--no-base-map", VSP_DATA=str(data)) as server:
        unlucky = visit(on=server, **browsers[1])
        expect(unlucky.main).to_contain_text("Your stored work is damaged")
        expect(unlucky.answer).to_contain_text("395 trips")

        visitor = visit("savings", on=server, **browsers[0])
        sidebar = visitor.page.get_by_test_id("stSidebar")
        expect(sidebar).to_contain_text("mine.csv")
        expect(visitor.answer).to_have_text(HEADLINE)
        expect(visitor.main).to_contain_text("Out of date")
        visitor.go("parameters")
        expect(visitor.widget("settings.layover").locator("input")).to_have_value("37")
        visitor.press("Undo")
        expect(sidebar).to_contain_text("Takes back: Change “Least layover (minutes)”")
        visitor.press("Undo")
        expect(visitor.widget("settings.layover").locator("input")).to_have_value("0")
        expect(sidebar).not_to_contain_text("Out of date")

        sidebar.get_by_text("Delete my work").click()
        visitor.click(visitor.page.get_by_text("Delete for good"))
        expect(sidebar).not_to_contain_text("mine.csv")
        expect(visitor.page.get_by_text("Delete for good")).to_be_hidden()
    assert list(data.glob("*/*")) == [damaged.parent]


def test_download_that_dies_is_explained_and_nothing_is_kept_if_so_asked(visit, tmp_path):
    (file := tmp_path / "trips.csv").write_text(TRIPS)
    with dashboard("--no-base-map", "--keep-nothing", VSP_DATA=str(tmp_path / "data")) as server:
        visitor = visit(on=server, charts=False, wait=False)
        visitor.upload(file)
        visitor.press("Solve")
        expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text("only in this server's")
        workbook = visitor.download("Workbook", tmp_path)

        for spare in jobs_of(server, "file"):
            spare.kill()
        wait_until(lambda: not jobs_of(server, "file"))
        visitor.press("Workbook", wait=False)
        wait_until(lambda: jobs_of(server, "file"))
        jobs_of(server, "file")[0].kill()
        expect(visitor.page.get_by_test_id("stToast")).to_contain_text(
            "fleet-plan.xlsx: The work on this file crashed"
        )

        visitor.go("timetable")
        visitor.upload(workbook)
        visitor.go("savings")
        expect(visitor.answer).to_have_text(HEADLINE)
        visitor.press("More files")
        expect(visitor.page.get_by_test_id("stPopoverBody")).to_contain_text("no GTFS feed")
    assert not (tmp_path / "data").exists()
