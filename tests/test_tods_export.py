"""An exported feed, merged with its supplements, holds the plan once, beside the operator's rows."""

import csv
import datetime
import io
import zipfile

import pytest

import vsp_core as vsp
from tests.readers.helpers import (
    CALENDAR,
    CALLS,
    FEED,
    MONDAY,
    TUESDAY,
    as_files,
    calls,
    feed,
    lines,
    notes,
    read,
    runs,
)
from tests.readers.test_gtfs_operations import ODS, TODS, TRIPS, with_closed_trip
from tests.test_gtfs_export import ONLY_MONDAY, YARD, export, rows
from vsp_core.readers.options import ReadOptions
from vsp_core.writers.gtfs import feed_with_blocks

KEYS = {"trips": "trip_id", "calendar": "service_id", "calendar_dates": "service_id date"}
PLAN = ["20270301-1"] * 2 + ["20270301-1 pull-back", "20270301-1 pull-out"]
EVENTS = "service_id,run_id,block_id,trip_id,start_location,start_time,end_location"


def table(files, name):
    return list(csv.DictReader(io.StringIO(files.get(f"{name}.txt", b"").decode())))


def merged(files, name):
    found = {}
    for row in table(files, name) + table(files, f"{name}_supplement"):
        key = tuple(row[column] for column in KEYS[name].split())
        found[key] = found.get(key, {}) | {column: v for column, v in row.items() if v}
    return [row for row in found.values() if row.get("TODS_delete") != "1"]


def on(day, files, candidates):
    """Return the rows whose service runs on a day."""
    stamp, weekday = day.replace("-", ""), f"{datetime.date.fromisoformat(day):%A}".lower()
    services = {
        row["service_id"]: row[weekday] == "1" and row["start_date"] <= stamp <= row["end_date"]
        for row in merged(files, "calendar")
    }
    for row in merged(files, "calendar_dates"):
        if row["date"] == stamp:
            services[row["service_id"]] = row["exception_type"] == "1"
    return [row for row in candidates if services.get(row["service_id"])]


def blocks(day, files):
    trips = on(day, files, merged(files, "trips"))
    return sorted(f"{row['block_id']} {row.get('TODS_trip_type', '')}".strip() for row in trips)


def test_operators_route_is_not_overwritten():
    own = lines("route_id,route_long_name", "deadheads,Light running")
    exported = export(export(FEED | TODS | {"routes_supplement.txt": own}) | YARD, TUESDAY)
    assert rows(exported, "routes_supplement.txt", "route_id route_long_name") == [
        "deadheads Light running",
        "deadheads_2 Deadheads",
    ]


@pytest.mark.parametrize("calendar", [{}, ONLY_MONDAY])
@pytest.mark.parametrize(
    "more",
    [
        {},
        {"trips_supplement.txt": TODS["trips_supplement.txt"] + ",wk,out,b1,\n"},
        {"calendar_dates_supplement.txt": lines("service_id,date,exception_type", "wk,20270301,1")},
        {
            "trips_supplement.txt": lines(f"{TRIPS},TODS_trip_type", "r,own,pull,b1,pull-out"),
            "calendar_supplement.txt": lines(CALENDAR, "own,1,1,0,0,0,0,0,20270301,20270314"),
        },
    ],
)
def test_merged_feed_holds_the_plan_once(calendar, more):
    exported = export(FEED | TODS | calendar | more)
    assert blocks(MONDAY, exported) == PLAN
    if not calendar:
        assert blocks(TUESDAY, exported) == ["b1", "b1 pull-out", "b2"]


@pytest.mark.parametrize("calendar", [{}, ONLY_MONDAY])
def test_feeds_own_empty_runs_give_way_to_the_plans(calendar):
    exported = export(with_closed_trip("b1") | calendar)
    assert blocks(MONDAY, exported) == PLAN
    assert runs(read(exported, date=MONDAY)) == runs(read(FEED))
    exported = export(FEED | ODS | calendar)
    assert not on(MONDAY, exported, table(exported, "deadheads"))
    assert len(on(TUESDAY, exported, table(exported, "deadheads"))) == (not calendar)


@pytest.mark.parametrize("service", ["wk", "crew"])
def test_crews_and_vehicles_keep_the_day(service):
    files = TODS | feed(
        calendar_supplement=[CALENDAR, "crew,1,1,0,0,0,0,0,20270301,20270314"],
        run_events=[EVENTS, f"{service},7,b1,pull,Y,07:43:00,A", f"{service},7,b1,out,A,8:00:00,B"],
        employee_run_dates=["date,service_id,run_id", f"20270301,{service},7"],
        vehicle_assignments=["date,block_id", "20270301,b1", "20270301,b2", "20270302,b2"],
    )
    exported = export(files)
    monday, tuesday = (on(d, exported, table(exported, "run_events")) for d in (MONDAY, TUESDAY))
    assert [(row["trip_id"], row["block_id"]) for row in monday + tuesday] == [
        ("20270301-1-empty1", "20270301-1"),
        ("out_20270301", "20270301-1"),
        ("pull", "b1"),
        ("out", "b1"),
    ]
    assert rows(exported, "employee_run_dates.txt", "service_id") == [monday[0]["service_id"]]
    assert rows(exported, "vehicle_assignments.txt", "block_id service_id") == [
        "20270301-1 deadheads_20270301",
        "20270301-1 plan_20270301",
        "b2 ",
    ]


def test_vehicle_has_a_row_for_each_service_of_its_block_however_often_it_is_planned():
    files = YARD | feed(
        routes=["tram,a,T,0"],
        trips=["r,wk,first,b0", "tram,wk,other,b2"],
        stop_times=calls("first", "B", "A", "00:01", "00:30")
        + calls("other", "A", "B", "12:00", "12:30"),
        vehicle_assignments=["date,block_id,vehicle_id", "20270301,b0,v1", "20270302,b2,v2"],
    )
    once = export(files)
    assert rows(once, "vehicle_assignments.txt", "date service_id vehicle_id") == [
        "20270301 deadheads_20270301 v1",
        "20270228 deadheads_20270301_eve v1",
        "20270301 plan_20270301 v1",
        "20270302 wk v2",
        "20270302 wk_not_20270301 v2",
    ]
    twice = export(once | YARD)
    assert rows(twice, "vehicle_assignments.txt", "vehicle_id") == ["v1"] * 3 + ["v2"] * 2


@pytest.mark.parametrize(
    "changes",
    [
        {"trips_supplement": ["trip_id,TODS_delete", "back,1"]},
        {
            "stops_supplement": ["stop_id,stop_name,stop_lat,stop_lon", "L,Loop,50.2,8"],
            "stop_times_supplement": [CALLS, "out,09:10:00,09:10:00,L,3"],
        },
    ],
)
def test_export_agrees_with_the_supplements_changes(changes):
    files = feed(**changes)
    exported = export(files)
    for day in MONDAY, TUESDAY:
        assert runs(read(exported, date=day)) == runs(read(files, date=day)) != runs(read(FEED))
        assert not read(exported, date=day).doubts
    assert "overlap" not in notes(read(exported, date=MONDAY))


def test_plans_empty_runs_are_not_read_back_as_true_times():
    timetable = read(export(FEED | YARD), date=MONDAY)
    assert [place.id for place in timetable.places] == ["A", "B"]


def test_garage_without_a_position_is_asked_for():
    with pytest.raises(vsp.InputError, match="Y has no position"):
        export(FEED | YARD | {"places.csv": lines("place_id,is_depot", "Y,1")})


def test_trip_with_an_estimated_end_gets_its_block():
    exported = export(feed(trips=["r,wk,x,"], stop_times=["x,11:00:00,11:00:00,A,1"]))
    assert blocks(MONDAY, exported) == ["20270301-1"] * 3


def test_bus_that_parks_at_a_stop_of_the_feed_pulls_back_and_out_there():
    files = feed(
        stops=["C,Cedar,50.01,8"],
        trips=["r,wk,dawn,", "r,wk,dusk,"],
        stop_times=calls("dawn", "C", "A", "07:50", "07:55")
        + calls("dusk", "A", "C", "18:00", "18:05"),
    )
    result = vsp.solve(read(files, date=MONDAY, depot=["C"]), vsp.Settings(goal="money"))
    data = feed_with_blocks(result, as_files(files), ReadOptions(date=MONDAY, depot=("C",)))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        exported = {name: archive.read(name) for name in archive.namelist()}
    assert rows(exported, "trips_supplement.txt", "TODS_trip_type") == ["pull-back", "pull-out"]
    assert rows(exported, "stop_times_supplement.txt", "stop_id") == ["A", "C", "C", "A"]
