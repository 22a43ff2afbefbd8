"""Read the groups and the depots of the routes table."""

from collections.abc import Collection, Mapping, Sequence

from vsp_core.i18n import listing, msg
from vsp_core.model.timetable import RouteRule
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.tables.places import Gazetteer
from vsp_core.readers.tables.routes import other_names
from vsp_core.readers.tables.table import Row, Table


def read_route_rules(
    tables: Sequence[Table],
    route_of: Mapping[str, str],
    gazetteer: Gazetteer,
    depots: Collection[str],
    findings: Findings,
) -> list[RouteRule]:
    """`route_of` gives the trips' route for each name that the table may go by.

    The rule of a route that has no trips is kept for the other days, with a note.
    """
    names = other_names(route_of, findings)
    given: dict[str, tuple[Row, RouteRule]] = {}
    for row in (row for table in tables for row in table if row.text("group") or row.text("depot")):
        with findings.row(row.table.file, row.number):
            name = row.required("route")
            listed = name if name in route_of else names.get(name.casefold(), name)
            route = route_of.get(listed, name)
            rule = RouteRule(route, row.text("group") or None, _read_depots(row, gazetteer, depots))
            first, earlier = given.setdefault(route, (row, rule))
            if earlier != rule:
                cause = msg(
                    "Route {route} has another group or other depots on row {row} of {file}.",
                    route=route,
                    row=first.number,
                    file=first.table.file,
                )
                raise BadRowError(cause, msg("Give them on one row only. Write two depots as A|B."))
    if unmatched := [route for route in given if route not in route_of.values()]:
        note = msg(
            "These routes have a group or a depot, and no trip on this day: {routes}.",
            routes=listing(unmatched, most=len(unmatched)),
        )
        findings.warnings.append(note)
    return [rule for _row, rule in given.values()]


def _read_depots(row: Row, gazetteer: Gazetteer, depots: Collection[str]) -> tuple[str, ...]:
    written = (name.strip() for name in row.text("depot").replace("｜", "|").split("|"))
    found = {name: gazetteer.find(name) for name in written if name}
    for name, place in found.items():
        if place not in depots:
            remedy = (
                msg("Choose one of: {choices}.", choices=listing(sorted(depots), most=20))
                if depots
                else msg("List it in a places table, with is_depot 1.")
            )
            raise BadRowError(msg('"{name}" is not a depot.', name=name), remedy)
    return tuple(sorted(set(found.values())))
