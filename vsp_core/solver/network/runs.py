"""The moments at which each trip may start and end.

A moment is a second together with a rank inside that second. Trips that take no time need the
rank: without it they could follow each other in a circle, and run with no bus at all. When k of
them tie, each gets a run at each of k ranks, so that they can be driven in any order.
"""

from dataclasses import dataclass

import numpy as np

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.model.arrays import Ints
from vsp_core.model.connections import Connections
from vsp_core.model.units import MINUTE, clock

MOST_TIED_TRIPS = 200


@dataclass(frozen=True, eq=False)
class Runs:
    trip: Ints
    departure: Ints
    arrival: Ints
    ready: Ints
    start_moment: Ints
    end_moment: Ints
    usual: Ints
    """By trip: the run to take when there is no search among them."""
    ranks: int

    @classmethod
    def of(cls, connections: Connections, leeway: Ints | int = 0) -> "Runs":
        """Each trip may move by up to its leeway, in minutes, though not to before 00:00."""
        departure, arrival, ready = (
            times[: connections.trips].astype(np.int64)
            for times in (connections.departure, connections.arrival, connections.ready)
        )
        instant = ready == departure
        choices, turn = _ties(departure, np.flatnonzero(instant))
        ranks = int(choices.max()) + 1
        later = np.where(instant, 0, leeway)
        earlier = np.minimum(later, np.maximum(departure, 0) // MINUTE)
        choices += earlier + later
        trip = np.repeat(np.arange(connections.trips), choices)
        first = np.cumsum(choices) - choices
        rank = np.arange(len(trip)) - first[trip]
        shift = np.where(instant[trip], 0, rank - earlier[trip]) * MINUTE
        departure, arrival, ready = (times[trip] + shift for times in (departure, arrival, ready))
        return cls(
            trip=trip,
            departure=departure,
            arrival=arrival,
            ready=ready,
            start_moment=departure * ranks + np.where(instant[trip], rank, ranks - 1),
            end_moment=ready * ranks + np.where(instant[trip], rank + 1, 0),
            usual=first + turn + earlier,
            ranks=ranks,
        )

    def after(self, moment: Ints, seconds: Ints) -> Ints:
        """Return the first moment that is so many seconds later."""
        return np.maximum(moment, (moment // self.ranks + seconds) * self.ranks)

    def before(self, moment: Ints, seconds: Ints) -> Ints:
        """Return the last moment that is so many seconds earlier."""
        return np.minimum(moment, (moment // self.ranks - seconds + 1) * self.ranks - 1)


def _ties(departure: Ints, instant: Ints) -> tuple[Ints, Ints]:
    """Return, by trip, how many trips without length share its second, and its turn among them."""
    size, turn = np.ones_like(departure), np.zeros_like(departure)
    instant = instant[np.argsort(departure[instant], kind="stable")]
    _, first, count = np.unique(departure[instant], return_index=True, return_counts=True)
    size[instant] = np.repeat(count, count)
    turn[instant] = np.arange(len(instant)) - np.repeat(first, count)
    if size.max() > MOST_TIED_TRIPS:
        cause = msg(
            "{count} trips both depart and arrive at {time}, and the limit is {limit}.",
            count=int(size.max()),
            time=clock(int(departure[size.argmax()])),
            limit=MOST_TIED_TRIPS,
        )
        raise InputError(Fault(cause, msg("Give these trips their true times.")))
    return size, turn
