"""A duty that spans a break's window rests inside it, before or after running empty."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vsp_core.i18n import Message, msg
from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.breaks import Break
from vsp_core.model.connections import DIRECT, Connections
from vsp_core.model.units import clock
from vsp_core.solver.instance.duty_terms import DutyEnds, DutyRule


def rules_of(connections: Connections) -> Iterator[DutyRule]:
    return (MealBreak(connections, rest) for rest in connections.settings.breaks)


@dataclass(frozen=True, eq=False)
class MealBreak(DutyRule):
    connections: Connections
    rest: Break

    def tally(self, before: Ints, after: Ints) -> Floats:
        """Count the links that have room for the break."""
        connections, rest = self.connections, self.rest
        free, due = connections.arrival[before], connections.departure[after]
        via = connections.cheapest_way(before, after)
        driving = connections.along(connections.driving, before, after, via)
        if connections.parking_depots:
            # A bus that parks stands only at its depot.
            to_depot = connections.driving[
                connections.destination[before], connections.places + via
            ]
            is_parked = via != DIRECT
            free, due = free + is_parked * to_depot, due - is_parked * (driving - to_depot)
            driving = driving * ~is_parked
        rest_first = np.minimum(due - driving, rest.closes) - np.maximum(free, rest.opens)
        drive_first = np.minimum(due, rest.closes) - np.maximum(free + driving, rest.opens)
        return 1.0 * (np.maximum(rest_first, drive_first) >= rest.seconds)

    def excess(self, total: Floats, duties: DutyEnds) -> Floats:
        early = self.connections.departure[duties.first] < self.rest.opens
        late = self.connections.arrival[duties.last] > self.rest.closes
        return 1.0 * (early & late & (total == 0))

    def obstacle(self) -> Message | None:
        for trip in self.connections.timetable.trips:
            if self.rest.is_owed(trip.departure, trip.arrival):
                return msg(
                    "Trip {trip} runs from {departure} to {arrival}, right through the window of "
                    "the break {rest}. Open the window at {departure}, or close it at {arrival}.",
                    trip=trip.id,
                    departure=clock(trip.departure),
                    arrival=clock(trip.arrival),
                    rest=str(self.rest),
                )
        return None
