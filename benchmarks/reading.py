"""Show how the time and the memory of reading grow, on a GTFS feed and one ten times its size.

    python benchmarks/reading.py [FEED.zip]
    python benchmarks/reading.py --tables

The feed may have up to 5,000 trips in its day, so that the large one is within the limit.
Without one, the generated sample feed is read. `--tables` times large generated CSV tables instead.
"""

import argparse
import csv
import io
import random
import resource
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from itertools import permutations
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from vsp_core import InputError, load_sample, read_timetable
from vsp_core.bundle import ROOT
from vsp_core.readers.files import load_paths, unpack
from vsp_core.readers.gtfs.feed import column_name, split_feed

FACTOR = 10
_REPEATS = 3
_REPEATED_FILES = ("trips.txt", "stop_times.txt", "shapes.txt", "frequencies.txt")
_IDS = ("trip_id", "block_id", "shape_id")


class Measurement(NamedTuple):
    trips: int
    seconds: float
    megabytes: float


def write_copies(source: Path, target: Path, copies: int) -> None:
    """Write a feed whose trips and shapes come several times, on the same routes and stops."""
    feed, _ = split_feed(unpack(load_paths([source])), None)
    if feed is None:
        sys.exit(f"{source} holds no GTFS feed.")
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in feed.files:
            if name not in _REPEATED_FILES or not feed.has(name):
                archive.writestr(name, feed.files[name].read())
                continue
            headers, *rows = feed.rows(name)
            ids = {at for at, header in enumerate(headers) if column_name(header) in _IDS}
            with io.TextIOWrapper(archive.open(name, "w"), "utf-8", newline="") as text:
                writer = csv.writer(text)
                writer.writerow(headers)
                writer.writerows(
                    [
                        f"{copy}~{cell}" if cell and at in ids else cell
                        for at, cell in enumerate(row)
                    ]
                    for copy in range(copies)
                    for row in rows
                )


def write_tables(folder: Path, trips: int, places: int, with_deadheads: bool) -> None:
    chance = random.Random(1)
    rows = ["trip_id,route,origin,destination,departure,arrival,distance_km"]
    for trip in range(trips):
        origin, destination = chance.sample(range(places), 2)
        start, minutes = chance.randrange(300, 1320), chance.randrange(20, 90)
        times = ",".join(f"{each // 60:02}:{each % 60:02}" for each in (start, start + minutes))
        km = minutes * chance.uniform(0.3, 0.5)
        rows.append(f"T{trip},R{trip % 200},P{origin},P{destination},{times},{km:.1f}")
    (folder / "trips.csv").write_text("\n".join(rows))
    if with_deadheads:
        rows = ["origin,destination,minutes,distance_km"]
        rows += [
            f"P{origin},P{destination},{chance.randrange(5, 90)},{chance.uniform(2, 40):.1f}"
            for origin, destination in permutations(range(places), 2)
        ]
        (folder / "deadheads.csv").write_text("\n".join(rows))


def time_tables() -> None:
    cases = {"50,000 trips": (50_000, 100, False), "129,960 deadheads": (1_000, 361, True)}
    for name, sizes in cases.items():
        with tempfile.TemporaryDirectory() as folder:
            write_tables(Path(folder), *sizes)
            seconds = min(measure(Path(folder)).seconds for _ in range(_REPEATS))
        print(f"{name}: {seconds:.2f} s of processor time, the best of {_REPEATS}")


def measure(path: Path) -> Measurement:
    """Return what one reading adds to a process that has already loaded its libraries."""
    load_sample("small-gtfs")
    before, start = _peak_megabytes(), time.process_time()
    trips = len(read_timetable(path).trips)
    return Measurement(trips, time.process_time() - start, _peak_megabytes() - before)


def _peak_megabytes() -> float:
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_megabyte


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("feed", type=Path, nargs="?", default=ROOT / "sample_data" / "small-gtfs")
    parser.add_argument("--tables", action="store_true")
    arguments = parser.parse_args()
    if arguments.tables:
        time_tables()
        return
    source, found = arguments.feed, []
    # A peak never falls, and a child inherits its parent's. So each step gets a fresh process.
    processes = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, processes:
        for copies in (1, FACTOR):
            path = Path(folder, f"x{copies}.zip")
            try:
                processes.submit(write_copies, source, path, copies).result()
                found.append(each := processes.submit(measure, path).result())
            except InputError as error:
                sys.exit(str(error))
            print(
                f"x{copies}: {each.trips:,} trips, {each.seconds:.1f} s of processor time, "
                f"{each.megabytes:.0f} MB more at the peak"
            )
    small, large = found
    print(f"time ratio {large.seconds / small.seconds:.1f}")
    print(f"memory ratio {large.megabytes / max(1, small.megabytes):.1f}")


if __name__ == "__main__":
    main()
