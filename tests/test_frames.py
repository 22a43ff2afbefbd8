"""DataFrames in and out, against answers worked by hand."""

import datetime
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from random import Random

import numpy as np
import pandas as pd
import pytest

from tests.builders import make_timetable
from tests.strategies import RULES, random_settings, random_timetable
from vsp_core import InputError, NoScheduleError, Settings, solve
from vsp_core.i18n import speaking
from vsp_core.model.timetable import Link, VehicleType
from vsp_core.model.units import clock
from vsp_core.readers.assembly import assemble
from vsp_core.readers.frames import files_from_frames
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.reading import read_files


def read(trips, options=None, **tables):
    options = ReadOptions(**options or {})
    return assemble(read_files(files_from_frames(trips, **tables), options).draft, options)


def faults_of(trips, **tables):
    with pytest.raises(InputError) as raised:
        read(trips, **tables)
    return [fault.headline for fault in raised.value.faults]


def two_trips(**columns):
    usual = {
        "trip_id": ["out", "back"],
        "origin": ["A", "B"],
        "destination": ["B", "A"],
        "departure": ["06:00", "23:30"],
        "arrival": ["06:45:30", "24:20"],
    }
    return pd.DataFrame(usual | columns)


def times_of(timetable):
    return [f"{clock(trip.departure)}-{clock(trip.arrival)}" for trip in timetable.trips]


@pytest.mark.parametrize("dtype", [object, "str", "string", "category"])
@pytest.mark.parametrize(
    "ids",
    [
        ["007", "7"],
        ["NA", "nan"],
        ["1.0", "1e3"],
        ["=1+1", '="007"'],
        ["'t Zand", "'=x"],
        ["-1", "'-1"],
        ['a,"b";c', "臺北|車站"],
    ],
)
def test_text_is_read_as_it_stands(ids, dtype):
    column = pd.Series(ids, dtype=dtype)
    timetable = read(two_trips(trip_id=column, route=column, origin=column))
    assert [(t.id, t.route, t.origin) for t in timetable.trips] == [(x, x, x) for x in ids]


@pytest.mark.parametrize("dtype", [float, "float32", "Float64", "Int64", "category", object])
def test_whole_ids_stay_whole_beside_a_missing_one(dtype):
    timetable = read(two_trips(current_duty=pd.Series([101, None]).astype(dtype)))
    assert [trip.current_duty for trip in timetable.trips] == ["101", None]


def test_long_integer_ids_keep_every_digit():
    timetable = read(two_trips(trip_id=pd.array([2**60 + 1, None], dtype="Int64")))
    assert [trip.id for trip in timetable.trips] == ["1152921504606846977", "T2"]


@pytest.mark.parametrize(
    "km",
    [
        [12.345, np.nan],
        np.array([12.345, np.nan], "float32"),
        pd.array([12.345, pd.NA], "Float32"),
        [Decimal("12.345"), None],
    ],
)
def test_numbers_keep_their_digits_and_their_blanks(km):
    assert [trip.km for trip in read(two_trips(distance_km=km)).trips] == [12.345, None]


SINCE_MIDNIGHT = pd.to_timedelta(["06:00:00", "23:30:00", "06:45:30", "24:20:00"])
DATED = pd.Timestamp("2026-06-09") + SINCE_MIDNIGHT


@pytest.mark.parametrize(
    "times",
    [
        SINCE_MIDNIGHT,
        SINCE_MIDNIGHT - pd.Timedelta("1ms"),
        pd.Categorical(SINCE_MIDNIGHT),
        pd.array(list(SINCE_MIDNIGHT.to_numpy()), object),
        DATED,
        DATED.time,
        DATED.tz_localize("Asia/Taipei"),
        pd.array(DATED.to_pydatetime(), object),
        pd.to_datetime(DATED.strftime("%H:%M:%S"), format="%H:%M:%S"),
        # As read_excel gives a column of times, of which one is past 24:00.
        [*DATED.time[:3], datetime.datetime(1900, 1, 1, 0, 20)],
    ],
)
def test_each_kind_of_time_is_read_past_midnight_too(times):
    timetable = read(two_trips(departure=times[:2], arrival=times[2:]))
    assert times_of(timetable) == ["06:00-06:45:30", "23:30-24:20"]


def test_a_trip_that_leaves_at_midnight_on_the_next_date_ends_the_day():
    departures = pd.to_datetime(["2026-06-09 22:00", "2026-06-10 00:00"])
    trips = two_trips(departure=departures, arrival=departures + pd.Timedelta("30min"))
    assert times_of(read(trips)) == ["22:00-22:30", "24:00-24:30"]


def test_lengths_of_time_may_be_timedeltas():
    trips = two_trips(
        arrival=pd.to_timedelta([None, "24:20:00"]),
        duration_minutes=pd.to_timedelta(["40min", None]),
        layover_minutes=pd.to_timedelta(["90s", None]),
        overrun_minutes=pd.to_timedelta(["-90s", "2min"]),
    )
    timetable = read(trips)
    assert times_of(timetable) == ["06:00-06:40", "23:30-24:20"]
    assert [(t.layover, t.overrun) for t in timetable.trips] == [(90, -1.5), (0, 2)]


def test_a_day_is_chosen_from_a_column_of_timestamps():
    trips = two_trips(date=pd.to_datetime(["2026-06-09", "2026-06-10"]))
    assert [trip.id for trip in read(trips, {"where": ["date=2026-06-10"]}).trips] == ["back"]


@pytest.mark.parametrize(
    "flags", [[False, True], pd.array([None, True], "boolean"), [np.nan, 1], [None, np.True_]]
)
def test_booleans_mark_depots(flags):
    places = pd.DataFrame({"place_id": ["A", "B"], "is_depot": flags})
    assert [depot.id for depot in read(two_trips(), places=places).depots] == ["B"]


@pytest.mark.parametrize("drop", [True, False])
@pytest.mark.parametrize("index", ["trip_id", ["origin", "trip_id"]])
def test_a_named_index_is_a_column(index, drop):
    assert read(two_trips().set_index(index, drop=drop)) == read(two_trips())


@pytest.mark.parametrize("places", [["A", "B"], [1, 2]])
def test_deadheads_may_be_pairs_or_a_matrix(places):
    trips = two_trips(origin=places, destination=places[::-1])
    pairs = pd.DataFrame({"origin": places, "destination": places[::-1], "minutes": [10, 25]})
    matrix = pd.DataFrame([[0, 10], [25, 0]], index=places, columns=places)
    pivoted = pairs.pivot(index="origin", columns="destination", values="minutes")
    here, there = map(str, places)
    for deadheads in pairs, pairs.set_index(["origin", "destination"]), matrix, pivoted:
        run = read(trips, deadheads=deadheads).deadhead
        assert (run(here, there).seconds, run(there, here).seconds) == (600, 1500)


def test_the_other_tables_are_read():
    timetable = read(
        two_trips(route=[5, 6], vehicle_type=[["big", "small"], {"small"}]),
        routes=pd.DataFrame({"route": [5.0, 6.0], "distance_km": [8, 9.5]}),
        vehicle_types=pd.DataFrame({"vehicle_type": ["big", "small"], "available": [2, None]}),
        links=pd.DataFrame({"from_trip": ["out"], "to_trip": [None], "kind": ["keep"]}),
        observed=pd.DataFrame(
            {"trip_id": ["out"], "actual_departure": ["06:00"], "actual_arrival": ["06:50:30"]}
        ),
    )
    out, back = timetable.trips
    assert (out.km, out.vehicle_types, out.overrun) == (8, ("big", "small"), 5)
    assert (back.km, back.vehicle_types) == (9.5, ("small",))
    assert timetable.vehicle_types == (VehicleType("big", 2), VehicleType("small"))
    assert timetable.links == (Link("out", None, "keep"),)


def test_unused_columns_do_no_harm_and_the_frame_is_left_alone():
    trips = two_trips(remark=["a,b,c,d,e,f,g\nh", "1 2," * 50_000]).set_index("trip_id")
    before = trips.copy()
    timetable = read(trips, {"encoding": "big5"})
    assert timetable.trips == read(two_trips()).trips
    assert "trips: columns not used: remark." in map(str, timetable.warnings)
    pd.testing.assert_frame_equal(trips, before)


def test_faults_name_the_table_and_the_position_of_the_row():
    trips = two_trips().iloc[[0, 1, 1, 1]].set_axis([50, 40, 30, 20])
    trips.iloc[0, trips.columns.get_loc("departure")] = "soon"
    trips.iloc[1] = None
    places = pd.DataFrame({"place_id": ["A", "B"], "lat": [25, np.inf], "lon": [121, 121]})
    assert faults_of(trips, places=places) == [
        'places, row 1: "inf" in the column "lat" is not a number.',
        'trips, row 0: "soon" in the column "departure" is not a clear time.',
        "trips, row 3: Trip back is already on row 2 of trips.",
    ]


def test_a_negative_time_is_refused():
    assert faults_of(two_trips(departure=pd.to_timedelta(["-10min", "23:30:00"]))) == [
        'trips, row 0: "-00:10" in the column "departure" is not a clear time.'
    ]


def test_a_fault_in_the_headers_names_no_row():
    [lacking] = faults_of(two_trips().drop(columns="departure"))
    assert lacking.startswith("trips: No column was found for departure.")
    twice = pd.concat([two_trips(), two_trips()["origin"]], axis="columns")
    assert faults_of(twice) == ['trips: Two columns are headed "origin".']


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"trips": None}, "trips: A pandas DataFrame is needed, not NoneType."),
        ({"trips": "trips.csv"}, "trips: A pandas DataFrame is needed, not str."),
        ({"places": pd.Series(["A"])}, "places: A pandas DataFrame is needed, not Series."),
        ({"trips": pd.DataFrame()}, "trips: The DataFrame has no rows."),
        ({"links": pd.DataFrame(columns=["kind"])}, "links: The DataFrame has no rows."),
        ({"garages": two_trips()}, "garages: The planner reads no table of this name."),
        (
            {"trips": pd.concat({"all": two_trips()}, axis="columns")},
            "trips: The columns have more than one level of names.",
        ),
    ],
)
def test_what_is_no_table_is_refused(tables, said):
    assert faults_of(**{"trips": two_trips()} | tables) == [said]


def test_pandas_is_not_imported_until_it_is_needed():
    code = "import sys, vsp_core.readers.frames, vsp_core.model.frames; "
    code += "sys.exit('pandas' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[1])


@pytest.fixture(scope="module")
def result():
    """One bus runs T2 and then T1, with an empty run between. T3 overlaps both."""
    timetable = make_timetable(
        "A B 23:30 24:20 route=2 km=7 duty=X",
        "A B 22:00 22:40 route=1 km=12 duty=Y",
        "D D 22:30 23:45 route=1 km=30 duty=Z",
        depots="D",
        deadheads={"A B": 20, "A D": 10, "B D": 16},
    )
    return solve(timetable, Settings(mu=0))


def rows_of(frame):
    def plain(value):
        if isinstance(value, pd.Timedelta):
            return clock(int(value.total_seconds()))
        return None if pd.isna(value) else value

    return [tuple(map(plain, row)) for row in frame.itertuples(index=False)]


def test_duties_have_a_row_each(result):
    duties = result.to_frames()["duties"]
    assert dict(zip(duties, zip(*rows_of(duties), strict=True), strict=True)) == {
        "duty": ("1", "2"),
        "depot": ("D", "D"),
        "end_depot": ("D", "D"),
        "vehicle_type": (None, None),
        "start": ("21:50", "22:30"),
        "end": ("24:36", "23:45"),
        "trips": (2, 1),
        "service_minutes": (90, 75),
        "service_km": (19, 30),
        "deadheads": (3, 0),
        "deadhead_minutes": (46, 0),
        "deadhead_km": (23, 0),
        "idle_minutes": (30, 0),
        "parked_minutes": (0, 0),
        "route_changes": (1, 0),
    }


def test_movements_follow_each_bus_through_its_day(result):
    moves = result.to_frames()["movements"]
    assert " ".join(moves) == (
        "duty sequence activity trip_id route origin destination start end minutes distance_km"
    )
    assert rows_of(moves) == [
        ("1", 1, "pull-out", None, None, "D", "A", "21:50", "22:00", 10, 5),
        ("1", 2, "trip", "T2", "1", "A", "B", "22:00", "22:40", 40, 12),
        ("1", 3, "deadhead", None, None, "B", "A", "22:40", "23:00", 20, 10),
        ("1", 4, "idle", None, None, "A", "A", "23:00", "23:30", 30, 0),
        ("1", 5, "trip", "T1", "2", "A", "B", "23:30", "24:20", 50, 7),
        ("1", 6, "pull-in", None, None, "B", "D", "24:20", "24:36", 16, 8),
        ("2", 1, "trip", "T3", "1", "D", "D", "22:30", "23:45", 75, 30),
    ]


def test_trips_come_in_the_timetables_order_and_can_be_read_again(result):
    trips = result.to_frames()["trips"]
    assert " ".join(trips) == (
        "trip_id route origin destination departure arrival distance_km duty sequence current_duty"
    )
    assert rows_of(trips) == [
        ("T1", "2", "A", "B", "23:30", "24:20", 7, "1", 2, "X"),
        ("T2", "1", "A", "B", "22:00", "22:40", 12, "1", 1, "Y"),
        ("T3", "1", "D", "D", "22:30", "23:45", 30, "2", 1, "Z"),
    ]
    assert set(read(trips).trips) == set(result.timetable.trips)


def test_neither_the_language_nor_blanks_change_the_columns(result):
    timetable = make_timetable("A B 08:00 09:00")
    bare = solve(replace(timetable, trips=(replace(timetable.trips[0], km=None),))).to_frames()
    with speaking("zh-TW"):
        translated = result.to_frames()
    for name, frame in result.to_frames().items():
        pd.testing.assert_frame_equal(translated[name], frame)
        pd.testing.assert_series_equal(bare[name].dtypes, frame.dtypes)
    assert bare["duties"][["depot", "service_km"]].isna().all(axis=None)


def test_a_break_while_parked_is_not_idle_time():
    timetable = make_timetable("D D 08:00 09:00", "D D 15:00 16:00", depots="D")
    frames = solve(timetable, Settings(park=20, breaks=["30@11:00-14:00"])).to_frames()
    assert rows_of(frames["duties"][["idle_minutes", "parked_minutes"]]) == [(20, 340)]
    assert rows_of(frames["movements"][["activity", "minutes"]])[1:-1] == [
        ("idle", 20),
        ("parked", 100),
        ("break", 30),
        ("parked", 210),
    ]


def test_sums_agree_with_the_figures():
    solved = 0
    for random in map(Random, range(40)):
        settings = random_settings(random, ["park", *random.sample(list(RULES), 1)])
        try:
            result = solve(random_timetable(random), settings)
        except NoScheduleError:
            continue
        solved += 1
        frames = result.to_frames()
        duties, moves = frames["duties"], frames["movements"]
        assert len(duties) == result.figures.buses
        for name in [
            "deadheads",
            "deadhead_minutes",
            "deadhead_km",
            "idle_minutes",
            "route_changes",
        ]:
            assert duties[name].sum() == pytest.approx(getattr(result.figures, name))
        minutes = (duties["end"] - duties["start"]).sum().total_seconds() / 60
        assert duties.filter(like="_minutes").to_numpy().sum() == pytest.approx(minutes)
        assert moves["minutes"].sum() == pytest.approx(minutes)
        km = result.timetable.total_km + result.figures.deadhead_km
        assert moves["distance_km"].sum() == pytest.approx(km)
    assert solved >= 25
