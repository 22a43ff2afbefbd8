"""Each raw bound against brute force, before anything is rounded or capped by a schedule's cost."""

import math
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given

from tests.brute_force import costs_by_fleet
from tests.builders import make_timetable, solve_without_enumeration
from tests.strategies import random_settings, random_timetable, seeds, with_random_links
from vsp_core import Settings
from vsp_core.model.connections import Connections
from vsp_core.model.weights import weights_for
from vsp_core.runtime.budget import Budget
from vsp_core.solver.exact.multi_commodity_flow import MultiCommodityFlow
from vsp_core.solver.flow.maximum_flow import MaximumFlow
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.params import FlowParams
from vsp_core.solver.rules import ruled_problem


def draw(seed, rules=(), depots=None, **fixed):
    random = Random(seed)
    timetable = random_timetable(random, 7, hours=4, depots=depots)
    timetable = with_random_links(random, timetable) if seed % 3 == 0 else timetable
    settings = random_settings(random, rules, **fixed)
    connections = Connections(timetable, settings, weights_for(timetable, settings))
    return connections, costs_by_fleet(timetable, settings, connections.weights.bus)


@given(seed=seeds)
def test_the_flow_and_the_lp_bound_every_fleet(seed):
    connections, costs = draw(seed, mu=0)
    problem = ruled_problem(connections)
    assert FlowRelaxation(problem).bound <= min(costs.values(), default=math.inf) + 1e-6
    for buses, cost in costs.items():
        flow, model = (
            FlowRelaxation(problem, buses).bound,
            MultiCommodityFlow(problem, buses, buses),
        )
        assert flow <= cost + 1e-6
        assert model.program.solve_lp(60).bound + model.offset <= cost + 1e-6
        assert not problem.is_one_flow or flow == pytest.approx(cost)


@given(seed=seeds)
def test_no_rules_floor_is_above_the_fewest_buses(seed):
    connections, costs = draw(seed, ["max_span", "max_km"], mu=0)
    assert ruled_problem(connections).rules_floor <= min(costs, default=math.inf)


@given(seed=seeds)
def test_the_maximum_flow_finds_the_fewest_buses_from_too_few_empty_runs(seed):
    connections, costs = draw(seed, depots=0, mu=0)
    found = MaximumFlow(connections, FlowParams(nearest_places=1), Budget.start(Settings()))
    assert sorted(trip for chain in found.chains for trip in chain) == list(
        range(connections.trips)
    )
    assert found.floor <= min(costs, default=math.inf)
    if costs and not found.network.has_choices:
        assert found.floor == len(found.chains)
        assert connections.timetable.links or found.floor == min(costs)


def test_a_bound_above_the_cost_is_an_error_and_not_a_proof(monkeypatch):
    true_flow = FlowRelaxation.__init__

    def inflated(self, *arguments):
        true_flow(self, *arguments)
        self.bound *= 1.1

    monkeypatch.setattr(FlowRelaxation, "__init__", inflated)
    timetable = make_timetable("A A 08:00 09:00 km=10", "A A 08:00 20:00 km=90", depots="A")
    with pytest.raises(ArithmeticError, match="above"):
        solve_without_enumeration(timetable, replace(Settings(), beta=10_000))
