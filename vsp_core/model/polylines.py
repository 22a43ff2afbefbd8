"""Lines on the map. An array of points has a row for each: longitude, then latitude."""

import math

import numpy as np

from vsp_core.model.arrays import Floats

Position = tuple[float, float]
"""Longitude, then latitude."""
Path = tuple[Position, ...]
_METRES_PER_DEGREE = 111_195
_NEAR_METRES = 300
"""A line that is farther than this from a stop does not serve it."""


def simplified(points: Floats, metres: float) -> Floats:
    """Leave out the points that the line then misses by no more than `metres` (Douglas-Peucker)."""
    flat = points * _metres_per_degree(points)
    is_kept = np.zeros(len(points), bool)
    is_kept[[0, -1]] = True
    # Every stretch between two kept points is split in the same round, which suits NumPy.
    while True:
        kept = np.flatnonzero(is_kept)
        stretch = np.minimum(np.cumsum(is_kept), len(kept) - 1) - 1
        _, misses = _onto_segments(flat, flat[kept[stretch]], flat[kept[stretch + 1]])
        worst = np.maximum.reduceat(misses, kept[:-1])[stretch]
        to_keep = np.flatnonzero((misses == worst) & (misses > metres))
        if not len(to_keep):
            return points[is_kept]
        is_kept[to_keep[np.unique(stretch[to_keep], return_index=True)[1]]] = True


def between_ends(points: Floats, first: Floats, last: Floats) -> Floats | None:
    """Return the part of a line from one stop to another. None if it doesn't pass both in turn."""
    if len(points) < 2:
        return None
    scale = _metres_per_degree(points)
    flat = points * scale
    starts, ends = (_passings(flat, stop * scale) for stop in (first, last))
    # A loop passes its terminal twice, so take the first passing of one end and the last of the other.
    if not (starts and ends) or starts[0] >= ends[-1]:
        return None
    steps = [starts[0], *range(math.floor(starts[0]) + 1, math.ceil(ends[-1])), ends[-1]]
    return np.column_stack([np.interp(steps, np.arange(len(points)), axis) for axis in points.T])


def point_along(path: Path, share: float) -> Position:
    """Return the point that is a share of the way along a line."""
    points = np.array(path)
    legs = np.diff(points * _metres_per_degree(points), axis=0)
    so_far = np.cumsum([0, *np.hypot(*legs.T)])
    lon, lat = (float(np.interp(share * so_far[-1], so_far, axis)) for axis in points.T)
    return lon, lat


def _passings(flat: Floats, stop: Floats) -> list[float]:
    """Return where a line comes nearest each time that it passes a stop, counted in points."""
    shares, misses = _onto_segments(stop, flat[:-1], flat[1:])
    is_near = misses <= min(_NEAR_METRES, misses.min() + _NEAR_METRES / 3)
    near = np.flatnonzero(is_near)
    visits = np.split(near, np.flatnonzero(np.diff(near) > 1) + 1)
    nearest = [visit[misses[visit].argmin()] for visit in visits if len(visit)]
    return [float(segment + shares[segment]) for segment in nearest]


def _onto_segments(points: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Return how far along each segment its nearest spot to a point is, and how far off the point."""
    ways, offsets = ends - starts, points - starts
    shares = np.clip((offsets * ways).sum(axis=1) / np.maximum((ways**2).sum(axis=1), 1e-9), 0, 1)
    return shares, np.hypot(*(offsets - shares[:, None] * ways).T)


def _metres_per_degree(points: Floats) -> Floats:
    return _METRES_PER_DEGREE * np.array([math.cos(math.radians(points[0, 1])), 1.0])
