"""The input: one service day's trips, the places they serve, and the empty runs between those."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np

from vsp_core.i18n import Message, language
from vsp_core.model.arrays import Bools, Floats
from vsp_core.model.delays import Delays
from vsp_core.model.trip import Trip as Trip
from vsp_core.model.units import HOUR, MINUTE


@dataclass(frozen=True, slots=True)
class Link:
    """A pair of trips with a rule or a cost of its own. None stands for the depot."""

    from_trip: str | None
    to_trip: str | None
    kind: Literal["keep", "avoid", "price"]
    cost: float = 0.0
    """What the link costs on top of its connection. It is not negative."""

    def contradicts(self, other: "Link") -> bool:
        """A trip has only one trip after it, and one before."""
        pair, others = (self.from_trip, self.to_trip), (other.from_trip, other.to_trip)
        if pair == others:
            return {self.kind, other.kind} == {"keep", "avoid"}
        shares_an_end = any(a and a == b for a, b in zip(pair, others, strict=True))
        return shares_an_end and self.kind == other.kind == "keep"


@dataclass(frozen=True, slots=True)
class Place:
    id: str
    name: str = ""
    lat: float | None = None
    lon: float | None = None
    is_depot: bool = False
    capacity: int | None = None
    name_zh: str = ""
    """Its name for those who read the planner in Chinese."""
    is_relief: bool | None = None
    """Whether drivers may start, end and change buses here. None if that wasn't said."""

    @property
    def label(self) -> str:
        return (self.name_zh if language() == "zh-TW" else "") or self.name or self.id


@dataclass(frozen=True, slots=True)
class VehicleType:
    id: str
    available: int | None = None
    cost_factor: float = 1.0
    max_km: float | None = None


@dataclass(frozen=True, slots=True)
class RouteRule:
    """What keeps a route's trips with some others. A route without one may meet any, from any depot."""

    route: str
    group: str | None = None
    """No link joins trips of two different groups."""
    depots: tuple[str, ...] = ()
    """Only buses that start their day at these run its trips. Empty for any."""


class Deadhead(NamedTuple):
    seconds: int
    km: float | None
    estimated: bool


@dataclass(frozen=True, eq=False)
class Deadheads:
    """Empty runs from each place to each other, in the order of the timetable's places."""

    seconds: Floats
    """Infinite where the run can't be driven."""
    km: Floats
    """NaN where the distance is unknown."""
    estimated: Bools
    km_estimated: Bools

    @property
    def known_seconds(self) -> Floats:
        """The times that are not estimates. Infinite for the other runs."""
        return np.where(self.estimated, np.inf, self.seconds)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Deadheads)
            and np.array_equal(self.seconds, other.seconds)
            and np.array_equal(self.km, other.km, equal_nan=True)
            and np.array_equal(self.estimated, other.estimated)
            and np.array_equal(self.km_estimated, other.km_estimated)
        )


class PickledByFields:
    """A dataclass whose caches stay behind, as a page may be filling them while it is being sent."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}


@dataclass(frozen=True, repr=False)
class Timetable(PickledByFields):
    trips: tuple[Trip, ...]
    places: tuple[Place, ...]
    deadheads: Deadheads
    vehicle_types: tuple[VehicleType, ...] = ()
    warnings: tuple[Message, ...] = field(default=(), compare=False)
    links: tuple[Link, ...] = ()
    doubts: tuple[Message, ...] = field(default=(), compare=False)
    """Those of the warnings by which the fleet may be wrong."""
    revision: "Revision | None" = None
    route_rules: tuple[RouteRule, ...] = ()
    from_frames: ClassVar[Callable[..., "Timetable"]]
    """Reads pandas tables: `from_frames(trips, places=None, deadheads=None)`. See `api.py`."""

    def __repr__(self) -> str:
        return f"<Timetable of {len(self.trips)} trips between {len(self.places)} places>"

    @property
    def upload(self) -> "Timetable":
        """The timetable before any steps."""
        return self.revision.upload if self.revision else self

    @property
    def steps(self) -> tuple["Step", ...]:
        return self.revision.steps if self.revision else ()

    @property
    def baseline(self) -> "Timetable":
        """Today's service."""
        return (self.revision and self.revision.baseline) or self

    @property
    def changes_service(self) -> bool:
        return self.baseline is not self

    @property
    def changes_trips(self) -> bool:
        return any(step.changes_trips for step in self.steps)

    @cached_property
    def place_index(self) -> Mapping[str, int]:
        return {place.id: index for index, place in enumerate(self.places)}

    @cached_property
    def trip_index(self) -> Mapping[str, int]:
        return {trip.id: index for index, trip in enumerate(self.trips)}

    def keeping(self, links: tuple[Link, ...]) -> "Timetable":
        """Return the timetable with some more fixed links."""
        return replace(self, links=tuple(dict.fromkeys((*self.links, *links)))) if links else self

    def rule_of(self, route: str) -> RouteRule:
        """Return a route's group and depots. A depot that has been closed binds it no longer."""
        return self._rules_by_route.get(route) or RouteRule(route)

    @cached_property
    def _rules_by_route(self) -> Mapping[str, RouteRule]:
        depots = [depot.id for depot in self.depots]
        return {
            rule.route: replace(rule, depots=tuple(d for d in depots if d in rule.depots))
            for rule in self.route_rules
        }

    @cached_property
    def kept_pairs(self) -> set[tuple[str | None, str | None]]:
        return {(link.from_trip, link.to_trip) for link in self.links if link.kind == "keep"}

    @cached_property
    def depots(self) -> tuple[Place, ...]:
        return tuple(place for place in self.places if place.is_depot)

    @cached_property
    def relief_places(self) -> frozenset[str]:
        """Every place serves, unless something was said of any."""
        is_said = any(place.is_relief is not None for place in self.places)
        return frozenset(place.id for place in self.places if place.is_relief or not is_said)

    @cached_property
    def routes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(trip.route for trip in self.trips))

    @cached_property
    def has_distances(self) -> bool:
        return all(trip.km is not None for trip in self.trips)

    @cached_property
    def has_estimated_arrivals(self) -> bool:
        return any(trip.arrival_estimated for trip in self.trips)

    @cached_property
    def has_current_duties(self) -> bool:
        return all(trip.current_duty is not None for trip in self.trips)

    @cached_property
    def current_duties(self) -> dict[str, list[Trip]]:
        return current_duties(self.trips)

    @cached_property
    def delays(self) -> Delays:
        duties = self.current_duties.values() if self.has_current_duties else None
        return Delays.of(self.trips, duties, self.slack)

    @cached_property
    def trips_with_delays(self) -> tuple[Trip, ...]:
        return self.delays.written_into(self.trips)

    @cached_property
    def has_importance(self) -> bool:
        return all(trip.importance is not None for trip in self.trips)

    @cached_property
    def total_km(self) -> float:
        """The km of all trips, or 0 if any is unknown."""
        return math.fsum(trip.km or 0 for trip in self.trips) if self.has_distances else 0.0

    @cached_property
    def revenue(self) -> float:
        """The day's fares and subsidy, as far as they are given."""
        return math.fsum(trip.revenue or 0 for trip in self.trips)

    @cached_property
    def drops_unknown_revenue(self) -> bool:
        """Whether steps take away trips whose fares and subsidy are not given."""
        gone = (trip for trip in self.baseline.trips if trip.id not in self.trip_index)
        return any(trip.revenue is None for trip in gone)

    @cached_property
    def service_hours(self) -> float:
        return sum(trip.arrival - trip.departure for trip in self.trips) / HOUR

    def place(self, place_id: str) -> Place:
        return self.places[self.place_index[place_id]]

    def has_most_trips_of(self, other: "Timetable") -> bool:
        """Tell whether this could be another version of the same day's service."""
        own = {(trip.id, trip.departure) for trip in self.trips}
        return 2 * sum((trip.id, trip.departure) in own for trip in other.trips) >= len(other.trips)

    def slack(self, before: Trip, after: Trip) -> int:
        """Return the seconds between two trips less the direct deadhead, if that is known."""
        run = self.deadhead(before.destination, after.origin)
        return after.departure - before.arrival - (run.seconds if run else 0)

    def shifted(self, minutes: Mapping[str, int]) -> "Timetable":
        """Return the timetable with some trips moved. Their delays stay as they were."""
        if not minutes:
            return self
        trips = list(self.trips_with_delays)
        for trip_id, by in minutes.items():
            trip, seconds = trips[self.trip_index[trip_id]], by * MINUTE
            moved = replace(
                trip, departure=trip.departure + seconds, arrival=trip.arrival + seconds
            )
            trips[self.trip_index[trip_id]] = moved
        return replace(self, trips=tuple(trips))

    def deadhead(self, origin: str, destination: str) -> Deadhead | None:
        """Return the empty run between two places, or None if it can't be driven."""
        if (origin, destination) not in self._looked_up:
            self._looked_up[origin, destination] = self._look_up(origin, destination)
        return self._looked_up[origin, destination]

    @cached_property
    def _looked_up(self) -> dict[tuple[str, str], Deadhead | None]:
        return {}

    def _look_up(self, origin: str, destination: str) -> Deadhead | None:
        if origin == destination:
            return Deadhead(0, 0.0, False)
        pair = self.place_index[origin], self.place_index[destination]
        seconds, km = float(self.deadheads.seconds[pair]), float(self.deadheads.km[pair])
        if math.isinf(seconds):
            return None
        estimated = bool(self.deadheads.estimated[pair])
        return Deadhead(int(seconds), None if math.isnan(km) else km, estimated)


@dataclass(frozen=True)
class Step(ABC):
    """A change that is laid over an upload. The kinds are in `model/steps/`."""

    changes_trips: ClassVar[bool] = False

    def holds_for(self, today: Timetable) -> bool:
        """Tell whether it is a fact or a rule, which holds for today too, and no change of service."""
        return False

    @abstractmethod
    def applied(self, timetable: Timetable) -> Timetable:
        """Return the timetable after this step. Raise `misfit` if the step can't be taken."""

    @abstractmethod
    def describe(self, timetable: Timetable) -> Message:
        """Say what the step does, for the list of steps."""


@dataclass(frozen=True)
class Revision:
    """How a timetable was made: the upload, and the steps that were laid over it."""

    upload: Timetable
    steps: tuple[Step, ...]
    baseline: Timetable | None = field(default=None, compare=False)
    """The upload with only the steps that leave the service alone; None if they all do."""


def current_duties(trips: Iterable[Trip]) -> dict[str, list[Trip]]:
    """Return today's duties, each with its trips in order of time."""
    duties: dict[str, list[Trip]] = {}
    assigned = [(trip.current_duty, trip) for trip in trips if trip.current_duty is not None]
    for duty, trip in sorted(assigned, key=lambda each: (each[1].departure, each[1].arrival)):
        duties.setdefault(duty, []).append(trip)
    return duties
