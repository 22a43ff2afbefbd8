"""Who runs against whom, on what, and how one run is measured."""

import importlib
import resource
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import baselines
from benchmarks.synthetic import city, load_case
from vsp_core import Settings, Timetable, solve
from vsp_core.analysis.frontier import frontier
from vsp_core.model.weights import weights_for
from vsp_core.runtime.budget import Budget


class Entry(NamedTuple):
    load: Callable[[], Timetable]
    run: Callable[[Timetable, Settings], float]
    settings: Settings


class Measured(NamedTuple):
    answer: float
    seconds: float
    megabytes: float


def measure(entry: Entry) -> Measured:
    timetable = entry.load()
    for library in "scipy.optimize", "ortools.linear_solver.python.model_builder_helper":
        importlib.import_module(library)
    began = time.perf_counter()
    answer = entry.run(timetable, entry.settings)
    seconds = time.perf_counter() - began
    return Measured(answer, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def contests(cases: Path | None, seed: int) -> dict[str, tuple[Entry, Entry]]:
    plain, full = Settings(mu=0, seed=seed, time_limit=600), Settings(seed=seed, time_limit=120)

    def ours(case: str, settings: Settings = plain, every: int = 1) -> Entry:
        return Entry(partial(_case, cases, case, every), total_cost, settings)

    def against(
        entry: Entry, baseline: Callable[[Timetable, Settings], float]
    ) -> tuple[Entry, Entry]:
        return entry, entry._replace(run=baseline)

    small = ours("t-like", full, every=21)
    no_routes = replace(plain, lambda_=0)
    return {
        "k-like, the paper's model": against(ours("k-like"), baselines.papers_model),
        "25 trips of t-like with μ, the paper's model": against(small, _papers_two_stages),
        "kaunas, dense assignment": against(ours("kaunas"), baselines.dense_assignment),
        "vilnius, dense assignment": against(ours("vilnius"), baselines.dense_assignment),
        **{
            f"k-like, PyVRP, both given {seconds} s": against(
                ours("k-like", replace(plain, time_limit=seconds)), baselines.pyvrp_search
            )
            for seconds in (1, 10)
        },
        "vilnius, one solve and a frontier of 57 fleets": against(
            ours("vilnius"), partial(_frontier, more=56)
        ),
        "k-like, one solve and a frontier of 8 fleets": against(
            ours("k-like"), partial(_frontier, more=7)
        ),
        "t-like, fleet only, eflips": against(
            ours("t-like")._replace(run=fleet), baselines.eflips_fleet
        ),
        "t-like, ten times the trips": (ours("t-like"), ours("t-like-x10")),
        "t-like with μ, ten times the trips": (ours("t-like", full), ours("t-like-x10", full)),
        "k-like, ten times the trips": (ours("k-like"), ours("k-like-x10")),
        "k-like with λ=0, ten times the trips": (
            ours("k-like", no_routes),
            ours("k-like-x10", no_routes),
        ),
        "synthetic city, 5,000 and 50,000 trips": (
            Entry(partial(city, 5_000, 200, 1, seed), total_cost, Settings(seed=seed)),
            Entry(partial(city, 50_000, 2_000, 3, seed), total_cost, Settings(seed=seed)),
        ),
    }


def total_cost(timetable: Timetable, settings: Settings) -> float:
    return solve(timetable, settings).figures.total_cost


def fleet(timetable: Timetable, settings: Settings) -> float:
    return solve(timetable, settings).figures.buses


def _frontier(timetable: Timetable, settings: Settings, more: int) -> float:
    """Return the total cost of the first point, which is what one solve finds."""
    first = frontier(timetable, settings, Budget.start(settings), beyond_fewest=more).points[0]
    return first.cost + first.buses * weights_for(timetable, settings).bus


def _papers_two_stages(timetable: Timetable, settings: Settings) -> float:
    """The paper's stage 2 alone is timed against all of ours: its fleet is given to it."""
    buses = solve(timetable, replace(settings, mu=0)).figures.buses
    return baselines.papers_model(timetable, settings, buses)


def _case(folder: Path | None, name: str, every: int) -> Timetable:
    """Today's duties are left out, as no baseline prices them."""
    timetable = load_case(folder, name)
    trips = timetable.trips[every - 1 :: every]
    return replace(timetable, trips=tuple(replace(trip, current_duty=None) for trip in trips))
