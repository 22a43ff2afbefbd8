"""Show what each choice in the mileage search is worth, on timetables that it was not tuned on.

python benchmarks/ablation.py [INPUT...] [--seeds N]

Each INPUT is a timetable or a feed. Without any, the samples are used. Each figure is the mean
operating cost without that choice, over the mean with it, for the same number of steps.
"""

import argparse
import statistics
import sys
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from vsp_core import Settings, Timetable, read_timetable, solver
from vsp_core.bundle import ROOT
from vsp_core.runtime.budget import Budget
from vsp_core.solver.params import BalanceParams, SolverParams

USUAL = BalanceParams()
WITHOUT = {
    "the hard shakes": replace(USUAL, stiff_below=0),
    "the gentle opening": replace(USUAL, opening=(USUAL.opening[1],) * 2),
    "the forceful opening": replace(USUAL, opening=(USUAL.opening[0],) * 2, stiff_below=0),
    "the polishing": replace(
        USUAL, steps=round(USUAL.steps / USUAL.opening_share), opening_share=0.999
    ),
}


def mean_cost(timetable: Timetable, balance: BalanceParams, seeds: int) -> float:
    params = SolverParams(balance=balance)
    every = (Settings(seed=seed, time_limit=600) for seed in range(seeds))
    results = (solver.solve(timetable, each, Budget.start(each), params=params) for each in every)
    return statistics.mean(result.figures.operating_cost for result in results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    samples = [ROOT / "sample_data" / name for name in ("single-depot", "three-depots")]
    parser.add_argument("inputs", type=Path, nargs="*", default=samples)
    parser.add_argument("--seeds", type=int, default=2)
    given = parser.parse_args()
    for path in given.inputs:
        timetable = read_timetable(path)
        usual = mean_cost(timetable, USUAL, given.seeds)
        ratios = (
            f"without {name} x{mean_cost(timetable, balance, given.seeds) / usual:.4f}"
            for name, balance in WITHOUT.items()
        )
        print(f"{path.stem}: {', '.join(ratios)}", flush=True)


if __name__ == "__main__":
    main()
