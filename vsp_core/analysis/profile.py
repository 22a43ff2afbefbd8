"""How busy the day is, and how long its rests are."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from vsp_core.model.arrays import Ints
from vsp_core.model.schedule import Schedule
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.units import MINUTE


def under_way(trips: Sequence[Trip]) -> tuple[Ints, Ints]:
    return at_once([(trip.departure, trip.arrival) for trip in trips])


def at_once(spans: Sequence[tuple[int, int]]) -> tuple[Ints, Ints]:
    """Return each time at which something starts or ends, and how many are under way from then."""
    starts, ends = np.sort(spans, axis=0).T
    times = np.union1d(starts, ends)
    return times, starts.searchsorted(times, "right") - ends.searchsorted(times, "right")


def keeping_rests(timetable: Timetable, schedule: Schedule, minutes: float) -> Timetable:
    """Give each trip the rest that follows it here as its layover, up to a limit. A last trip gets it all."""
    most, links = (
        round(minutes * MINUTE),
        (link for duty in schedule for link in pairwise(duty.trips)),
    )
    rests = {before.id: min(most, timetable.slack(before, after)) for before, after in links}
    trips = (
        replace(trip, layover=max(trip.layover, rests.get(trip.id, most)))
        for trip in timetable.trips
    )
    return replace(timetable, trips=tuple(trips))
