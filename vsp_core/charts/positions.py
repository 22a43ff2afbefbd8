"""Where to draw each place and each bus."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from vsp_core.model.polylines import Path, Position, point_along
from vsp_core.model.schedule import Duty, Movement, movements
from vsp_core.model.timetable import Timetable, Trip


class Positions:
    """True coordinates if most places have them, and otherwise a schematic.

    `paths` has the lines that trips follow, by trip id.
    """

    def __init__(self, timetable: Timetable, paths: Mapping[str, Path] | None = None) -> None:
        self.timetable = timetable
        self.of = {
            p.id: (p.lon, p.lat)
            for p in timetable.places
            if p.lon is not None and p.lat is not None
        }
        self.is_schematic = 2 * len(self.of) <= len(timetable.places)
        if self.is_schematic:
            self.of = _schematic(timetable)
        self._paths = paths if paths and not self.is_schematic else {}
        # A trip that the user added follows another of its route between the same places.
        self._by_course = {
            _course(trip): self._paths[trip.id]
            for trip in timetable.trips
            if trip.id in self._paths
        }

    def points(self) -> list[Position]:
        """Return every point that the map should have in view."""
        on_paths = (point for path in set(self._paths.values()) for point in path)
        return [*self.of.values(), *on_paths]

    def path(self, move: Movement) -> Path:
        """Return a trip's own line if it has one, and otherwise a straight one."""
        if (trip := move.trip) and (
            line := self._paths.get(trip.id) or self._by_course.get(_course(trip))
        ):
            return line
        stops = move.origin, move.trip and move.trip.via, move.destination
        return tuple(self.of[stop] for stop in stops if isinstance(stop, str) and stop in self.of)

    def buses_at(
        self, duties: Iterable[Duty], time: int
    ) -> Iterator[tuple[Duty, Movement, Position | None]]:
        """Yield each bus that is out. It is taken to move along its path at an even pace."""
        for duty in duties:
            for move in movements(self.timetable, duty):
                if move.start <= time < move.end:
                    path, share = self.path(move), (time - move.start) / move.seconds
                    yield duty, move, point_along(path, share) if path else None
                if time < move.end:
                    break


def _course(trip: Trip) -> tuple[str, str, str]:
    return trip.route, trip.origin, trip.destination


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
