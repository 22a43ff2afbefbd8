"""Read the trips table."""

import re
from typing import Any

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.delays import ESTIMATED_SOURCES, GUESS
from vsp_core.model.timetable import Trip
from vsp_core.model.units import MINUTE, MINUTES_PER_DAY
from vsp_core.readers import limits
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.midnight import ServiceDay
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.run_times import Course, RunTimes
from vsp_core.readers.tables.arrivals import read_times, refuse_untimed, without_first_stop_arrivals
from vsp_core.readers.tables.places import Gazetteer, repeated
from vsp_core.readers.tables.revenue import LARGEST_REVENUE
from vsp_core.readers.tables.routes import Pattern, Routes
from vsp_core.readers.tables.table import Row, Table
from vsp_core.readers.tables.times import LATEST
from vsp_core.readers.tables.trip_ids import trip_ids
from vsp_core.readers.tables.vocabulary import MINUTES_PER_UNIT

_DETAILS = (
    "arrival_estimated current_pull_out current_pull_in layover_minutes vehicle_type direction "
)
_DETAILS += "overrun_minutes spread_minutes delay_estimated estimated via headsign trip_revenue"


def read_trips(
    tables: list[Table],
    routes: Routes,
    gazetteer: Gazetteer,
    options: ReadOptions,
    findings: Findings,
) -> list[tuple[Row, Trip]]:
    tables = [without_first_stop_arrivals(routes.keyed(table), findings) for table in tables]
    rows = [row for table in tables for row in table]
    limits.TRIPS.check(len(rows), tables[0].file)
    for table in tables:
        _check_columns(table, has_routes=bool(routes))
    patterns = []
    for row, trip_id in zip(rows, trip_ids(rows, findings), strict=True):
        try:
            pattern, course = _read_pattern(row, routes, gazetteer)
            patterns.append((row, trip_id, pattern, course))
        except BadRowError as bad:
            findings.bad_row(bad, row.table.file, row.number)
    run_times = RunTimes((course for _, _, _, course in patterns), options)
    written, untimed = [], []
    for row, trip_id, pattern, course in patterns:
        try:
            if not (times := read_times(row, pattern, course, routes, run_times)):
                untimed.append((row, trip_id, course))
            else:
                written.append((row, _read_trip(row, trip_id, pattern, course, times, gazetteer)))
        except BadRowError as bad:
            findings.bad_row(bad, row.table.file, row.number)
    run_times.report(findings)
    refuse_untimed(untimed, run_times, bool(routes and written), findings)

    day = ServiceDay([trip for _, trip in written], options.day_start)
    graded = any(trip.importance is not None for _, trip in written)
    trips: dict[str, tuple[Row, Trip]] = {}
    for row, trip in written:
        try:
            if trip.id in trips:
                raise repeated(msg("Trip {trip}", trip=trip.id), trips[trip.id][0])
            if graded and trip.importance is None:
                cause = msg("Trip {trip} has no importance, though others do.", trip=trip.id)
                raise BadRowError(cause, msg("Give every trip an importance, or none."))
            trip = day.place(trip, row.once("departure day_offset", _has_day))
            if trip.arrival > LATEST:
                cause = msg(
                    "Trip {trip} ends more than three days after the day starts.", trip=trip.id
                )
                raise BadRowError(cause, msg("Correct its date, or its run time."))
            trips[trip.id] = row, trip
        except BadRowError as bad:
            findings.bad_row(bad, row.table.file, row.number)
    findings.warnings += day.warnings()
    _note_doubts(list(trips.values()), findings)
    return list(trips.values())


def _check_columns(table: Table, has_routes: bool) -> None:
    missing = [name for name in ("origin", "destination") if name not in table.columns]
    if missing and not has_routes:
        cause = msg("No column was found for {missing}.", missing=", ".join(missing))
        remedy = msg(
            'Add it, or give a routes table, or choose the header that means it (--column "{name}=HEADER").',
            name=missing[0],
        )
        raise InputError(Fault(cause, remedy, table.file))


def _read_pattern(row: Row, routes: Routes, gazetteer: Gazetteer) -> tuple[Pattern, Course]:
    route = row.text("subroute") or row.text("route")
    pattern = Pattern.read(row, gazetteer)
    if routes:
        pattern = routes.fill(route, pattern, row.text("direction"))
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
    return pattern, (route, pattern.origin, pattern.destination)


def _read_trip(
    row: Row,
    trip_id: str,
    pattern: Pattern,
    course: Course,
    times: tuple[int, int],
    gazetteer: Gazetteer,
) -> Trip:
    estimated, via, details = row.once(_DETAILS, _read_details)
    (_, origin, destination), (departure, arrival) = course, times
    return Trip(
        trip_id,
        row.text("route"),
        origin,
        destination,
        departure,
        arrival,
        km=pattern.km,
        km_estimated=estimated and pattern.km is not None,
        current_duty=row.text("current_duty") or None,
        importance=pattern.importance,
        via=gazetteer.find(via) or None,
        **details,
    )


def _has_day(row: Row) -> bool:
    return not row.is_blank("day_offset") or row.table.times.is_dated(row.cell("departure"))


def _read_details(row: Row) -> tuple[bool, str, dict[str, Any]]:
    """Return whether the distance is an estimate, the via, and the fields that need no more work."""
    kinds = (kind.strip() for kind in re.split(r"[|｜]", row.text("vehicle_type")))
    spread = row.amount("spread_minutes", 0, MINUTES_PER_DAY, MINUTES_PER_UNIT)
    fields = {
        "arrival_estimated": row.flag("arrival_estimated"),
        "current_pull_out": row.text("current_pull_out") or None,
        "current_pull_in": row.text("current_pull_in") or None,
        "layover": row.duration("layover_minutes") or 0,
        "vehicle_types": tuple(dict.fromkeys(filter(None, kinds))),
        "direction": row.text("direction") or None,
        "overrun": row.amount(
            "overrun_minutes", -MINUTES_PER_DAY, MINUTES_PER_DAY, MINUTES_PER_UNIT
        ),
        "spread": spread,
        "headsign": row.text("headsign") or None,
        "revenue": row.amount("trip_revenue", 0, LARGEST_REVENUE),
        "delay_source": None if spread is None else _delay_source(row),
    }
    return row.flag("estimated"), row.text("via"), fields


def _delay_source(row: Row) -> str | None:
    if (source := row.text("delay_estimated").casefold()) in ESTIMATED_SOURCES:
        return source
    return GUESS if row.flag("delay_estimated") else None


def _note_doubts(trips: list[tuple[Row, Trip]], findings: Findings) -> None:
    at_odds = [
        trip.id
        for row, trip in trips
        if "duration_minutes" in row.table.columns
        and (stated := row.duration("duration_minutes")) is not None
        and abs(trip.arrival - trip.departure - stated) > MINUTE
    ]
    if at_odds:
        warning = msg(
            "The arrival and the run time disagree for {trips}. The arrival was used.",
            trips=listing(at_odds),
        )
        # If that is the rule, one of the two columns means something else, such as a band's end.
        (findings.doubts if len(at_odds) > len(trips) / 2 else findings.warnings).append(warning)
    if guessed := sum(trip.arrival_estimated for _, trip in trips):
        doubt = nmsg(
            "The arrival of {n} trip is marked as an estimate.",
            "The arrivals of {n} trips are marked as estimates.",
            guessed,
        )
        findings.doubts.append(doubt)
    if 0 < (unnamed := sum(not trip.route for _, trip in trips)) < len(trips):
        warning = nmsg(
            "{n} trip has no route. It counts as a route of its own.",
            "{n} trips have no route. They count as one route.",
            unnamed,
        )
        findings.warnings.append(warning)
        _doubt_routeless_trips([trip for _, trip in trips], findings)


def _doubt_routeless_trips(trips: list[Trip], findings: Findings) -> None:
    served = {end for trip in trips if trip.route for end in (trip.origin, trip.destination)}
    if astray := [trip.id for trip in trips if not {trip.origin, trip.destination} <= served]:
        doubt = msg(
            "These trips have no route, and go where no route goes, so they may be empty runs: "
            "{trips}. Give each its route, or write Deadhead as its route.",
            trips=listing(astray),
        )
        findings.doubts.append(doubt)
