"""What the headline must add: buses that get home too late, and a reading that is in doubt."""

import itertools
from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from tests.builders import make_timetable
from tests.studies import study_with
from vsp_core import Settings, read_timetable, solve
from vsp_core.model.repeating import buses_to_repeat
from vsp_core.model.schedule import Duty
from vsp_core.reporting import summary
from vsp_core.study import exports


def said(result):
    return str(summary.headline(result)), " ".join(map(str, summary.verdict(result)))


def test_a_duty_of_over_a_day_takes_two_buses_to_repeat_and_the_headline_says_so():
    trips = "A B 05:00 12:00", "B A 21:00 28:50"
    assert solve(make_timetable(*trips)).to_dict()["buses_to_repeat"] == 1
    # Ten minutes from the depot, the bus is home at 29:00, and tomorrow's left at 28:50.
    result = solve(make_timetable(*trips, depots="D", deadheads={"D A": 10}))
    assert (result.figures.buses, result.to_dict()["buses_to_repeat"]) == (1, 2)
    assert "Day after day it takes 2 buses" in said(result)[0]


@given(
    st.lists(
        st.tuples(st.integers(0, 23), st.integers(1, 50), st.booleans()), min_size=1, max_size=5
    )
)
def test_buses_to_repeat_are_those_of_a_dispatcher_who_takes_a_new_bus_only_if_none_is_home(drawn):
    timetable = make_timetable(*(f"A A {start}:00 {start + hours}:00" for start, hours, _ in drawn))
    duties = tuple(
        Duty(trip.id, (trip,), vehicle_type=str(kind))
        for trip, (_, _, kind) in zip(timetable.trips, drawn, strict=True)
    )
    buses = []
    for day, (start, hours, kind) in itertools.product(range(12), sorted(drawn)):
        free = [bus for bus in buses if bus[0] == kind and bus[1] <= 24 * day + start]
        if free:
            buses.remove(free[0])
        buses.append((kind, max(24 * day + start + hours, 24 * (day + 1))))
    assert buses_to_repeat(timetable, duties) == len(buses)


def test_rows_that_were_left_out_are_in_the_headline_and_nothing_is_called_proven(tmp_path):
    (trips := tmp_path / "trips.csv").write_text(
        "From,To,Dep,Arr\nA,B,08:00,09:00\nA,B,08:10,soon\n"
    )
    timetable = read_timetable(trips, skip_bad_rows=True)
    result = solve(timetable)
    study_with(result).save(book := tmp_path / "saved.xlsx")
    for each in result, solve(read_timetable(book)):
        headline, verdict = said(each)
        assert "check how the timetable was read" in headline
        assert verdict.startswith("trips.csv: row 3 was left out")
        assert "Proven" not in verdict
    assert b"Proven:" not in exports.report(study_with(result))


def test_a_trip_of_no_length_between_two_places_is_doubted(tmp_path):
    (trips := tmp_path / "trips.csv").write_text(
        "From,To,Dep,Arr\nA,B,08:00,09:00\nB,A,09:10,09:10\nA,B,10:00,11:00\n"
    )
    assert "takes no time between two places" in " ".join(
        solve(read_timetable(trips)).to_dict()["doubts"]
    )


def test_the_fleet_is_shown_with_estimated_running_times_a_tenth_off():
    # At 54, 60 and 66 minutes, the first trip's bus catches 08:55, 09:00 and neither.
    timetable = make_timetable(
        "A A 08:00 09:00", "A A 08:55 12:00", "B B 08:00 09:00", "B B 09:00 12:00"
    )
    estimated = tuple(replace(trip, arrival_estimated=True) for trip in timetable.trips)
    result = solve(replace(timetable, trips=estimated), Settings(mu=0))
    assert (result.figures.buses, result.to_dict()["buses_if_run_times_off"]) == (3, [2, 4])
    assert "estimated running times" in said(result)[0]
    assert solve(timetable).buses_if_run_times_off is None
