"""Delays, their sources, and the simulation, against cases worked by hand."""

import math
from dataclasses import replace
from statistics import NormalDist

import pytest

from tests.builders import make_timetable, trips_of
from tests.readers.helpers import lines, read
from vsp_core import InputError, Settings, solve

PLAIN = Settings(mu=0)
TRIPS = lines(
    "trip_id,route,origin,destination,departure,arrival",
    "a,1,A,B,08:00,09:00",
    "b,2,B,A,23:30,24:10",
)


def test_knock_on_and_late_share_of_one_link():
    """With no slack beyond the mean, the knock-on is σ/√(2π), and a start is late beyond 3/σ."""
    found = solve(
        make_timetable("A A 08:00 09:00 overrun=2 spread=4", "A A 09:02 10:00"), PLAIN
    ).to_dict()
    assert found["knock_on_minutes"] == pytest.approx(4 / math.sqrt(2 * math.pi))
    assert found["late_share"] == pytest.approx((1 - NormalDist().cdf(0.75)) / 2, abs=0.003)


def test_lateness_is_carried_along_the_duty_and_no_trip_leaves_early():
    timetable = make_timetable(
        "A A 06:00 07:00 overrun=-20 spread=0",
        "A A 07:00 08:00 overrun=10 spread=0",
        "A A 08:02 09:00 overrun=0 spread=0",
        "A A 09:04 10:00 overrun=0 spread=0",
        "A A 10:01 11:00 overrun=0 spread=0",
    )
    # They start 0, 0, 8, 4 and 3 minutes late.
    result = solve(timetable, PLAIN)
    assert (result.punctuality.risk.tolist(), result.punctuality.knock_on_minutes) == (
        [0, 0, 1, 1, 0],
        8,
    )


def test_each_of_todays_duties_starts_on_time_and_an_overlap_is_no_slack():
    timetable = make_timetable(
        "A A 08:00 09:00 duty=X overrun=2 spread=0",
        "A A 08:50 10:00 duty=X overrun=30 spread=0",
        "A A 10:00 11:00 duty=Y overrun=0 spread=0",
    )
    current = solve(timetable, PLAIN).to_dict()["current"]
    assert (current["buses"], current["late_share"]) == (1, 0)


def test_the_price_of_delay_gives_the_longer_rest_to_the_less_reliable_trip():
    trips = (
        "A A 08:00 09:00 spread=1",
        "A A 08:01 09:00 spread=10",
        "A A 09:02 10:00",
        "A A 09:20 10:00",
    )
    assert trips_of(solve(make_timetable(*trips), replace(PLAIN, delta=1))) == [
        ["T1", "T3"],
        ["T2", "T4"],
    ]


def test_spreads_follow_todays_rests_or_else_are_a_guess():
    timetable = make_timetable("A B 08:00 08:30 duty=X", "B A 08:44 11:14 duty=X")
    # A rest of 14 with a prior of 8 at half weight is 12. The long trip takes 10% of its length.
    assert (timetable.delays.spread.tolist(), timetable.delays.source) == ([8, 15], ["rests"] * 2)
    guessed = make_timetable("A B 08:00 09:00", "B A 09:00 10:00 spread=2").delays
    assert (guessed.spread.tolist(), guessed.source) == ([9, 2], ["guess", "given"])


@pytest.mark.parametrize(
    "observed",
    [
        lines(
            "trip_id,actual_departure,actual_arrival",
            "a,08:01,09:04",
            "a,08:00,09:07",
            "gone,1:00,2:00",
            "a,,",
        ),
        lines(
            "service_date,trip_id_performed,trip_id_scheduled,route_id,actual_trip_start,actual_trip_end",
            "2027-03-01,p1,a,1,2027-03-01T08:01:00,2027-03-01T09:04:00",
            "2027-03-09,p2,a,1,2027-03-09T08:00:00,2027-03-09T09:07:00",
            "2027-03-09,p3,gone,1,2027-03-09T01:00:00,2027-03-09T02:00:00",
        ),
    ],
)
def test_observed_times_of_several_days_give_their_line_its_delay(observed):
    timetable = read({"trips.csv": TRIPS, "times.csv": observed})
    assert (timetable.delays.mean.tolist(), timetable.delays.spread.tolist()) == ([5, 0], [2, 6])
    assert timetable.delays.source == ["observed", "guess"]
    assert any("gone" in str(warning) for warning in timetable.warnings)


def test_observed_times_may_be_columns_of_trips_and_pass_midnight():
    header = "route,origin,destination,departure,arrival,actual_departure,actual_arrival"
    timetable = read(lines(header, "1,A,B,23:30,24:10,23:32,00:16", "2,B,A,06:00,07:00,,"))
    assert timetable.delays.mean.tolist() == [4, 0]


def test_an_observed_arrival_before_its_departure_is_named():
    observed = lines("trip_id,actual_departure,actual_arrival", "a,08:00,07:50")
    with pytest.raises(InputError, match=r"observed.csv, row 2: Trip a can't have left at 08:00"):
        read({"trips.csv": TRIPS, "observed.csv": observed})
