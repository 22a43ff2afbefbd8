"""A bus's home is its depot together with its vehicle type."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints
from vsp_core.model.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Homes:
    """Every pairing of a depot and a type. With no depots, or no types, one nameless stands in."""

    capacity: Floats
    """By depot; infinite for no limit."""
    available: Floats
    """By type; infinite for no limit."""
    cost_factor: Floats
    """By type."""
    allowed: Bools
    """By trip and type."""
    own_depots: Bools | None = None
    """By trip and depot. None if no route is kept to some depots."""

    @classmethod
    def of(cls, timetable: Timetable) -> "Homes":
        def limits(values: list[int | None]) -> Floats:
            return np.array(
                [math.inf if each is None else each for each in values or [None]], float
            )

        types = timetable.vehicle_types
        allowed = [
            [not trip.vehicle_types or kind.id in trip.vehicle_types for trip in timetable.trips]
            for kind in types
        ]
        own_depots = None
        if any(timetable.rule_of(rule.route).depots for rule in timetable.route_rules):
            depots_of = [timetable.rule_of(trip.route).depots for trip in timetable.trips]
            ids = [depot.id for depot in timetable.depots]
            own_depots = np.array([[not own or each in own for each in ids] for own in depots_of])
        return cls(
            own_depots=own_depots,
            capacity=limits([depot.capacity for depot in timetable.depots]),
            available=limits([kind.available for kind in types]),
            cost_factor=np.array([kind.cost_factor for kind in types] or [1.0]),
            allowed=np.array(allowed).T if types else np.ones((len(timetable.trips), 1), bool),
        )

    def __len__(self) -> int:
        return len(self.capacity) * len(self.available)

    @cached_property
    def depot(self) -> Ints:
        return np.arange(len(self)) // len(self.available)

    @cached_property
    def kind(self) -> Ints:
        return np.arange(len(self)) % len(self.available)

    @property
    def depots_allowed(self) -> Bools:
        """By trip and depot."""
        if self.own_depots is None:
            return np.ones((len(self.allowed), len(self.capacity)), bool)
        return self.own_depots

    def may_run(self, home: int) -> Bools:
        """By trip: whether a bus that starts at this home may run it."""
        return self.allowed[:, self.kind[home]] & self.depots_allowed[:, self.depot[home]]

    def pairs(self, any_depot: bool) -> tuple[Ints, Ints]:
        """Return each home that a duty may start at, with each that it may then end at."""
        starts, ends = np.nonzero(
            self.kind[:, None] == self.kind if any_depot else np.eye(len(self))
        )
        return starts, ends

    @cached_property
    def limits(self) -> list[tuple[Bools, float]]:
        """Each limit on buses, with the homes that count towards it."""
        every = [(self.depot == depot, most) for depot, most in enumerate(self.capacity)]
        every += [(self.kind == kind, most) for kind, most in enumerate(self.available)]
        return [(homes, most) for homes, most in every if math.isfinite(most)]

    @cached_property
    def kind_pool(self) -> Ints:
        """Types that share a trip form a pool. No bus runs trips of two pools."""
        shared = self.allowed.T @ self.allowed | np.eye(len(self.available), dtype=bool)
        connected = np.linalg.matrix_power(shared, len(shared))
        return np.unique(connected.argmax(axis=1), return_inverse=True)[1]

    @cached_property
    def trip_pool(self) -> Ints:
        return self.kind_pool[self.allowed.argmax(axis=1)]
