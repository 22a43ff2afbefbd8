"""Run the product's multi-depot search on a public MDVSP instance, and print the schedule as JSON.

python benchmarks/mdvsp.py [FILE] --time-limit 60

Without FILE, an instance of 150 trips and 4 depots is generated.
"""

import argparse
import gzip
import json
import sys
import time
from functools import partial
from graphlib import TopologicalSorter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import numpy as np

from benchmarks.baselines import Pairs
from benchmarks.synthetic import city
from vsp_core import Settings
from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.homes import Homes
from vsp_core.runtime.budget import EFFORT_FACTORS, Budget
from vsp_core.solver.exact.program import exit_without_waiting
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.network.network import Network
from vsp_core.solver.stage_one import minimise


def read_instance(path: Path) -> tuple[Floats, Floats]:
    """Return the depots' capacities, and the costs between depots and then trips."""
    data = path.read_bytes()
    numbers = np.array((gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).split(), float)
    depots, trips = numbers[:2].astype(int)
    costs = numbers[2 + depots :].reshape(depots + trips, depots + trips)
    costs[costs < 0] = np.inf
    np.fill_diagonal(costs, np.inf)
    return numbers[2 : 2 + depots], costs


def generated_instance(seed: int) -> tuple[Floats, Floats]:
    """As in the public ones, each pull run carries half the cost of a bus."""
    pairs = Pairs(city(150, 12, depots=4, seed=seed), Settings(mu=0))
    costs = np.block(
        [[np.full((4, 4), np.inf), pairs.out + 5000], [pairs.back.T + 5000, pairs.cost]]
    )
    return np.full(4, 20.0), costs


def as_problem(capacity: Floats, costs: Floats) -> Problem:
    """An instance has no times or places, so its network has an arc for each link."""
    depots = len(capacity)
    costs = np.roll(costs, -depots, axis=(0, 1))
    trips = len(costs) - depots
    costs[trips:, trips:] = np.inf
    # What every pull-out and every pull-in costs is the cost of the bus.
    least_out, least_in = costs[trips:].min(), costs[:, trips:].min()
    costs[trips:] -= least_out
    costs[:, trips:] -= least_in

    before, after = np.nonzero(np.isfinite(costs[:trips, :trips]))
    times = _likely_times(np.isfinite(costs[:trips, :trips]))
    start = 2 * times.argsort().argsort()
    every = np.arange(trips)
    return Problem(
        departure=times,
        zone=costs[:, trips:].argmin(axis=1),
        homes=Homes(capacity, np.array([np.inf]), np.ones(1), np.ones((trips, 1), bool)),
        bus_cost=least_out + least_in,
        link_cost=partial(_look_up, costs),
        pull_out=costs[trips:, :trips],
        pull_in=costs[:trips, trips:].T,
        network=Network(
            2 * trips,
            start[before] + 1,
            start[after],
            costs[before, after],
            every,
            start,
            start + 1,
            every,
        ),
        unit=1.0,
    )


def _look_up(costs: Floats, before: Ints, after: Ints) -> Floats:
    return costs.take(before * len(costs) + after)


def _likely_times(linked: np.ndarray) -> Floats:
    """A trip is as late as the trips that can come before it outnumber those that can follow."""
    times = (linked.sum(axis=0) - linked.sum(axis=1)).astype(float)
    earlier = {trip: np.flatnonzero(column).tolist() for trip, column in enumerate(linked.T)}
    for trip in TopologicalSorter(earlier).static_order():
        times[trip] = max(times[trip], times[earlier[trip]].max(initial=-np.inf) + 0.01)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?")
    parser.add_argument("--time-limit", type=float, default=60, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    # A little is left for starting up and for printing.
    budget = Budget(
        EFFORT_FACTORS["thorough"], given.seed, time.monotonic() + 0.95 * given.time_limit
    )
    problem = as_problem(
        *(read_instance(given.file) if given.file else generated_instance(given.seed))
    )
    outcome = minimise(FlowRelaxation(problem), budget)
    if (solution := outcome.solution) is None:
        sys.exit("No schedule was found.")
    homes = (solution.start - problem.trips).tolist()
    duties = [
        {"depot": depot, "trips": trips}
        for depot, trips in zip(homes, solution.chains(), strict=True)
    ]
    print(
        json.dumps(
            {"cost": round(outcome.cost), "lower_bound": round(outcome.bound), "duties": duties}
        )
    )


if __name__ == "__main__":
    main()
    exit_without_waiting(0)
