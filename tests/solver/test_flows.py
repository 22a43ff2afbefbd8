"""Minimum-cost flow: the accelerator against OR-Tools, and life without it."""

import numpy as np
import pytest
from hypothesis import given

from benchmarks.synthetic import city
from tests.strategies import seeds
from vsp_core import Settings, solve
from vsp_core.solver.flow import network_simplex
from vsp_core.solver.flow.min_cost_flow import MinCostFlow
from vsp_core.solver.flow.network_simplex import NetworkSimplex, is_optimal

needs_library = pytest.mark.skipif(network_simplex._library() is None, reason="pylmcf is optional")
# Two units from node 0 to node 2. The way by node 1 costs 2, and takes one. The direct arc costs 5.
TRIANGLE = tuple(map(np.array, ([0, 1, 0], [1, 2, 2], [1, 1, 5], [1, 1, 2], [2, 0, -2])))


def triangle(simplex=None):
    tail, head, cost, capacity, supply = TRIANGLE
    return MinCostFlow(tail, head, 1.0 * cost, capacity, supply, 1, simplex)


@needs_library
@given(seed=seeds)
def test_warm_restarts_agree_with_or_tools(seed):
    random, simplex = np.random.default_rng(seed), NetworkSimplex(from_arcs=0)
    tail = random.integers(8, size=40)
    head = (tail + random.integers(1, 8, 40)) % 8
    for lowest in 0, 0, -3, 0:
        cost, capacity = random.integers(lowest, 20, 40), random.integers(0, 4, 40)
        supply = np.diff(np.r_[0, random.integers(0, 3, 7), 0])
        flow = simplex.solve(tail, head, cost, capacity, supply)
        least = MinCostFlow(tail, head, 1.0 * cost, capacity, supply, 1).least_cost
        assert (np.inf if flow is None else cost @ flow) == least


@needs_library
def test_a_small_flow_goes_to_or_tools_until_it_is_solved_again():
    simplex = NetworkSimplex(from_arcs=100)
    assert simplex.solve(*TRIANGLE) is None
    assert simplex.solve(*TRIANGLE).tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    ("flow", "is_right"),
    [([1, 1, 1], True), ([0, 0, 2], False), ([2, 2, 0], False), ([1, 1, 0], False)],
)
def test_only_the_cheapest_feasible_flow_passes_the_check(flow, is_right):
    assert is_optimal(*TRIANGLE, np.array(flow), np.array([0, 1, 5])) == is_right


@needs_library
def test_a_wrong_answer_of_the_accelerator_is_not_used(monkeypatch):
    monkeypatch.setattr(
        NetworkSimplex, "_run", lambda *_: (np.array([0, 0, 2]), np.array([0, 1, 5]))
    )
    assert triangle(NetworkSimplex(from_arcs=0)).least_cost == 7


def test_potentials_price_the_arcs_in_use_at_no_more_than_they_gain():
    tail, head, cost, *_ = TRIANGLE
    potentials = triangle().potentials()
    reduced_costs = cost - (potentials[head] - potentials[tail])
    assert (reduced_costs[2], reduced_costs[:2].sum()) == (0, -3)


def test_a_large_timetable_gets_the_same_cost_without_the_accelerator(monkeypatch):
    timetable, settings = city(2500, 80, depots=1), Settings(mu=0)
    accelerated = solve(timetable, settings)
    monkeypatch.setattr(network_simplex, "_library", lambda: None)
    plain = solve(timetable, settings)
    assert (plain.status, plain.figures.total_cost) == ("optimal", accelerated.figures.total_cost)
