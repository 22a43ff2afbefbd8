from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest
from hypothesis import given, settings

from tests.brute_force import costs_by_fleet
from tests.builders import make_timetable
from tests.strategies import random_settings, random_timetable, seeds, with_random_today
from vsp_core import NoScheduleError, Settings, load_sample
from vsp_core.analysis.bottleneck import Bottleneck, bottleneck
from vsp_core.analysis.frontier import frontier
from vsp_core.analysis.plan import plan
from vsp_core.analysis.preview import preview
from vsp_core.analysis.retime import retime
from vsp_core.analysis.variants import policies, rule_costs
from vsp_core.model.timetable import VehicleType
from vsp_core.reporting import answers
from vsp_core.runtime.budget import Budget
from vsp_core.solver import maximum_antichain


def run(function, timetable, chosen=None, **keywords):
    chosen = chosen or Settings()
    return function(timetable, chosen, Budget.start(chosen), **keywords)


@pytest.mark.parametrize("rules", [(), ("capacity", "max_span"), ("park", "delta", "kappa")])
@settings(max_examples=40)
@given(seed=seeds)
def test_the_frontier_agrees_with_brute_force(seed, rules):
    random = Random(seed)
    timetable = random_timetable(random, capacity="capacity" in rules)
    timetable = with_random_today(random, timetable) if "delta" in rules else timetable
    chosen, up_to = random_settings(random, rules), random.choice([None, None, 3, 9])
    costs = costs_by_fleet(timetable, replace(chosen, mu=0), beta=0)
    if not costs:
        with pytest.raises(NoScheduleError):
            run(frontier, timetable, chosen)
        return
    found, fewest = run(frontier, timetable, chosen, up_to=up_to), min(costs)
    last = max(fewest, up_to or min(costs, key=lambda buses: (round(costs[buses], 6), buses)))
    expected = {buses: cost for buses, cost in costs.items() if buses <= last}
    assert {point.buses: point.cost for point in found.points} == pytest.approx(expected, abs=1e-4)
    assert all(point.is_proven for point in found.points)
    slopes = [
        (costs[fewest] - cost) / (buses - fewest) for buses, cost in costs.items() if buses > fewest
    ]
    assert found.critical_beta == pytest.approx(max([0, *slopes]), abs=1e-4)


def test_the_fleet_falls_as_beta_rises():
    found = run(frontier, make_timetable("A A 08:00 09:00", "A A 09:10 10:00", "A A 12:00 13:00"))
    assert (found.marginal_savings, found.critical_beta) == ({2: 120, 3: 10}, 120)


def test_the_critical_beta_counts_the_cost_factor():
    timetable = make_timetable(
        "A A 08:00 09:00", "A A 11:00 12:00", types=[VehicleType("a", cost_factor=0.5)]
    )
    found = run(frontier, timetable)
    assert found.critical_beta == 240
    assert [run(plan, timetable, Settings(mu=0, beta=b)).figures.buses for b in (239, 241)] == [
        2,
        1,
    ]


@given(seed=seeds)
def test_the_critical_beta_of_a_mixed_fleet_agrees_with_brute_force(seed):
    random = Random(seed)
    timetable, chosen = random_timetable(random, 4, types=True), random_settings(random, mu=0)

    def fewest_are_cheapest(beta):
        costs = costs_by_fleet(timetable, chosen, beta)
        return costs[min(costs)] <= min(costs.values()) + 1e-6

    if costs_by_fleet(timetable, chosen, 0):
        critical = run(frontier, timetable, chosen).critical_beta
        assert critical is None or fewest_are_cheapest(critical)
        below = [0, 1, 30, 1000, 1e6] if critical is None else [0, critical / 2, critical - 0.01]
        assert critical == 0 or not any(map(fewest_are_cheapest, below))


def test_a_frontier_that_is_cut_short_claims_nothing_about_beta():
    found = run(frontier, load_sample("single-depot"), Settings(time_limit=0.001))
    assert not found.is_beta_proven
    assert "one may exist" in str(answers.of_beta(found))


def test_a_frontier_is_shown_from_its_bounds_before_any_proof():
    shown = []
    final = run(frontier, load_sample("three-depots"), show=shown.append, up_to=34)
    assert list(shown[0].bounds) == [point.buses for point in final.points]
    assert all(0.95 * p.cost < shown[0].bounds[p.buses] <= p.cost for p in final.points)
    assert all(point.is_proven for point in final.points)


def test_the_bottleneck_claims_only_the_proven_floor():
    trips = make_timetable("A A 08:00 09:00", "A A 08:00 09:00").trips
    said = str(answers.of_bottleneck(Bottleneck(trips, 0, buses=43, min_buses=41, rules=())))
    assert "at least 41 buses" in said
    assert "43 buses, but fewer may do" in said


def test_a_point_that_is_not_proven_is_marked():
    chosen = Settings(max_km=70, effort="quick")
    sample = load_sample("single-depot")
    found = run(frontier, replace(sample, trips=sample.trips[:200:2]), chosen, up_to=1)
    assert found.to_dict()["points"][0]["status"] == "feasible"


@given(seed=seeds)
def test_the_bottleneck_is_the_largest_set_that_no_bus_can_share(seed):
    random = Random(seed)
    timetable = random_timetable(random, trips=8)
    timetable = replace(
        timetable, trips=tuple(replace(t, arrival=t.arrival + 60) for t in timetable.trips)
    )
    trips, leads = timetable.trips, set()
    for a, b in product(trips, trips):
        run_empty = timetable.deadhead(a.destination, b.origin)
        if run_empty and a.arrival + a.layover + run_empty.seconds <= b.departure:
            leads.add((a, b))
    for via, a, b in product(trips, repeat=3):
        if (a, via) in leads and (via, b) in leads:
            leads.add((a, b))

    def is_exclusive(chosen):
        return not any(pair in leads for pair in product(chosen, chosen))

    found = maximum_antichain(timetable, Settings())
    assert is_exclusive(found)
    assert not any(map(is_exclusive, combinations(trips, len(found) + 1)))


def test_the_rule_that_forces_more_buses_than_the_bottleneck_is_named():
    found = run(
        bottleneck, make_timetable("A A 06:00 07:00", "A A 20:00 21:00"), Settings(max_span=8)
    )
    assert (len(found.trips), found.buses, found.rules) == (1, 2, ("max_span",))


@settings(max_examples=25)
@given(seed=seeds)
def test_retiming_agrees_with_trying_every_move(seed):
    random = Random(seed)
    starts = [480 + 20 * random.randrange(3) + random.randint(-2, 2) for _ in range(5)]
    routes = [random.choice("12") for _ in starts]
    times = [(f"{s // 60}:{s % 60:02}", f"{(s + 20) // 60}:{(s + 20) % 60:02}") for s in starts]
    timetable = make_timetable(
        *(f"A A {a} {b} route={r}" for (a, b), r in zip(times, routes, strict=True))
    )

    def outcome(shifts):
        moved = [start + by for start, by in zip(starts, shifts, strict=True)]
        for a, b in product(range(5), repeat=2):
            if routes[a] == routes[b] and starts[a] < starts[b] and moved[a] >= moved[b]:
                return (99,)
        return max(sum(s <= at < s + 20 for s in moved) for at in moved), sum(map(bool, shifts))

    found = run(retime, timetable, Settings(mu=0), max_shift=1)
    shifts = [found.best.shifts.get(trip.id, 0) for trip in timetable.trips]
    best = min(map(outcome, product((-1, 0, 1), repeat=5)))
    assert (found.best.result.figures.buses, len(found.best.shifts)) == outcome(shifts) == best
    assert found.min_buses == best[0]


def test_a_locked_trip_stays_where_it_is():
    timetable = make_timetable("A A 08:00 09:02 route=1", "A A 09:00 10:00 route=2")
    assert run(retime, timetable, max_shift=2, locked=["T1"]).best.shifts == {"T2": 2}
    assert run(retime, timetable, max_shift=2, locked=["T1", "T2"]).steps == ()


def test_policies_price_each_strategy_and_explain_the_infeasible():
    timetable = make_timetable(
        "A B 08:00 09:00", "A A 09:35 11:00", depots="A", deadheads={"A B": 30}
    )
    found = run(policies, timetable)
    assert [each.figures and each.figures.buses for each in found.strategies] == [1, 2, 1, None]
    assert "departures" in str(found.strategies[3].outcome)
    assert [each.figures.buses for each in found.layovers.values()] == [1, 1, 1, 2, 2]


def test_each_rule_is_priced_by_lifting_it_alone():
    timetable = make_timetable("A A 08:00 12:00", "A A 12:10 15:00", depots="A")
    found = run(rule_costs, timetable, Settings(breaks=["30@11:00-14:00"], max_km=500))
    assert found.with_all.figures.buses == 2
    assert {name: each.figures.buses for name, each in found.without.items()} == {
        "breaks": 1,
        "max_km": 2,
    }


def test_the_preview_is_the_fleet_that_is_solved():
    chosen, sample = Settings(mu=0, beta=300), load_sample("single-depot")
    for beta, fleet in run(preview, sample, chosen, betas=[300.5, 1e5, 50.5]).items():
        assert fleet == (run(plan, sample, replace(chosen, beta=beta)).figures.buses, "exactly")


def test_the_preview_is_not_sure_where_two_fleets_tie():
    timetable = make_timetable("A A 08:00 09:00", "A A 11:00 12:00")
    assert run(preview, timetable, Settings(mu=0), betas=[120]) == {120: (1, "about")}
