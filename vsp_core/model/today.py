"""Today's operation, against which a plan is set."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from vsp_core.model.checker import Violation, violations
from vsp_core.model.connections import Connections
from vsp_core.model.figures import Figures, measure
from vsp_core.model.money import Priced
from vsp_core.model.punctuality import Punctuality, todays_blocks
from vsp_core.model.result_json import (
    figures_to_dict,
    punctuality_to_dict,
)
from vsp_core.model.rules import RULES
from vsp_core.model.schedule import Schedule, on_trips_of
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.weights import weights_for


@dataclass(frozen=True)
class Today:
    """Today's duties, joined into buses and priced like the plan."""

    timetable: Timetable = field(compare=False)
    """Today's trips, which a plan may have moved or changed."""
    duties: int
    schedule: Schedule
    figures: Figures
    violations: tuple[Violation, ...]
    punctuality: Punctuality = field(compare=False)
    money: Priced | None
    """The same duties joined at the least money. A workbook of format 1 doesn't hold that."""

    @classmethod
    def of(
        cls, timetable: Timetable, settings: Settings, buses: Schedule, cheapest: Schedule | None
    ) -> "Today":
        # What today's buses drive, they may drive. A rule against it must not send them to a depot.
        as_driven = replace(settings, link_deadheads=True, max_deadhead=None)
        connections = Connections(timetable, as_driven, weights_for(timetable, settings))
        buses = connections.connected(on_trips_of(timetable, buses))
        return cls(
            timetable=timetable,
            duties=len(timetable.current_duties),
            schedule=buses,
            figures=measure(connections, buses),
            violations=tuple(violations(timetable, replace(settings, buses=None), buses)),
            punctuality=Punctuality.of(connections, todays_blocks(timetable)),
            money=Priced.of(timetable, as_driven, on_trips_of(timetable, cheapest))
            if cheapest
            else None,
        )

    def compared_with(self, planned: Timetable) -> "Today":
        """Take today's share of late starts over the trips that a changed service keeps."""
        remains = np.array([trip.id in planned.trip_index for trip in self.timetable.trips])
        if remains.all() or not remains.any():
            return self
        return replace(self, punctuality=replace(self.punctuality, counted=remains))

    @property
    def undrivable_links(self) -> tuple[Violation, ...]:
        return tuple(each for each in self.violations if each.rule == "drivable")

    @property
    def broken_rules(self) -> dict[str, list[Violation]]:
        """The plan's rules that today's buses don't keep."""
        found = {name: [each for each in self.violations if each.rule == name] for name in RULES}
        return {name: breaches for name, breaches in found.items() if breaches}

    def to_dict(self) -> dict[str, Any]:
        """Return `current` in the JSON of `vsp solve`."""
        return {
            "duties": self.duties,
            "buses": self.figures.buses,
            "undrivable_links": len(self.undrivable_links),
            "broken_rules": {name: len(breaches) for name, breaches in self.broken_rules.items()},
            **figures_to_dict(self.figures),
            **punctuality_to_dict(self.punctuality),
        }
