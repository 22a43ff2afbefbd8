"""Small cases whose answers were worked out on paper."""

import pytest

from tests.builders import make_timetable, trips_of
from vsp_core import InputError, NoScheduleError, Settings, solve
from vsp_core.model.weights import BetaFloor

APART = {"A B": 30}


def test_bus_returns_to_the_depot_it_left():
    timetable = make_timetable("A B 08:00 09:00", depots="A B", deadheads=APART)
    figures = solve(timetable).figures
    assert (figures.buses, figures.deadhead_minutes) == (1, 30)
    with pytest.raises(NoScheduleError, match="can't end its day at the depot that it left"):
        solve(timetable, Settings(pull_deadheads=False))


def test_beta_above_the_floor_does_not_always_give_the_fewest_buses():
    timetable = make_timetable("A A 00:00 00:20 route=1", "A A 23:40 24:00 route=2", depots="A")
    found = solve(timetable, Settings(alpha=1, beta=1441, lambda_=1000, mu=0, omega=0)).to_dict()
    assert (found["beta_floor"], found["buses"], found["min_buses"]) == (1440, 2, 1)


def test_balanced_places_are_not_enough_without_deadheads():
    timetable = make_timetable("A B 08:00 09:00", "B A 08:00 09:00", depots="A B", deadheads=APART)
    figures = solve(timetable).figures
    assert (figures.buses, figures.deadhead_minutes) == (2, 60)
    with pytest.raises(NoScheduleError) as raised:
        solve(timetable, Settings(pull_deadheads=False, link_deadheads=False))
    assert raised.value.status == "infeasible"


def test_trips_without_length_still_need_a_bus():
    assert (
        solve(make_timetable("A A 08:00 08:00", "A A 08:00 08:00", depots="A")).figures.buses == 1
    )


@pytest.mark.parametrize(
    ("floor", "beta"),
    [(128_700, 130_000), (176_660, 180_000), (130_000, 140_000), (99, 100), (0, 1)],
)
def test_auto_beta_is_the_next_number_of_two_digits(floor, beta):
    assert BetaFloor(floor, 0, 0, 0).auto_beta == beta


def test_each_term_is_counted_and_priced():
    timetable = make_timetable(
        "A B 08:00 09:00 route=1 km=30",
        "A A 10:00 11:00 route=2 km=20",
        "A A 08:00 10:30 route=2 km=10",
        depots="A",
        deadheads=APART,
    )
    result = solve(timetable, Settings(alpha=2, beta=10_000, lambda_=7, mu=0.5, omega=3))
    assert result.figures.costs == {
        "bus": 20_000,
        "idle": 60,
        "deadhead": 90,
        "route_change": 7,
        "balance": 20,
    }
    assert (result.status, result.gap) == ("optimal", 0)


def test_without_depots_pull_runs_are_free_and_the_result_says_so():
    found = solve(make_timetable("A B 08:00 09:00"), Settings(pull_deadheads=False)).to_dict()
    assert (found["duties"][0]["depot"], found["deadhead_minutes"]) == (None, 0)
    assert "No place is a depot" in found["warnings"][0]


def test_model_b_adds_a_bus_to_even_out_the_mileage():
    timetable = make_timetable(
        "A A 08:00 12:00 km=50", "A A 08:00 09:00 km=50", "A A 09:00 10:00 km=50", depots="A"
    )
    assert solve(timetable, Settings(beta=400)).figures.buses == 3
    assert solve(timetable, Settings(beta=600)).figures.buses == 2


def test_an_unbalanced_place_is_named():
    timetable = make_timetable("A B 08:00 09:00", "A B 10:00 11:00", depots="A B", deadheads=APART)
    with pytest.raises(NoScheduleError, match=r"A \(departures: 2, arrivals: 0\)"):
        solve(timetable, Settings(pull_deadheads=False, link_deadheads=False))


def test_a_trip_that_no_depot_can_reach_is_named():
    with pytest.raises(NoScheduleError, match=r"start of trip T2 .*--fill-deadheads"):
        solve(make_timetable("A A 08:00 09:00", "B B 10:00 11:00", depots="A"))


def test_todays_blocks_are_joined_into_buses_whatever_the_settings():
    timetable = make_timetable("A A 08:00 09:00 duty=X", "A A 09:00 10:00 duty=Y", depots="A")
    found = solve(timetable, Settings(layover=5)).to_dict()
    assert (found["current"]["duties"], found["current"]["buses"], found["buses"]) == (2, 1, 2)
    assert found["current"]["broken_rules"] == {"layover": 1}


def test_todays_links_that_cannot_be_driven_are_listed():
    timetable = make_timetable("A B 08:00 09:00 duty=X", "A A 09:10 10:00 duty=X", deadheads=APART)
    found = solve(timetable).to_dict()
    assert (found["current"]["undrivable_links"], found["buses"]) == (1, 2)
    assert any("20 min late" in warning for warning in found["warnings"])


def test_no_comparison_is_made_if_some_trips_have_no_duty():
    found = solve(make_timetable("A A 08:00 09:00 duty=X", "A A 09:00 10:00")).to_dict()
    assert found["current"] is None
    assert any("T2 has no current duty" in warning for warning in found["warnings"])


def test_kept_layovers_follow_todays_rests_and_a_last_trip_gets_it_all():
    timetable = make_timetable(
        "A A 08:00 09:00 duty=X",
        "A A 09:03 10:00 duty=X",
        "A A 07:00 08:55 duty=Y",
        "A A 10:30 11:00 duty=Y",
    )
    result = solve(timetable, Settings(keep_layovers=10))
    assert [trip.layover for trip in result.timetable.trips] == [180, 600, 600, 600]
    assert ["T1", "T2"] in [duty[:2] for duty in trips_of(result)]


def test_layovers_cannot_be_kept_without_todays_duties():
    with pytest.raises(InputError, match="current duty"):
        solve(make_timetable("A A 08:00 09:00"), Settings(keep_layovers=10))


@pytest.mark.parametrize(
    "bad",
    [
        {"mu": -1},
        {"alpha": "nan"},
        {"effort": "hard"},
        {"breaks": ["30@14:00-11:00"]},
        {"buses": 1.5},
    ],
)
def test_a_bad_setting_is_refused_with_its_flag(bad):
    with pytest.raises(InputError, match=r'"[^][]+" is not allowed \(--\w+\)'):
        Settings(**bad)
