"""What the files said, before anything is estimated."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from vsp_core.i18n import Message
from vsp_core.model.timetable import Link, Place, RouteRule, Timetable, Trip, VehicleType


class ListedDeadhead(NamedTuple):
    seconds: int
    km: float | None = None
    estimated: bool = False
    km_estimated: bool = False


@dataclass(frozen=True)
class Draft:
    trips: tuple[Trip, ...] = ()
    places: Mapping[str, Place] = field(default_factory=dict)
    deadheads: Mapping[tuple[str, str], ListedDeadhead] | None = None
    """None if there was no such table."""
    vehicle_types: Mapping[str, VehicleType] = field(default_factory=dict)
    warnings: tuple[Message, ...] = ()
    doubts: tuple[Message, ...] = ()
    links: tuple[Link, ...] = ()
    route_rules: tuple[RouteRule, ...] = ()
    driven: Mapping[tuple[str, str], ListedDeadhead] = field(default_factory=dict)
    """Empty runs that buses make today. Unlike `deadheads`, they say nothing of other pairs."""

    @classmethod
    def of(cls, timetable: Timetable) -> "Draft":
        """Return the draft from which the same timetable is assembled."""
        runs, ids = timetable.deadheads, [place.id for place in timetable.places]
        pairs = np.nonzero(np.isfinite(runs.seconds))
        matrices = runs.seconds, runs.km, runs.estimated, runs.km_estimated
        columns = [column.tolist() for column in (*pairs, *(each[pairs] for each in matrices))]
        return cls(
            trips=timetable.trips,
            places={place.id: place for place in timetable.places},
            deadheads={
                (ids[origin], ids[destination]): ListedDeadhead(*values)
                for origin, destination, *values in zip(*columns, strict=True)
            },
            vehicle_types={kind.id: kind for kind in timetable.vehicle_types},
            warnings=timetable.warnings,
            doubts=timetable.doubts,
            links=timetable.links,
            route_rules=timetable.route_rules,
        )
