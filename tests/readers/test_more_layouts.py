"""Shorthand for many trips, rows for stops, posted hours, odd grids, and sheets without headers."""

import pytest

from tests.readers.helpers import (
    FEED,
    HEADERS,
    findings,
    lines,
    notes,
    read,
    refusal,
    runs,
    to_xlsx,
)
from vsp_core import solve
from vsp_core.readers.understood import RowUse

OUT_AND_BACK = ["Ash Oak 07:00 07:25", "Oak Ash 07:30 07:55"]
EVERY_20 = ["Ash Oak 07:00 07:25", "Ash Oak 07:20 07:45", "Ash Oak 07:40 08:05"]
EVENING = ["Ash Oak 07:00 07:25", "Ash Oak 19:10 19:35"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["From,To,Start,End,Headway,Run time", "Ash,Oak,7:00,8:00,20,25"], EVERY_20),
        (["起站,迄站,首班車,末班車,班距(分),行駛時間", "Ash,Oak,7:00,7:40,20,25"], EVERY_20),
        (["From,To,Period,Frequency,Minutes", "Ash,Oak,07:00-08:00,every 20 min,25"], EVERY_20),
        (["From,To,Dep,Arr,Every,Until", "Ash,Oak,7:00,7:25,20,7:40"], EVERY_20),
        (["From,To,Dep,Arr,Headway", "Ash,Oak,7:00,7:25,20", "Ash,Oak,7:20,7:45,20"], EVERY_20[:2]),
        (["Ash,Oak", "7:00,7:25", "then every 20 minutes until", "7:40,8:05"], EVERY_20),
        (["Ash,Elm,Oak", "7:00,7:10,7:25", "then,every,20 mins", "7:40,7:50,8:05"], EVERY_20),
        (["Stop,1,,2", "Ash,7:00,then every,7:40", "Oak,7:25,20 mins,8:05"], EVERY_20),
        (["From,To,Start,End,Frequency (buses/hour),Minutes", "Ash,Oak,7:00,8:00,3,25"], EVERY_20),
        (
            ["From,To,Out dep,Out arr,Back dep,Back arr", "Ash,Oak,7:00,7:25,7:30,7:55"],
            OUT_AND_BACK,
        ),
        (["Ash,Oak", "7:00,7:25", "每20分鐘一班至7:40"], EVERY_20),
        ([HEADERS, "Ash,Oak,7:00,7:25", "每20分鐘一班,,,", "Ash,Oak,7:40,8:05"], EVERY_20),
        (
            ["起站,迄站,去程發車,去程到達,返程發車,返程到達", "Ash,Oak,7:00,7:25,7:30,7:55"],
            OUT_AND_BACK,
        ),
        (["From,To,Dep,Minutes,Return dep", "Ash,Oak,7:00,25,7:30"], OUT_AND_BACK),
        ([f"{HEADERS},x", "Ash,Oak,7:00,7:25,上午", "Ash,Oak,7:10,7:35,下午"], EVENING),
        (["From,To,Dep,,Arr,", "Ash,Oak,11:50,am,12:15,pm"], ["Ash Oak 11:50 12:15"]),
        ([f"{HEADERS},AM/PM", "Ash,Oak,12:50,1:15,PM"], ["Ash Oak 12:50 13:15"]),
        ([",Ash,Oak", "AM,7:00,7:25", "PM,7:10,7:35"], EVENING),
        (["Ash,Oak,", "7:00,7:25,AM", "7:10,7:35,PM"], EVENING),
        (["Run,Ash,Oak", "214,7:00,7:25", "214,7:20,7:45"], EVERY_20[:2]),
        (["Ash,Oak,Wagen", "7:00,7:25,214", "7:20,7:45,"], EVERY_20[:2]),
        (["Kurs,Ash,Elm,Oak", "214,700,710,725", "530,720,730,745"], EVERY_20[:2]),
        (["Ash,Elm,Oak,Info", "7:00,7:10,7:25,bikes", "7:20,7:30,7:45,bikes"], EVERY_20[:2]),
        ([",Run,214,215", "Code,Stop,,", "a,Ash,7:00,7:20", "o,Oak,7:25,7:45"], EVERY_20[:2]),
        (["站名,里程,1,2", "Ash,0,7:00,7:20", "Oak,8.7,7:25,7:45"], EVERY_20[:2]),
        (
            ["Trip,Stop,Time", "a,Ash,7:00", "a,Elm,7:10", "a,Oak,7:25", "b,Oak,7:30", ",Ash,7:55"],
            OUT_AND_BACK,
        ),
        (
            [
                "班次,站序,站名,到站時間",
                "a,2,Oak,7:25",
                "b,1,Oak,7:30",
                "a,1,Ash,7:00",
                "b,2,Ash,7:55",
            ],
            OUT_AND_BACK,
        ),
        (
            [
                "Bus,Start,End,From,To,Trip start,Trip end,Trip origin,Trip destination",
                "9,6:30,8:30,Shed,Shed,7:00,7:25,Ash,Oak",
                "9,6:30,8:30,Shed,Shed,7:30,7:55,Oak,Ash",
            ],
            OUT_AND_BACK,
        ),
    ],
)
def test_a_layout_gives_its_trips_without_a_doubt(rows, expected):
    timetable = read(lines(*rows))
    assert runs(timetable) == expected
    assert not timetable.doubts


def test_a_band_without_a_run_time_asks_for_it():
    text = lines("Line,From,To,Start,End,Headway", "5,Ash,Oak,7:00,8:00,20")
    assert "--run-time" in str(refusal(text))
    assert runs(read(text, run_time=["5=25"])) == EVERY_20


@pytest.mark.parametrize(
    "rows",
    [
        ["時,往Oak", '07,"00, 20 40"'],
        ["5 Ash - Oak", "Hour,Minutes,,", "7,00,20,40"],
    ],
)
def test_hours_with_their_minutes_are_departures(rows):
    text = lines("5 Ash-Oak", *rows)
    assert "--run-time" in str(refusal(text))
    assert runs(read(text, run_time=["5=25"])) == EVERY_20


def test_hours_run_on_past_midnight_and_days_are_kept_apart():
    sheet = [["5 Ash-Oak"], ["時", "平日", "假日"], [23, 50, "05 35"], [0, 10, ""]]
    timetable = read({"a.xlsx": to_xlsx({"x": sheet})}, where=["day=平日"], run_time=["5=25"])
    assert runs(timetable) == ["Ash Oak 23:50 24:15", "Ash Oak 24:10 24:35"]


def test_rows_without_a_route_at_the_ends_of_blocks_are_pull_runs():
    rows = "1,,Shed,Ash,6:45,7:00", "1,5,Ash,Oak,7:00,7:25", "1,,Oak,Shed,7:25,7:45"
    timetable = read(lines(f"block,route,{HEADERS}", *rows))
    assert runs(timetable) == OUT_AND_BACK[:1]
    assert [depot.id for depot in timetable.depots] == ["Shed"]
    without_blocks = read(lines(f"route,{HEADERS}", *(row[2:] for row in rows)))
    assert "may be empty runs" in str(without_blocks.doubts[0])


@pytest.mark.parametrize("word", ["Prep-out", "Walk-round"])
def test_work_on_a_standing_bus_is_no_trip(word):
    text = lines(
        f"Activity,route,{HEADERS}", f"{word},,Shed,Shed,6:30,6:40", "Trip,5,Ash,Oak,7:00,7:25"
    )
    assert runs(read(text)) == OUT_AND_BACK[:1]


def test_an_empty_run_may_take_no_time():
    rows = (
        "Pull-out,Shed,Ash,6:45,7:00",
        "Trip,Ash,Oak 1,7:00,7:25",
        "Deadhead,Oak 1,Oak 2,7:25,7:25",
        "Trip,Oak 2,Ash,7:30,7:55",
    )
    assert solve(read(lines(f"Activity,{HEADERS}", *rows))).figures.buses == 1


@pytest.mark.parametrize(
    "header", ["車牌號碼", "车牌号", "Licence plate", "車輛任務代碼", "Vehicle duty no"]
)
def test_compounds_name_todays_buses(header):
    assert read(lines(f"{header},{HEADERS}", "k7,Ash,Oak,7:00,7:25")).trips[0].current_duty == "k7"


def test_the_base_duration_is_a_deadheads_time():
    deadheads = lines("Start Place,End Place,Peak Duration,Base Duration", "Oak,Ash,19,12")
    timetable = read({"trips.csv": lines(HEADERS, "Ash,Oak,7:00,7:25"), "dh.csv": deadheads})
    assert timetable.deadhead("Oak", "Ash").seconds == 12 * 60


def test_ids_that_come_again_are_made_unique():
    rows = "1,Ash,Oak,7:00,7:25", "1-2,Ash,Oak,9:00,9:25", "1,Oak,Ash,7:30,7:55"
    timetable = read(lines(f"Trip,{HEADERS}", *rows))
    assert [trip.id for trip in timetable.trips] == ["1", "1-2", "1-3"]
    assert "1 → 1-3" in notes(timetable)
    assert not timetable.doubts


def test_a_feed_may_be_saved_as_csv():
    as_csv = {name.replace(".txt", ".csv"): text for name, text in FEED.items()}
    assert read(as_csv) == read(FEED)


BY_POSITION = ["origin=column 1", "destination=column 2", "departure=column 3", "arrival=column 4"]


def test_columns_without_headers_are_chosen_by_position():
    text = lines("Ash,Oak,7:00,7:25", "Oak,Ash,7:30,7:55")
    assert "The headers are missing" in str(refusal(text))
    assert findings(text).tables[0].header_row is None
    assert runs(read(text, column=BY_POSITION)) == OUT_AND_BACK


def test_the_first_trip_never_serves_as_the_headers():
    text = lines("Ash,Oak,7:00,7:25", "Oak,Ash,7:30,7:55")
    refusal(text, column=["origin=Ash", "destination=Oak", "departure=7:00", "arrival=7:25"])


@pytest.mark.parametrize("column", [[], ["origin=fra"], ["origin=fra", "destination=til"]])
def test_a_table_that_is_partly_named_does_not_turn_into_a_grid(column):
    text = lines("fra,til,av,an,slutt", "Ash,Oak,7:00,7:25,9:00", "Oak,Ash,7:30,7:55,9:00")
    assert "No column was found for departure" in str(refusal(text, column=column))


def test_the_row_of_headers_can_be_chosen():
    text = lines("w,x,y,z,extra", "fra,til,av,an", "Ash,Oak,7:00,7:25")
    assert findings(text, header_row=["trips=2"]).tables[0].columns[0] == ("fra", None)
    assert "Row 9 is blank" in str(refusal(text, header_row=["9"]))
    assert "name no sheet" in notes(read(lines(HEADERS, "A,B,7:00,8:00"), header_row=["x=2"]))


def test_the_layout_can_be_chosen():
    text = lines(",Ash,Elm", "Oak,7:00,7:20", "Yew,7:25,7:45")
    assert runs(read(text, layout=["stops-across"]))[0] == "Ash Elm 07:00 07:20"
    assert runs(read(text, layout=["stops-down"]))[0] == "Oak Yew 07:00 07:25"
    assert "does not fit the layout" in str(refusal(text, layout=["hours"]))
    assert "is not a layout" in str(refusal(text, layout=["spiral"]))


def test_a_stop_of_a_grid_can_be_left_out():
    assert (
        runs(read(lines("Shed,Ash,Oak", "6:45,7:00,7:25"), column=["ignore=Shed"])) == EVERY_20[:1]
    )


def test_each_row_is_shown_with_its_use():
    rows = "Pull-out,Shed,Ash,6:45,7:00", "Trip,Ash,Oak,7:00,7:25", "Meal,Oak,Oak,7:25,7:55"
    (sheet,) = findings(lines("Spring", f"Type,{HEADERS}", *rows, "Total: 1")).tables
    uses = "NOTE HEADERS EMPTY_RUN DATA NOT_A_TRIP NOTE"
    assert [sheet.row_uses[number] for number, _ in sheet.first_rows] == [
        RowUse[x] for x in uses.split()
    ]
