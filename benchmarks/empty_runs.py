"""Score the estimates of empty runs against an operator's own times.

python benchmarks/empty_runs.py TIMETABLE [TRUE_RUNS.csv]

TRUE_RUNS.csv has minutes, origin_lat, origin_lon, destination_lat and destination_lon. The estimates
are fitted to the timetable, which never sees that file, and then to a few of its runs. With or without
it, the curve is set beside the timetable's own trips, from the shortest to the longest.
"""

import argparse
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import numpy as np
import pandas as pd

from vsp_core import Timetable, read_timetable
from vsp_core.model.arrays import Floats
from vsp_core.model.deadhead_curve import FEWEST_KNOWN_RUNS
from vsp_core.model.estimates import DETOUR, Estimator
from vsp_core.model.geography import straight_km
from vsp_core.model.timetable import Place
from vsp_core.model.units import MINUTE

TOO_SHORT_MINUTES = 2
DRAWS = 200
PAIRS_SHOWN = 8


def score(estimator: Estimator, runs: pd.DataFrame) -> tuple[float, float]:
    """Return the mean error in minutes, and the share of estimates that are much too short."""
    km = straight_km(runs.origin_lat, runs.origin_lon, runs.destination_lat, runs.destination_lon)
    errors = estimator.seconds_by_road(km) / MINUTE - runs.minutes.to_numpy()
    return float(np.abs(errors).mean()), float((errors < -TOO_SHORT_MINUTES).mean())


def fitted_to(runs: pd.DataFrame) -> Estimator:
    """Return an estimator that knows these runs, and no trips."""
    places: list[Place] = []
    seconds: Floats = np.full((2 * len(runs), 2 * len(runs)), np.inf)
    for at, run in enumerate(runs.to_dict("records")):
        places.append(Place(f"from {at}", "", run["origin_lat"], run["origin_lon"]))
        places.append(Place(f"to {at}", "", run["destination_lat"], run["destination_lon"]))
        seconds[2 * at, 2 * at + 1] = run["minutes"] * MINUTE
    return Estimator((), places, seconds)


def print_scores(timetable: Timetable, runs: pd.DataFrame) -> None:
    estimator = Estimator.of(timetable)
    samples = (runs.sample(FEWEST_KNOWN_RUNS, random_state=seed) for seed in range(DRAWS))
    of_few = np.mean([score(fitted_to(few), runs.drop(few.index)) for few in samples], axis=0)
    scores = {
        f"the timetable's {estimator.curve.basis}": score(estimator, runs),
        f"{FEWEST_KNOWN_RUNS} of the runs, mean of {DRAWS} draws": tuple(of_few),
    }
    print(f"{len(runs)} empty runs")
    print(f"{'Fitted to':<36}{'mean error':>12}{f'over {TOO_SHORT_MINUTES} min short':>20}")
    for name, (error, too_short) in scores.items():
        print(f"{name:<36}{error:>8.2f} min{too_short:>20.1%}")


def print_beside_trips(timetable: Timetable) -> None:
    """The estimate in use is also cut to the quickest trip, so the curve is shown before that."""
    estimator, quickest = Estimator.of(timetable), dict[tuple[int, int], int]()
    for trip in timetable.trips:
        pair = estimator.index[trip.origin], estimator.index[trip.destination]
        seconds = trip.arrival - trip.departure
        if estimator.straight[pair] > 0:
            quickest[pair] = min(seconds, quickest.get(pair, seconds))
    pairs = sorted(quickest, key=lambda pair: estimator.straight[pair])
    print(f"{'straight km':>12}{'curve, min':>12}{'km/h by road':>14}{'quickest trip, min':>20}")
    for at in np.unique(np.linspace(0, len(pairs) - 1, min(PAIRS_SHOWN, len(pairs))).astype(int)):
        km = estimator.straight[pairs[at]]
        minutes = estimator.seconds_by_road(km) / MINUTE
        speed = km * DETOUR / minutes * 60
        print(f"{km:>12.1f}{minutes:>12.0f}{speed:>14.0f}{quickest[pairs[at]] / MINUTE:>20.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("timetable", type=Path)
    parser.add_argument("true_runs", type=Path, nargs="?")
    arguments = parser.parse_args()
    timetable = read_timetable(arguments.timetable)
    if arguments.true_runs:
        print_scores(timetable, pd.read_csv(arguments.true_runs))
        print()
    print_beside_trips(timetable)


if __name__ == "__main__":
    main()
