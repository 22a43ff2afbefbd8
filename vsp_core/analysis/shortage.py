"""The trips that it hurts least to drop when there are too few drivers for a plan."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vsp_core import solver
from vsp_core.analysis.drivers import Drivers
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import msg
from vsp_core.model.settings import Settings
from vsp_core.model.shifts import Crew, Work, work_of
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.units import HOUR, plain_number
from vsp_core.runtime.budget import Budget

_FOR_A_TRIP = 1e-3
"""Of a km or an hour. It settles ties, and keeps a trip of no length from being dropped for nothing."""
_TRIAL_EFFORT = 0.4


@dataclass(frozen=True)
class Shortage:
    timetable: Timetable
    available: int
    crew: Crew
    """Checked shifts for all that is not dropped."""
    dropped: tuple[Trip, ...] = ()
    """The shortest first."""
    least_loss: float = 0.0
    """A proven floor for `loss`, with the same duties."""

    @property
    def loss(self) -> float:
        """In km; or in hours, if some trips have no distance."""
        return sum(_size(self.timetable, trip) for trip in self.dropped)

    @property
    def is_proven(self) -> bool:
        return self.least_loss >= self.loss - 1e-6

    def to_dict(self) -> dict[str, Any]:
        return {
            "drivers": len(self.crew),
            "dropped": [trip.id for trip in self.dropped],
            "km": plain_number(self.loss) if self.timetable.has_distances else None,
            "proven": self.is_proven,
            "shifts": [shift.to_dict() for shift in self.crew.shifts],
        }


def with_fewer_drivers(
    timetable: Timetable, settings: Settings, budget: Budget, drivers: Drivers, available: int
) -> Shortage:
    """Cancel what a relaxation says, and then the lightest shifts, until the rest has few enough."""
    result, settings = drivers.result, replace(settings, drivers_apart=True)
    timetable, crew = result.timetable, drivers.crew
    work = work_of(timetable, result.schedule, result.settings)
    loss = {w: _size(timetable, w.move.trip) + _FOR_A_TRIP if w.move.trip else 0.0 for w in work}
    losses, brief = np.array([loss[each] for each in work]), budget.scaled(_TRIAL_EFFORT)
    given_up, cancelled, least = set[Work](), set[Work](), 0.0
    while len(crew) > available:
        found = solver.least_to_cancel(
            timetable, settings, work, losses, available, given_up, budget.with_time_share(0.3)
        )
        if found is None:
            reason = msg("No trips to drop were found in time. Raise the time limit.")
            raise NoScheduleError(reason, proven=False)
        least, cancelled = least if given_up else found.least_loss, found.work
        if cancelled:
            rest = [each for each in work if each not in cancelled]
            crew = solver.cover_with_shifts(timetable, settings, rest, brief.with_time_share(0.4))
        by_weight = sorted(crew.shifts, key=lambda shift: sum(loss[each] for each in shift.work))
        given_up = cancelled.union(*(shift.work for shift in by_weight[:-available]))

    trips = (move.trip for _, move in cancelled if move.trip)
    dropped = sorted(trips, key=lambda trip: (_size(timetable, trip), trip.departure, trip.id))
    shortage = Shortage(timetable, available, crew, tuple(dropped))
    is_least = least >= sum(loss[each] for each in cancelled) - 1e-6
    floor = shortage.loss if is_least else max(0.0, least - _FOR_A_TRIP * len(timetable.trips))
    return replace(shortage, least_loss=floor)


def _size(timetable: Timetable, trip: Trip) -> float:
    return (trip.km or 0.0) if timetable.has_distances else (trip.arrival - trip.departure) / HOUR
