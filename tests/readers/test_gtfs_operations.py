"""What a feed says beyond plain trips: empty runs, in-seat transfers, joint routes and the like."""

import datetime

import pytest

import vsp_core as vsp
from tests.readers.helpers import (
    CALLS,
    FEED,
    FREQUENCIES,
    calls,
    feed,
    findings,
    lines,
    notes,
    read,
    refusal,
    runs,
)

TRANSFERS = "from_trip_id,to_trip_id,transfer_type"
TRIPS = "route_id,service_id,trip_id,block_id"
TODS = {
    "trips_supplement.txt": lines(f"{TRIPS},TODS_trip_type", "r,wk,pull,b1,pull-out"),
    "stop_times_supplement.txt": lines(CALLS, *calls("pull", "Y", "A", "07:43", "08:00")),
    "stops_supplement.txt": lines("stop_id,stop_name,stop_lat,stop_lon", "Y,Yard,50.02,8"),
}
ODS = {
    "deadheads.txt": lines("deadhead_id,service_id,block_id", "pull,wk,b1"),
    "deadhead_times.txt": lines(
        "deadhead_id,arrival_time,departure_time,ops_location_id,stop_id,location_sequence",
        "pull,07:43:00,07:43:00,Y,,1",
        "pull,08:00:00,08:00:00,,A,2",
    ),
    "ops_locations.txt": lines(
        "ops_location_id,ops_location_name,ops_location_lat,ops_location_lon", "Y,Yard,50.02,8"
    ),
}


def with_columns(files, columns):
    return files | {"stop_times.txt": files["stop_times.txt"].replace(CALLS, f"{CALLS},{columns}")}


def with_closed_trip(block):
    closed = [f"{call},1,1" for call in calls("pull", "Y", "A", "07:43", "08:00")]
    files = feed(stops=["Y,Yard,50.02,8"], trips=[f"r,wk,pull,{block}"], stop_times=closed)
    return with_columns(files, "pickup_type,drop_off_type")


def doubts(timetable):
    return " ".join(map(str, timetable.doubts))


def ids(timetable):
    return {trip.id for trip in timetable.trips}


@pytest.mark.parametrize("rows", [["x,17:00:00,,A,1"], ["x,17:00:00,,A,1", "x,,,B,2"]])
def test_missing_end_comes_from_the_routes_trip_nearest_in_time(rows):
    rush = calls("rush", "A", "B", "16:00", "16:45")
    timetable = read(feed(trips=["r,wk,rush,", "r,wk,x,"], stop_times=rush + rows))
    assert runs(timetable)[-1] == "A B 17:00 17:45"
    assert [trip.id for trip in timetable.trips if trip.arrival_estimated] == ["x"]
    assert timetable.trips[-1].km == timetable.trips[0].km
    assert "x has no last time" in doubts(timetable)


def test_missing_end_may_come_from_the_way_there():
    rows = [*calls("out", "A", "B", "08:00", "08:30"), "back,09:00:00,,B,1"]
    assert runs(read(FEED | {"stop_times.txt": lines(CALLS, *rows)}))[1] == "B A 09:00 09:30"


def test_trip_that_cannot_be_completed_is_a_doubt():
    files = feed(routes=["q,a,2,3"], trips=["q,wk,x,"], stop_times=["x,7:00:00,,A,1"])
    assert ids(read(files)) == {"out", "back"}
    assert "x has fewer than two stops" in doubts(read(files))


@pytest.mark.parametrize("files", [with_closed_trip("b1"), FEED | TODS, FEED | ODS])
def test_empty_run_gives_the_depot_and_its_time(files):
    timetable = read(files)
    assert ids(timetable) == {"out", "back"}
    assert [(depot.name, depot.lat) for depot in timetable.depots] == [("Yard", 50.02)]
    assert timetable.deadhead("Y", "A")[::2] == (17 * 60, False)
    assert timetable.deadhead("Y", "B").estimated
    assert not read(files, date="2027-03-06").depots


def test_closed_trip_that_is_all_that_a_bus_does_is_planned():
    assert ids(read(with_closed_trip("school"))) == {"pull", "out", "back"}


def test_garage_without_a_position_reaches_every_terminal():
    timetable = read(FEED | TODS | {"stops_supplement.txt": lines("stop_id", "Y")})
    assert timetable.deadhead("B", "Y")[::2] == ((17 + 30) * 60, True)


def test_empty_run_may_have_a_private_calendar():
    trips = TODS["trips_supplement.txt"].replace("wk", "crew")
    dates = lines("service_id,date,exception_type", "crew,20270302,1")
    files = FEED | TODS | {"trips_supplement.txt": trips, "calendar_dates_supplement.txt": dates}
    assert [len(read(files, date=f"2027-03-0{day}").depots) for day in (1, 2)] == [0, 1]


def test_supplement_gives_blocks_and_its_passenger_trips_are_a_doubt():
    timetable = read(feed(trips_supplement=[TRIPS, ",,back,b1", "r,wk,extra,"]))
    assert list(timetable.current_duties) == ["b1"]
    assert "extra is only in trips_supplement.txt" in doubts(timetable)


def test_in_seat_transfer_is_kept_though_it_costs_a_bus():
    # Without it, one bus runs out, quick, return and back.
    files = feed(
        trips=["r,wk,quick,", "r,wk,return,"],
        stop_times=calls("quick", "B", "A", "08:30", "08:45")
        + calls("return", "A", "B", "08:45", "09:00"),
        transfers=[TRANSFERS, "out,back,4", "quick,return,1"],
    )
    schedule = vsp.solve(read(files), vsp.Settings(mu=0)).schedule
    assert sorted([trip.id for trip in duty.trips] for duty in schedule) == [
        ["out", "back"],
        ["quick", "return"],
    ]


@pytest.mark.parametrize("pair", ["out,rival", "back,out", "out,out", "back,rival", "back,often"])
def test_transfer_that_cannot_be_kept_is_named(pair):
    files = feed(
        trips=["r,wk,rival,", "r,wk,often,"],
        stop_times=calls("rival", "B", "A", "10:00", "10:30")
        + calls("often", "A", "B", "12:00", "12:30"),
        frequencies=[FREQUENCIES, "often,12:00:00,13:00:00,1800"],
        transfers=[TRANSFERS, f"{pair},4", "out,back,4", "back,late,4"],
    )
    timetable = read(files)
    assert timetable.kept_pairs == {("out", "back")}
    assert f"transfer {pair.replace(',', ' → ')} is not kept" in notes(timetable)


@pytest.mark.parametrize(
    ("other", "direction", "routes"),
    [
        ("a,1,Birch - Alder,3", "", 1),
        ("a,1,Inbound,3", "1", 1),
        ("a,1,Another town,3", "0", 2),
        ("a,1,Alder - Birch,800", "1", 2),
    ],
)
def test_one_route_under_two_ids(other, direction, routes):
    headers = "route_id,agency_id,route_short_name,route_long_name,route_type"
    files = FEED | {
        "routes.txt": lines(headers, "r,a,1,Alder - Birch,3", f"q,{other}"),
        "trips.txt": lines(f"{TRIPS},direction_id", "r,wk,out,,0", f"q,wk,back,,{direction}"),
    }
    assert len(read(files).routes) == routes
    assert ids(read(files, route=["q"])) == {"back"}


@pytest.mark.parametrize(
    ("agency", "expected"),
    [
        ("東湖客運", {"out", "back", "J_11_1"}),
        ("KHH_11", {"out", "back", "J_11_1"}),
        ("西山客運", {"J_22_1"}),
        ("KHH_U-11-22", {"J_11_1", "J_22_1", "vague"}),
    ],
)
def test_carrier_gets_its_own_trips_of_a_joint_route(agency, expected):
    joint = ["J_11_1", "J_22_1", "vague"]
    files = feed(
        trips=[f"j,wk,{trip}," for trip in joint],
        stop_times=[call for trip in joint for call in calls(trip, "A", "B", "11:00", "11:30")],
    ) | {
        "agency.txt": lines(
            "agency_id,agency_name", "KHH_11,東湖客運", "KHH_U-11-22,聯營-東湖客運-西山客運"
        ),
        "routes.txt": lines("route_id,agency_id,route_type", "r,KHH_11,3", "j,KHH_U-11-22,3"),
    }
    timetable = read(files, agency=[agency])
    assert ids(timetable) == expected
    assert ("names no operator" in doubts(timetable)) == ("vague" not in expected)


def test_default_day_is_one_that_the_feed_vouches_for():
    files = feed(feed_info=["feed_start_date,feed_end_date", "20270310,"])
    assert findings(files).feed.date == datetime.date(2027, 3, 10)
    assert "outside the dates" in notes(read(files, date="2027-03-01"))


def test_on_demand_trip_is_noted_and_a_deviation_is_passed_over():
    rows = ["dial,,,,1,zone,7:00:00", "dial,,,A,2,,7:00:00", "out,,,,3,zone,8:30:00"]
    files = feed(trips=["r,wk,dial,"], stop_times=rows)
    timetable = read(with_columns(files, "location_id,start_pickup_drop_off_window"))
    assert runs(timetable) == runs(read(FEED))
    assert "dial runs on demand" in notes(timetable)
    assert not timetable.doubts


def test_given_run_time_replaces_an_estimate_and_nothing_else():
    files = feed(trips=["r,wk,x,"], stop_times=["x,17:00:00,,A,1"])
    route = read(files).trips[0].route
    timetable = read(files, run_time=[f"{route}=55"])
    assert runs(timetable) == [*runs(read(FEED)), "A B 17:00 17:55"]
    assert "no departure needs them" in notes(read(FEED, run_time=[f"{route}=55"]))


@pytest.mark.parametrize(("stated", "depots"), [("0", []), ("", ["Y"]), ("1", ["Y"])])
def test_places_table_may_deny_a_depot_of_the_feed(stated, depots):
    places = {"places.csv": lines("place_id,lat,lon,is_depot", f"Y,50.02,8,{stated}")}
    assert [depot.id for depot in read(FEED | TODS | places).depots] == depots


@pytest.mark.parametrize(("service", "is_doubted"), [("WK", True), ("summer", False)])
def test_misspelt_service_is_a_doubt(service, is_doubted):
    files = feed(trips=[f"r,{service},x,"], stop_times=calls("x", "A", "B", "16:00", "16:30"))
    assert "in no calendar" in notes(read(files))
    assert ("in no calendar" in doubts(read(files))) == is_doubted


def test_trips_linked_without_passengers_stay_on_one_bus_too():
    assert read(feed(transfers=[TRANSFERS, "out,back,5"])).kept_pairs == {("out", "back")}


def test_default_date_is_within_the_feeds_dates_however_old_its_calendar():
    files = feed(feed_info=["feed_start_date,feed_end_date", "20270301,20270314"])
    files["calendar.txt"] = files["calendar.txt"].replace("20270301", "20150101")
    assert findings(files).feed.date == datetime.date(2027, 3, 1)


def test_several_agencies_are_said_to_be_one_fleet():
    files = feed(
        agency=["b,Vale,https://example.org,UTC"],
        routes=["v,b,2,3"],
        trips=["v,wk,other,"],
        stop_times=calls("other", "A", "B", "12:00", "12:30"),
    )
    assert "planned as one fleet: Town, Vale" in notes(read(files))
    assert "one fleet" not in notes(read(files, agency=["b"]))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"trips_supplement": ["trip_id,TODS_delete", "back,1"]}, ["A B 08:00 08:30"]),
        (
            {"stop_times_supplement": [CALLS, "out,08:40:00,,,02"]},
            ["A B 08:00 08:40", "B A 09:00 09:30"],
        ),
        (
            {
                "stops_supplement": ["stop_id,stop_name,stop_lat,stop_lon", "L,Loop,50.2,8"],
                "stop_times_supplement": [
                    f"{CALLS},TODS_delete",
                    "out,08:50:00,08:50:00,L,3,",
                    "out,,,,1,1",
                ],
            },
            ["B L 08:30 08:50", "B A 09:00 09:30"],
        ),
        (
            {
                "routes": ["v,a,2,3"],
                "trips_supplement": ["trip_id,route_id", "out,v"],
                "routes_supplement": ["route_id,TODS_delete", "r,1"],
            },
            ["A B 08:00 08:30"],
        ),
    ],
)
def test_supplement_changes_public_trips(changes, expected):
    timetable = read(feed(**changes))
    assert (runs(timetable), doubts(timetable)) == (expected, "")
    assert "TODS supplement" in notes(timetable)


@pytest.mark.parametrize(
    "changes",
    [
        {"trips_supplement": ["trip_id,service_id", "back,we"]},
        {"calendar_dates_supplement": ["service_id,date,exception_type", "we,20270301,1"]},
    ],
)
def test_supplement_that_changes_the_days_of_trips_is_a_doubt(changes):
    assert "changes whether trip" in doubts(read(feed(**changes), date="2027-03-01"))


def test_fault_in_a_supplement_names_its_row():
    error = refusal(feed(stop_times_supplement=[CALLS, "out,soon,soon,B,2"]))
    assert "stop_times_supplement.txt, row 2" in str(error)


def test_unusable_supplement_is_one_doubt():
    (doubt,) = read(feed(trips_supplement=["trip_id;TODS_delete", "back;1"])).doubts
    assert "trips_supplement.txt was not used" in str(doubt)
