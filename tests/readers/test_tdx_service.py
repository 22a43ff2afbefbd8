"""Which departures TDX files stand for: headways, several timetables, and whose they are."""

import datetime
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vsp_core as vsp
from tests.readers.helpers import findings, lines, notes, read, refusal, runs
from tests.readers.test_tdx import (
    FIRST_ONLY,
    FRIDAY,
    MONDAY,
    NETWORK,
    files,
    period,
    route,
    stops_of,
    trip,
    trips,
)
from vsp_core.readers.tdx.headways import Period, headway_departures
from vsp_core.reporting import summary


def starts(data, **options):
    return " ".join(run.split()[2] for run in runs(read(data, **options)))


@pytest.mark.parametrize(
    ("periods", "expected"),
    [
        (["06:00 09:00 40 60"], "06:00 06:50 07:40 08:20 09:00"),
        (
            ["06:00 06:59 40 60", "07:00 08:00 40 60", "08:00 09:00 40 60"],
            "06:00 06:50 07:40 08:20 09:00",
        ),
        (["06:00 07:00 55 55", "07:00 07:25 10 10"], "06:00 06:55 07:05 07:15 07:25"),
        (["06:00 06:25 10 10", "06:25 07:30 60 60"], "06:00 06:10 06:20 06:30 07:30"),
        (["07:00 07:30 30 30", "17:00 17:30 30 30"], "07:00 07:30 17:00 17:30"),
        (["06:00 07:10 30 30"], "06:00 06:30 07:10"),
        (["23:30 24:00 30 30", "00:00 00:30 30 30"], "00:00 00:30 23:30"),
    ],
)
def test_a_headway_carries_on_and_the_last_bus_leaves_at_the_last_end(periods, expected):
    listed = [period(*each.split()) for each in periods]
    assert starts(files(route(Frequencys=listed))) == expected


@given(
    st.lists(st.tuples(st.integers(1, 200), st.integers(3, 60), st.integers(0, 20)), min_size=1),
    st.integers(1, 199),
)
def test_no_gap_is_too_short_and_cutting_a_period_in_two_changes_nothing(shapes, cut):
    periods, start = [], 0
    for length, shortest, more in shapes:
        periods.append(Period(start, start := start + length, shortest, shortest + more))
    times = [time for time, _ in headway_departures(periods)]
    shortest = min(each.shortest for each in periods)
    assert (times[0], times[-1]) == (0, start)
    assert all(later - time >= min(shortest, start) for time, later in pairwise(times))
    *others, last = periods
    if (middle := last.start + cut) < last.end:
        halves = [last._replace(end=middle), last._replace(start=middle)]
        assert [time for time, _ in headway_departures(others + halves)] == times


def test_the_calendar_counts_the_trips_that_are_made():
    periods = [period("06:00", "07:00", 40, 60), period("07:00", "08:00", 40, 60)]
    data = files(route(Frequencys=periods))
    assert set(findings(data).feed.trips_by_day.values()) == {len(read(data).trips)}


def undated(number, **times):
    return {key: value for key, value in trip(number, **times).items() if key != "ServiceDay"}


@pytest.mark.parametrize(
    "daily",
    [
        [route(BusDate="2027-03-05T00:00:00+08:00", Timetables=[undated(9, A="06:05")])],
        {"DailyTimeTables": [route(Date="2027-03-05", Timetables=[undated(9, A="06:05")])]},
        {"Date": "2027-03-05", "DailyTimeTables": [route(Timetables=[undated(9, A="06:05")])]},
    ],
)
def test_a_daily_timetable_replaces_its_routes_schedule_on_its_day(daily):
    schedule = [route(name, Timetables=[trip(1, A=f"0{name}:00")]) for name in "78"]
    data = files(*schedule, daily=daily)
    assert [starts(data, date=day) for day in (FRIDAY, MONDAY)] == ["06:05 08:00", "07:00 08:00"]
    assert "more than one timetable for 7" in notes(read(data, date=FRIDAY))


def version(first, last, time):
    schedule = [route(Timetables=[trip(1, A=time)])]
    return {"EffectiveDate": first, "ExpireDate": last, "Schedules": schedule}


def test_a_schedule_holds_between_its_dates():
    old = version("2020-01-01", "2020-06-30", "06:00")
    assert "after the ExpireDate, 2020-06-30" in notes(read(files(old=old), date=MONDAY))
    assert "before the EffectiveDate" in notes(read(files(old=old), date="2019-12-31"))
    assert (
        datetime.date(2020, 6, 1) < findings(files(old=old)).feed.date < datetime.date(2020, 7, 1)
    )
    both = files(old=old, new=version("2020-07-01", None, "07:00"))
    assert [starts(both, date=day) for day in ("2020-06-30", MONDAY)] == ["06:00", "07:00"]
    assert "ExpireDate" not in notes(read(both, date=MONDAY))


def test_trips_that_differ_on_holidays_are_noted():
    extra = trip(2, A="09:00") | {"ServiceDay": {"NationalHolidays": 1}}
    data = trips(trip(1, A="06:00"), extra)
    assert starts(data) == "06:00"
    assert "NationalHolidays would change 1 entry" in notes(read(data))
    assert "holiday" not in notes(read(FIRST_ONLY))


@pytest.mark.parametrize(
    "rows",
    [
        ["06:00,06:30,30,,,", ",,,1,XA,20:00", ",,,1,XA,21:00"],
        ["06:00,06:30,30,1,XA,20:00", "06:00,06:30,30,1,XA,21:00"],
    ],
)
def test_a_flat_file_may_mix_headways_and_trips(rows):
    headers = "SubRouteUID,Direction,StartTime,EndTime,MinHeadwayMins,StopSequence,StopUID"
    table = lines(f"{headers},DepartureTime", *(f"X70,0,{row}" for row in rows))
    assert starts(files() | {"flat.csv": table}) == "06:00 06:30 20:00 21:00"


def test_the_only_list_of_stops_serves_any_direction_but_the_opposite():
    def data(direction, stops):
        schedule = route(direction=direction, Frequencys=[period("06:00", "06:00", 0, 0)])
        return files(schedule, network=[stops_of(stops)])

    assert runs(read(data(2, "ABC"))) == ["XA XC 06:00 06:16"]
    assert runs(read(data(1, "ABA"))) == ["XA XA 06:00 06:16"]
    assert "has no stops" in str(refusal(data(1, "ABC")))


def test_several_operators_or_none_are_said_to_be_one_fleet():
    schedule = [route(name, Timetables=[trip(1, A="06:00")]) for name in "78"]
    assert "2 operators were planned as one fleet: 客運1, 客運2" in notes(read(files(*schedule)))
    assert "one fleet" not in notes(read(files(*schedule), agency=["2"]))
    unnamed = [each | {"Operators": []} for each in NETWORK]
    assert "name no operator for 7, 8" in notes(read(files(*schedule, network=unnamed)))


def test_a_guessed_running_time_is_given_by_route_and_marks_each_answer_once():
    assert findings(FIRST_ONLY).tdx.guessed_minutes == {"X70": "16"}
    assert findings(FIRST_ONLY, run_time=(("7", "20"),)).tdx.guessed_minutes == {}
    timetable = read(FIRST_ONLY)
    assert "X70: 16 min" in notes(timetable)
    for answer in "1 bus.", summary.headline(vsp.solve(timetable)):
        assert str(summary.marked(answer, timetable)).count("estimated running times") == 1
