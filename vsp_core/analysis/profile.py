"""How busy the day is, and how long its rests are."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.schedule import Schedule, rest_between
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.units import MINUTE


def under_way(trips: Sequence[Trip]) -> tuple[Ints, Ints]:
    """Return each time at which a trip starts or ends, and how many are under way from then."""
    departures, arrivals = np.sort([(trip.departure, trip.arrival) for trip in trips], axis=0).T
    times = np.union1d(departures, arrivals)
    return times, departures.searchsorted(times, "right") - arrivals.searchsorted(times, "right")


def rest_minutes(timetable: Timetable, schedule: Schedule) -> Floats:
    links = (link for duty in schedule for link in pairwise(duty.trips))
    return np.array([max(0, rest_between(timetable, *link)) for link in links]) / MINUTE
