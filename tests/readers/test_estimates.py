import pytest

from tests.readers.helpers import HEADERS, lines, notes, read

# On one meridian: 11.12 km from A to B, and as far again to C. By road, 1.3 times that.
PLACES = {"places.csv": lines("id,lat,lon", "A,50,8", "B,50.1,8", "C,50.2,8")}


def minutes(timetable, pair):
    run = timetable.deadhead(*pair)
    return run and run.seconds / 60


def test_listed_deadheads_are_the_whole_truth_and_serve_both_ways():
    files = PLACES | {
        "trips.csv": lines(HEADERS, "A,C,6:00,7:00"),
        "d.csv": "from,to,minutes\nA,B,9",
    }
    assert [minutes(read(files), pair) for pair in ("AB", "BA", "AC")] == [9, 9, None]
    filled = read(files, fill_deadheads=True)
    assert [filled.deadhead(*pair).estimated for pair in ("AB", "AC")] == [False, True]


@pytest.mark.parametrize(("km", "expected"), [(20, 44), (60, 15)])
def test_empty_bus_runs_at_the_speed_of_the_timetable(km, expected):
    timetable = read(PLACES | {"trips.csv": lines(f"{HEADERS},km", f"A,A,6:00,7:00,{km}")})
    assert minutes(timetable, "BC") == expected
    assert f"at {km} km/h" in notes(timetable)


def test_without_coordinates_the_quickest_trips_are_chained():
    timetable = read(
        lines(HEADERS, "A,B,6:00,6:30", "A,B,7:00,7:20", "C,B,6:00,6:10", "X,Y,6:00,6:05")
    )
    assert [minutes(timetable, pair) for pair in ("BA", "AC", "AX")] == [20, 30, None]


@pytest.mark.parametrize(("leaves", "expected"), [("7:10", 10), ("7:02", 44), ("6:55", 44)])
def test_todays_duties_shorten_an_estimate_only_if_believable(leaves, expected):
    trips = lines(f"{HEADERS},km,block", "B,B,6:00,7:00,20,x", f"C,C,{leaves},9:00,,x")
    assert minutes(read(PLACES | {"trips.csv": trips}), "BC") == expected


def test_missing_distance_is_estimated_and_marked():
    timetable = read(PLACES | {"trips.csv": lines(HEADERS, "A,B,6:00,7:00", "A,A,6:00,7:00")})
    assert [(trip.km, trip.km_estimated) for trip in timetable.trips] == [
        (14.46, True),
        (None, False),
    ]
