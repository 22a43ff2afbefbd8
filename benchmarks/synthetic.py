"""Generated timetables: a city of any size from a seed, and stand-ins for the outside cases."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from vsp_core import load_sample, read_timetable
from vsp_core.model.timetable import Deadheads, Place, Timetable, Trip


def city(trips: int, places: int, depots: int, seed: int = 0) -> Timetable:
    """Routes run both ways between nearby places, with a hundred trips each and two peaks."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, 3 * places**0.5, (places, 2))
    km = (1.3 * np.linalg.norm(points[:, None] - points, axis=2)).round(1)
    routes = max(trips // 100, places // 2)
    one_end = np.arange(routes) % places
    other_end = km.argsort(axis=1)[one_end, random.integers(1, min(places, 40), routes)]
    route, is_return = random.integers(routes, size=trips), random.random(trips) < 0.5
    ends = np.where(
        is_return, (other_end[route], one_end[route]), (one_end[route], other_end[route])
    )
    peaks = random.normal(random.choice([7.5, 17.0], trips), 1.2)
    hours = np.where(random.random(trips) < 0.4, peaks, random.uniform(5, 23, trips))
    departure = 60 * (hours * 60).clip(0).astype(int)
    length = km[ends[0], ends[1]]
    arrival = departure + 60 * (10 + 2.5 * length).astype(int)
    columns = zip(
        route.tolist(),
        *ends.tolist(),
        departure.tolist(),
        arrival.tolist(),
        length.tolist(),
        strict=True,
    )
    known = np.zeros(km.shape, bool)
    return Timetable(
        trips=tuple(
            Trip(f"T{n}", f"R{r}", f"P{a}", f"P{b}", *rest)
            for n, (r, a, b, *rest) in enumerate(columns)
        ),
        places=tuple(Place(f"P{n}", is_depot=n < depots) for n in range(places)),
        deadheads=Deadheads(60 * np.ceil(1.8 * km), km, known, known),
    )


STAND_INS: dict[str, Callable[[], Timetable]] = {
    "t-like": partial(load_sample, "single-depot"),
    "k-like": partial(load_sample, "three-depots"),
    "t-like-x10": partial(city, 5260, 30, 1),
    "k-like-x10": partial(city, 3950, 20, 3),
    "kaunas": partial(city, 4848, 82, 1),
    "vilnius": partial(city, 10_629, 111, 1),
}
"""A generated timetable of the same size as each outside case, so that a bare clone can run all."""


def load_case(folder: Path | None, name: str) -> Timetable:
    return read_timetable(folder / name) if folder else STAND_INS[name]()
