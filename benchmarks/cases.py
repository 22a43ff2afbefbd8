"""Solve timetables with known answers, through the command, and print how each compares.

python benchmarks/cases.py CASES [--only WORD] [FLAGS...]

CASES holds the timetables' folders and expected.csv, with the columns case, flags, buses,
operating_cost and known_as. Further flags, such as --effort thorough, go to every solve.
"""

import argparse
import csv
import json
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("cases", type=Path)
    parser.add_argument("--only", default="", help="rows that hold this text, such as: best seen")
    given, flags = parser.parse_known_args()
    with (given.cases / "expected.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if given.only in ",".join(row.values())]
    misses = sum(not _check(row, (given.cases / row["case"]).resolve(), flags) for row in rows)
    sys.exit(f"{misses} proven answers were missed." if misses else 0)


def _check(row: dict[str, str], case: Path, flags: list[str]) -> bool:
    command = [
        sys.executable,
        "-m",
        "vsp_core",
        "solve",
        str(case),
        "--json",
        *row["flags"].split(),
        *flags,
    ]
    began = time.perf_counter()
    found = json.loads(subprocess.run(command, capture_output=True, cwd=ROOT, check=False).stdout)
    seconds = time.perf_counter() - began
    line = f"{row['case']} {row['flags']} [{row['known_as']}]: {found['status']}, {seconds:.1f} s"
    is_met = found["status"] == row["known_as"]
    if row["operating_cost"] and "buses" in found:
        ratio = found["operating_cost"] / float(row["operating_cost"])
        line += f", {found['buses']} buses, cost x{ratio:.4f}, gap {found['gap']:.2%}"
        is_met &= found["buses"] == int(row["buses"]) and abs(ratio - 1) < 1e-9
    print(line, flush=True)
    return is_met or row["known_as"] == "best seen"


if __name__ == "__main__":
    main()
