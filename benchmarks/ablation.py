"""Show what each method for μ is worth, on timetables that it was not tuned on.

python benchmarks/ablation.py [INPUT...] [--seeds N]

Each INPUT is a timetable or a feed. Without any, the samples are used. Each figure is the mean
operating cost without that method, over the mean with it.
"""

import argparse
import math
import statistics
import sys
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from vsp_core import Settings, Timetable, read_timetable, solver
from vsp_core.bundle import ROOT
from vsp_core.runtime.budget import Budget
from vsp_core.solver.params import BalanceParams, ColumnParams, SolverParams

_SEARCH = BalanceParams()
WITHOUT = {
    "column generation": SolverParams(columns=ColumnParams(least_effort=math.inf)),
    "the dive on the whole": SolverParams(columns=ColumnParams(whole_up_to=0)),
    "the groups": SolverParams(columns=ColumnParams(patience=0)),
    "the first search": SolverParams(balance=replace(_SEARCH, before_columns=0.001)),
}


def mean_cost(timetable: Timetable, params: SolverParams, seeds: int) -> float:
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
        usual = mean_cost(timetable, SolverParams(), given.seeds)
        ratios = (
            f"without {name} x{mean_cost(timetable, params, given.seeds) / usual:.4f}"
            for name, params in WITHOUT.items()
        )
        print(f"{path.stem}: {', '.join(ratios)}", flush=True)


if __name__ == "__main__":
    main()
