"""Read all the tables into one draft."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg
from vsp_core.model.timetable import Place, Trip, VehicleType
from vsp_core.model.units import DAY
from vsp_core.readers import limits
from vsp_core.readers.draft import Draft, ListedDeadhead
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.pull_runs import with_pull_runs
from vsp_core.readers.revenue import with_route_revenue
from vsp_core.readers.tables.activities import Activities
from vsp_core.readers.tables.collector import collector_paused
from vsp_core.readers.tables.layouts.matrix import DISTANCES
from vsp_core.readers.tables.links import read_links
from vsp_core.readers.tables.observed import add_observed
from vsp_core.readers.tables.places import Gazetteer, repeated
from vsp_core.readers.tables.revenue import read_revenue
from vsp_core.readers.tables.route_rules import read_route_rules
from vsp_core.readers.tables.routes import Routes, is_deadhead
from vsp_core.readers.tables.table import Row, Table
from vsp_core.readers.tables.times import LATEST
from vsp_core.readers.tables.trips import read_trips
from vsp_core.readers.tables.vocabulary import OF_WHOLE_ROUTES

_LONGEST_ESTIMATE = 100 * DAY
_Deadheads = dict[tuple[str, str], ListedDeadhead]


@collector_paused()
def combine_tables(
    tables: list[Table],
    feed: Draft,
    stops: Mapping[str, Place],
    options: ReadOptions,
    findings: Findings,
) -> Draft:
    """Return the tables, added to what a feed gave, if there was one."""

    def of_kind(kind: str) -> list[Table]:
        return [table for table in tables if table.kind == kind]

    def rows(kind: str) -> list[Row]:
        return list(chain.from_iterable(of_kind(kind)))

    gazetteer = Gazetteer(feed.places, stops)
    for table in of_kind("places"):
        gazetteer.read(table, findings)
    kinds = _read_vehicle_types(rows("vehicle_types"), findings)
    trips, observed = list(feed.trips), [(row.text("trip_id"), row) for row in rows("observed")]
    listed_as = [trip.route for trip in trips]
    activities = Activities(of_kind("trips"), findings)
    if of_kind("trips"):
        routes = Routes(of_kind("routes"), gazetteer, findings)
        for row, trip in read_trips(activities.trips, routes, gazetteer, options, findings):
            if kinds and (fault := _unknown_type(row, trip, kinds)):
                findings.faults.append(fault)
                continue
            trips.append(trip)
            listed_as.append(row.text("subroute") or trip.route)
            if "actual_arrival" in row.table.columns:
                observed.append((trip.id, row))
        if not trips:
            # The bad rows, if there are any, say why there is nothing to plan.
            findings.settle(skip_bad_rows=False)
    else:
        _note_unused_routes(of_kind("routes"), findings)
    revenue = read_revenue(of_kind("routes"), dict.fromkeys(listed_as), findings)
    trips = with_route_revenue(trips, listed_as, revenue)

    if observed:
        trips = list(add_observed(trips, observed, gazetteer.find, findings))

    listed = rows("deadheads") + [row for row in rows("routes") if is_deadhead(row)]
    deadheads = None
    # A sheet of the template that was left blank says nothing. An empty CSV file was given on purpose.
    if listed or any(table.delimiter for table in of_kind("deadheads")):
        deadheads = _read_deadheads(listed, gazetteer, findings)
        _add_distances(rows(DISTANCES), deadheads, gazetteer, findings)
    elif of_kind(DISTANCES):
        cause = msg(
            "This matrix seems to hold distances, and no table gives the deadheads' minutes."
        )
        remedy = msg('Add such a table, or if these are minutes, write "minutes" in the corner.')
        raise InputError(Fault(cause, remedy, of_kind(DISTANCES)[0].file))

    used = [end for trip in trips for end in (trip.origin, trip.destination)]
    used += [trip.via for trip in trips if trip.via]
    driven = activities.driven(gazetteer, findings)
    reached = [end for pair in (*(deadheads or ()), *driven) for end in pair]
    gazetteer.add_unlisted(used + reached, findings)
    if not options.depot:
        activities.mark_depots(set(used), gazetteer, findings)
    limits.PLACES.check(len(gazetteer.places))
    depots = {place.id for place in gazetteer.places.values() if place.is_depot}
    depots |= set(map(gazetteer.find, options.depot))
    route_of = {name: trip.route for name, trip in zip(listed_as, trips, strict=True)}
    rules = read_route_rules(of_kind("routes"), route_of, gazetteer, depots, findings)
    trips = list(with_pull_runs(trips, activities.runs(gazetteer), depots))
    return replace(
        feed,
        route_rules=(*feed.route_rules, *rules),
        trips=tuple(trips),
        places=gazetteer.places,
        deadheads=deadheads,
        vehicle_types=kinds,
        driven={**feed.driven, **driven},
        links=read_links(rows("links"), feed.links, trips, findings),
    )


def _note_unused_routes(tables: list[Table], findings: Findings) -> None:
    """Beside a feed, a routes table adds nothing but revenue, groups and depots."""
    if unused := [table.file for table in tables if OF_WHOLE_ROUTES.isdisjoint(table.columns)]:
        note = msg(
            "Not used, as the GTFS or TDX data has its own routes: {names}.", names=listing(unused)
        )
        findings.warnings.append(note)
    for table in tables:
        if table.file not in unused and table.columns.keys() - {"route", *OF_WHOLE_ROUTES}:
            note = msg(
                "{file}: only revenue, groups and depots are used, as the GTFS or TDX data has its "
                "own routes.",
                file=table.file,
            )
            findings.warnings.append(note)


def _read_deadheads(rows: list[Row], gazetteer: Gazetteer, findings: Findings) -> _Deadheads:
    deadheads: _Deadheads = {}
    written: dict[tuple[str, str], tuple[Row, int]] = {}
    for row in rows:
        try:
            ends = row.required("origin"), row.required("destination")
            km = row.once("distance_km", _read_km)
            seconds, estimated, km_estimated = row.once(
                "duration_minutes estimated distance_estimated", _read_deadhead_time
            )
            first, earlier = written.setdefault(ends, (row, seconds))
            if earlier != seconds:
                what = msg(
                    "The deadhead from {origin} to {destination}",
                    origin=ends[0],
                    destination=ends[1],
                )
                raise repeated(what, first)
            # Stops of one terminal share a pair, and the longest of their runs is the safe one.
            pair = gazetteer.find(ends[0]), gazetteer.find(ends[1])
            if pair[0] != pair[1] and (pair not in deadheads or deadheads[pair].seconds < seconds):
                deadheads[pair] = ListedDeadhead(
                    seconds, km, estimated, km_estimated and km is not None
                )
        except BadRowError as bad:
            findings.bad_row(bad, row.table.file, row.number)
    return deadheads


def _read_km(row: Row) -> float | None:
    return row.km("distance_km")


def _read_deadhead_time(row: Row) -> tuple[int, bool, bool]:
    """Return the seconds, whether they are an estimate, and whether a distance would be."""
    estimated = row.flag("estimated")
    # An estimate for a place with wrong coordinates is absurd, but must still read back.
    seconds = row.duration("duration_minutes", _LONGEST_ESTIMATE if estimated else LATEST)
    if seconds is None:
        raise row.blank("duration_minutes")
    marked = "distance_estimated" in row.table.columns
    return seconds, estimated, row.flag("distance_estimated") if marked else estimated


def _add_distances(
    rows: list[Row], deadheads: _Deadheads, gazetteer: Gazetteer, findings: Findings
) -> None:
    for row in rows:
        with findings.row(row.table.file, row.number):
            pair = gazetteer.find(row.text("origin")), gazetteer.find(row.text("destination"))
            for each in (pair, pair[::-1]):
                if each in deadheads and (each == pair or deadheads[each].km is None):
                    deadheads[each] = deadheads[each]._replace(km=row.km("distance_km"))


def _read_vehicle_types(rows: list[Row], findings: Findings) -> dict[str, VehicleType]:
    kinds: dict[str, tuple[Row, VehicleType]] = {}
    for row in rows:
        with findings.row(row.table.file, row.number):
            name = row.required("vehicle_type")
            if name in kinds:
                raise repeated(msg("Vehicle type {kind}", kind=name), kinds[name][0])
            factor = row.amount("cost_factor", 0, 1000)
            factor = 1.0 if factor is None else factor
            kinds[name] = row, VehicleType(name, row.count("available"), factor, row.km("max_km"))
    return {name: kind for name, (_, kind) in kinds.items()}


def _unknown_type(row: Row, trip: Trip, kinds: Mapping[str, VehicleType]) -> Fault | None:
    if unknown := [kind for kind in trip.vehicle_types if kind not in kinds]:
        cause = msg('The vehicle type "{kind}" is not in the vehicle types table.', kind=unknown[0])
        remedy = msg("Choose one of: {choices}.", choices=listing(kinds, most=12))
        return Fault(cause, remedy, row.table.file, row.number, skippable=True)
    return None
