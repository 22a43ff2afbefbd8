"""Lists of departures, exports of scheduling systems, composed headers, and links."""

import pytest

from tests.readers.helpers import HEADERS, feed, findings, lines, notes, read, refusal, runs
from vsp_core.model.timetable import Link
from vsp_core.writers.tables import as_csv, clean_tables, rows_of

BOTH_WAYS = ["東村 西港 07:00 07:40", "西港 東村 07:15 07:55", "東村 西港 09:00 09:40"]
ROUTES = "route,origin,destination,minutes"


@pytest.mark.parametrize(
    "top",
    [
        "東村→西港,西港→東村",
        "東村-西港,西港-東村",
        "東村 to 西港,西港 to 東村",
        "東村發車,西港發車",
        "東村開,西港開",
        "From 東村,From 西港",
        "往西港,往東村",
        "52 東村-西港 時刻表\n去程,回程",
        "Route 52: 東村 - 西港\nOutbound,Inbound",
    ],
)
def test_a_column_for_each_direction_lists_departures(top):
    text = lines(top, "07:00,07:15", "09:00,")
    assert "--run-time" in str(refusal(text, skip_bad_rows=True))
    ((name, count),) = findings(text).run_times.items()
    assert count == 3
    assert runs(read(text, run_time=[f"{name}=40"])) == BOTH_WAYS
    assert findings(text, run_time=[f"{name}=40"]).run_times == {name: 3}


@pytest.mark.parametrize("top", ["東村→西港,西港→東村", "52路\n去程,返程"])
def test_a_routes_table_completes_the_departures(top):
    files = {
        "a.csv": lines(top, "07:00,07:15", "09:00,"),
        "b.csv": lines(ROUTES, "52,東村,西港,40"),
    }
    assert runs(read(files)) == BOTH_WAYS


@pytest.mark.parametrize("top", ["A→B", "A to B", "5 A-B\n去程"])
def test_a_lone_column_lists_departures(top):
    text = lines(top, "07:00", "09:00", "Note: no dogs")
    assert "--run-time" in str(refusal(text))
    assert runs(read(text, run_time=["A-B=40"])) == ["A B 07:00 07:40", "A B 09:00 09:40"]


def test_lone_lists_may_be_stacked_but_hide_no_other_text():
    text = lines("A→B", "07:00", "B→A", "08:00")
    assert runs(read(text, run_time=["A-B=40"])) == ["A B 07:00 07:40", "B A 08:00 08:40"]
    for stray in "8:3O", "Saturday":
        text = lines("A→B", "07:00", "08:00", stray, "09:00")
        assert "row 4" in str(refusal(text, run_time=["A-B=40"]))


def test_each_direction_may_have_its_own_run_time():
    text = lines("A→B,B→A", "07:00,", "08:00,08:15")
    timetable = read(text, run_time=["A-B=40", "B->A=50", "Z=5"])
    assert runs(timetable) == ["A B 07:00 07:40", "A B 08:00 08:40", "B A 08:15 09:05"]
    assert "no departure needs them: Z" in notes(timetable)
    assert "is not a run time" in str(refusal(text, run_time=["A-B=soon"]))


@pytest.mark.parametrize(
    "text",
    [
        lines("5 A-B", "平日,假日", "07:00,08:00", "09:00,10:00"),
        lines("平日,,假日,", "A→B,B→A,A→B,B→A", "07:00,07:30,08:00,", "09:00,,10:00,"),
    ],
)
def test_a_column_for_each_day_needs_a_choice(text):
    assert "mixes several day types" in str(refusal(text))
    timetable = read(text, where=["day=假日"], run_time=["A-B=30"])
    assert runs(timetable) == ["A B 08:00 08:30", "A B 10:00 10:30"]


def test_columns_that_may_be_departures_are_doubted():
    assert read(lines("甲發車,乙發車,丙發車", "07:00,07:15,07:30")).doubts
    assert not read(lines("Ash dep,Elm dep,Oak arr", "07:00,07:15,07:30")).doubts


def test_arrivals_at_the_first_stop_yield_to_the_routes_table():
    trips = lines(
        "Route,Variant,Trip,Arrival,Departure", "5,5a,1,07:00,07:00", "5,5b,1,07:58,08:00"
    )
    timetable = read({"a.csv": trips, "b.csv": lines(ROUTES, "5a,A,B,20", "5b,B,A,25")})
    assert runs(timetable) == ["A B 07:00 07:20", "B A 08:00 08:25"]
    assert [trip.id for trip in timetable.trips] == ["5a/1", "5b/1"]


def test_a_trip_of_no_length_is_doubted():
    timetable = read(lines(HEADERS, "A,B,07:00,07:00", "B,A,08:00,08:30"))
    assert "T1 takes no time" in str(timetable.doubts[0])


@pytest.mark.parametrize(
    ("header", "out", "back"),
    [("Event Type", "Depot pull-out", "pull_in"), ("Wat", "deadhead", "materiaal rit")],
)
def test_empty_runs_give_deadheads_and_the_depot(header, out, back):
    timetable = read(
        lines(
            f"block,{header},{HEADERS}",
            f"1,{out},Shed,A,06:48,07:00",
            "1,service trip,A,B,07:00,07:30",
            "1,layover,B,B,07:30,07:50",
            f"1,{back},B,Shed,23:55,00:12",
        )
    )
    assert runs(timetable) == ["A B 07:00 07:30"]
    assert [place.id for place in timetable.places if place.is_depot] == ["Shed"]
    at, seconds = timetable.place_index, timetable.deadheads.seconds
    assert (seconds[at["Shed"], at["A"]], seconds[at["B"], at["Shed"]]) == (12 * 60, 17 * 60)
    assert not timetable.doubts


@pytest.mark.parametrize(
    ("header", "empty", "live"),
    [("Deadhead", 1, 0), ("In service", "N", "Y"), ("Type", "DH", "REV")],
)
def test_empty_runs_may_be_ticked_or_abbreviated(header, empty, live):
    text = lines(f"{HEADERS},{header}", f"C,A,5:50,6:00,{empty}", f"A,B,6:00,7:00,{live}")
    assert runs(read(text)) == ["A B 06:00 07:00"]


@pytest.mark.parametrize("top", ["A→B,,B→A\n7:00,,8:00", "班次,A→B,班次,B→A\n1,7:00,1,8:00"])
def test_lists_of_departures_may_stand_apart(top):
    assert runs(read(top, run_time=["A-B=5"])) == ["A B 07:00 07:05", "B A 08:00 08:05"]


def test_an_unknown_activity_is_planned_and_doubted():
    text = lines(f"activity,{HEADERS}", "idle,A,A,6:00,7:00", "shunt,A,B,7:00,8:00")
    assert "shunt (1)" in str(read(text).doubts[0])


@pytest.mark.parametrize("bus", ["Vehicle Block No", "Bus", "Umlauf"])
def test_a_bus_comes_before_a_drivers_duty(bus):
    timetable = read(lines(f"Duty,{bus},{HEADERS}", "d1,b7,A,B,6:00,7:00"))
    assert timetable.trips[0].current_duty == "b7"


def test_day_offset_moves_a_trip_once():
    rows = "0,A,B,23:40,00:10", "1,B,A,00:20,00:50", "1,A,B,25:00,25:30"
    assert runs(read(lines(f"Day offset,{HEADERS}", *rows))) == [
        "A B 23:40 24:10",
        "B A 24:20 24:50",
        "A B 25:00 25:30",
    ]


def test_a_working_grid_turns_back_at_its_terminal():
    text = lines(
        ",,Arrive,,Depart,",
        "Stop,Ash,Oak,Rec,Oak,Ash",
        "Stop No,210,220,,220,210",
        "AM peak,07:00,07:20,4,07:24,07:45",
        "Midday,11:00,11:20,,,",
    )
    assert runs(read(text)) == ["Ash Oak 07:00 07:20", "Oak Ash 07:24 07:45", "Ash Oak 11:00 11:20"]


def test_grids_of_two_days_side_by_side_are_doubted():
    text = lines("Weekday,,,Sunday,", "Ash,Oak,,Ash,Oak", "07:00,07:20,,09:00,09:20")
    assert "Weekday, Sunday" in str(read(text).doubts[0])


def test_a_wait_on_the_way_does_not_end_the_trip():
    text = lines("Ash,Elm arr,Elm dep,Oak", "07:00,07:20,07:25,07:45")
    assert runs(read(text)) == ["Ash Oak 07:00 07:45"]


@pytest.mark.parametrize(
    "headers",
    [
        "Start_Terminal,End_Terminal,Trip Start Time,Trip End Time",
        "Departure Location,Arrival Location,Time of departure,Time of arrival",
        "起點站名,終點站名,起站發車時間,迄站到達時刻",
        "beginhalte,eindhalte,vertrektijd,aankomsttijd",
        "Abfahrtsort,Zielhaltestelle,Abfahrtszeit,Ankunftszeit",
        "Lieu de départ,Lieu d'arrivée,Heure de départ,Heure d'arrivée",
        "Origen,Destino,Hora de salida,Hora de llegada",
    ],
)
def test_headers_are_read_by_their_parts(headers):
    assert runs(read(lines(headers, "A,B,6:00,7:00"))) == ["A B 06:00 07:00"]


def test_values_can_deny_a_composed_header_and_are_shown():
    rows = [f"6:0{n},A,B,6:0{n},7:00" for n in range(5)]
    shown = findings(lines("Start Terminal,Origin Node,to,dep,arr", *rows)).tables[0]
    assert shown.columns[:2] == (("Start Terminal", None), ("Origin Node", "origin"))
    assert shown.first_rows[1] == (2, ("6:00", "A", "B", "6:00", "7:00"))


def test_the_longest_of_two_run_times_is_used():
    routes = lines("lijn,van,naar,min reistijd,max reistijd", "4,A,B,20,24")
    trips = lines("lijn,van,naar,vertrek", "4,A,B,6:00")
    assert runs(read({"a.csv": trips, "b.csv": routes})) == ["A B 06:00 06:24"]


TRIPS = lines(
    f"trip_id,{HEADERS},arrival_estimated",
    "a,A,B,6:00,7:00,1",
    "b,B,A,7:00,8:00,0",
    "c,B,A,9:00,9:30,0",
)
LINKS = "from_trip,to_trip,kind"


def test_links_and_estimated_arrivals_read_back():
    links = lines(LINKS, "a,b,keep", ",a,Keep", "c,,keep", "b,c,avoid")
    timetable = read({"trips.csv": TRIPS, "x.csv": links})
    assert timetable.links == (
        Link("a", "b", "keep"),
        Link(None, "a", "keep"),
        Link("c", None, "keep"),
        Link("b", "c", "avoid"),
    )
    assert [trip.arrival_estimated for trip in timetable.trips] == [True, False, False]
    assert timetable.doubts
    written = {f"{name}.csv": as_csv(rows_of(t)) for name, t in clean_tables(timetable).items()}
    assert read(written) == timetable


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("a,z,keep", "not among the trips"),
        ("a,b,avoid", "contradicts"),
        ("a,c,keep", "contradicts"),
        (",b,keep", "contradicts"),
        ("c,a,keep", "can't follow"),
        ("b,,avoid", "is blank"),
        ("b,c,maybe", "not a kind of link"),
    ],
)
def test_a_bad_link_is_named(row, said):
    (fault,) = refusal({"trips.csv": TRIPS, "links.csv": lines(LINKS, "a,b,keep", row)}).faults
    assert (fault.file, fault.row) == ("links.csv", 3)
    assert said in str(fault.cause)


def test_links_may_stand_beside_a_feed():
    timetable = read(feed() | {"links.csv": lines(LINKS, "out,back,avoid")})
    assert timetable.links == (Link("out", "back", "avoid"),)


def test_a_column_chosen_without_a_table_offers_no_empty_list():
    assert "Choose one of" not in str(refusal(feed(), column=["origin=Here"]))
