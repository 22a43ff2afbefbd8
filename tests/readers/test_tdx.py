"""Taiwan's TDX data, nested and flat."""

import datetime
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.readers.helpers import FEED, findings, lines, notes, read, refusal, runs, to_zip
from vsp_core import InputError

MONDAY, FRIDAY, SATURDAY = (datetime.date(2027, 3, day) for day in (1, 5, 6))
DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
# A, B and C are 0.02 degrees of latitude apart: 2.224 km, or 2.557 km by road, or 7.67 minutes at
# 20 km/h. c is across the road from C, and F is 0.2 degrees from A.
STOPS = {
    "A": ("東門", "East Gate", 24.0),
    "B": ("市場", "Market", 24.02),
    "C": ("北港", "", 24.04),
    "c": ("北港", "", 24.0401),
    "F": ("遠山", "Far Hill", 24.2),
}


def on(flags="1111111"):
    return {"ServiceDay": dict(zip(DAYS, map(int, flags), strict=True))}


def stop(key, sequence):
    chinese, english, _ = STOPS[key]
    name = {"Zh_tw": chinese, "En": english}
    return {"StopUID": f"X{key}", "StopID": key, "StopName": name, "StopSequence": sequence}


def trip(number, days="1111111", special=(), **times):
    calls = [
        stop(key, at) | {"ArrivalTime": time, "DepartureTime": time}
        for at, (key, time) in enumerate(times.items(), start=1)
    ]
    return {"TripID": str(number), **on(days), "SpecialDays": special, "StopTimes": calls}


def period(start, end, least, most):
    times = {"StartTime": start, "EndTime": end}
    return times | {"MinHeadwayMins": least, "MaxHeadwayMins": most} | on()


def route(name="7", direction=0, **more):
    ids = {"RouteUID": f"X{name}", "SubRouteUID": f"X{name}0", "Direction": direction}
    return ids | {"RouteName": {"Zh_tw": name}} | more


def stops_of(keys, name="7", direction=0, operators="1"):
    listed = [
        stop(key, at) | {"StopPosition": {"PositionLat": STOPS[key][2], "PositionLon": 121}}
        for at, key in enumerate(keys, start=1)
    ]
    firms = [{"OperatorID": each, "OperatorName": {"Zh_tw": f"客運{each}"}} for each in operators]
    return route(name, direction, Stops=listed, Operators=firms)


NETWORK = [stops_of("ABC"), stops_of("cBA", direction=1), stops_of("AF", "8", operators="2")]


def files(*schedule, network=NETWORK, **more):
    documents = {"one": schedule, "two": network, **more}
    return {f"{name}.json": json.dumps(each) for name, each in documents.items() if each}


def trips(*timetables, **more):
    return files(route(Timetables=timetables), **more)


def travel(*periods):
    def legs(seconds):
        pairs = zip(("AB", "BC"), seconds, strict=True)
        return [{"FromStopID": a, "ToStopID": b, "RunTime": each} for (a, b), each in pairs]

    times = [
        {"Weekday": day, "StartHour": hour, "EndHour": hour + 1, "S2STimes": legs(seconds)}
        for day, hour, *seconds in periods
    ]
    return [route(TravelTimes=times)]


def doubts(timetable):
    return "\n".join(map(str, timetable.doubts))


FIRST_ONLY = trips(trip(1, A="06:00"))
FLAT_STOPS = lines(
    "SubRouteUID,Direction,StopUID,StopName.Zh_tw,StopSequence,StopPosition.PositionLat,PositionLon",
    'X70,0,XC,北港站,3,"24,04",121',
    "X70,0,XA,東門站,1,24,121",
    "X70,0,XB,市場站,2,NA,NA",
)
FLAT = "RouteUID,SubRouteUID,Direction,TripID,StopSequence,StopUID,StopName,DepartureTime,Monday"


def test_a_first_stop_alone_gets_an_end_and_an_estimate():
    timetable = read(FIRST_ONLY)
    assert runs(timetable) == ["XA XC 06:00 06:16"]
    (only,) = timetable.trips
    assert (only.id, only.route, only.km, only.arrival_estimated) == ("X70-0-1", "7", 5.11, True)
    assert [(p.name, p.name_zh, p.lat) for p in timetable.places] == [
        ("East Gate", "東門", 24),
        ("北港", "北港", 24.04),
    ]
    assert "at 20 km/h" in doubts(timetable)
    found = findings(FIRST_ONLY, speed=10)
    assert (found.tdx.speed, found.tdx.trips_by_speed, found.is_gtfs) == (10, 1, False)
    assert runs(read(FIRST_ONLY, speed=10)) == ["XA XC 06:00 06:31"]


def test_a_coach_is_faster_between_distant_stops():
    # 25.57 km: 3 at 20 km/h and the rest at 60 take 31.6 minutes, and all at 30 take 51.1.
    coach = files(route("8", Timetables=[trip(1, A="06:00")]))
    assert runs(read(coach)) == ["XA XF 06:00 06:32"]
    assert "60 km/h" in doubts(read(coach))
    assert runs(read(coach, speed=30)) == ["XA XF 06:00 06:52"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp950"])
def test_json_may_be_wrapped_zipped_and_named_anyhow(encoding):
    wrapped = {"UpdateTime": "", "Schedules": [route(TimeTables=[trip(1, A="06:00")])]}
    data = {
        "a/x.txt": json.dumps(wrapped, ensure_ascii=False).encode(encoding),
        "b/y.json": json.dumps({"StopOfRoutes": NETWORK}),
    }
    assert read({"all.zip": to_zip(data)}) == read(FIRST_ONLY)


@pytest.mark.parametrize("encoding", ["utf-8", "cp950"])
def test_flat_files(encoding):
    schedule = lines(FLAT, "X7,X70,0,1,1,XA,東門站,上午 6:00:00,1", "X7,X70,0,2,1,XA,東門站,7:00,0")
    timetable = read({"a.csv": schedule.encode(encoding), "b.csv": FLAT_STOPS.encode(encoding)})
    assert runs(timetable) == ["XA XC 06:00 06:16"]
    assert [place.name_zh for place in timetable.places] == ["東門站", "北港站"]


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (0, 2, 1, 3)])
def test_flat_trips_without_numbers(order):
    calls = ["1,XA,a,06:00", "2,XC,c,06:40", "1,XA,a,07:00", "2,XC,c,07:45"]
    schedule = lines(FLAT, *(f"X7,X70,0,,{calls[at]},1" for at in order))
    assert runs(read({"a.csv": schedule})) == ["XA XC 06:00 06:40", "XA XC 07:00 07:45"]


def test_headers_may_be_whole_paths():
    paths = FLAT.replace(",Stop", ",Timetables.StopTimes.Stop")
    schedule = lines(paths.replace("Monday", "ServiceDay_Saturday"), "X7,X70,0,1,1,XA,a,06:00,1")
    both = {"a.csv": schedule, "b.csv": FLAT_STOPS.replace(",Stop", ",Stops/Stop")}
    assert runs(read(both)) == ["XA XC 06:00 06:16"]
    assert findings(both).feed.date.weekday() == 5


def test_flat_special_days():
    rows = [f"X7,X70,0,1,1,XA,a,06:00,1,2027-03-0{day},{code}" for day, code in ((1, 2), (6, 1))]
    both = {"a.csv": lines(FLAT + ",Dates,ServiceStatus", *rows), "b.csv": FLAT_STOPS}
    assert len(read(both, date=SATURDAY).trips) == 1
    assert "No chosen route runs" in str(refusal(both, date=MONDAY))


def test_a_table_that_borrows_the_headers_is_not_tdx():
    schedule = {"a.csv": lines(FLAT, "X7,X70,0,1,1,XA,a,06:00,1")}
    assert findings(schedule).tdx
    assert not findings({"a.csv": schedule["a.csv"].replace("StopUID", "Note")}).tdx
    routes = lines("route,origin,destination,duration_minutes", "X70,a,c,30")
    assert not findings(schedule | {"routes.csv": routes}).tdx


def test_timed_trips_need_no_other_file_and_may_pass_midnight():
    out = route(Timetables=[trip(1, A="23:30", C="00:10")])
    back = route(direction=1, Timetables=[trip(1, c="06:00", A="06:30")])
    for network in (NETWORK, None):
        timetable = read(files(out, back, network=network))
        assert len(timetable.places) == 2
        assert [run[6:] for run in runs(timetable)] == ["06:00 06:30", "23:30 24:10"]
        assert not timetable.doubts
        assert not any(each.arrival_estimated for each in timetable.trips)


def test_trips_that_are_timed_in_part():
    timetable = read(
        trips(
            trip(1, A="06:00", B="06:20", C=""),
            trip(2, A="07:00", B="07:00", C="07:00"),
            trip(3, A="08:00", B="08:20"),
        )
    )
    assert runs(timetable) == ["XA XC 06:00 06:28", "XA XC 07:00 07:16", "XA XB 08:00 08:20"]
    assert "only part of its sub-route" in notes(timetable)


def test_travel_times_by_day_and_hour():
    times = travel((1, 6, 300, 240), (1, 7, 600, -1), (1, 8, -1, -1), (6, 6, 120, 120))
    data = trips(trip(1, A="06:00"), trip(2, A="07:00"), three=times)
    assert runs(read(data, date=MONDAY)) == ["XA XC 06:00 06:09", "XA XC 07:00 07:14"]
    assert runs(read(data, date=SATURDAY))[0] == "XA XC 06:00 06:04"
    assert findings(data).tdx.trips_by_speed == 0


def test_travel_times_of_part_of_the_way():
    data = trips(trip(1, A="06:00"), three=travel((1, 6, 300, -1)))
    assert runs(read(data)) == ["XA XC 06:00 06:13"]
    assert findings(data).tdx.trips_by_speed == 1


def test_travel_times_that_cant_be_seconds():
    timetable = read(trips(trip(1, A="06:00"), three=travel((1, 6, 5, 4))))
    assert runs(timetable) == ["XA XC 06:00 06:16"]
    assert "too short to be seconds" in notes(timetable)


def test_a_given_run_time_wins():
    data = trips(trip(1, A="06:00"), three=travel((1, 6, 300, 240)))
    assert findings(data).run_times == {"X70": 1}
    for name in ("X70", "7"):
        timetable = read(data, run_time=[(name, "45")])
        assert runs(timetable) == ["XA XC 06:00 06:45"]
        assert not timetable.doubts
    assert "X70" in str(refusal(data, run_time=[("9", "45")]))
    assert "not a running time" in str(refusal(data, run_time=[("7", "soon")]))


def test_headways():
    periods = [
        period("06:00", "08:00", 40, 40),
        period("06:30", "07:00", 10, 20),
        period("23:30", "00:30", 30, 30),
    ]
    starts = [run.split()[2] for run in runs(read(files(route(Frequencys=periods))))]
    assert starts == ["06:00", "06:30", "06:45", "07:00", "08:00", "23:30", "24:00", "24:30"]


def test_the_day():
    special = [
        {"Dates": ["2027-03-01"], "ServiceStatus": 2},
        {"DatePeriod": {"StartDate": "2027-03-06", "EndDate": "2027-03-07"}, "ServiceStatus": 1},
    ]
    data = trips(trip(1, "1111100", special, A="06:00"), trip(2, "0000100", A="07:00"))
    assert findings(data).feed.date == datetime.date(2027, 3, 8)
    assert [len(read(data, date=day).trips) for day in (None, FRIDAY, SATURDAY)] == [1, 2, 1]
    assert "such as 2027-03-08" in str(refusal(data, date=MONDAY))
    assert findings(FIRST_ONLY).feed.date.weekday() == 0
    assert read(FIRST_ONLY, date=datetime.date.max).trips
    assert "--date" in str(refusal(data, where=[("Monday", "1")]))


def test_operators_and_routes():
    schedule = [route(name, Timetables=[trip(1, A="06:00")]) for name in "78"]
    data = files(*schedule)
    assert findings(data).feed.agencies == {"1": "客運1", "2": "客運2"}
    for choice in ({"agency": ["2"]}, {"agency": ["客運2"]}, {"route": ["8"]}, {"route": ["X8"]}):
        assert [each.route for each in read(data, **choice).trips] == ["8"]
    assert "客運1" in str(refusal(data, agency=["3"]))
    joint = files(schedule[0], network=[stops_of("ABC", operators="12")])
    assert "other operators" in doubts(read(joint, agency=["1"]))


def test_a_trip_that_is_listed_twice():
    timetable = read(trips(trip(1, A="06:00"), trip(1, A="06:00"), trip(1, A="07:00")))
    assert [each.id for each in timetable.trips] == ["X70-0-1", "X70-0-1@07:00"]
    assert "planned once" in doubts(timetable)


def test_tables_beside_the_files():
    tables = {
        "places.csv": lines("place_id,lat,lon,is_depot", "Yard,24.01,121,1"),
        "deadheads.csv": lines("origin,destination,minutes", "Yard,東門,5", "XC,Yard,9"),
    }
    timetable = read(FIRST_ONLY | tables)
    assert [place.id for place in timetable.places] == ["XA", "XC", "Yard"]
    assert timetable.deadheads.seconds[2].tolist() == [300, 540, 0]


def test_days_may_be_written_with_a_point():
    def timed(number, monday):
        return trip(number, A=f"0{number}:00", C=f"0{number}:30") | {
            "ServiceDay": {"Monday": monday}
        }

    assert runs(read(trips(timed(6, 1.0), timed(7, 0.0)), date=MONDAY)) == ["XA XC 06:00 06:30"]


def test_missing_files():
    assert "Download Bus/StopOfRoute" in str(refusal(trips(trip(1, A="06:00"), network=None)))
    assert "Download Bus/Schedule" in str(refusal(files()))
    data = files(*(route(name, Timetables=[trip(1, A="06:00")]) for name in "79"))
    assert "no stops for trip 1 of X90" in str(refusal(data))
    assert "left out" in doubts(read(data, skip_bad_rows=True))


def test_bad_values():
    assert 'trip 2 of X70, DepartureTime is "6h"' in str(refusal(trips(trip(2, A="6h"))))
    assert "before the first" in str(refusal(trips(trip(1, A="07:00", C="06:40"))))
    assert "MinHeadwayMins" in str(refusal(files(route(Frequencys=[period("6:00", "7:00", 0, 0)]))))
    assert "cut short" in str(refusal({"one.json": FIRST_ONLY["one.json"][:-9]}))


def test_other_json():
    other = {"config.json": '{"theme": "dark"}'}
    assert "no other JSON" in str(refusal(other))
    for data in (FIRST_ONLY, FEED):
        assert "config.json" in notes(read(data | other))
    assert "GTFS" in str(refusal(FEED | FIRST_ONLY))


def _slots(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _slots(value[key])


ODD = [None, "", "x", "\ud800", 0, -1, 1e308, True, [], [[]], {}, {"a": 1}, "47:59", "9999-12-31"]


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(0, 10**6), st.sampled_from(ODD)), min_size=1, max_size=6))
def test_any_damage_gives_trips_or_a_clear_error(changes):
    special = [{"Dates": ["2027-03-01"], "ServiceStatus": 2}]
    timetables = [trip(1, special=special, A="06:00"), trip(2, A="07:00", C="07:30")]
    schedule = route(Timetables=timetables, Frequencys=[period("08:00", "09:00", 20, 30)])
    data = files(schedule, network=NETWORK[:1], three=travel((1, 6, 300, -1)))
    documents = {name: json.loads(text) for name, text in data.items()}
    slots = list(_slots(documents))
    for at, value in changes:
        holder, key = slots[at % len(slots)]
        holder[key] = value
    try:
        timetable = read({k: json.dumps(each) for k, each in documents.items()}, skip_bad_rows=True)
    except InputError as error:
        str(error).encode()
    else:
        notes(timetable).encode()
        assert all(each.arrival > each.departure for each in timetable.trips)
