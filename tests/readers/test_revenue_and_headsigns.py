"""What a trip earns, and what it shows on its front."""

import pytest

from tests.readers import test_tdx
from tests.readers.helpers import FEED, HEADERS, SATURDAY, lines, notes, read, refusal
from tests.studies import reopened, study_of
from vsp_core import Study
from vsp_core.analysis.twins import are_twins
from vsp_core.readers.files import InputFile
from vsp_core.readers.week import read_week
from vsp_core.study import exports
from vsp_core.study.opening import with_upload

TRIPS = lines(
    f"route,{HEADERS},headsign",
    "1,A,B,08:00,08:30,=Town",
    "1,B,A,09:00,09:30,",
    "1,A,B,10:00,10:30,007",
    "2,B,A,11:00,11:30,Beach",
)
SIGNED = FEED | {
    "trips.txt": lines(
        "route_id,service_id,trip_id,block_id,trip_headsign",
        "r,wk,out,b1,Birch",
        "r,wk,back,b2,",
        "r,we,late,b1,Night bus",
    )
}


def revenues(timetable):
    return [trip.revenue for trip in timetable.trips]


def headsigns(timetable):
    return [trip.headsign for trip in timetable.trips]


def with_routes(*rows):
    return {"trips.csv": TRIPS, "money.csv": lines(*rows)}


def test_a_feeds_headsigns_are_read_and_change_no_plan():
    assert headsigns(read(SIGNED)) == ["Birch", None]
    assert read(SIGNED) == read(FEED)
    assert are_twins(read(SIGNED), read(FEED))


@pytest.mark.parametrize("header", ["Head sign", "Destination sign", "車頭顯示"])
def test_a_headsign_beside_the_destination(header):
    [trip] = read(lines(f"{header},{HEADERS}", "Town,A,B,08:00,08:30")).trips
    assert (trip.destination, trip.headsign) == ("B", "Town")


@pytest.mark.parametrize("header", ["Destination (headsign)", "Headsign 終點", "行先"])
def test_a_headsign_never_takes_the_destination(header):
    [trip] = read(lines(f"origin,{header},departure,arrival", "A,B,08:00,08:30")).trips
    assert (trip.destination, trip.headsign) == ("B", None)


@pytest.mark.parametrize("amount", ["1200", '"1,200"', '"NT$ 1,200"', "1200 元"])
def test_revenue_is_shared_over_the_routes_trips(amount):
    timetable = read(with_routes("路線,營收", f"1,{amount}", "99,5"))
    assert revenues(timetable) == [400, 400, 400, None]
    assert "no trip of the day is of them: 99." in notes(timetable)
    assert "No revenue is given for these routes: 2." in notes(timetable)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2,lots", "not a number"),
        ("2,-5", "can't be"),
        ("1,7", "already on row 2"),
        (",7", "blank"),
    ],
)
def test_bad_revenue_is_a_fault_of_its_row(row, cause):
    [fault] = refusal(with_routes("route,revenue", "1,30", row)).faults
    assert (fault.file, fault.row) == ("money.csv", 3)
    assert cause in str(fault.cause)


@pytest.mark.parametrize("header", ["Revenue (a year)", "營收(萬元)"])
def test_revenue_of_another_measure_is_refused(header):
    assert "one day" in str(refusal(with_routes(f"route,{header}", "1,30")))


def test_revenue_hours_are_not_money():
    assert revenues(read(with_routes("route,Revenue hours", "1,30"))) == [None] * 4


def test_revenue_stands_beside_another_routes_table():
    files = with_routes("route,revenue", "2,50") | {"routes.csv": lines("route,km", "2,12")}
    last = read(files).trips[-1]
    assert (last.km, last.revenue) == (12, 50)


@pytest.mark.parametrize("name", ["1", "r"])
def test_an_upload_of_revenue_joins_a_feed_by_name_or_id(name):
    upload = InputFile("money.csv", f"route,revenue\n{name},300\n".encode())
    timetable = with_upload(study_of(FEED), [upload]).timetable
    assert revenues(timetable) == [150, 150]
    assert "Not used" not in notes(timetable)


def test_revenue_beside_tdx():
    trip = test_tdx.trip(1, A="08:00", B="08:10", C="08:20")
    assert revenues(read(test_tdx.trips(trip) | {"money.csv": "route,revenue\n7,90\n"})) == [90]


def test_a_trip_earns_the_same_on_other_days():
    study = study_of(FEED | {"money.csv": "route,revenue\n1,300\n"})
    days = read_week(study.calendar).days
    assert [sum(revenues(day.timetable)) for day in days] == [300] * 5 + [150] * 2
    workbook = exports.workbook(study.solve())
    assert revenues(study_of(FEED | {"plan.xlsx": workbook}, date=SATURDAY).timetable) == [150]


def test_both_survive_clean_tables_and_the_workbook(tmp_path):
    study = study_of(with_routes("route,revenue", "1,100000", "2,0")).solve()
    study.convert(tmp_path)
    again = reopened(study)
    assert again.is_current and again.timetable == study.timetable
    for timetable in Study.open(tmp_path).timetable, again.timetable:
        assert revenues(timetable) == [33333.333333] * 3 + [0]
        assert headsigns(timetable) == ["=Town", None, "007", "Beach"]
