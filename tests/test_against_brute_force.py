from random import Random

import pytest
from hypothesis import given
from hypothesis.strategies import sampled_from

from tests.brute_force import costs_by_fleet
from tests.builders import solve_without_enumeration
from tests.strategies import (
    RULES,
    random_settings,
    random_timetable,
    seeds,
    with_random_links,
    with_random_route_rules,
    with_random_today,
)
from vsp_core import NoScheduleError, solve
from vsp_core.model.weights import keeps_fleet, weights_for

EVERY_RULE = [*RULES, "capacity", "types", "routes"]


def draw(seed, rules=(), **fixed):
    random = Random(seed)
    timetable = random_timetable(
        random, 5 if "types" in rules else 6, "capacity" in rules, "types" in rules
    )
    settings = random_settings(random, rules, **fixed)
    if {"delta", "kappa"} & set(rules):
        timetable = with_random_today(random, timetable)
    if "routes" in rules:
        timetable = with_random_route_rules(random, timetable)
    if "links" in rules:
        timetable = with_random_links(random, timetable)
    return (
        timetable,
        settings,
        costs_by_fleet(timetable, settings, weights_for(timetable, settings).bus),
    )


def assert_optimal(timetable, settings, costs, solve=solve):
    if not costs or (settings.buses and settings.buses not in costs):
        with pytest.raises(NoScheduleError) as raised:
            solve(timetable, settings)
        assert raised.value.status == "infeasible"
        return
    result = solve(timetable, settings)
    least = costs[settings.buses] if settings.buses else min(costs.values())
    assert result.min_buses == min(costs)
    assert result.lower_bound == pytest.approx(least, rel=1e-12, abs=1e-4)
    # Model a keeps stage 1's fleet even in the rare case that another is cheaper.
    if settings.mu and keeps_fleet(timetable, settings):
        least = costs[result.figures.buses]
    assert result.figures.total_cost == pytest.approx(least, rel=1e-12, abs=1e-4)


def assert_honest(timetable, settings, costs):
    """These methods may miss the optimum or a proof, but find a schedule if a tiny case has one."""
    try:
        result = solve_without_enumeration(timetable, settings)
    except NoScheduleError as error:
        assert not costs, f"there is a schedule, but the answer was {error.status}"
        return
    assert result.min_buses <= min(costs)
    assert result.lower_bound - 1e-4 <= min(costs.values()) <= result.figures.total_cost + 1e-4


@pytest.mark.parametrize("pull", [True, False])
@pytest.mark.parametrize("link", [True, False])
@given(seed=seeds)
def test_each_strategy_finds_the_optimum(seed, pull, link):
    assert_optimal(*draw(seed, mu=0, pull_deadheads=pull, link_deadheads=link))


@given(seed=seeds)
def test_all_five_terms_are_proven_optimal(seed):
    assert_optimal(*draw(seed, mu=10))


@given(seed=seeds)
def test_a_fixed_fleet_gets_its_own_optimum(seed):
    assert_optimal(*draw(seed, ["max_span"] * (seed % 2), buses=2 + seed % 3))


@pytest.mark.parametrize("rule", EVERY_RULE)
@given(seed=seeds)
def test_each_rule_alone_finds_the_optimum(seed, rule):
    assert_optimal(*draw(seed, [rule]))


@given(seed=seeds)
def test_rules_together_find_the_optimum(seed):
    assert_optimal(*draw(seed, Random(seed).sample(EVERY_RULE, 2 + seed % 5)))


@pytest.mark.parametrize("count", [0, 1, 3])
@given(seed=seeds)
def test_the_methods_for_large_timetables_never_overclaim(seed, count):
    assert_honest(*draw(seed, Random(seed).sample(EVERY_RULE, count)))


@pytest.mark.parametrize("count", [0, 2])
@given(seed=seeds)
def test_pairs_with_their_own_costs_requirements_and_bans_get_the_optimum(seed, count):
    assert_optimal(*draw(seed, ["links", *Random(seed).sample(EVERY_RULE, count)]))


@pytest.mark.parametrize("depots", [0, 1, 2, 3])
@given(seed=seeds)
def test_the_network_alone_is_exact_for_special_pairs(seed, depots):
    """Without the enumeration, only the flow and the multi-commodity flow can prove this."""
    random = Random(seed)
    timetable = with_random_links(random, random_timetable(random, 7, hours=4, depots=depots))
    settings = random_settings(random, mu=0)
    costs = costs_by_fleet(timetable, settings, weights_for(timetable, settings).bus)
    assert_optimal(timetable, settings, costs, solve_without_enumeration)


@pytest.mark.parametrize("depots", [0, 1, 2, 3])
@given(seed=seeds)
def test_the_network_alone_is_exact_for_parking_delay_and_todays_links(seed, depots):
    random = Random(seed)
    timetable = with_random_today(random, random_timetable(random, 7, hours=5, depots=depots))
    settings = random_settings(
        random, random.sample(["park", "delta", "kappa"], 2 + seed % 2), mu=0
    )
    costs = costs_by_fleet(timetable, settings, weights_for(timetable, settings).bus)
    assert_optimal(timetable, settings, costs, solve_without_enumeration)


@given(seed=seeds)
def test_parking_delay_and_todays_links_work_with_the_rules_and_mileage(seed):
    assert_optimal(*draw(seed, ["park", "delta", "kappa", *Random(seed).sample(EVERY_RULE, 3)]))


@given(seed=seeds, other=sampled_from(["any_depot", "park", "delta", "types", "links", "max_span"]))
def test_routes_groups_and_depots_work_with_other_rules(seed, other):
    case = draw(seed, ["routes", other])
    assert_optimal(*case)
    assert_honest(*case)
