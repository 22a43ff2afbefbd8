"""Column generation against brute force, and its parts against plain loops."""

import math
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings

import vsp_core
from benchmarks.synthetic import city
from tests.brute_force import costs_by_fleet
from tests.builders import make_timetable, trips_of
from tests.strategies import (
    random_settings,
    random_timetable,
    seeds,
    with_random_links,
    with_random_today,
)
from vsp_core import NoScheduleError, Settings, solver
from vsp_core.analysis.plan import plan
from vsp_core.bundle import ROOT
from vsp_core.model.connections import Connections
from vsp_core.model.weights import weights_for
from vsp_core.runtime.budget import Budget
from vsp_core.solver.columns import labelling
from vsp_core.solver.columns.compiled import sources_digest
from vsp_core.solver.columns.generation import ColumnGeneration
from vsp_core.solver.columns.graph import LinkNetwork
from vsp_core.solver.columns.pricing import Grid, Pricing, Shortfall
from vsp_core.solver.instance.duty_terms import DutyRule
from vsp_core.solver.instance.segment import Segment
from vsp_core.solver.instance.solution import Solution
from vsp_core.solver.params import ColumnParams, ExactParams, SolverParams
from vsp_core.solver.results import as_solution
from vsp_core.solver.rules import ruled_problem
from vsp_core.solver.search.segment_exchange import SegmentExchange

RULE_SETS = [
    [],
    ["breaks"],
    ["max_span"],
    ["max_km"],
    ["driving_break", "max_driving"],
    ["capacity", "types"],
    ["any_depot", "capacity"],
    ["breaks", "max_span", "max_km", "park", "delta", "kappa", "links"],
]
FINE, COARSE = Grid(1e-4, 1e-6), Grid(150, 3)
ONLY_COLUMNS = SolverParams(
    exact=ExactParams(enumerate_up_to=0),
    columns=ColumnParams(least_effort=0, work=2e7, patience=5),
)


def draw(seed, rules, **fixed):
    random = Random(seed)
    trips = 5 if "types" in rules else 7  # Brute force tries every home for every duty.
    timetable = random_timetable(random, trips, "capacity" in rules, "types" in rules, hours=5)
    timetable = with_random_today(random, timetable)
    timetable = with_random_links(random, timetable) if "links" in rules else timetable
    chosen = random_settings(random, rules, **fixed)
    return Connections(timetable, chosen, weights_for(timetable, chosen))


@pytest.mark.parametrize("rules", RULE_SETS, ids=" ".join)
@settings(max_examples=20)
@given(seed=seeds)
def test_the_raw_bound_is_never_above_the_optimum_on_any_grid_at_any_round(rules, seed):
    connections = draw(seed, rules, beta=200)
    timetable, weights = connections.timetable, connections.weights
    if not (costs := costs_by_fleet(timetable, connections.settings, weights.bus)):
        return
    buses = Random(seed).choice(sorted(costs))
    fixed = replace(connections.settings, buses=buses, mu=0)
    problem = ruled_problem(connections)
    start = as_solution(
        connections, problem, solver.solve(timetable, fixed, Budget.start(fixed)).schedule
    )
    shortfall = Shortfall(connections.km, timetable.total_km / buses, 2 * weights.balance)
    generation = ColumnGeneration(start, np.arange(buses), shortfall, np.zeros(problem.trips), seed)
    for turn in range(41 if generation.network.is_complete else 0):
        generation.round()
        for grid in (FINE, COARSE) if turn % 10 == 0 else ():
            bound = generation.bounds(grid, math.inf)[buses] + buses * problem.home_cost.min()
            assert bound <= costs[buses] + 1e-6


@pytest.mark.parametrize("rules", RULE_SETS, ids=" ".join)
@settings(max_examples=10)
@given(seed=seeds)
def test_the_bound_and_the_floor_hold_over_all_fleets(rules, seed):
    connections = draw(seed, rules, mu=[0, 10][seed % 2])
    timetable, chosen = connections.timetable, connections.settings
    costs = costs_by_fleet(timetable, chosen, connections.weights.bus)
    try:
        result = solver.solve(timetable, chosen, Budget.start(chosen), params=ONLY_COLUMNS)
    except NoScheduleError as error:
        assert not costs or error.status == "unknown"
        return
    assert result.lower_bound <= min(costs.values()) + 1e-3
    assert result.min_buses <= min(costs)


class Fatigue(DutyRule):
    """At most 70 minutes in service between waits of 30: a rule that depends on the order."""

    def __init__(self, connections):
        self.departure, self.arrival = connections.departure / 60, connections.arrival / 60

    def on_trips(self, tasks):
        minutes = np.nan_to_num(self.arrival[tasks] - self.departure[tasks])
        return Segment(minutes, most=np.where(minutes > 0, 70 - minutes, np.inf))

    def on_links(self, before, after):
        return Segment(-1000.0 * (self.departure[after] - self.arrival[before] >= 30), 0.0)

    def by_hand(self, chain):
        level = worst = 0
        for before, trip in pairwise([None, *chain]):
            level *= before is not None and self.departure[trip] - self.arrival[before] < 30
            level += self.arrival[trip] - self.departure[trip]
            worst = max(worst, level - 70)
        return worst


def in_a_row(seed, count):
    random, trips, time = Random(seed), [], 360
    for _ in range(count):
        start, time = (start := time + random.choice([0, 10, 35])), start + random.choice([20, 45])
        trips.append(
            f"A A {start // 60}:{start % 60:02} {time // 60}:{time % 60:02} km={random.randint(1, 30)}"
        )
    timetable = make_timetable(*trips)
    connections = Connections(timetable, Settings(), weights_for(timetable, Settings(beta=0)))
    return connections, replace(ruled_problem(connections), rules=(Fatigue(connections),))


@settings(max_examples=25)
@given(seed=seeds)
def test_pricing_finds_the_best_duty_through_each_trip_under_a_rule_of_order(seed):
    connections, problem = in_a_row(seed, 8)
    duals, best = np.random.default_rng(seed).uniform(-50, 250, 8), np.full(8, np.inf)
    for chain in (list(each) for size in range(1, 9) for each in combinations(range(8), size)):
        if not problem.rules[0].by_hand(chain):
            idle = sum(
                connections.departure[b] - connections.arrival[a] for a, b in pairwise(chain)
            )
            cost = idle / 60 + 7 * max(0, 60 - connections.km[chain].sum()) - duals[chain].sum()
            best[chain] = np.minimum(best[chain], cost)
    network = LinkNetwork(problem, np.arange(8))
    pricing = Pricing(
        network, network.arcs_between(0, 0, problem.rules), Shortfall(connections.km, 60, 7), map
    )
    assert pricing.duties(duals, FINE, math.inf).reduced_cost == pytest.approx(best)
    assert pricing.floors(duals, FINE, 1e6, math.inf)[0] == pytest.approx(best)
    assert (pricing.floors(duals, COARSE, 1e6, math.inf)[0] <= best + 1e-6).all()
    assert pricing.floors(duals, FINE, 1e6, most_work=10)[0] is None


@given(seed=seeds)
def test_the_search_judges_every_exchange_as_a_plain_loop_does(seed):
    random, (_, problem) = Random(seed), in_a_row(seed, 12)
    owners = [0, 1, 2, *random.choices(range(3), k=9)]
    chains = [[trip for trip in range(12) if owners[trip] == duty] for duty in range(3)]
    solution, (rule,) = Solution.of(problem, chains, *np.zeros((2, 3), int)), problem.rules
    assert solution.excess(rule).tolist() == list(map(rule.by_hand, chains))
    low, high = sorted(random.choices(range(13), k=2))
    cuts = np.array([[1 + np.searchsorted(chain, at) for chain in chains] for at in (low, high)])
    cuts += solution.tasks.shape[1] * np.arange(3)
    exchange = SegmentExchange(solution.tasks, 12, np.arange(3)[None], cuts[:, None])
    expected = [
        [
            rule.by_hand(
                sorted(
                    [t for t in own if not low <= t < high] + [t for t in other if low <= t < high]
                )
            )
            for other in chains
        ]
        for own in chains
    ]
    assert rule.excess(exchange)[0].tolist() == expected


def test_columns_prove_a_floor_that_no_flow_sees():
    # Three trips of 60 km fit the 200 km of two buses in sum, but no bus has the range for two.
    timetable = make_timetable(*(f"A A {hour}:00 {hour}:50 km=60" for hour in (8, 9, 10)))
    chosen = Settings(max_km=100, mu=0)
    without = replace(ONLY_COLUMNS, columns=ColumnParams(least_effort=math.inf))
    found = [
        solver.solve(timetable, chosen, Budget.start(chosen), params=p)
        for p in (without, ONLY_COLUMNS)
    ]
    assert [(each.min_buses, each.status) for each in found] == [(2, "feasible"), (3, "optimal")]


@pytest.mark.parametrize("whole_up_to", [0, 1000], ids=["in groups", "whole"])
def test_the_same_seed_gives_the_same_result_which_beats_the_search_alone(whole_up_to):
    timetable, chosen = city(120, 6, depots=1), Settings(time_limit=600, effort="quick")

    def solved(**columns):
        params = SolverParams(
            columns=ColumnParams(whole_up_to=whole_up_to, group_trips=50, **columns)
        )
        return solver.solve(timetable, chosen, Budget.start(chosen), params=params)

    first, again, searched = solved(least_effort=0), solved(least_effort=0), solved()
    assert (trips_of(first), first.lower_bound) == (trips_of(again), again.lower_bound)
    assert first.figures.total_cost <= searched.figures.total_cost
    assert not whole_up_to or first.lower_bound > searched.lower_bound


def test_a_known_schedule_is_gone_on_from():
    timetable, brief = city(120, 6, depots=1), Settings(time_limit=600, effort="quick")
    good = solver.solve(
        timetable,
        brief,
        Budget.start(brief),
        params=SolverParams(columns=ColumnParams(least_effort=0)),
    )
    again = solver.solve(timetable, brief, Budget.start(brief).scaled(0.01), known=good.schedule)
    assert again.figures.total_cost <= good.figures.total_cost


def test_compiled_code_is_cached_elsewhere_if_its_own_folder_cannot_hold_it(tmp_path):
    shutil.copy(Path(vsp_core.__file__).parent / "solver/columns/compiled.py", tmp_path)
    (tmp_path / "__pycache__").touch()  # Unlike a permission, this also stops root.
    (tmp_path / "own.py").write_text(
        "from compiled import *\n@compiled\ndef one():\n    return 1\n"
    )
    program = "import own; print(own.is_cached(own.one), own.one())"
    home = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"), str(tmp_path / "home"))
    said = [
        subprocess.check_output(
            [sys.executable, "-c", program], cwd=tmp_path, env=os.environ | home, text=True
        ).split()
        for _ in range(2)
    ]
    assert said == [["False", "1"], ["True", "1"]]


def test_improving_a_plan_only_lowers_its_cost_and_raises_its_floor():
    timetable, brief = city(80, 5, depots=1), Settings(time_limit=600, effort="quick")
    start = plan(timetable, brief, Budget.start(brief).scaled(0.05))
    better = plan(timetable, brief, Budget.start(replace(brief, time_limit=5)), start=start)
    _, costs, floors = map(list, zip(*better.convergence, strict=True))
    assert costs == sorted(costs, reverse=True)
    assert floors == pytest.approx(sorted(floors))
    assert costs[0] == pytest.approx(start.figures.operating_cost)
    assert better.gap < start.gap
    assert better.settings == brief


def test_a_command_without_whole_duties_does_not_import_numba():
    program = (
        "import sys; from vsp_core import *; from benchmarks.synthetic import city;"
        "solve(city(60, 4, depots=1), Settings(mu=0)); sys.exit('numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)


def test_a_change_to_any_file_gives_the_compiled_loops_a_new_cache(tmp_path):
    for name, text in ("old", "x = 1"), ("new", "x = 2"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "front.py").write_text(text)
    assert sources_digest(tmp_path / "old") != sources_digest(tmp_path / "new")
    assert labelling.label.py_func.__qualname__.endswith(sources_digest())
