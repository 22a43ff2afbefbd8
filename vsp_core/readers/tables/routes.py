"""Read the routes table, which fills what a trip leaves blank."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from vsp_core.i18n import msg
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.cells import cell_at
from vsp_core.readers.tables.places import Gazetteer, repeated
from vsp_core.readers.tables.table import Column, Row, Table, as_text
from vsp_core.readers.tables.vocabulary import OF_WHOLE_ROUTES

LARGEST_IMPORTANCE = 1e6


class Pattern(NamedTuple):
    """What a trip or a route says about where it runs and how far. None where it says nothing."""

    origin: str | None = None
    destination: str | None = None
    seconds: int | None = None
    km: float | None = None
    importance: float | None = None

    @classmethod
    def read(cls, row: Row, gazetteer: Gazetteer) -> "Pattern":
        origin = gazetteer.find(row.text("origin")) or None
        destination = gazetteer.find(row.text("destination")) or None
        seconds, km, importance = row.once("duration_minutes distance_km importance", _read_amounts)
        return cls(origin, destination, seconds, km, importance)

    def fits(self, other: "Pattern") -> bool:
        ends = (self.origin, other.origin), (self.destination, other.destination)
        return all(None in pair or pair[0] == pair[1] for pair in ends)

    @property
    def reversed(self) -> "Pattern":
        return Pattern(self.destination, self.origin, self.seconds, self.km, self.importance)


def _read_amounts(row: Row) -> tuple[int | None, float | None, float | None]:
    return (
        row.duration("duration_minutes"),
        row.km("distance_km"),
        row.amount("importance", -LARGEST_IMPORTANCE, LARGEST_IMPORTANCE),
    )


class Routes:
    def __init__(self, tables: list[Table], gazetteer: Gazetteer, findings: Findings) -> None:
        self._findings = findings
        self._filled: dict[tuple[str, Pattern, str], Pattern] = {}
        self._patterns: dict[str, dict[Pattern, Row]] = {}
        for row in (row for table in tables for row in table if not is_deadhead(row)):
            with findings.row(row.table.file, row.number):
                pattern = Pattern.read(row, gazetteer)
                if pattern == Pattern() and OF_WHOLE_ROUTES & row.table.columns.keys():
                    continue
                route = row.required("route")
                known = self._patterns.setdefault(route, {})
                for other, first in known.items():
                    if other != pattern and other[:2] == pattern[:2]:
                        raise repeated(msg("Route {route}", route=route), first)
                known[pattern] = row

    def __bool__(self) -> bool:
        return bool(self._patterns)

    def keyed(self, table: Table) -> Table:
        """Add the column `subroute`, if the routes table goes by another column than the route."""
        if not self or any(row.text("route") in self._patterns for row in table):
            return table
        used = {column.position for name, column in table.columns.items() if name != "headsign"}
        for at in range(max((len(cells) for _, cells in table.cells), default=0)):
            values = (as_text(cell_at(cells, at)) for _, cells in table.cells)
            if at not in used and all(value in self._patterns for value in values):
                return replace(table, columns=table.columns | {"subroute": Column(at, "")})
        return table

    def fill(self, route: str, own: Pattern, direction: str) -> Pattern:
        """Return a trip's pattern with its blanks filled. A route listed one way serves both ways."""
        if (key := (route, own, direction)) not in self._filled:
            self._filled[key] = self._fill(*key)
        return self._filled[key]

    def seconds_between(self, origin: str, destination: str) -> int | None:
        """Return the run time that all the routes between two places agree on."""
        every = [each for known in self._patterns.values() for each in known]
        for ends in (origin, destination), (destination, origin):
            if times := {each.seconds for each in every if each[:2] == ends}:
                return times.pop() if len(times) == 1 else None
        return None

    def __contains__(self, route: str) -> bool:
        return route in self._patterns

    def _fill(self, route: str, own: Pattern, direction: str) -> Pattern:
        if not (every := list(self._patterns.get(route, ()))):
            return own
        way = vocabulary.squash(direction)
        is_both_ways = len(every) == 2 and every[0][:2] == every[1].reversed[:2]
        if own[:2] == (None, None) and (len(every) == 1 or is_both_ways):
            if way in vocabulary.WAY_OUT | vocabulary.WAY_BACK:
                warning = msg("A route's first row in the routes table was taken as its way out.")
                self._findings.warnings += [warning] * (warning not in self._findings.warnings)
            if way in vocabulary.WAY_BACK:
                every = every[1:] or [every[0].reversed]
            elif way in vocabulary.WAY_OUT:
                every = every[:1]
        fitting = [each for each in every if each.fits(own)]
        fitting = fitting or [each.reversed for each in every if each.reversed.fits(own)]
        fitting = fitting or [Pattern(importance=each.importance) for each in every]
        values = []
        for given, *offered in zip(own, *fitting, strict=True):
            choices = set(offered) - {None}
            if given is None and len(choices) > 1:
                cause = msg(
                    "Several rows of the routes table fit this trip of {route}.", route=route
                )
                raise BadRowError(cause, msg("Give the trip its origin and its destination."))
            values.append(choices.pop() if given is None and choices else given)
        return Pattern(*values)


def is_deadhead(row: Row) -> bool:
    """A table of run times may list the empty runs too, as rows without a route."""
    return not row.text("route") and bool(row.text("origin") and row.text("destination"))


def other_names(routes: Collection[str], findings: Findings) -> dict[str, str]:
    """Return the routes by their names in lower case, and by their ids in a feed."""
    names = {}
    for route_id, label in findings.feed.routes.items() if findings.feed else ():
        # Ids that are one route, such as its two directions, are planned under their common name.
        route = label if label in routes else label.removesuffix(f" ({route_id})")
        if route in routes:
            names[route_id.casefold()] = route
    return names | {route.casefold(): route for route in routes}
