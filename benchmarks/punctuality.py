"""Replay real running times on plans of several fleets, beside the late starts that were predicted.

python benchmarks/punctuality.py [TIMETABLE OBSERVED.csv] [--buses FIRST LAST]

OBSERVED.csv has trip_id, actual_departure and actual_arrival, for one day. Without files, a sample's
running times are generated. A trip that was not observed is replayed on time, and is not counted.
"""

import argparse
import csv
import sys
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import numpy as np

from vsp_core import Settings, Timetable, load_sample, read_timetable, solver
from vsp_core.model.arrays import Bools
from vsp_core.model.connections import Connections
from vsp_core.model.delays import with_observed
from vsp_core.model.punctuality import LATE_MINUTES, Punctuality, late_starts, slacks, todays_blocks
from vsp_core.model.schedule import Schedule
from vsp_core.model.units import DAY, MINUTE, parse_clock
from vsp_core.model.weights import Weights
from vsp_core.runtime.budget import Budget


def read_running_seconds(path: Path) -> dict[str, int]:
    with path.open(encoding="utf-8-sig") as file:
        rows = [
            row for row in csv.DictReader(file) if row["actual_departure"] and row["actual_arrival"]
        ]
    return {
        row["trip_id"]: (parse_clock(row["actual_arrival"]) - parse_clock(row["actual_departure"]))
        % DAY
        for row in rows
    }


def generated_running_seconds(timetable: Timetable) -> dict[str, int]:
    """Skewed, as real ones are, and so not what the simulation assumes."""
    factors = np.random.default_rng(0).lognormal(0, 0.12, len(timetable.trips))
    return {
        t.id: round((t.arrival - t.departure) * f)
        for t, f in zip(timetable.trips, factors, strict=True)
    }


def compare(
    timetable: Timetable, schedule: Schedule, running: dict[str, int], judged: Bools
) -> tuple[float, float]:
    """Return the predicted and the replayed share of late starts, after the trips that are judged."""
    connections = Connections(timetable, Settings(), Weights())
    overruns = [
        running.get(t.id, t.arrival - t.departure) - (t.arrival - t.departure)
        for t in timetable.trips
    ]
    before, after, slack = slacks(connections, schedule)
    replayed = (
        late_starts(before, after, slack, np.array(overruns)[:, None] / MINUTE)[:, 0] > LATE_MINUTES
    )
    predicted, counted = Punctuality.of(connections, schedule).risk, after[judged[before]]
    return predicted[counted].sum() / judged.sum(), replayed[counted].sum() / judged.sum()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--buses", type=int, nargs=2, default=(53, 57))
    given = parser.parse_args()
    timetable = read_timetable(given.files[0]) if given.files else load_sample("single-depot")
    running = (
        read_running_seconds(given.files[1])
        if given.files
        else generated_running_seconds(timetable)
    )
    is_observed = np.array([trip.id in running for trip in timetable.trips])
    is_first_half = np.random.default_rng(0).random(len(is_observed)) < 0.5

    def fitted_on(half: Bools) -> Timetable:
        seen = {
            t.id: [running[t.id]]
            for t, is_in in zip(timetable.trips, half & is_observed, strict=True)
            if is_in
        }
        return replace(timetable, trips=with_observed(timetable.trips, seen))

    # Each half is judged by the plan that was fitted on the other, and the two are averaged.
    sources = {
        "today's rests": [(timetable, is_observed)],
        "fitted on half": [
            (fitted_on(half), is_observed & ~half) for half in (is_first_half, ~is_first_half)
        ],
    }
    for name, folds in sources.items():
        for buses in None, *range(given.buses[0], given.buses[1] + 1):
            shares = [
                compare(each, _schedule(each, buses), running, judged) for each, judged in folds
            ]
            predicted, replayed = np.mean(shares, axis=0)
            print(f"{name}, {buses or 'today'}: predicted {predicted:.1%}, replayed {replayed:.1%}")


def _schedule(timetable: Timetable, buses: int | None) -> Schedule:
    if buses is None:
        return todays_blocks(timetable)
    # At an hour's pay, a further bus goes to punctuality, and not to shorter waits.
    settings = Settings(goal="money", buses=buses, delta=Settings.per_hour)
    return solver.solve(timetable, settings, Budget.start(settings)).schedule


if __name__ == "__main__":
    main()
