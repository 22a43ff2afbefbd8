"""The lines along which a feed's trips are drawn. They have no part in planning."""

from collections.abc import Collection, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from vsp_core.errors import InputError
from vsp_core.model.arrays import Floats
from vsp_core.model.polylines import Path, between_ends, simplified
from vsp_core.readers.files import InputFile, unpack
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.feed import Feed, as_numbers, split_feed
from vsp_core.readers.gtfs.terminals import read_stops

_MOST_POINTS = 15_000
"""In all the lines together. They are sent to the browser each time that the map is drawn."""
_TOLERANCES_METRES = 5, 10, 20, 40, 80, 160, 320, 640


def read_paths(
    files: Sequence[InputFile], encoding: str | None, trip_ids: Collection[str]
) -> tuple[dict[str, Path], int]:
    """Return the line of each trip that has one, and how many of those trips follow a shape.

    A trip follows the part of its shape between its first and last stops. If it has no shape that
    passes both, it goes from stop to stop. Files that hold no feed give no lines.
    """
    feed, _ = split_feed(unpack(files), encoding)
    if feed is None:
        return {}, 0
    trips = feed.table("trips.txt", ["trip_id"], ["shape_id"])
    shape_of = dict(zip(trips.trip_id, trips.shape_id, strict=True))
    # A departure of frequencies.txt has its time after the feed's id.
    feed_ids = {each: each if each in shape_of else each.rpartition("@")[0] for each in trip_ids}
    stops = read_stops(feed, Findings()).dropna(subset=["lat", "lon"])
    calls = _stops_called_at(feed, set(feed_ids.values()), stops.index)
    patterns = {
        trip_id: (shape_of.get(feed_id, ""), calls[feed_id])
        for trip_id, feed_id in feed_ids.items()
        if len(calls.get(feed_id, ())) > 1
    }
    shapes = _read_shapes(feed, {shape for shape, _ in patterns.values()})
    lines, shaped = {}, set()
    for pattern in dict.fromkeys(patterns.values()):
        shape, called = pattern
        line = stops.loc[list(called), ["lon", "lat"]].to_numpy(float)
        road = between_ends(shapes[shape], line[0], line[-1]) if shape in shapes else None
        lines[pattern] = line if road is None else road
        if road is not None:
            shaped.add(pattern)
    paths = dict(zip(lines, _within_budget(list(lines.values())), strict=True))
    by_trip = {trip_id: paths[pattern] for trip_id, pattern in patterns.items()}
    return by_trip, sum(pattern in shaped for pattern in patterns.values())


def _stops_called_at(
    feed: Feed, trip_ids: Collection[str], located: pd.Index
) -> dict[str, tuple[str, ...]]:
    columns = ["trip_id", "stop_id", "stop_sequence"]
    calls = feed.excerpt("stop_times.txt", list(trip_ids), columns)
    calls = calls.assign(order=as_numbers(calls.stop_sequence)).sort_values("order", kind="stable")
    known = set(located)
    called: dict[str, list[str]] = {}
    for trip_id, stop_id in zip(calls.trip_id.tolist(), calls.stop_id.tolist(), strict=True):
        if stop_id in known:
            called.setdefault(trip_id, []).append(stop_id)
    return {trip_id: tuple(stop_ids) for trip_id, stop_ids in called.items()}


def _read_shapes(feed: Feed, shape_ids: Collection[str]) -> dict[str, Floats]:
    numbers = ["shape_pt_sequence", "shape_pt_lon", "shape_pt_lat"]
    # An unusable shapes.txt was named in a note when the day was read.
    with suppress(InputError):
        points = feed.excerpt("shapes.txt", list(shape_ids), ["shape_id", *numbers])
        points = points.assign(**{column: as_numbers(points[column]) for column in numbers})
        lon, lat = points.shape_pt_lon, points.shape_pt_lat
        points = points[lon.abs().le(180) & lat.abs().le(90) & (lon.ne(0) | lat.ne(0))]
        return {
            shape_id: rows[numbers[1:]].to_numpy(float)
            for shape_id, rows in points.sort_values("shape_pt_sequence").groupby("shape_id")
        }
    return {}


def _within_budget(lines: list[Floats]) -> list[Path]:
    """Keep as much detail as the number of points allows."""
    for metres in _TOLERANCES_METRES:
        lines = [simplified(line, metres) for line in lines]
        if sum(map(len, lines)) <= _MOST_POINTS:
            break
    return [tuple((lon, lat) for lon, lat in np.round(line, 5).tolist()) for line in lines]
