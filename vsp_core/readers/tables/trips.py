"""Read the trips table."""

import re

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.delays import ESTIMATED_SOURCES, GUESS
from vsp_core.model.timetable import Trip
from vsp_core.model.units import MINUTE, MINUTES_PER_DAY
from vsp_core.readers import limits
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.midnight import ServiceDay
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables.places import Gazetteer, repeated
from vsp_core.readers.tables.routes import Pattern, Routes
from vsp_core.readers.tables.table import Row, Table
from vsp_core.readers.tables.times import LATEST
from vsp_core.readers.tables.vocabulary import MINUTES_PER_UNIT


def read_trips(
    tables: list[Table],
    routes: Routes,
    gazetteer: Gazetteer,
    options: ReadOptions,
    findings: Findings,
) -> list[tuple[Row, Trip]]:
    rows = [row for table in tables for row in table]
    limits.TRIPS.check(len(rows), tables[0].file)
    for table in tables:
        _check_columns(table, has_routes=bool(routes))
    written = []
    for row, trip_id in zip(rows, _ids(rows, findings), strict=True):
        with findings.row(row.table.file, row.number):
            written.append((row, _read_trip(row, trip_id, routes, gazetteer)))

    day = ServiceDay([trip for _, trip in written], options.day_start)
    graded = any(trip.importance is not None for _, trip in written)
    trips: dict[str, tuple[Row, Trip]] = {}
    for row, trip in written:
        with findings.row(row.table.file, row.number):
            if trip.id in trips:
                raise repeated(msg("Trip {trip}", trip=trip.id), trips[trip.id][0])
            if graded and trip.importance is None:
                cause = msg("Trip {trip} has no importance, though others do.", trip=trip.id)
                raise BadRowError(cause, msg("Give every trip an importance, or none."))
            trip = day.place(trip, row.table.times.is_dated(row.cell("departure")))
            if trip.arrival > LATEST:
                cause = msg(
                    "Trip {trip} ends more than three days after the day starts.", trip=trip.id
                )
                raise BadRowError(cause, msg("Correct its date, or its run time."))
            trips[trip.id] = row, trip
    findings.warnings += day.warnings()
    _note_doubts(list(trips.values()), findings)
    return list(trips.values())


def _check_columns(table: Table, has_routes: bool) -> None:
    missing = [name for name in ("origin", "destination") if name not in table.columns]
    missing += [] if table.columns.keys() & {"arrival", "duration_minutes"} else ["arrival"]
    if missing and not has_routes:
        cause = msg("No column was found for {missing}.", missing=", ".join(missing))
        remedy = msg(
            'Add it, or give a routes table, or choose the header that means it (--column "{name}=HEADER").',
            name=missing[0],
        )
        raise InputError(Fault(cause, remedy, table.file))


def _ids(rows: list[Row], findings: Findings) -> list[str]:
    """Return each row's id. A trip without one is named by its position."""
    ids = [row.text("trip_id") for row in rows]
    # Sheets of one workbook often number their trips from 1 each.
    sheets_using: dict[str, set[str]] = {}
    for row, given in zip(rows, ids, strict=True):
        sheets_using.setdefault(given, set()).add(row.table.title)
    if any(given and len(titles) > 1 for given, titles in sheets_using.items()):
        ids = [given and f"{row.table.title}/{given}" for row, given in zip(rows, ids, strict=True)]
        findings.warnings.append(
            msg("Sheets share trip ids, so each id starts with its sheet's name.")
        )
    taken = set(ids)
    for position in (position for position, given in enumerate(ids) if not given):
        ids[position] = f"T{position + 1}"
        while ids[position] in taken:
            ids[position] += "'"
    return ids


def _read_trip(row: Row, trip_id: str, routes: Routes, gazetteer: Gazetteer) -> Trip:
    route = row.text("route")
    own = Pattern.read(row, gazetteer)
    pattern = routes.fill(route, own)
    if pattern.origin is None or pattern.destination is None:
        end = "origin" if pattern.origin is None else "destination"
        if not routes:
            raise row.blank(end)
        cause = msg(
            'The trip has no {end}, and the routes table gives none for "{route}".',
            end=end,
            route=route,
        )
        raise BadRowError(cause, msg("Give one, here or in a routes table, or remove the row."))
    departure, arrival = row.time("departure"), row.time("arrival")
    if departure is None:
        raise row.blank("departure")
    if arrival is None and pattern.seconds is None:
        cause = msg(
            "Trip {trip} from {origin} to {destination} has no arrival and no run time.",
            trip=trip_id,
            origin=pattern.origin,
            destination=pattern.destination,
        )
        raise BadRowError(cause, msg("Give one, here or in a routes table, or remove the row."))
    kinds = (kind.strip() for kind in re.split(r"[|｜]", row.text("vehicle_type")))
    return Trip(
        id=trip_id,
        route=route,
        origin=pattern.origin,
        destination=pattern.destination,
        departure=departure,
        arrival=departure + (pattern.seconds or 0) if arrival is None else arrival,
        km=pattern.km,
        km_estimated=row.flag("estimated") and pattern.km is not None,
        current_duty=row.text("current_duty") or None,
        importance=pattern.importance,
        layover=row.duration("layover_minutes") or 0,
        vehicle_types=tuple(dict.fromkeys(filter(None, kinds))),
        via=gazetteer.find(row.text("via")) or None,
        direction=row.text("direction") or None,
        overrun=row.amount("overrun_minutes", -MINUTES_PER_DAY, MINUTES_PER_DAY, MINUTES_PER_UNIT),
        spread=(spread := row.amount("spread_minutes", 0, MINUTES_PER_DAY, MINUTES_PER_UNIT)),
        delay_source=None if spread is None else _delay_source(row),
    )


def _delay_source(row: Row) -> str | None:
    if (source := row.text("delay_estimated").casefold()) in ESTIMATED_SOURCES:
        return source
    return GUESS if row.flag("delay_estimated") else None


def _note_doubts(trips: list[tuple[Row, Trip]], findings: Findings) -> None:
    at_odds = [
        trip.id
        for row, trip in trips
        if (stated := row.duration("duration_minutes")) is not None
        and abs(trip.arrival - trip.departure - stated) > MINUTE
    ]
    if at_odds:
        warning = msg(
            "The arrival and the run time disagree for {trips}. The arrival was used.",
            trips=listing(at_odds),
        )
        findings.warnings.append(warning)
    if 0 < (unnamed := sum(not trip.route for _, trip in trips)) < len(trips):
        warning = nmsg(
            "{n} trip has no route. It counts as a route of its own.",
            "{n} trips have no route. They count as one route.",
            unnamed,
        )
        findings.warnings.append(warning)
