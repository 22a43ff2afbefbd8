import datetime

import pytest

from tests.readers.helpers import (
    CALLS,
    FEED,
    FREQUENCIES,
    MONDAY,
    SATURDAY,
    TUESDAY,
    calls,
    content,
    feed,
    findings,
    lines,
    notes,
    read,
    refusal,
    runs,
    to_zip,
)
from vsp_core import read_timetable
from vsp_core.writers.tables import as_csv, clean_tables, rows_of

DATES = "service_id,date,exception_type"
SHAPES = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence"


def ids(timetable):
    return [trip.id for trip in timetable.trips]


def test_each_day_has_the_trips_of_its_services():
    assert runs(read(FEED)) == ["A B 08:00 08:30", "B A 09:00 09:30"]
    assert runs(read(FEED, date=SATURDAY)) == ["A B 23:50 24:20"]
    by_day = findings(FEED).feed.trips_by_day
    assert list(by_day.values()) == [2, 2, 2, 2, 2, 1, 1] * 2


def test_festival_is_not_the_ordinary_weekday_and_blocks_span_its_services():
    files = feed(calendar_dates=[DATES, "we,20270301,1"])
    assert findings(files).feed.date == datetime.date(2027, 3, 2)
    assert [trip.current_duty for trip in read(files, date=MONDAY).trips] == ["b1", "b2", "b1"]


def test_day_without_service_is_refused_with_the_days_that_have_some():
    files = feed(calendar_dates=[DATES, "wk,20270302,2"])
    assert "from 2027-03-01 to 2027-03-14" in str(refusal(files, date=TUESDAY))


def test_feed_with_dates_alone():
    files = feed(calendar_dates=[DATES, "we,20270301,1"]) | {"calendar.txt": None}
    assert ids(read(files)) == ["late"]


def test_feed_in_a_folder_of_a_zip_or_a_zip_in_a_zip_or_a_folder(tmp_path):
    inner = to_zip({f"gtfs/{name}": text for name, text in FEED.items()})
    assert content(read({"a.zip": inner})) == content(read(FEED))
    outer = to_zip({"feed.zip": inner, "places.csv": "place_id,is_depot\nA,1"})
    assert [depot.id for depot in read({"a.zip": outer}).depots] == ["A"]
    (tmp_path / "gtfs").mkdir()
    for name, text in FEED.items():
        (tmp_path / "gtfs" / name).write_text(text)
    assert content(read_timetable(tmp_path)) == content(read(FEED))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, {"out": "bus", "back": "bus", "wire": "trolleybus"}),
        ({"mode": ["tram"]}, {"rail": "tram"}),
        ({"agency": ["Other"]}, {"wire": "trolleybus"}),
        ({"route": ["1"]}, {"out": "bus", "back": "bus"}),
    ],
)
def test_agencies_routes_and_modes_are_chosen(options, expected):
    files = feed(
        agency=["o,Other,https://example.org,UTC"],
        routes=["w,o,2,800", "t,a,3,0"],
        trips=["w,wk,wire,", "t,wk,rail,"],
        stop_times=calls("wire", "A", "B", "10:00", "10:30")
        + calls("rail", "A", "B", "11:00", "11:30"),
    )
    assert {trip.id: trip.vehicle_types[0] for trip in read(files, **options).trips} == expected


@pytest.mark.parametrize(
    ("length", "unit", "km"),
    [(12, "kilometres", 12), (12000, "metres", 12), (8, "miles", 12.87), (40000, "feet", 12.19)],
)
def test_unit_of_distances_is_worked_out(length, unit, km):
    rows = lines(f"{CALLS},shape_dist_traveled", "out,8:00:00,,A,1,0", f"out,8:30:00,,B,2,{length}")
    timetable = read(FEED | {"stop_times.txt": rows})
    assert (timetable.trips[0].km, timetable.trips[0].km_estimated) == (km, False)
    assert f"read as {unit}" in notes(timetable)


def test_distance_follows_the_shape_or_else_the_stops():
    trips = lines("route_id,service_id,trip_id,shape_id", "r,wk,out,s", "r,wk,back,")
    files = feed(shapes=[SHAPES, "s,50.1,8,10", "s,50,8,1", "s,50.15,8,2"]) | {"trips.txt": trips}
    assert [(t.km, t.km_estimated) for t in read(files).trips] == [(22.24, False), (12.79, True)]


@pytest.mark.parametrize(
    ("name", "data"),
    [("shapes.txt", "s,50,8,0\ns,50.1,8,1\n"), ("agency.txt", 'agency_id,x\n"a,b\nc,d\n')],
)
def test_unusable_optional_file_gives_a_warning(name, data):
    timetable = read(FEED | {name: data})
    assert content(timetable) == content(read(FEED))
    assert f"{name} was not used" in notes(timetable)


def test_optional_files_without_rows_are_ignored():
    empty = {"frequencies.txt": "trip_id\n", "calendar_dates.txt": "", "shapes.txt": "\n"}
    assert content(read(FEED | empty)) == content(read(FEED))


@pytest.mark.parametrize(
    ("more", "warning"),
    [
        ({"trips": ["r,wk,x,"], "stop_times": ["x,7:00:00,7:00:00,A,4"]}, "x has fewer than two"),
        ({"trips": ["r,wk,x,"], "stop_times": ["x,,,A,1", "x,7:00:00,,B,2"]}, "x lacks a first"),
        ({"trips": ["r,WK,x,"]}, "in no calendar: WK"),
        ({"stops": ["A,Elsewhere,51,9"]}, "share an id (A)"),
        ({"stops": ["C,Main, West,50,8"]}, "row 4 has more cells"),
    ],
)
def test_nothing_is_left_out_silently(more, warning):
    timetable = read(feed(**more))
    assert ids(timetable) == ["out", "back"]
    assert warning in notes(timetable)


@pytest.mark.parametrize(
    ("name", "row", "more", "cause"),
    [
        ("trips", 5, ["r,we,out,"], "has the id out too"),
        ("trips", 5, ["q,wk,x,"], '"q" is not in routes.txt'),
        ("stop_times", 8, ["back,9:40:00,,Z,3"], '"Z" is not in stops.txt'),
        ("stop_times", 8, ["back,soon,,B,3"], '"soon"'),
        ("stop_times", 8, ["back,9:40:00,,B,last"], '"last"'),
        ("stop_times", 8, ["back,8:40:00,,B,3"], "before it departs"),
        ("calendar", 4, ["x,1,1,1,1,1,0,0,20270301,never"], '"never"'),
        ("calendar_dates", 2, [DATES, "wk,20270301,3"], '"3"'),
        ("frequencies", 2, [FREQUENCIES, "back,6:00:00,7:00:00,0"], "headway_secs"),
        ("frequencies", 2, [FREQUENCIES, "back,23:00:00,01:00:00,600"], "end_time"),
    ],
)
def test_bad_row_is_named_and_can_be_skipped(name, row, more, cause):
    files = feed(**{name: more})
    (fault,) = refusal(files).faults
    assert (fault.file, fault.row) == (f"{name}.txt", row)
    assert cause in str(fault.cause)
    skipped = read(files, skip_bad_rows=True)
    assert "out" in ids(skipped)
    assert f"{name}.txt: row {row} was left out" in notes(skipped)


@pytest.mark.parametrize("closed", ["", '"'])
def test_open_quote_in_stop_times_is_named(closed):
    rows = (
        FEED["stop_times.txt"]
        .replace("out,08:30", '"out,08:30')
        .replace("late,24", f"{closed}late,24")
    )
    (fault,) = refusal(FEED | {"stop_times.txt": rows}).faults
    assert (fault.row, "not closed" in str(fault.cause)) == (3, True)


def test_frequencies_give_a_trip_for_each_departure():
    timetable = read(feed(frequencies=[FREQUENCIES, "out,6:00:00,6:40:00,1200"]))
    assert ids(timetable) == ["out@06:00", "out@06:20", "back"]
    assert runs(timetable)[1] == "A B 06:20 06:50"


def test_stops_across_the_road_are_one_place_that_tables_can_name():
    files = feed(
        stops=["B2,Birch,50.101,8"],
        trips=["r,wk,x,"],
        stop_times=calls("x", "B2", "A", "10:00", "10:30"),
    )
    timetable = read(files | {"deadheads.csv": "origin,destination,minutes\nA,B2,17"})
    assert timetable.trips[-1].origin == "B"
    assert timetable.deadhead("A", "B").seconds == 17 * 60


def test_guessed_encoding_and_missing_coordinates_are_said():
    timetable = read(FEED | {"stops.txt": "stop_id,stop_name\nA,Støren\nB,Å\n".encode("cp1252")})
    assert "stops.txt was read as Windows-1252" in notes(timetable)
    assert "no usable coordinates for Støren, Å" in notes(timetable)


def test_long_coordinates_survive_the_clean_tables():
    first = read(FEED | {"stops.txt": FEED["stops.txt"].replace("50.1", "50.1234567890123")})
    files = {f"{name}.csv": as_csv(rows_of(table)) for name, table in clean_tables(first).items()}
    assert content(read(files)) == content(first)
