"""Check and price duties that were made by hand, or by anyone else."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from vsp_core import solver
from vsp_core.i18n import Message, msg
from vsp_core.model.checker import Violation, violations
from vsp_core.model.connections import Connections
from vsp_core.model.figures import Figures, measure
from vsp_core.model.result_json import figures_to_dict
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.weights import weights_for

_NO_FIGURES = Figures(0, 0, 0, 0, 0, 0, None, None, {"bus": 0})


class ListedDuty(NamedTuple):
    """A duty by its ids, which may be wrong. A depot or a type that it lacks is chosen for it."""

    id: str
    trips: tuple[str, ...]
    depot: str | None = None
    end_depot: str | None = None
    vehicle_type: str | None = None


Listed = tuple[ListedDuty, ...]


@dataclass(frozen=True)
class Checked:
    schedule: Schedule
    figures: Figures
    violations: tuple[Violation, ...]
    warnings: tuple[Message, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return what `vsp check --json` prints."""
        return {
            "valid": not self.violations,
            "violations": [
                {"rule": v.rule, "trips": list(v.trips), "detail": str(v.detail), "duty": v.duty}
                for v in self.violations
            ],
            "buses": self.figures.buses,
            **figures_to_dict(self.figures),
            "warnings": list(map(str, self.warnings)),
        }


def as_listed(schedule: Schedule) -> Listed:
    return tuple(
        ListedDuty(d.id, tuple(trip.id for trip in d.trips), d.depot, d.end_depot, d.vehicle_type)
        for d in schedule
    )


def todays_listed(timetable: Timetable) -> Listed:
    """Today's duties, one bus each, at the depots that they are known to use."""
    return tuple(
        ListedDuty(
            name,
            tuple(trip.id for trip in trips),
            trips[0].current_pull_out,
            trips[-1].current_pull_in,
        )
        for name, trips in timetable.current_duties.items()
    )


def check(timetable: Timetable, settings: Settings, listed: Iterable[ListedDuty]) -> Checked:
    """Each bus runs its trips in order of time, and makes each connection the cheapest way."""
    known, duties, unknown = timetable.trip_index, [], []
    depots = {depot.id for depot in timetable.depots}
    kinds = {kind.id for kind in timetable.vehicle_types}
    for each in listed:
        unknown += [_unknown(trip, each.id) for trip in each.trips if trip not in known]
        trips = [timetable.trips[known[trip]] for trip in each.trips if trip in known]
        trips.sort(key=lambda trip: (trip.departure, trip.arrival))
        start, end = (depot if depot in depots else None for depot in (each.depot, each.end_depot))
        kind = each.vehicle_type if each.vehicle_type in kinds else None
        if trips:
            duties.append(Duty(each.id, tuple(trips), start or end, end or start, kind))
    schedule, figures = housed(timetable, settings, duties), _NO_FIGURES
    if schedule:
        connections = Connections(timetable, settings, weights_for(timetable, settings))
        schedule = connections.connected(schedule)
        figures = measure(connections, schedule)
    return Checked(schedule, figures, (*unknown, *violations(timetable, settings, schedule)))


def housed(timetable: Timetable, settings: Settings, duties: Sequence[Duty]) -> Schedule:
    """Give the duties that lack a depot or a type the best of what the others leave."""

    def has_home(duty: Duty) -> bool:
        has_depot = duty.depot is not None or not timetable.depots
        return has_depot and (duty.vehicle_type is not None or not timetable.vehicle_types)

    if not (homeless := tuple(duty for duty in duties if not has_home(duty))):
        return tuple(duties)
    weights = weights_for(timetable, settings)

    def placed_in(room: Timetable) -> Schedule | None:
        return solver.LinkedTrips(Connections(room, settings, weights)).housed(homeless)

    room = _room_left(timetable, list(filter(has_home, duties)))
    placed = placed_in(room) or placed_in(_without_limits(timetable))
    assert placed is not None
    homes = {
        duty.id: replace(
            duty,
            depot=duty.depot or best.depot,
            end_depot=duty.end_depot or best.end_depot,
            vehicle_type=duty.vehicle_type or best.vehicle_type,
        )
        for duty, best in zip(homeless, placed, strict=True)
    }
    return tuple(homes.get(duty.id, duty) for duty in duties)


def _room_left(timetable: Timetable, duties: Sequence[Duty]) -> Timetable:
    at_depot = Counter(duty.depot for duty in duties)
    of_type = Counter(duty.vehicle_type for duty in duties)
    places = (
        replace(place, capacity=place.capacity and max(0, place.capacity - at_depot[place.id]))
        for place in timetable.places
    )
    kinds = (
        replace(kind, available=kind.available and max(0, kind.available - of_type[kind.id]))
        for kind in timetable.vehicle_types
    )
    return replace(timetable, places=tuple(places), vehicle_types=tuple(kinds))


def _without_limits(timetable: Timetable) -> Timetable:
    return replace(
        timetable,
        places=tuple(replace(place, capacity=None) for place in timetable.places),
        vehicle_types=tuple(replace(kind, available=None) for kind in timetable.vehicle_types),
    )


def _unknown(trip: str, duty: str) -> Violation:
    detail = msg('The trip "{trip}" is not among the trips to plan.', trip=trip)
    return Violation("cover", detail, duty, (trip,))
