"""Solve timetables with known answers, through the command, and print how each compares.

python benchmarks/cases.py [CASES] [--only WORD] [FLAGS...]

CASES holds the timetables' folders and expected.csv, with the columns case, flags, buses,
operating_cost and known_as. Further flags, such as --effort thorough, go to every solve.
Without CASES the samples are solved, and only their bounds tell how good the answers are.
"""

import argparse
import csv
import json
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_SAMPLE_ROWS = [
    {"case": case, "flags": flags, "operating_cost": "", "known_as": known_as}
    for case in ("single-depot", "three-depots")
    for flags, known_as in (("--mu 0", "optimal"), ("", "best seen"))
]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("cases", type=Path, nargs="?")
    parser.add_argument("--only", default="", help="rows that hold this text, such as: best seen")
    given, flags = parser.parse_known_args()
    if given.cases:
        with (given.cases / "expected.csv").open(encoding="utf-8") as file:
            folder, rows = given.cases, list(csv.DictReader(file))
    else:
        folder, rows = ROOT / "sample_data", _SAMPLE_ROWS
    rows = [row for row in rows if given.only in ",".join(row.values())]
    misses = sum(not _check(row, (folder / row["case"]).resolve(), flags) for row in rows)
    sys.exit(f"{misses} proven answers were missed." if misses else 0)


def _check(row: dict[str, str], case: Path, flags: list[str]) -> bool:
    command = [sys.executable, "-m", "vsp_core", "solve", str(case), "--json"]
    command += [*row["flags"].split(), *flags]
    began = time.perf_counter()
    found = json.loads(subprocess.run(command, capture_output=True, cwd=ROOT, check=False).stdout)
    seconds = time.perf_counter() - began
    line = f"{row['case']} {row['flags']} [{row['known_as']}]: {found['status']}, {seconds:.1f} s"
    is_met = found["status"] == row["known_as"]
    if "buses" in found:
        line += f", {found['buses']} buses, gap {found['gap']:.2%}"
    if row["operating_cost"] and "buses" in found:
        ratio = found["operating_cost"] / float(row["operating_cost"])
        line += f", cost x{ratio:.4f}"
        is_met &= found["buses"] == int(row["buses"]) and abs(ratio - 1) < 1e-9
    print(line, flush=True)
    return is_met or row["known_as"] == "best seen"


if __name__ == "__main__":
    main()
