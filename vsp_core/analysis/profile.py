"""How busy the day is, and how long its rests are."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from vsp_core.model.arrays import Ints
from vsp_core.model.schedule import Schedule, rest_between
from vsp_core.model.timetable import Timetable, Trip

USUAL_REST = 10
"""The minutes of today's rests that a cautious plan keeps, unless a setting says otherwise."""


def under_way(trips: Sequence[Trip]) -> tuple[Ints, Ints]:
    """Return each time at which a trip starts or ends, and how many are under way from then."""
    departures, arrivals = np.sort([(trip.departure, trip.arrival) for trip in trips], axis=0).T
    times = np.union1d(departures, arrivals)
    return times, departures.searchsorted(times, "right") - arrivals.searchsorted(times, "right")


def rests_after(timetable: Timetable, schedule: Schedule) -> dict[str, int]:
    """Return the seconds of rest after each trip that has another after it."""
    links = (link for duty in schedule for link in pairwise(duty.trips))
    return {link[0].id: rest_between(timetable, *link) for link in links}
