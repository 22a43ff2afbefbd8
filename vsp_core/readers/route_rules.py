"""Give a timetable its routes' groups and depots."""

from collections.abc import Iterable
from dataclasses import replace

from vsp_core.i18n import listing, msg
from vsp_core.model.timetable import RouteRule, Timetable


def with_route_rules(timetable: Timetable, rules: Iterable[RouteRule]) -> Timetable:
    """A route's last rule stands. A depot may have been removed since, which a warning says."""
    by_route = {rule.route: rule for rule in rules}
    as_given = replace(timetable, route_rules=tuple(by_route.values()))
    in_force = [as_given.rule_of(route) for route in by_route]
    warnings = timetable.warnings
    if freed := [
        rule.route for rule in in_force if by_route[rule.route].depots and not rule.depots
    ]:
        warning = msg(
            "Any depot may run these routes, as their own are no longer depots: {routes}.",
            routes=listing(freed, most=20),
        )
        warnings = (*warnings, warning)
    binding = tuple(rule for rule in in_force if rule.group or rule.depots)
    return replace(timetable, route_rules=binding, warnings=warnings)
