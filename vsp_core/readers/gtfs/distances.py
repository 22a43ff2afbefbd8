"""The km of each trip: as the feed states it, or along its shape, or from stop to stop."""

import numpy as np
import pandas as pd

from vsp_core.i18n import msg
from vsp_core.model.geography import straight_km
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.feed import Feed, as_numbers

_KM_PER_UNIT = {
    msg("kilometres"): 1.0,
    msg("metres"): 0.001,
    msg("miles"): 1.609344,
    msg("feet"): 0.0003048,
}
STOP_DETOUR = 1.15
"""Road km for each km of straight lines between a trip's stops."""
_LIKELY = (0.9, 2.5)
"""A length outside these multiples of the stop-to-stop lines belongs to something else."""


def trip_distances(
    feed: Feed, calls: pd.DataFrame, stops: pd.DataFrame, shape_ids: pd.Series, findings: Findings
) -> pd.DataFrame:
    """Return `km` and `estimated` by trip, given the calls in order and each trip's shape."""
    located = calls.join(stops[["lat", "lon"]], on="stop_id")
    lines = _lengths(located.trip_id, located.lat, located.lon).reindex(shape_ids.index)
    lines = lines.where(lines > 0)

    def likely(km: pd.Series) -> pd.Series:
        return km.where((km > 0) & ((km / lines).between(*_LIKELY) | lines.isna()))

    shaped = likely(shape_ids.map(_shape_lengths(feed, shape_ids)).astype(float))
    travelled = calls.travelled.groupby(calls.trip_id, sort=False)
    stated = (travelled.last(skipna=False) - travelled.first(skipna=False).fillna(0)).reindex(
        lines.index
    )
    # GTFS leaves the unit open, so take the one that agrees best with the map.
    ratios = (shaped.fillna(lines * STOP_DETOUR) / stated.where(stated > 0)).dropna()
    km = shaped
    if len(ratios):
        unit = min(_KM_PER_UNIT, key=lambda each: abs(np.log(ratios.median() / _KM_PER_UNIT[each])))
        km = likely(stated * _KM_PER_UNIT[unit]).fillna(shaped)
        findings.warnings.append(msg("shape_dist_traveled was read as {unit}.", unit=unit))
    return pd.DataFrame({"km": km.fillna(lines * STOP_DETOUR).round(2), "estimated": km.isna()})


def _shape_lengths(feed: Feed, wanted: pd.Series) -> pd.Series:
    numbers = ["shape_pt_sequence", "shape_pt_lat", "shape_pt_lon"]
    with feed.dispensable(msg("Distances come from the stops instead.")):
        if feed.has("shapes.txt"):
            points = feed.excerpt("shapes.txt", wanted.unique(), ["shape_id", *numbers])
            points = points.assign(**{column: as_numbers(points[column]) for column in numbers})
            points = points.sort_values(["shape_id", "shape_pt_sequence"])
            return _lengths(points.shape_id, points.shape_pt_lat, points.shape_pt_lon)
    return pd.Series(dtype=float)


def _lengths(line: pd.Series, lat: pd.Series, lon: pd.Series) -> pd.Series:
    """Return the length of each line, whose points are in order."""
    known = lat.abs().le(90) & lon.abs().le(180)
    line, lat, lon = line[known], lat[known], lon[known]
    steps = pd.Series(straight_km(lat.shift(), lon.shift(), lat, lon), line.index)
    return steps.where(line == line.shift(), 0.0).groupby(line, sort=False).sum()
