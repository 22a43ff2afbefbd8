"""Columns, routes tables, matrices, printed grids and day types."""

import unicodedata

import pytest

from tests.readers.helpers import HEADERS, findings, lines, notes, read, refusal, runs, to_xlsx

ONE_TRIP = lines(HEADERS, "A,B,06:00,07:00")


def test_unknown_headers_are_mapped_and_shown():
    text = lines("fra,til,avgang,ankomst,wie", "A,B,6:00,7:00,Jo")
    assert "--column" in str(refusal(text))
    column = ["origin=fra", "destination=til", "departure=avgang", "arrival=ankomst"]
    assert runs(read(text, column=column)) == ["A B 06:00 07:00"]
    shown = findings(text, column=column).tables[0].columns
    assert shown[0] == ("fra", "origin")
    assert shown[-1] == ("wie", None)


def test_sheet_with_the_times_is_the_one_whose_headers_are_asked_for():
    sheets = {"een": [["van", "om"], ["A", "6:00"]], "twee": [["a", "b", "c"], ["x", "y", "z"]]}
    assert refusal({"a.xlsx": to_xlsx(sheets)}).faults[0].file == "a.xlsx [een]"


def test_notes_on_a_sheet_called_fleet_do_not_stop_the_reading():
    trips = [row.split(",") for row in ONE_TRIP.split()]
    timetable = read({"a.xlsx": to_xlsx({"Fleet": [["Plate"], ["AB-12"]], "x": trips})})
    assert "Not read, as no known table was found: a.xlsx [Fleet]" in notes(timetable)


def test_length_in_minutes_is_not_a_distance():
    (trip,) = read(lines("from,to,dep,Length (min)", "A,B,6:00,45")).trips
    assert (trip.km, trip.arrival - trip.departure) == (None, 2700)


def test_apostrophe_s_is_not_seconds():
    files = {"trips.csv": ONE_TRIP, "m.csv": lines("Planner's times", ",A,B", "A,0,20", "B,20,0")}
    assert read(files).deadhead("A", "B").seconds == 1200


def test_units_on_a_row_of_their_own():
    assert read(lines(f"{HEADERS},distance", ",,,,(m)", "A,B,6:00,7:00,9500")).trips[0].km == 9.5


def test_differences_that_nobody_can_see_make_no_new_place():
    apart = unicodedata.normalize("NFD", "École\xa0Nord")
    assert len(read(lines(HEADERS, f"École Nord,{apart},6:00,7:00")).places) == 1


def test_blank_via_is_not_the_one_place_without_a_name():
    places = lines("place_id,name,is_depot", "A,Alder,1", "B,,0")
    assert read({"trips.csv": ONE_TRIP, "places.csv": places}).trips[0].via is None


def test_note_of_several_lines_is_not_an_open_quote():
    assert len(read(lines(f"{HEADERS},note", 'A,B,6:00,7:00,"Keys:\nAl, Bo, Cy"')).trips) == 1


def test_routes_table_fills_blanks_in_both_directions():
    files = {
        "trips.csv": lines("route,origin,departure,distance_km", "1,A,6:00,", "1,B,7:00,11"),
        "routes.csv": lines("route,origin,destination,duration_minutes,distance_km", "1,A,B,30,9"),
    }
    timetable = read(files)
    assert runs(timetable) == ["A B 06:00 06:30", "B A 07:00 07:30"]
    assert [trip.km for trip in timetable.trips] == [9, 11]


def test_rows_of_a_routes_table_without_a_route_are_deadheads():
    times = lines("from,to,minutes,line", "A,B,30,1", "B,A,20,")
    timetable = read({"a.csv": lines("from,to,dep,line", "A,B,6:00,1"), "b.csv": times})
    assert timetable.deadhead("B", "A").seconds == 1200


def test_list_of_numbered_places_is_not_a_matrix():
    deadheads = lines("origin,destination,minutes", "1,3,2", "2,1,9", "3,2,7")
    timetable = read({"trips.csv": lines(HEADERS, "1,2,6:00,7:00"), "deadheads.csv": deadheads})
    assert [timetable.deadhead(*pair).seconds for pair in ("13", "21", "32")] == [120, 540, 420]


def test_matrix_is_read_from_row_to_column_without_its_totals():
    matrix = lines("from/to,a,b,Total", "A,0,20,20", "B,25,0,25", "Total,25,20,45")
    files = {"trips.csv": ONE_TRIP, "times.csv": matrix}
    timetable = read(files)
    assert [timetable.deadhead(*pair).seconds for pair in ("AB", "BA")] == [1200, 1500]
    assert len(timetable.places) == 2
    assert findings(files).tables[1].kind == "deadheads"


def test_matrix_of_depots_against_terminals():
    timetable = read({"trips.csv": ONE_TRIP, "deadheads.csv": lines(",A,B", "Yard,5,15")})
    assert timetable.deadhead("B", "Yard").seconds == 900


GRID = ["A C 06:00 06:40", "B C 07:20 07:40", "A B 23:50 24:10"]


def test_grid_with_stops_across():
    assert runs(read(lines("A,B,C", "6:00,6:20,6:40", "-,7:20,7:40", "23:50,0:10,"))) == GRID


def test_grid_with_stops_down():
    text = lines("Trip,x,y,z", "A,6:00,,23:50", "B,6:20,7:20,0:10", "C,6:40,7:40,|")
    timetable = read(text)
    assert runs(timetable) == GRID
    assert [trip.id for trip in timetable.trips] == ["x", "y", "z"]


@pytest.mark.parametrize("top", ["Stop,Trip 1,Trip 2", ",T1,T2", "Trip,1,2", "Stop,early,late"])
def test_trips_across_are_not_taken_for_stops(top):
    timetable = read(lines(top, "Alder,6:00,7:00", "Birch,6:20,7:20"))
    assert runs(timetable) == ["Alder Birch 06:00 06:20", "Alder Birch 07:00 07:20"]
    assert "The stops are: Alder, Birch." in notes(timetable)


def test_places_called_a1_and_p2_are_not_times():
    assert runs(read(lines("from,to,dep,arr", "A1,P2,6:00,7:00"))) == ["A1 P2 06:00 07:00"]


@pytest.mark.parametrize("between", ["", "Inbound"])
def test_two_directions_with_stops_down_are_not_joined(between):
    text = lines("A,6:00", "B,6:20", between, "B,6:30", "A,6:50")
    assert runs(read(text)) == ["A B 06:00 06:20", "B A 06:30 06:50"]


@pytest.mark.parametrize("top", ["From,Time,To,Time", "Departure,,Arrival,\nStop,Time,Stop,Time"])
def test_header_that_comes_twice_heads_the_start_and_then_the_end(top):
    assert runs(read(lines(top, "A,6:00,B,7:00"))) == ["A B 06:00 07:00"]


def test_grids_side_by_side_give_both_directions():
    text = lines("A,B,,B,A", "6:00,6:20,,6:30,6:50")
    assert runs(read(text)) == ["A B 06:00 06:20", "B A 06:30 06:50"]


def test_stacked_grids_take_their_routes_from_their_titles():
    text = lines("Route 7", "A,B", "6:00,6:20", "", "12路", "A,C", "7:00,7:20")
    assert [trip.route for trip in read(text).trips] == ["7", "12"]


WEEKDAY, SATURDAY = "A,B,6:00,7:00", "A,B,9:00,10:00"


@pytest.mark.parametrize(
    ("text", "where"),
    [
        (lines(f"{HEADERS},Day", f"{WEEKDAY},Weekday", f"{SATURDAY},Saturday"), "Day=saturday"),
        (lines(f"{HEADERS},x", f"{WEEKDAY},平日", f"{SATURDAY},假日"), "x=假日"),
        (lines(f"{HEADERS},Mon,Sat", f"{WEEKDAY},1,", f"{SATURDAY},,1"), "Sat=1"),
        (lines(HEADERS, WEEKDAY, "Saturdays", SATURDAY), "sheet=Saturdays"),
        (lines("Weekday", HEADERS, WEEKDAY, "", "Saturday", HEADERS, SATURDAY), "sheet=Saturday"),
        (lines("Mon-Fri", "A,B", "6:00,7:00", "Sat", "A,B", "9:00,10:00"), "sheet=Sat"),
        (lines("A,B,Day", "6:00,7:00,Mon", "9:00,10:00,Sat"), "Day=Sat"),
        (lines("A,6:00,9:00", "B,7:00,10:00", "Notes,Mon,Sat"), "Notes=Sat"),
        (
            {"weekday.csv": lines(HEADERS, WEEKDAY), "sat.csv": lines(HEADERS, SATURDAY)},
            "sheet=sat",
        ),
        ({"7.csv": "A,B\n6:00,7:00", "7 sat.csv": "A,B\n9:00,10:00"}, "sheet=7 sat"),
    ],
)
def test_day_types_are_never_planned_together(text, where):
    assert "--where" in str(refusal(text))
    assert where.split("=")[0] in findings(text).day_types
    assert runs(read(text, where=[where])) == ["A B 09:00 10:00"]


def test_values_that_were_not_chosen_are_named():
    text = lines(f"{HEADERS},Day", f"{WEEKDAY},Weekday", f"{SATURDAY},Sunday")
    assert "Left out: Sunday" in notes(read(text, where=["Day=Weekday"]))
    assert len(read(text, where=["Day=Weekday", "Day=Sunday"]).trips) == 2
    assert len(read(text, column=["ignore=Day"]).trips) == 2


def test_day_named_on_only_some_rows_is_pointed_out():
    text = lines(f"{HEADERS},Remark", f"{WEEKDAY},", f"{SATURDAY},Sat only")
    assert "only some rows name a day" in notes(read(text))


def test_footnote_about_sundays_is_not_a_day_type():
    assert len(read(lines("Weekdays", HEADERS, WEEKDAY, "", "No service on Sunday")).trips) == 1
