"""How often a bus brings lateness to its next trip. These figures are simulated, not observed."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints
from vsp_core.model.connections import Connections
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTE

LATE_MINUTES = 3
_DRAWS, _FEWEST_DAYS, _MOST_DAYS = 2_000_000, 100, 50_000
"""A small timetable is simulated on more days, so that its share is about as exact."""


@dataclass(frozen=True, eq=False)
class Punctuality:
    knock_on_minutes: float
    risk: Floats
    """By trip: the share of the simulated days on which it starts late."""
    counted: Bools | None = None
    """The trips that the share is taken over, if not all."""

    @property
    def late_share(self) -> float:
        return float(self.risk[slice(None) if self.counted is None else self.counted].mean())

    @classmethod
    def of(cls, connections: Connections, schedule: Schedule) -> "Punctuality":
        """Every schedule of a timetable meets the same days, so a difference is not mere chance."""
        delays = connections.timetable.delays
        overruns = _noise(connections.trips, connections.settings.seed) * delays.spread[:, None]
        overruns += delays.mean[:, None]
        before, after, slack = slacks(connections, schedule)
        risk = (late_starts(before, after, slack, overruns) > LATE_MINUTES).mean(axis=1)
        return cls(float(connections.knock_on.minutes(before, slack).sum()), risk)


def todays_blocks(timetable: Timetable) -> Schedule:
    """Return today's duties unjoined. Each starts on time, so our joining can't make today look worse."""
    return tuple(Duty(name, tuple(trips)) for name, trips in timetable.current_duties.items())


def slacks(connections: Connections, schedule: Schedule) -> tuple[Ints, Ints, Floats]:
    """Return each link's trips and its seconds of slack. A link that can't be driven has none."""
    before, after, via = connections.links_of(schedule)
    return before, after, connections.made(before, after, via).slack.clip(0)


def late_starts(before: Ints, after: Ints, slack: Floats, overruns: Floats) -> Floats:
    """Return the minutes by which each trip starts late, given its overrun; both by trip and day.

    A trip never leaves early, and lateness is carried along the duty.
    """
    late, link_from = np.zeros_like(overruns), np.full(len(overruns), -1)
    link_from[before] = np.arange(len(before))
    links = np.flatnonzero(~np.isin(before, after))
    while len(links):
        carried = late[before[links]] + overruns[before[links]] - slack[links, None] / MINUTE
        late[after[links]] = carried.clip(0)
        links = link_from[after[links]]
        links = links[links >= 0]
    return late


@lru_cache(maxsize=1)
def _noise(trips: int, seed: int) -> Floats:
    days = min(max(_DRAWS // trips, _FEWEST_DAYS), _MOST_DAYS)
    return np.random.default_rng(seed).standard_normal((trips, days))
