"""Where to draw each place and each bus."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from vsp_core.model.schedule import Duty, Movement, movements
from vsp_core.model.timetable import Timetable

Position = tuple[float, float]
"""Longitude, then latitude."""


class Positions:
    """True coordinates if most places have them, and otherwise a schematic."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        self.of = {
            p.id: (p.lon, p.lat)
            for p in timetable.places
            if p.lon is not None and p.lat is not None
        }
        self.is_schematic = 2 * len(self.of) <= len(timetable.places)
        if self.is_schematic:
            self.of = _schematic(timetable)

    def path(self, move: Movement) -> list[Position]:
        stops = move.origin, move.trip and move.trip.via, move.destination
        return [self.of[stop] for stop in stops if isinstance(stop, str) and stop in self.of]

    def buses_at(
        self, duties: Iterable[Duty], time: int
    ) -> Iterator[tuple[Duty, Movement, Position | None]]:
        """Yield each bus that is out. It is taken to move in straight lines, at an even pace."""
        for duty in duties:
            for move in movements(self.timetable, duty):
                if move.start <= time < move.end:
                    yield duty, move, _along(self.path(move), (time - move.start) / move.seconds)
                if time < move.end:
                    break


def _along(path: list[Position], share: float) -> Position | None:
    if not path:
        return None
    so_far = np.cumsum([0, *(math.dist(*leg) for leg in pairwise(path))])
    lon, lat = (
        float(np.interp(share * so_far[-1], so_far, axis)) for axis in zip(*path, strict=True)
    )
    return lon, lat


def _schematic(timetable: Timetable) -> dict[str, Position]:
    """Set places apart by their deadhead times (classical scaling), then even out the crowding."""
    seconds = np.minimum(timetable.deadheads.seconds, timetable.deadheads.seconds.T)
    squares = (
        np.nan_to_num(seconds, posinf=1.2 * seconds.max(initial=1, where=np.isfinite(seconds))) ** 2
    )
    centred = squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares - squares.mean()
    axes = np.linalg.eigh(centred)[1][:, [-1, max(-2, -len(seconds))]]
    ranks = axes.argsort(axis=0, kind="stable").argsort(axis=0) / len(seconds)
    return {
        place.id: (0.5 * x, 0.3 * y)
        for place, (x, y) in zip(timetable.places, ranks.tolist(), strict=True)
    }
