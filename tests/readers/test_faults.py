"""Each fault is named, with its file, its row, its cause and its remedy."""

import pytest

from tests.readers.helpers import HEADERS, lines, notes, read, refusal, runs, to_xlsx

GOOD = "A,B,06:00,07:00"
TRIPS = {"trips.csv": lines(HEADERS, GOOD)}


@pytest.mark.parametrize(
    ("name", "rows", "cause", "remedy"),
    [
        ("trips", [HEADERS, GOOD, "A,B,07:00,06:40"], "06:40, before it departs", "write 30:40"),
        ("trips", [HEADERS, GOOD, "A,B,7:65,8:00"], '"7:65" in the column "departure"', "06:05"),
        ("trips", [HEADERS, GOOD, ",B,7:00,8:00"], '"origin" is blank', "Fill it in"),
        ("trips", [HEADERS, GOOD, "A,B,7:00,"], "no arrival", "routes table"),
        ("trips", [HEADERS, GOOD, "A,Main, West,7:00,8:00"], "more cells", "quotation marks"),
        ("trips", [HEADERS, GOOD, '"A,B,7:00,8:00', GOOD], "not closed", "Close it"),
        ("trips", [f"id,{HEADERS}", f"7,{GOOD}", f"7,{GOOD}"], "already on row 2", "Remove one"),
        ("trips", [f"{HEADERS},km", f"{GOOD},5", f"{GOOD},far"], "not a number", "12.5"),
        ("trips", [f"{HEADERS},km", f"{GOOD},5", f"{GOOD},-5"], "not between", "Correct it"),
        ("trips", [f"{HEADERS},km", f"{GOOD},5", f'{GOOD},"1,234"'], "or thousands", "1234"),
        ("trips", [f"{HEADERS},importance", f"{GOOD},1", f"{GOOD},"], "no importance", "or none"),
        ("places", ["id,lat,lon", "A,24,121", "B,121,24"], "look swapped", "Swap"),
        ("places", ["id,lat,lon", "A,24,121", "B,24,"], '"lon" is blank', "Fill it in"),
        ("places", ["id,is_depot", "A,1", "A,0"], "already on row 2", "Remove one"),
        ("places", ["id,is_depot", "A,1", "B,maybe"], "not yes or no", "1 or 0"),
        ("places", ["id,capacity", "A,1", "B,2.5"], "not whole", "no limit"),
        ("deadheads", ["from,to,minutes", "A,B,5", "A,B,6"], "already on row 2", "Remove one"),
        ("routes", ["route,km", "1,5", "1,6"], "already on row 2", "Remove one"),
        ("vehicle_types", ["vehicle_type,max_km", "x,5", "x,6"], "already on row 2", "Remove"),
    ],
)
def test_fault_has_file_row_cause_and_remedy(name, rows, cause, remedy):
    (fault,) = refusal(TRIPS | {f"{name}.csv": lines(*rows)}).faults
    assert (fault.file, fault.row) == (f"{name}.csv", 3)
    assert cause in str(fault.cause)
    assert remedy in str(fault.remedy)


def test_rows_of_a_workbook_are_numbered_as_it_shows_them():
    rows = [[""], [""], ["", *HEADERS.split(",")], [""], ["", "A", "B", "7:00", "7:70"]]
    (fault,) = refusal({"a.xlsx": to_xlsx({"Plan": rows})}).faults
    assert (fault.file, fault.row) == ("a.xlsx [Plan]", 5)


def test_all_faults_are_reported_at_once_and_grouped():
    files = {
        "trips.csv": lines(HEADERS, *["A,B,x,7:00"] * 5, GOOD),
        "places.csv": "id,is_depot\nA,?",
    }
    error = refusal(files)
    assert len(error.faults) == 6
    assert "The same goes for 2 more rows: 5, 6." in str(error)


def test_skipped_rows_are_named_in_the_result():
    timetable = read(lines(HEADERS, "A,B,07:00,06:40", GOOD), skip_bad_rows=True)
    assert runs(timetable) == ["A B 06:00 07:00"]
    assert "trips.csv: row 2 was left out" in notes(timetable)


@pytest.mark.parametrize(
    ("files", "doubt"),
    [
        (lines(HEADERS, "Main St,main st.,6:00,7:00"), '"Main St" / "main st."'),
        (lines(HEADERS, "台中,臺中,6:00,7:00"), '"台中" / "臺中"'),
        (lines(f"{HEADERS},km", f"{GOOD},9000"), "impossible speed"),
        (lines(f"{HEADERS},block", f"{GOOD},x", "B,A,6:50,8:00,x"), "T1 and T2 in duty x"),
        (lines(f"{HEADERS},minutes", f"{GOOD},20"), "disagree for T1"),
        (TRIPS | {"places.csv": "id,lat,lon\nA,50,8\nB,50,8.1\nC,8,50"}, "swapped for C"),
        (TRIPS | {"places.csv": "id,lat,lon\nA,50,8\nB,50,8.1\nC,0,0"}, "of C are 0, 0"),
        (TRIPS | {"places.csv": "id,lat,lon\nA,50,8\nB,50,8.1\nC,5,8"}, "of C are far"),
        (TRIPS | {"places.csv": "id,is_depot\nA,1"}, "not depots: B"),
    ],
)
def test_what_can_be_read_but_looks_wrong_is_named(files, doubt):
    assert doubt in notes(read(files))


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (b"", "No table of trips"),
        (HEADERS, "no trips"),
        (b"%PDF\0\0\x01\xff" + b"x" * 99, "not text"),
        ({"a.xlsx": to_xlsx({"x": [["y"]]})[:500]}, "damaged"),
        (lines(f"{HEADERS},arrival", f"{GOOD},8:00"), "Two columns"),
    ],
)
def test_unusable_file_is_refused_with_the_cause(files, cause):
    assert cause in str(refusal(files))
