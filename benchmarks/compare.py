"""Time the solver beside its baselines, and against itself at ten times the size.

python benchmarks/compare.py [CASES] [--only NAME]...

CASES is a folder of timetables: t-like, k-like, their -x10 forms, kaunas and vilnius. Without it,
generated ones of the same sizes stand in. Each run has a fresh process.
Its clock starts when the input is read and the libraries are loaded. Short runs
are noisy, so they are made three times, and the middle one counts.
"""

import argparse
import math
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks.contest import Entry, Measured, contests, measure
from vsp_core.runtime.process import Child

_SHORT_SECONDS = 10


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("cases", type=Path, nargs="?")
    parser.add_argument(
        "--only", action="append", help="run only the contests whose names hold this"
    )
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    print("Ratios are the second entry's over the first's.")
    if given.cases is None:
        print("Generated timetables stand in for the named ones.")
    for name, entries in contests(given.cases, given.seed).items():
        if given.only and not any(word in name for word in given.only):
            continue
        try:
            ours, other = map(_typical_run, entries)
        except ImportError as error:
            print(f"{name}: skipped, as {error.name} is not installed")
            continue
        is_same = math.isclose(ours.answer, other.answer, rel_tol=0, abs_tol=1e-3)
        answers = (
            "the same answer" if is_same else f"answers {ours.answer:,.1f} and {other.answer:,.1f}"
        )
        seconds = (
            f"x{other.seconds / ours.seconds:.1f} ({ours.seconds:.2f} s, {other.seconds:.2f} s)"
        )
        memory = f"x{other.megabytes / ours.megabytes:.1f} ({ours.megabytes:.0f}, {other.megabytes:.0f} MB)"
        cost = f"x{other.answer / ours.answer:.4f} ({answers})"
        print(f"{name}: time {seconds}, memory {memory}, cost {cost}", flush=True)


def _typical_run(entry: Entry) -> Measured:
    runs = [_in_fresh_process(entry)]
    if runs[0].seconds < _SHORT_SECONDS:
        runs += [_in_fresh_process(entry) for _ in range(2)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _in_fresh_process(entry: Entry) -> Measured:
    child = Child()
    try:
        child.start(measure, entry)
        return child.result(seconds=3600)
    finally:
        child.close()


if __name__ == "__main__":
    main()
