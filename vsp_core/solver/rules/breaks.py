"""A duty that spans a break's window rests inside it, before or after running empty."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vsp_core.i18n import Message, msg
from vsp_core.model.arrays import Bools, Ints
from vsp_core.model.breaks import Break
from vsp_core.model.connections import DIRECT, Connections
from vsp_core.model.units import clock
from vsp_core.solver.instance.duty_terms import DutyRule
from vsp_core.solver.instance.segment import Segment


def rules_of(connections: Connections) -> Iterator[DutyRule]:
    return (MealBreak(connections, rest) for rest in connections.settings.breaks)


@dataclass(frozen=True, eq=False)
class MealBreak(DutyRule):
    connections: Connections
    rest: Break

    def on_links(self, before: Ints, after: Ints) -> Segment:
        """The level is 1 from a pull-out before the window, until a link has room for the break."""
        connections, rest = self.connections, self.rest
        starts_early = (before >= connections.trips) & (connections.departure[after] < rest.opens)
        ends_late = (after >= connections.trips) & (connections.arrival[before] > rest.closes)
        via = connections.cheapest_way(before, after)
        owed = 1.0 * starts_early - np.logical_or(
            *sides_with_room(connections, rest, before, after, via)
        )
        return Segment(owed, most=np.where(ends_late, 0.0, np.inf))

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


def sides_with_room(
    connections: Connections, rest: Break, before: Ints, after: Ints, via: Ints
) -> tuple[Bools, Bools]:
    """Tell whether the break fits before each link's empty run, and whether it fits after it."""
    free, due = connections.arrival[before], connections.departure[after]
    driving = connections.along(connections.driving, before, after, via)
    if connections.parking_depots:
        # A bus that parks stands only at its depot.
        to_depot = connections.driving[connections.destination[before], connections.places + via]
        is_parked = via != DIRECT
        free, due = free + is_parked * to_depot, due - is_parked * (driving - to_depot)
        driving = driving * ~is_parked
    rest_first = np.minimum(due - driving, rest.closes) - np.maximum(free, rest.opens)
    drive_first = np.minimum(due, rest.closes) - np.maximum(free + driving, rest.opens)
    return rest_first >= rest.seconds, drive_first >= rest.seconds
