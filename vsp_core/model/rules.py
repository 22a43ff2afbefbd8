"""The operating rules by name, and how to lift each one, to see what it costs."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from vsp_core.i18n import Message, msg
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable

Case = tuple[Timetable, Settings]


class Rule(NamedTuple):
    label: Message
    lift: Callable[[Timetable, Settings], Case]


def _set(**values: Any) -> Callable[[Timetable, Settings], Case]:
    return lambda timetable, settings: (timetable, replace(settings, **values))


def _of_drivers(name: str) -> Callable[[Timetable, Settings], Case]:
    """Such a rule binds buses only if their drivers stay with them."""
    lift = _set(**{name: None})
    return lambda *case: case if case[1].drivers_apart else lift(*case)


def _without_layovers(timetable: Timetable, settings: Settings) -> Case:
    trips = tuple(replace(trip, layover=0) for trip in timetable.trips)
    return replace(timetable, trips=trips), replace(settings, layover=0, keep_layovers=0)


def _without_capacity(timetable: Timetable, settings: Settings) -> Case:
    places = tuple(replace(p, capacity=None) if p.is_depot else p for p in timetable.places)
    return replace(timetable, places=places), settings


def _without_links(timetable: Timetable, settings: Settings) -> Case:
    return replace(timetable, links=()), settings


def _without_groups(timetable: Timetable, settings: Settings) -> Case:
    rules = tuple(replace(rule, group=None) for rule in timetable.route_rules)
    return replace(timetable, route_rules=rules), settings


def _without_route_depots(timetable: Timetable, settings: Settings) -> Case:
    rules = tuple(replace(rule, depots=()) for rule in timetable.route_rules)
    return replace(timetable, route_rules=rules), settings


def without_types(timetable: Timetable) -> Timetable:
    trips = tuple(replace(trip, vehicle_types=()) for trip in timetable.trips)
    return replace(timetable, trips=trips, vehicle_types=())


def _any_type(timetable: Timetable, settings: Settings) -> Case:
    kinds = timetable.vehicle_types
    binds = len(kinds) > 1 or any(k.available is not None or k.max_km is not None for k in kinds)
    return without_types(
        timetable
    ) if binds and not settings.ignore_vehicle_types else timetable, settings


def _any_depot(timetable: Timetable, settings: Settings) -> Case:
    return timetable, replace(settings, any_depot=settings.any_depot or len(timetable.depots) > 1)


RULES = {
    "breaks": Rule(msg("Meal breaks"), _set(breaks=())),
    "max_span": Rule(msg("The limit on a duty's length"), _of_drivers("max_span")),
    "max_driving": Rule(msg("The limit on a day's driving"), _of_drivers("max_driving")),
    "driving_break": Rule(msg("The break from driving"), _of_drivers("driving_break")),
    "max_km": Rule(msg("The range of a bus"), _set(max_km=None)),
    "max_deadhead": Rule(msg("The limit on empty runs between trips"), _set(max_deadhead=None)),
    "layover": Rule(msg("Layovers"), _without_layovers),
    "capacity": Rule(msg("Depot capacity"), _without_capacity),
    "vehicle_types": Rule(msg("Vehicle types"), _any_type),
    "groups": Rule(msg("Routes that stay together"), _without_groups),
    "route_depots": Rule(msg("Routes' own depots"), _without_route_depots),
    "links": Rule(msg("Fixed links"), _without_links),
    "link_deadheads": Rule(msg("No empty running between trips"), _set(link_deadheads=True)),
    "pull_deadheads": Rule(msg("No empty running to or from the depot"), _set(pull_deadheads=True)),
    "own_depot": Rule(msg("Each bus returns to its own depot"), _any_depot),
}


def lifted(timetable: Timetable, settings: Settings, names: Iterable[str]) -> Case:
    for name in names:
        timetable, settings = RULES[name].lift(timetable, settings)
    return timetable, settings


def rules_in_force(timetable: Timetable, settings: Settings) -> list[str]:
    return [name for name in RULES if lifted(timetable, settings, [name]) != (timetable, settings)]
