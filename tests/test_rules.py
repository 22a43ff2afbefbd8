"""What the operating rules say when they can't be met, and the floors that they prove."""

from dataclasses import replace

import pytest

from tests.builders import make_timetable, solve_without_enumeration
from vsp_core import InputError, NoScheduleError, Settings, load_sample, solve
from vsp_core.model.checker import violations
from vsp_core.model.schedule import Activity, Duty, movements
from vsp_core.model.timetable import VehicleType
from vsp_core.model.units import clock

LUNCH = ["30@11:00-14:00"]
TWO_AT_ONCE = "A A 08:00 09:00 types=big", "A A 08:00 09:00 types=big"


@pytest.mark.parametrize(
    ("timetable", "settings", "reason"),
    [
        (
            make_timetable("A A 08:00 12:00 km=310"),
            {"max_km": 250},
            "T1 alone is 310 km.*over the 250 km range",
        ),
        (
            make_timetable("B B 08:00 12:00", depots="A", deadheads={"A B": 30}),
            {"max_span": 4.5},
            "T1 alone takes 5 hours",
        ),
        (make_timetable("A A 10:00 15:00"), {"breaks": LUNCH}, "T1 runs from 10:00 to 15:00"),
        (
            make_timetable(*TWO_AT_ONCE, depots="A", capacity={"A": 1}),
            {},
            r"At least 2 buses.*depots \(A\) hold only 1.*by 1",
        ),
        (
            make_timetable(*TWO_AT_ONCE, types=[VehicleType("big", 1), VehicleType("small")]),
            {},
            "type big has only 1",
        ),
        (make_timetable(*TWO_AT_ONCE), {"buses": 1}, "at least 2 buses"),
        (
            make_timetable("A A 08:00 12:00", "A A 12:10 15:00", depots="A", capacity={"A": 1}),
            {"breaks": LUNCH},
            "lifted: Meal breaks, Depot capacity",
        ),
    ],
)
def test_a_rule_that_cannot_be_met_is_named_with_the_least_change(timetable, settings, reason):
    with pytest.raises(NoScheduleError, match=reason) as raised:
        solve(timetable, Settings(**settings))
    assert raised.value.status == "infeasible"


def test_a_range_needs_every_distance():
    timetable = make_timetable("A A 08:00 09:00")
    timetable = replace(timetable, trips=(replace(timetable.trips[0], km=None),))
    with pytest.raises(InputError, match="distance of trip T1"):
        solve(timetable, Settings(max_km=100))


@pytest.mark.parametrize(("rule", "fewest"), [({"max_span": 4}, 3), ({"max_km": 30}, 4)])
def test_span_and_range_raise_the_floor_without_the_exact_finish(rule, fewest):
    hourly = make_timetable(
        *(f"A A {hour}:00 {hour + 1}:00 km=10" for hour in range(8, 20)), depots="A"
    )
    result = solve_without_enumeration(hourly, Settings(mu=0, **rule))
    assert (result.min_buses, result.figures.buses) == (fewest, fewest)


def test_the_break_is_taken_before_the_deadhead_if_only_that_fits():
    timetable = make_timetable("A A 10:00 13:20", "B B 14:30 15:00", deadheads={"A B": 30})
    result = solve(timetable, Settings(breaks=LUNCH))
    (duty,) = result.schedule
    moves = [
        (move.activity, clock(move.start)) for move in movements(timetable, duty, result.settings)
    ]
    assert moves[1:3] == [(Activity.BREAK, "13:20"), (Activity.DEADHEAD, "13:50")]


def test_types_stay_apart_unless_they_are_ignored():
    kinds = [VehicleType("bus"), VehicleType("trolleybus")]
    timetable = make_timetable(
        "A A 08:00 09:00 types=bus", "A A 09:00 10:00 types=trolleybus", types=kinds
    )
    assert [duty["vehicle_type"] for duty in solve(timetable).to_dict()["duties"]] == [
        "bus",
        "trolleybus",
    ]
    assert solve(timetable, Settings(ignore_vehicle_types=True)).figures.buses == 1


def test_buses_may_swap_depots():
    timetable = make_timetable(
        "A B 08:00 09:00", "B A 08:00 09:00", depots="A B", deadheads={"A B": 30}
    )
    duties = solve(timetable, Settings(any_depot=True)).to_dict()["duties"]
    assert [(duty["depot"], duty["end_depot"]) for duty in duties] == [("A", "B"), ("B", "A")]


@pytest.mark.parametrize("minutes", [30, 45, 60])
def test_a_break_that_a_tie_of_the_optimum_keeps_costs_nothing(minutes):
    sample, settings = load_sample("three-depots"), Settings(mu=0, time_limit=600)
    with_break = solve(sample, replace(settings, breaks=[f"{minutes}@11:00-14:00"]))
    assert with_break.status == "optimal"
    assert with_break.figures.total_cost == solve(sample, settings).figures.total_cost


def test_all_rules_together_on_a_sample_stay_near_the_floor():
    settings = Settings(
        breaks=LUNCH, max_span=14, max_km=250, max_deadhead=40, effort="quick", time_limit=600
    )
    result = solve(load_sample("three-depots"), settings)
    assert violations(result.timetable, settings, result.schedule) == []
    assert 37 <= result.min_buses <= result.figures.buses <= result.min_buses + 2


@pytest.mark.parametrize(
    ("settings", "rule"),
    [
        ({"layover": 11}, "layover"),
        ({"link_deadheads": False}, "link_deadheads"),
        ({"pull_deadheads": False}, "pull_deadheads"),
        ({"max_deadhead": 29}, "max_deadhead"),
        ({"breaks": LUNCH}, "breaks"),
        ({"max_span": 5.4}, "max_span"),
        ({"max_km": 49}, "max_km"),
        ({"buses": 2}, "buses"),
    ],
)
def test_the_checker_catches_each_rule_on_its_own(settings, rule):
    timetable = make_timetable(
        "A A 10:00 12:00", "B B 12:40 15:00", depots="A", deadheads={"A B": 30}
    )
    schedule = (Duty("1", timetable.trips, "A", "A"),)
    assert (
        violations(
            timetable, Settings(layover=10, max_deadhead=30, max_span=5.5, max_km=50), schedule
        )
        == []
    )
    assert [each.rule for each in violations(timetable, Settings(**settings), schedule)] == [rule]


def test_the_checker_catches_faults_of_the_whole_fleet():
    kinds = [VehicleType("big", available=0), VehicleType("small")]
    timetable = make_timetable(
        *TWO_AT_ONCE, depots="A B", deadheads={"A B": 5}, capacity={"A": 0}, types=kinds
    )
    schedule = (Duty("1", timetable.trips[:1], "A", "B", "big"),)
    found = {each.rule for each in violations(timetable, Settings(any_depot=True), schedule)}
    assert found == {"cover", "depot", "capacity", "vehicle_types"}
