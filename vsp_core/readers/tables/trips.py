"""Read the trips table."""

import re
from dataclasses import replace

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.delays import ESTIMATED_SOURCES, GUESS
from vsp_core.model.timetable import Trip
from vsp_core.model.units import DAY, MINUTE, MINUTES_PER_DAY
from vsp_core.readers import limits
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.midnight import ANY_NIGHT_TRIP, ServiceDay
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables.places import Gazetteer, repeated
from vsp_core.readers.tables.routes import Pattern, Routes
from vsp_core.readers.tables.run_times import Course, RunTimes
from vsp_core.readers.tables.table import Row, Table
from vsp_core.readers.tables.times import LATEST
from vsp_core.readers.tables.vocabulary import MINUTES_PER_UNIT

_LONGEST_DWELL = 5 * MINUTE


def read_trips(
    tables: list[Table],
    routes: Routes,
    gazetteer: Gazetteer,
    options: ReadOptions,
    findings: Findings,
) -> list[tuple[Row, Trip]]:
    tables = [_without_first_stop_arrivals(routes.keyed(table), findings) for table in tables]
    rows = [row for table in tables for row in table]
    limits.TRIPS.check(len(rows), tables[0].file)
    for table in tables:
        _check_columns(table, has_routes=bool(routes))
    patterns = []
    for row, trip_id in zip(rows, _ids(rows, findings), strict=True):
        with findings.row(row.table.file, row.number):
            patterns.append((row, trip_id, *_read_pattern(row, routes, gazetteer)))
    run_times = RunTimes((course for *_, course in patterns), options)
    written, untimed = [], []
    for row, trip_id, pattern, course in patterns:
        with findings.row(row.table.file, row.number):
            if not (times := _read_times(row, pattern, course, routes, run_times)):
                untimed.append((row, trip_id, course))
            else:
                written.append((row, _read_trip(row, trip_id, pattern, course, times, gazetteer)))
    run_times.report(findings)
    _refuse_untimed(untimed, run_times, bool(routes and written), findings)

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
            has_offset = not row.is_blank("day_offset")
            trip = day.place(trip, has_offset or row.table.times.is_dated(row.cell("departure")))
            if trip.arrival > LATEST:
                cause = msg(
                    "Trip {trip} ends more than three days after the day starts.", trip=trip.id
                )
                raise BadRowError(cause, msg("Correct its date, or its run time."))
            trips[trip.id] = row, trip
    findings.warnings += day.warnings()
    _note_doubts(list(trips.values()), findings)
    return list(trips.values())


def _without_first_stop_arrivals(table: Table, findings: Findings) -> Table:
    """If no trip arrives after it leaves, the arrivals are those at the first stop."""

    def dwell(row: Row) -> int | None:
        departure, arrival = (table.times.seconds(row.cell(x)) for x in ("departure", "arrival"))
        return None if departure is None or arrival is None else departure - arrival

    if len(table.cells) < 2 or "arrival" not in table.columns:
        return table
    if not all((wait := dwell(row)) is not None and 0 <= wait <= _LONGEST_DWELL for row in table):
        return table
    warning = msg(
        '{file}: the column "{column}" is never later than the departure, so it was not used.',
        file=table.file,
        column=table.header("arrival"),
    )
    findings.warnings.append(warning)
    return replace(table, columns={k: v for k, v in table.columns.items() if k != "arrival"})


def _refuse_untimed(
    untimed: list[tuple[Row, str, Course]],
    run_times: RunTimes,
    some_listed: bool,
    findings: Findings,
) -> None:
    """A gap among known times is a bad row. A table of departures alone can't be skipped."""
    for row, trip_id, (_, origin, destination) in untimed:
        if not (some_listed or row.table.columns.keys() & {"arrival", "duration_minutes"}):
            raise run_times.refusal(row.table.file)
        cause = msg(
            "Trip {trip} from {origin} to {destination} has no arrival and no run time.",
            trip=trip_id,
            origin=origin,
            destination=destination,
        )
        remedy = msg("Give one, here or in a routes table, or remove the row.")
        findings.faults.append(Fault(cause, remedy, row.table.file, row.number, skippable=True))


def _check_columns(table: Table, has_routes: bool) -> None:
    missing = [name for name in ("origin", "destination") if name not in table.columns]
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
    ids = _by_route(rows, ids, findings)
    taken = set(ids)
    for position in (position for position, given in enumerate(ids) if not given):
        ids[position] = f"T{position + 1}"
        while ids[position] in taken:
            ids[position] += "'"
    return ids


def _by_route(rows: list[Row], ids: list[str], findings: Findings) -> list[str]:
    """Trips are often numbered afresh in each route, or in each of its directions."""
    if _are_distinct(ids):
        return ids
    for names in ("subroute",), ("route",), ("route", "direction"):
        longer = [
            given and "/".join(filter(None, [*map(row.text, names), given]))
            for row, given in zip(rows, ids, strict=True)
        ]
        if _are_distinct(longer):
            findings.warnings.append(
                msg("Routes or directions share trip ids, so each id starts with its own.")
            )
            return longer
    return ids


def _are_distinct(ids: list[str]) -> bool:
    return len(set(ids) - {""}) == len(ids) - ids.count("")


def _read_pattern(row: Row, routes: Routes, gazetteer: Gazetteer) -> tuple[Pattern, Course]:
    route = row.text("subroute") or row.text("route")
    pattern = routes.fill(route, Pattern.read(row, gazetteer), row.text("direction"))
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


def _read_times(
    row: Row, pattern: Pattern, course: Course, routes: Routes, run_times: RunTimes
) -> tuple[int, int] | None:
    """Return the departure and the arrival, or None for want of a run time."""
    departure, arrival = row.time("departure"), row.time("arrival")
    if departure is None:
        raise row.blank("departure")
    if arrival is None:
        seconds = pattern.seconds
        if seconds is None and course[0] not in routes:
            seconds = routes.seconds_between(*course[1:])
        if row.is_blank("duration_minutes"):
            seconds = run_times.seconds(course, seconds)
        if seconds is None:
            return None
        arrival = departure + seconds
    if (days := row.amount("day_offset", 0, 2)) is not None:
        if (arrival - departure) % DAY <= ANY_NIGHT_TRIP:
            arrival = departure + (arrival - departure) % DAY
        # A time such as 24:30, or one with a date, has its day in it already.
        shift = max(0, int(days) - departure // DAY) * DAY
        departure, arrival = departure + shift, arrival + shift
    return departure, arrival


def _read_trip(
    row: Row,
    trip_id: str,
    pattern: Pattern,
    course: Course,
    times: tuple[int, int],
    gazetteer: Gazetteer,
) -> Trip:
    kinds = (kind.strip() for kind in re.split(r"[|｜]", row.text("vehicle_type")))
    return Trip(
        id=trip_id,
        route=row.text("route"),
        origin=course[1],
        destination=course[2],
        departure=times[0],
        arrival=times[1],
        arrival_estimated=row.flag("arrival_estimated"),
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
