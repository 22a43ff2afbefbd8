"""`vsp drivers`, and the files that hold its shifts."""

import json
import zipfile

import openpyxl
import pytest

from tests.builders import make_timetable
from tests.test_tods_export import merged, table
from vsp_core import Settings, read_timetable
from vsp_core.analysis.drivers import plan_drivers
from vsp_core.readers.gtfs.empty_runs import EmptyRun
from vsp_core.runtime.budget import Budget
from vsp_core.writers.feed_blocks import Run
from vsp_core.writers.run_events import run_events

RULES = "--driver-rules", "taiwan", "--mu", "0"


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "input").mkdir()
    trips = ["1,<b>,A,B,06:00,09:00,5", "2,<b>,B,A,09:05,12:00,7", "3,x,A,A,13:00,19:30,9"]
    (folder / "trips.csv").write_text(
        "\n".join(["trip_id,route,origin,destination,departure,arrival,distance_km", *trips])
    )
    (folder / "places.csv").write_text("place_id,is_depot,is_relief\nA,1,1\nB,0,1\nC,0,")
    (folder / "deadheads.csv").write_text("origin,destination,minutes\nA,B,60")
    return folder


def test_a_long_trip_is_named_and_the_rest_is_planned_without_it(vsp, folder):
    code, out, _ = vsp("drivers", folder, *RULES, "--json")
    assert (code, json.loads(out)["status"]) == (1, "infeasible")
    assert "Trip 3 (6.5 h)" in json.loads(out)["reason"]
    assert vsp("drivers", folder, *RULES, "--leave-out", "4")[0] == 2

    found = json.loads(vsp("drivers", folder, *RULES, "--leave-out", "3", "--json")[1])
    counts = [found[key] for key in ("drivers", "min_drivers", "buses", "current")]
    assert (counts, found["paid_hours"]) == ([2, 2, 1, None], pytest.approx(4 + 235 / 60))
    run = {"duty": "1", "trip": "1", "origin": "A", "destination": "B"}
    assert found["shifts"][0] == {
        "shift": "1",
        "work": [run | {"start": "06:00:00", "end": "09:00:00"}],
    }


def test_a_flag_overrides_the_preset(vsp, folder):
    code, out, _ = vsp("drivers", folder, *RULES, "--driving-break", "30/7", "--json")
    assert (code, json.loads(out)["drivers"]) == (0, 2)


def test_files_hold_the_shifts_and_a_workbook_keeps_the_rules_and_the_reliefs(
    vsp, folder, tmp_path
):
    book, report, sheets = (tmp_path / name for name in ("a.xlsx", "b.html", "c.html"))
    files = "--out", book, "--out", report, "--sheets", sheets
    code, out, _ = vsp("drivers", folder, *RULES, "--leave-out", "3", "--available", 1, *files)
    assert (code, "drop 2 trips: 12 km" in out) == (0, True)
    pages = openpyxl.load_workbook(book)["Drivers' sheets"]
    assert [row[1] for row in pages.values] == ["Activity", "Trip", "Way back", "Trip", "Way back"]
    assert len(pages.row_breaks.brk) == 1
    assert "2 drivers can drive" in report.read_text("utf-8")
    assert "&lt;b&gt;" in sheets.read_text("utf-8")
    assert read_timetable(book).relief_places == {"A", "B"}
    # Rules that are typed bind the duties again.
    assert json.loads(vsp("solve", book, *RULES, "--json")[1])["buses"] == 2
    assert json.loads(vsp("drivers", book, "--json")[1])["drivers"] == 2


def test_run_events_cover_each_trip_of_the_day_once_and_replace_an_earlier_plans(vsp, tmp_path):
    source = "--sample", "small-gtfs"
    for feed in tmp_path / "first.zip", tmp_path / "second.zip":
        found = json.loads(
            vsp("drivers", *source, *RULES, "--effort", "quick", "--json", "--out", feed)[1]
        )
        with zipfile.ZipFile(feed) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        events, blocks = (
            [row for row in table(files, "run_events") if row["trip_id"]],
            {t["trip_id"]: t["block_id"] for t in merged(files, "trips")},
        )
        work = [
            (shift["shift"], w["start"], w["end"])
            for shift in found["shifts"]
            for w in shift["work"]
        ]
        assert [(e["run_id"], e["start_time"], e["end_time"]) for e in events] == work
        assert len({event["trip_id"] for event in events}) == len(work)
        assert all(blocks[event["trip_id"]] == event["block_id"] for event in events)
        source = (feed,)


def test_shift_that_starts_before_midnight_is_one_run_on_the_eve():
    timetable = make_timetable("B B 00:05 01:00", depots="A", deadheads={"A B": 30})
    found = plan_drivers(timetable, Settings(), Budget.start(Settings()))
    out, trip, back = found.crew.shifts[0].work
    empty = {
        w: EmptyRun("e", "1", w.move.origin, w.move.destination, 0, 0, "") for w in (out, back)
    }
    runs = {"T1": Run(trip.move.trip, "T1", "day", "B", "B", 0, 0, 0)}
    events = list(run_events(found.crew, runs, empty, ["day", "eve"]))
    assert [(each["service_id"], each["start_time"]) for each in events] == [
        ("eve", "23:35:00"),
        ("eve", "24:05:00"),
        ("eve", "25:00:00"),
    ]
