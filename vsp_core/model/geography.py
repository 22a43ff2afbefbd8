"""Distances on the globe."""

import numpy as np
from numpy.typing import ArrayLike

from vsp_core.model.arrays import Floats

_EARTH_RADIUS_KM = 6371.0088


def straight_km(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    """Return great-circle distances; NaN where a coordinate is NaN."""
    p1, l1, p2, l2 = (np.radians(np.asarray(each, float)) for each in (lat1, lon1, lat2, lon2))
    haversine = np.sin((p2 - p1) / 2) ** 2 + np.cos(p1) * np.cos(p2) * np.sin((l2 - l1) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
