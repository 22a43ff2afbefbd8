"""The solver beyond the sizes that brute force can reach."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linear_sum_assignment

from benchmarks.mdvsp import as_problem
from benchmarks.synthetic import city
from tests.builders import make_timetable, solve_without_enumeration
from tests.strategies import seeds
from vsp_core import Settings, load_sample, solve, solver
from vsp_core.analysis.plan import plan
from vsp_core.runtime import worker
from vsp_core.runtime.budget import Budget
from vsp_core.solver.exact import program
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.params import FlowParams, SolverParams
from vsp_core.solver.stage_one import minimise

QUICK = Settings(effort="quick", time_limit=600)


def test_the_network_agrees_with_assignment_over_all_pairs():
    timetable = city(400, 12, depots=1)
    trips, beta = timetable.trips, 5000

    def minutes(origin, destination):
        return timetable.deadhead(origin, destination).seconds / 60

    def cost(a, b):
        by_depot = beta + 20 * (minutes(a.destination, "P0") + minutes("P0", b.origin))
        empty = minutes(a.destination, b.origin)
        idle = (b.departure - a.arrival) / 60 - empty
        return (
            by_depot if idle < 3 else min(by_depot, idle + 20 * empty + 10 * (a.route != b.route))
        )

    costs = np.array([[cost(a, b) for b in trips] for a in trips])
    result = solve(timetable, Settings(mu=0, beta=beta, layover=3))
    assert result.status == "optimal"
    assert result.figures.total_cost == pytest.approx(costs[linear_sum_assignment(costs)].sum())


@settings(max_examples=6)
@given(seed=seeds)
def test_25_trips_are_proven_optimal_with_all_five_terms(seed):
    result = solve(city(25, 4, depots=2, seed=seed), QUICK)
    assert result.status == "optimal"


def test_a_duty_that_must_fall_short_raises_the_bound():
    timetable = make_timetable("A A 08:00 09:00 km=10", "A A 08:00 20:00 km=90", depots="A")
    result = solve_without_enumeration(timetable, Settings(beta=10_000))
    assert (result.status, result.lower_bound) == ("optimal", 20_800)


def test_the_result_is_the_same_with_one_process_or_two(monkeypatch):
    sample = load_sample("single-depot")
    with_two = solve(sample, QUICK)
    monkeypatch.setattr(worker, "Child", lambda: None)
    assert solve(sample, QUICK).to_dict() == with_two.to_dict()


def test_results_improve_as_they_are_shown():
    shown = []
    final = plan(load_sample("single-depot"), QUICK, Budget.start(QUICK), shown.append)
    costs = [each.figures.total_cost for each in (*shown, final)]
    assert shown[0].figures.buses == final.figures.buses
    assert costs == sorted(costs, reverse=True)
    assert final.figures.km_deviation < shown[0].figures.km_deviation / 4


def test_no_time_at_all_still_gives_a_checked_schedule_that_says_so():
    result = solve(load_sample("three-depots"), Settings(time_limit=0.001))
    assert result.status == "feasible"
    assert any("time limit" in str(warning) for warning in result.warnings)


def test_a_timetable_solved_in_parts_still_gets_the_fewest_buses_and_honest_bounds():
    timetable, chosen = city(1200, 30, depots=1), replace(QUICK, mu=0)
    whole = solve(timetable, chosen)
    params = SolverParams(flow=FlowParams(most_arcs=0, nearest_places=2))
    in_parts = solver.solve(timetable, chosen, Budget.start(chosen), params=params)
    assert in_parts.min_buses == whole.figures.buses == in_parts.figures.buses
    assert in_parts.lower_bound <= whole.figures.total_cost
    assert "in parts" in str(in_parts.warnings[-1])


def test_a_library_that_overruns_its_limit_is_given_up():
    released = threading.Event()
    assert program._in_time(0, released.wait) is None
    released.set()
    assert program._in_time(60, abs, -1) == 1


def test_a_benchmark_instance_keeps_its_depots_capacity():
    no = np.inf
    costs = [
        [no, no, 10, 10, 10],
        [no, no, 50, 60, 70],
        [10, 50, no, no, 1],
        [10, 50, no, no, 5],
        [10, 50, no, no, no],
    ]
    problem = as_problem(np.array([1.0, 1.0]), np.array(costs))
    # Trips 0 and 1 clash. The far depot runs 0 and 2 for 101, and the near one runs 1 for 20.
    assert minimise(FlowRelaxation(problem), Budget.start(QUICK)).cost == 121
