"""How long an empty run takes, as a curve of its distance: short runs are slower than long ones."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from vsp_core.model.arrays import Floats
from vsp_core.model.units import HOUR, MINUTE

POWER = 0.6
"""Time grows as this power of the distance."""
TRIPS_QUANTILE = 0.25
"""An empty bus makes no stops, so it is as quick as this quantile of the trips."""
FEWEST_KNOWN_RUNS = 5
"""With fewer, one odd run would set every estimate, so the trips are the better guide."""
WALKING_SPEED = 5.0
"""In km/h. Whatever is slower than this went a long way round, and says nothing about the road."""
USUAL_RUN = 10.0, 26 * MINUTE
"""The straight km and the seconds of a run in town, for when there is nothing to fit."""

Basis = Literal["known runs", "trips", "usual run"]
Journeys = tuple[ArrayLike, ArrayLike]
"""The straight km of some runs or trips, and their seconds."""


@dataclass(frozen=True)
class DeadheadCurve:
    """A run takes `scale × km ** POWER`, where km is the straight line between its ends."""

    scale: float
    """The seconds of a run of 1 km."""
    fitted_km: float
    """The longest distance that it was fitted on."""
    basis: Basis

    @classmethod
    def fit(cls, known_runs: Journeys, trips: Journeys, terminals: int) -> "DeadheadCurve":
        """Fit the known empty runs, or the trips if too few runs are known.

        A network of two or three terminals has few runs at all, and so needs fewer.
        """
        enough = max(1, min(FEWEST_KNOWN_RUNS, math.comb(terminals, 2)))
        run_km, run_seconds = _telling(known_runs)
        trip_km, trip_seconds = _telling(trips)
        if trip_km.size and run_km.size < enough:
            scale = np.quantile(trip_seconds / trip_km**POWER, TRIPS_QUANTILE)
            return cls(float(scale), float(trip_km.max()), "trips")
        if run_km.size:
            scale = np.median(run_seconds / run_km**POWER)
            return cls(float(scale), float(run_km.max()), "known runs")
        km, seconds = USUAL_RUN
        return cls(seconds / km**POWER, km, "usual run")

    def seconds(self, km: Floats) -> Floats:
        """Return the times of runs of these straight km.

        The curve would get ever quicker, so beyond `fitted_km` it goes on along its tangent.
        """
        within = np.minimum(km, self.fitted_km)
        slope = POWER * self.scale * self.fitted_km ** (POWER - 1)
        return self.scale * within**POWER + slope * (km - within)


def _telling(journeys: Journeys) -> tuple[Floats, Floats]:
    """Return those with a distance and a time that say something about the road."""
    km, seconds = (np.asarray(each, float) for each in journeys)
    is_telling = (seconds > 0) & (km >= WALKING_SPEED * seconds / HOUR)
    return km[is_telling], seconds[is_telling]
