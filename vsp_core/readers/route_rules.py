"""Give a timetable its routes' groups and depots."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from vsp_core.i18n import Message, listing, msg
from vsp_core.model.timetable import RouteRule, Timetable


def with_route_rules(timetable: Timetable, rules: Iterable[RouteRule]) -> Timetable:
    """A route's last rule stands. One that asks for nothing is left out."""
    by_route = {rule.route: rule for rule in rules}
    binding = (rule for rule in by_route.values() if rule.group or rule.depots)
    return replace(timetable, route_rules=tuple(binding))


def describe_closed_depots(timetable: Timetable) -> Iterator[Message]:
    """A depot can be removed after a route was given to it."""
    freed = [
        rule.route
        for rule in timetable.route_rules
        if rule.depots and not timetable.rule_of(rule.route).depots
    ]
    if freed:
        yield msg(
            "Any depot may run these routes, as their own are no longer depots: {routes}.",
            routes=listing(freed, most=20),
        )
