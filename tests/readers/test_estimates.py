import pytest

from tests.readers.helpers import HEADERS, lines, notes, read
from tests.studies import study_of
from vsp_core import LengthenRunning, OpenDepot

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


def on_a_meridian(**km):
    """Return a table of places that lie so many km north of one point."""
    rows = (f"{place},{50 + north / 111.19508},8" for place, north in km.items())
    return {"places.csv": lines("id,lat,lon", *rows)}


# 32 ** 0.6 is 8. The fit is to the lower quartile of these five trips: 52 minutes, or 6.5 for 1 km.
LINE = on_a_meridian(A=0, B=32, C=1, D=-32, E=64, F=-1, G=-200)
LINE["trips.csv"] = lines(
    HEADERS, "A,B,6:00,6:50", "A,B,7:00,7:52", "B,A,8:00,8:59", "B,E,6:00,7:10", "D,A,6:00,7:30"
)


def test_the_curve_is_fitted_to_the_brisker_trips_and_then_goes_on_straight():
    timetable = read(LINE)
    assert minutes(timetable, "AC") == 7
    assert minutes(timetable, "CF") == 10  # 6.5 × 2 ** 0.6 = 9.85
    assert minutes(timetable, "AE") == 84  # 52 × (1 + 0.6) = 83.2, where the curve has 78.8
    assert minutes(timetable, "AB") == 50  # The quickest trip
    assert "10 min for 2 km in a straight line and 26 min for 10 km" in notes(timetable)
    assert "fitted to the trips" in notes(timetable)


@pytest.mark.parametrize(("count", "expected"), [(4, 7), (5, 5)])
def test_five_known_runs_are_fitted_in_place_of_the_trips(count, expected):
    """Their median is 36 minutes for 32 km, or 4.5 for 1 km."""
    known = ["A,B,36", "A,D,35", "B,E,36", "A,F,9", "D,B,40"][:count]
    timetable = read(LINE | {"d.csv": lines("from,to,minutes", *known)}, fill_deadheads=True)
    assert minutes(timetable, "AC") == expected


def test_no_estimate_is_faster_than_a_coach():
    trips = lines(HEADERS, "A,G,6:00,8:00")
    # 264 km in a straight line are 343.2 by road, or 228.8 minutes at 90 km/h.
    assert minutes(read(LINE | {"trips.csv": trips}), "EG") == 229


def test_a_loop_is_fitted_by_its_length():
    trips = lines(f"{HEADERS},km", "A,A,6:00,7:00,41.6")  # 32 km in a straight line
    assert minutes(read(LINE | {"trips.csv": trips}), "AC") == 8  # 60 / 8


def test_a_lap_of_unknown_length_says_nothing_of_the_road():
    timetable = read(LINE | {"trips.csv": lines(HEADERS, "A,C,6:00,7:00")})
    assert minutes(timetable, "AF") == 7  # 26 × 0.1 ** 0.6 = 6.5
    assert "usual in a town" in notes(timetable)


def test_a_what_if_depot_gets_the_same_runs_as_a_place_of_the_files():
    study = study_of(LINE).with_step(LengthenRunning(50))
    study = study.with_step(OpenDepot("New", (50 + 1 / 111.19508, 8)))
    for place in "ABCDEFG":
        assert study.timetable.deadhead("New", place)[:2] == read(LINE).deadhead("C", place)[:2]
    assert not study.has_earlier_estimates


def test_without_coordinates_the_quickest_trips_are_chained():
    timetable = read(
        lines(HEADERS, "A,B,6:00,6:30", "A,B,7:00,7:20", "C,B,6:00,6:10", "X,Y,6:00,6:05")
    )
    assert [minutes(timetable, pair) for pair in ("BA", "AC", "AX")] == [20, 30, None]


@pytest.mark.parametrize(("leaves", "expected"), [("7:10", 10), ("7:02", 50), ("6:55", 50)])
def test_todays_duties_shorten_an_estimate_only_if_believable(leaves, expected):
    """The estimate is 60 × (14.46 / 20) ** 0.6 = 49.4 minutes."""
    trips = lines(f"{HEADERS},km,block", "B,B,6:00,7:00,20,x", f"C,C,{leaves},9:00,,x")
    assert minutes(read(PLACES | {"trips.csv": trips}), "BC") == expected


def test_missing_distance_is_estimated_and_marked():
    timetable = read(PLACES | {"trips.csv": lines(HEADERS, "A,B,6:00,7:00", "A,A,6:00,7:00")})
    assert [(trip.km, trip.km_estimated) for trip in timetable.trips] == [
        (14.46, True),
        (None, False),
    ]
