"""Make up "today": the duties that a competent dispatcher would draw up by hand."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from vsp_core.model.timetable import Trip
from vsp_core.model.units import HOUR, MINUTE

MEAL, MEALS_FROM, MEALS_UNTIL = 30 * MINUTE, 11 * HOUR, 14 * HOUR


def dispatch(
    trips: list[Trip], deadhead: Callable[[str, str], int], rest: int, meals: bool = False
) -> list[Trip]:
    """Return the trips in order of departure, each with its `current_duty`."""

    def meal_fits(before: Trip, after: Trip) -> bool:
        free_from = before.arrival + deadhead(before.destination, after.origin)
        return min(after.departure, MEALS_UNTIL) - max(free_from, MEALS_FROM) >= MEAL

    def can_take(bus: list[Trip], trip: Trip) -> bool:
        last = bus[-1]
        if last.arrival + rest + deadhead(last.destination, trip.origin) > trip.departure:
            return False
        is_last_chance = (
            bus[0].departure < MEALS_FROM and trip.arrival > MEALS_UNTIL - MEAL - HOUR // 2
        )
        return not (meals and is_last_chance) or any(
            meal_fits(*link) for link in pairwise([*bus, trip])
        )

    def preference(bus: list[Trip], trip: Trip) -> tuple[int, bool, int]:
        last = bus[-1]
        return deadhead(last.destination, trip.origin), last.route != trip.route, -last.arrival

    buses: list[list[Trip]] = []
    assigned = []
    for trip in sorted(trips, key=lambda trip: trip.departure):
        free = [bus for bus in buses if can_take(bus, trip)]
        if free:
            bus = min(free, key=lambda bus: preference(bus, trip))
        else:
            buses.append(bus := [])
        bus.append(trip)
        assigned.append(replace(trip, current_duty=f"B{buses.index(bus) + 1:02}"))
    return assigned
