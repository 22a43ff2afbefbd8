"""Parking, money, the money goal, and the changes that lead to its plan."""

from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given, settings

from benchmarks.synthetic import city
from sample_data.dispatcher import dispatch
from tests.builders import make_timetable, trips_of
from tests.strategies import seeds
from tests.studies import study_with
from vsp_core import Settings, load_sample, solve
from vsp_core.analysis.frontier import frontier
from vsp_core.analysis.moves import freeing_moves
from vsp_core.analysis.selection import ActionSelection
from vsp_core.model.money import papers_weights
from vsp_core.model.schedule import Activity, movements
from vsp_core.model.steps import AddTrip, MoveTrips, RemoveTrips, revised
from vsp_core.model.units import clock
from vsp_core.reporting import actions, summary
from vsp_core.runtime.budget import Budget
from vsp_core.study import exports

MONEY = Settings(goal="money", time_limit=600)
SPLIT_DAY = make_timetable(
    "B B 07:00 08:00 duty=X", "B B 16:00 17:00 duty=Y", depots="A", deadheads={"A B": 10}
)
# Today's two buses could be one, but only by cutting the rest after T1 from 70 minutes to 2.
TIGHT = make_timetable(
    "A A 08:00 09:00 duty=X spread=10",
    "A A 09:02 10:00 duty=Y spread=0",
    "A A 10:10 11:00 duty=X",
    depots="A",
)


def run(function, timetable, chosen=MONEY, **keywords):
    return function(timetable, chosen, Budget.start(chosen), **keywords)


def test_a_bus_parks_at_its_depot_when_that_is_cheaper():
    result = solve(SPLIT_DAY, Settings(park=45, omega=2, mu=0))
    found, (duty,) = result.to_dict(), result.schedule
    assert (found["idle_minutes"], found["deadhead_minutes"], found["deadheads"]) == (45, 40, 4)
    assert found["duties"][0]["parked"] == [{"after": "T1", "depot": "A"}]
    assert [(move.activity, clock(move.start)) for move in movements(SPLIT_DAY, duty)][2:6] == [
        (Activity.PULL_IN, "08:00"),
        (Activity.IDLE, "08:10"),
        (Activity.PARKED, "08:55"),
        (Activity.PULL_OUT, "15:50"),
    ]
    assert (
        solve(SPLIT_DAY, Settings(park=45, omega=30, mu=0)).to_dict()["duties"][0]["parked"] == []
    )


def test_without_a_depot_only_the_start_of_any_wait_is_idle():
    result = solve(make_timetable("A A 07:00 08:00", "A A 16:00 17:00"), Settings(park=45))
    assert result.figures.idle_minutes == 45


def test_money_is_of_the_rates_with_parking_on_both_sides_whatever_the_goal():
    rates = Settings(bus_year=1000, per_hour=60, per_km=2, days=100, beta=1e9)
    # An hour's stay and four runs of 10 minutes and 5 km.
    annual_cost = 1000 + 100 * (60 + 40 + 2 * 20)
    assert solve(SPLIT_DAY, rates).to_dict()["money"] == {
        "plan": annual_cost,
        "today": annual_cost,
        "saved": 0,
    }


def test_joining_todays_duties_better_is_no_saving():
    """The least deadhead would join X to the trip at A, which is dearer than the short run to B."""
    timetable = make_timetable(
        "A A 07:00 08:00 duty=X",
        "B B 08:10 12:00 duty=Y",
        "A A 09:00 10:00 duty=Z",
        deadheads={"A B": 2},
    )
    assert solve(timetable, Settings(mu=0, omega=0)).saved == 0


def test_the_money_goal_takes_its_weights_from_the_rates_unless_they_are_given():
    timetable, rates = (
        make_timetable("A A 08:00 09:00"),
        {"per_hour": 120, "bus_year": 5000, "days": 100},
    )
    derived = {"alpha": 2, "beta": 50, "lambda": 4, "mu": 0, "omega": 2, "delta": 20, "kappa": 12}
    weights = solve(timetable, replace(MONEY, **rates)).to_dict()["weights"]
    assert weights == derived | {"per_km": 12, "park": 60}
    given_weights = replace(MONEY, alpha=1, mu=10, **rates)
    assert solve(timetable, given_weights).to_dict()["weights"] == weights | {"alpha": 1, "mu": 10}
    assert replace(MONEY, alpha=1) != MONEY
    assert Settings(alpha=1) == Settings()


def test_a_bus_that_could_be_saved_only_with_late_starts_is_not():
    unreliable = replace(TIGHT, trips=tuple(replace(trip, spread=10) for trip in TIGHT.trips))
    found = solve(unreliable, MONEY)
    assert (found.figures.buses, found.saved, found.changes) == (2, 0, ())
    assert str(summary.headline(found)).startswith("Nothing is worth changing")
    assert solve(unreliable, replace(MONEY, max_late=50)).figures.buses == 1


def test_a_saving_that_is_bought_with_late_starts_says_so():
    result = solve(TIGHT, Settings())
    assert "but with more late starts" in str(summary.headline(result))
    assert "not like for like" in exports.report(study_with(result), appendix=False).decode()


def test_a_punctuality_that_cannot_be_reached_is_said_to_be():
    result = solve(TIGHT, replace(MONEY, max_late=1, buses=1))
    assert "No plan was found that is as punctual" in str(result.warnings[-1])


def test_today_keeps_its_own_rests_so_keeping_them_is_never_dearer():
    for seed in range(6):
        result = solve(dispatched_city(seed, depots=1), replace(MONEY, keep_layovers=30))
        assert not result.today.violations
        assert result.saved >= 0


def test_a_timetable_that_runs_on_no_day_costs_its_buses():
    assert solve(SPLIT_DAY, replace(MONEY, days=0)).money.annual_cost == 800_000


def dispatched_city(seed, depots):
    timetable = city(40, 5, depots, seed)
    trips = dispatch(list(timetable.trips), lambda a, b: timetable.deadhead(a, b).seconds, rest=600)
    return replace(timetable, trips=tuple(trips))


@settings(max_examples=12)
@given(seed=seeds)
def test_the_changes_lead_from_today_to_the_plan_by_drivable_steps_that_add_up(seed):
    timetable = dispatched_city(seed, depots=seed % 3)
    result = solve(timetable, replace(MONEY, max_span=Random(seed).choice([None, None, 15])))
    found, trips = result.to_dict(), {trip.id: trip for trip in timetable.trips}

    def links(duties):
        return {a: b for duty in duties for a, b in pairwise([*duty, None])}

    state, buses = links(found["changes_from"]), found["current"]["buses"]
    for change in found["changes"]:
        state |= dict(change["links"])
        buses += change["buses"]
        following = [after for after in state.values() if after]
        assert len(set(following)) == len(following) == len(trips) - buses
        assert all(timetable.slack(trips[a], trips[b]) >= 0 for a, b in state.items() if b)
    assert state == links(duty["trips"] for duty in found["duties"])
    assert sum(change["saved"] for change in found["changes"]) == pytest.approx(
        found["money"]["saved"], abs=0.01
    )
    assert found["late_share"] <= found["current"]["late_share"]
    assert found["money"]["saved"] >= 0 or result.today.violations


def test_the_first_changes_alone_save_what_they_say():
    result = solve(load_sample("single-depot"), MONEY)
    selection = ActionSelection(result, result)
    assert selection.ticked(result.changes, False).is_today
    part = selection.ticked(result.changes[2:], False)
    assert part.saved == pytest.approx(result.changes[0].saved + result.changes[1].saved)
    assert part.figures.buses == result.today.figures.buses + sum(
        c.buses for c in result.changes[:2]
    )


def test_a_link_that_cannot_be_driven_is_mended_by_the_first_change():
    trips = "A B 08:00 09:00 duty=X", "A A 09:10 10:00 duty=X", "A A 07:00 07:30 duty=Y"
    result = solve(make_timetable(*trips, deadheads={"A B": 30}), replace(MONEY, max_late=100))
    assert ("T1", None) in result.changes[0].links


def test_a_swap_is_told_in_a_dispatchers_words():
    trips = (
        "A A 08:00 09:00 duty=X",
        "B B 08:00 09:05 duty=Y",
        "B B 10:00 11:00 duty=X",
        "A A 10:00 11:00 duty=Y",
    )
    result = solve(make_timetable(*trips, deadheads={"A B": 30}), MONEY)
    assert trips_of(result) == [["T1", "T4"], ["T2", "T3"]]
    (action,) = actions.listed(ActionSelection(result, result), 5)
    assert str(action.sentence) == (
        "Cut 30 km of empty running in the morning peak at A (around 09:00, 2 duties)"
    )
    assert (action.saved, result.kept_links) == (250 * 12 * 30, 0)


def test_a_move_frees_a_bus_and_today_stays_the_baseline():
    timetable = make_timetable(
        "A A 08:00 09:00 duty=X spread=0", "A A 09:08 10:00 duty=Y route=2", depots="A"
    )
    timetable = replace(
        timetable, trips=(replace(timetable.trips[0], layover=600), timetable.trips[1])
    )
    overlapping = replace(
        timetable, trips=(*timetable.trips, replace(timetable.trips[1], id="T3", current_duty="Z"))
    )
    plan = solve(overlapping, MONEY)
    (moved,) = run(freeing_moves, overlapping, plan=plan)
    assert (plan.figures.buses, moved.figures.buses, list(map(abs, moved.shifts.values()))) == (
        3,
        2,
        [2],
    )
    assert moved.today.money == plan.today.money
    assert moved.money.annual_cost == plan.money.annual_cost - 800_000 + 250 * 50


def test_more_buses_buy_punctuality_and_the_point_at_the_plans_fleet_is_the_plan():
    plan, points = solve(TIGHT, MONEY), run(frontier, TIGHT, up_to=3).to_dict()["points"]
    assert [each["buses"] for each in points] == [1, 2, 3]
    # P(overrun > 5) for T2, and P(overrun > 15) for T3.
    assert [each["late_share"] for each in points] == pytest.approx([0.125, 0, 0], abs=0.003)
    assert (points[1]["money"], points[1]["saved"]) == (plan.annual_cost, plan.saved)
    # One bus stands for 12 minutes.
    assert points[0]["money"] == 800_000 + 250 * 12 * 5


def test_the_papers_weights_follow_from_the_rates():
    rates = Settings(bus_year=365 * 1440, per_hour=120, per_km=18)
    derived = papers_weights(make_timetable("A A 08:00 09:00 km=20"), rates)
    assert derived == {"alpha": 1, "beta": 1440, "lambda_": 3, "omega": 6}


def test_a_duty_is_priced_as_it_is_driven_where_parking_would_break_its_range():
    timetable = make_timetable(
        "A B 06:00 07:00 km=20", "B A 17:00 18:00 km=20", depots="A", deadheads={"A B": 30}
    )
    # Ten hours' wait at B, or else an hour's stay at A, and an hour and 30 km empty.
    assert solve(timetable, Settings(max_km=45)).annual_cost == 800_000 + 250 * 10 * 300
    assert solve(timetable, Settings(max_km=70)).annual_cost == 800_000 + 250 * (2 * 300 + 30 * 12)


def test_todays_bus_stays_when_another_buses_trip_is_left_out_and_the_saving_is_accounted_for():
    upload = make_timetable(
        "A A 06:00 07:00 duty=X km=20",
        "A A 07:10 08:10 duty=X km=20",
        "A A 06:30 07:30 duty=Y km=20",
    )
    found = solve(revised(upload, [RemoveTrips(("T3",))]), MONEY).to_dict()
    saved = 800_000 + 250 * (300 + 20 * 12)
    assert (found["buses"], found["money"]["saved"]) == (1, saved)
    assert found["changes"] == [{"links": [], "buses": -1, "saved": saved, "service": True}]
    # One of the two trips that remain can start late, and not one of three.
    whole_day = solve(upload, MONEY).to_dict()["current"]["late_share"]
    assert found["late_share"] == found["current"]["late_share"] == pytest.approx(1.5 * whole_day)


@settings(max_examples=8)
@given(seed=seeds)
def test_the_changes_of_a_changed_service_add_up_too(seed):
    upload, random = dispatched_city(seed, depots=seed % 3), Random(seed)
    gone, moved, model = random.sample(upload.trips, 3)
    added = AddTrip(model.route, model.origin, model.destination, model.departure + 600)
    steps = random.sample([RemoveTrips((gone.id,)), MoveTrips((moved.id,), 25), added], 2)
    result = solve(revised(upload, steps), MONEY)
    assert [change.is_of_service for change in result.changes].count(True) == 1
    assert sum(change.saved for change in result.changes) == pytest.approx(result.saved)
    fleet = result.today.figures.buses + sum(change.buses for change in result.changes)
    assert fleet == result.figures.buses
