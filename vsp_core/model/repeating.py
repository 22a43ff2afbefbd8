"""How many buses it takes to run one day's duties day after day."""

from collections import defaultdict

import numpy as np

from vsp_core.model.schedule import Duty, Schedule, movements
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import DAY


def buses_to_repeat(timetable: Timetable, schedule: Schedule) -> int:
    """A bus takes at most one duty a day, and must be home before it pulls out again."""
    by_type: dict[str | None, list[Duty]] = defaultdict(list)
    for duty in schedule:
        by_type[duty.vehicle_type].append(duty)
    return sum(_of_one_type(timetable, duties) for duties in by_type.values())


def _of_one_type(timetable: Timetable, duties: list[Duty]) -> int:
    days = [list(movements(timetable, duty)) for duty in duties]
    leaves, is_home = np.array([(day[0].start, day[-1].end) for day in days]).T
    starts_at, ends_at = np.array([(duty.depot, duty.end_depot) for duty in duties], object).T

    def is_in_time(depot: str | None) -> bool:
        """The first bus home takes tomorrow's first pull-out, the second the second, and so on."""
        back, out = np.sort(is_home[ends_at == depot]), np.sort(leaves[starts_at == depot])
        return len(back) == len(out) and bool((back <= out + DAY).all())

    if is_home.max() <= leaves.min() + DAY or all(map(is_in_time, set(starts_at))):
        return len(duties)
    from scipy.optimize import linear_sum_assignment

    # Each duty hands its bus on to one duty, some days later, and ties up a bus for each of those days.
    days_later = np.ceil((is_home[:, None] - leaves) / DAY).clip(1)
    days_later[ends_at[:, None] != starts_at] = np.inf
    return int(days_later[linear_sum_assignment(days_later)].sum())
