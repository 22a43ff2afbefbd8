"""Which duty a bus can take after which, in a week that repeats."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.schedule import Duty, Schedule, movements
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import DAY, MINUTE

DAYS = 7


class DutiesOfDay(NamedTuple):
    timetable: Timetable
    schedule: Schedule
    layover: float = 0.0
    """The least rest after every trip, in minutes."""


class Outing(NamedTuple):
    """A duty on one day. Its times are seconds from the start of the week."""

    duty: Duty
    day: int
    starts_at: str
    leaves: int
    ends_at: str
    is_ready: float


@dataclass(frozen=True, eq=False)
class Pool:
    """Duties that can share buses, and no others."""

    outings: list[Outing]
    weeks: Floats
    """How many weeks begin before the bus of one outing can start another. It may be infinite."""
    successors: Ints
    """The outing that follows each, in a rotation with the fewest buses."""
    lacks_runs: bool
    """Whether some buses must get overnight to a place to which no run is known."""

    @property
    def buses(self) -> int:
        """At the start of a week, every bus is between two of its outings."""
        return int(self.weeks[np.arange(len(self.outings)), self.successors].sum())

    @property
    def vehicle_type(self) -> str | None:
        return self.outings[0].duty.vehicle_type


def pools(days: Sequence[DutiesOfDay | None], any_home: bool = False) -> list[Pool]:
    """With `any_home`, a bus that is back at one depot may next leave from any other."""
    outings = [
        _outing(day, at, duty) for at, day in enumerate(days) if day for duty in day.schedule
    ]
    homed = [each.duty for each in outings if each.duty.depot is not None]
    keeps_depot = not any_home and all(duty.depot == duty.end_depot for duty in homed)
    groups = defaultdict(list)
    for each in outings:
        groups[each.duty.vehicle_type, each.duty.depot if keeps_depot else None].append(each)
    timetables = list({id(day.timetable): day.timetable for day in days if day}.values())

    def overnight(group: list[Outing]) -> Floats:
        if not homed:
            return _empty_runs(group, timetables)
        ends, starts = np.array([(each.ends_at, each.starts_at) for each in group]).T
        return np.where(any_home | (ends[:, None] == starts), 0, np.inf)

    return [_pool(group, overnight(group)) for group in groups.values()]


def _outing(day: DutiesOfDay, at: int, duty: Duty) -> Outing:
    ends = replace(duty, trips=(duty.trips[0], duty.trips[-1]), parked=())
    first, *_, last = movements(day.timetable, ends)
    rest = max(day.layover * MINUTE, duty.trips[-1].layover)
    leaves, is_ready = at * DAY + first.start, at * DAY + last.end + rest
    return Outing(duty, at, first.origin, leaves, last.destination, is_ready)


def _empty_runs(outings: list[Outing], timetables: list[Timetable]) -> Floats:
    """Return the seconds from where each outing ends to where each starts.

    Estimates differ between days, and the longest counts. Without a direct run, a bus takes several.
    """
    ids = dict.fromkeys(place.id for timetable in timetables for place in timetable.places)
    index = {place: at for at, place in enumerate(ids)}
    seconds = np.full((len(index), len(index)), np.nan)
    for timetable in timetables:
        own = [index[place.id] for place in timetable.places]
        known = np.nan_to_num(timetable.deadheads.seconds, posinf=np.nan)
        seconds[np.ix_(own, own)] = np.fmax(seconds[np.ix_(own, own)], known)
    pairs = np.ix_(
        [index[each.ends_at] for each in outings], [index[each.starts_at] for each in outings]
    )
    if (unknown := np.isnan(seconds))[pairs].any():
        roads = csgraph_from_dense(np.where(unknown, np.inf, seconds), null_value=np.inf)
        seconds[unknown] = shortest_path(roads)[unknown]
    return seconds[pairs]


def _pool(outings: list[Outing], overnight: Floats, lacks_runs: bool = False) -> Pool:
    day, leaves, is_ready = np.array([(o.day, o.leaves, o.is_ready) for o in outings]).T
    too_late_by = is_ready[:, None] + overnight - leaves
    # A bus takes at most one duty a day.
    weeks = np.maximum(np.ceil(too_late_by / (DAYS * DAY)), day[:, None] >= day)
    try:
        return Pool(outings, weeks, linear_sum_assignment(weeks)[1], lacks_runs)
    except ValueError:
        return _pool(outings, np.nan_to_num(overnight, posinf=0), lacks_runs=True)
