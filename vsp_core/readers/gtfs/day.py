"""Read the trips of one service day."""

import datetime
from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.timetable import Place, Trip
from vsp_core.model.units import clock
from vsp_core.readers import limits
from vsp_core.readers.draft import Draft
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.calendar import Calendar, busiest_ordinary_weekday
from vsp_core.readers.gtfs.calls import read_calls, trip_ends
from vsp_core.readers.gtfs.distances import trip_distances
from vsp_core.readers.gtfs.feed import Feed, bad_values
from vsp_core.readers.gtfs.routes import choose_routes
from vsp_core.readers.gtfs.terminals import merge_terminals, read_stops
from vsp_core.readers.gtfs.times import read_frequencies
from vsp_core.readers.options import ReadOptions


def read_day(
    feed: Feed, options: ReadOptions, findings: Findings
) -> tuple[Draft, dict[str, Place]]:
    """Return the day's trips and terminals, and the place that each stop belongs to."""
    trips = _read_trips(feed, choose_routes(feed, options, findings), findings)
    departures = read_frequencies(feed, trips.trip_id[trips.chosen], findings)
    repeats = {trip_id: sum(map(len, periods)) for trip_id, periods in departures.items()}
    trips["runs"] = trips.trip_id.map(repeats).fillna(1).astype(int)
    calendar = Calendar(feed)
    date = _choose_date(calendar, trips[trips.chosen], options, findings)
    trips = trips[trips.service_id.isin(calendar.services_on(date))]
    if others := Counter(trips["mode"][~trips.chosen]):
        warning = msg(
            "Trips of routes that were not chosen are left out: {counts}.",
            counts=listing(f"{mode} {count:,}" for mode, count in others.most_common()),
        )
        findings.warnings.append(warning)
    trips = trips[trips.chosen].set_index("trip_id")
    limits.TRIPS.check(trips.runs.sum(), "frequencies.txt" if departures else "trips.txt")

    stops, calls = read_stops(feed), read_calls(feed, trips.index, findings)
    trips = trips.join(trip_ends(calls, trips.index, stops.index, findings), how="inner")
    if trips.empty:
        cause = msg("No trip on {date} has a first and a last time.", date=date)
        raise InputError(Fault(cause, msg("Choose another day."), "stop_times.txt"))
    trips = trips.join(trip_distances(feed, calls, stops, trips.shape_id, findings))
    places = merge_terminals(stops, [*trips.origin, *trips.destination])
    made = [trip for row in trips.itertuples() for trip in _runs(row, departures, places)]
    made.sort(key=lambda trip: (trip.departure, trip.arrival))
    terminals = {end: places[end] for trip in made for end in (trip.origin, trip.destination)}
    if (ends := len({*trips.origin, *trips.destination})) > len(terminals):
        warning = nmsg(
            "{stops:,} end stops were merged into {n} place, by station or within 200 m.",
            "{stops:,} end stops were merged into {n} places, by station or within 200 m.",
            len(terminals),
            stops=ends,
        )
        findings.warnings.append(warning)
    return Draft(tuple(made), terminals), places


def _read_trips(feed: Feed, routes: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    name = "trips.txt"
    trips = feed.table(
        name, ["trip_id", "route_id", "service_id"], ["block_id", "shape_id", "direction_id"]
    ).drop_duplicates()
    twice, unknown = trips.trip_id.duplicated(), ~trips.route_id.isin(routes.index)
    findings.faults += bad_values(
        name, trips.trip_id[twice], msg("Give each trip an id of its own.")
    )
    findings.faults += bad_values(
        name, trips.route_id[unknown], msg("Add it to {name}.", name="routes.txt")
    )
    return trips[~twice & ~unknown].join(routes[["label", "mode", "chosen"]], on="route_id")


def _choose_date(
    calendar: Calendar, trips: pd.DataFrame, options: ReadOptions, findings: Findings
) -> datetime.date:
    assert findings.feed is not None
    by_service = trips.groupby("service_id").runs.sum().to_dict()
    findings.feed.trips_by_day = by_day = calendar.trips_by_day(by_service)
    if not by_day:
        cause = msg("The chosen routes run on no day of the feed's calendar.")
        raise InputError(Fault(cause, msg("Check the service ids and the dates."), "calendar.txt"))
    usual = busiest_ordinary_weekday(by_day)
    date = options.date or usual
    if not calendar.services_on(date) & by_service.keys():
        remedy = msg(
            "Choose a day from {first} to {last}, such as {usual}.",
            first=min(by_day),
            last=max(by_day),
            usual=usual,
        )
        raise InputError(Fault(msg("No chosen route runs on {date}.", date=date), remedy))
    findings.feed.date = date
    findings.warnings.append(msg("This is the feed's service on {date}.", date=date))
    return date


def repeat_id(trip_id: str, departure: int) -> str:
    """Return the id of one departure of a trip in frequencies.txt."""
    return f"{trip_id}@{clock(departure)}"


def _runs(row: Any, departures: dict[str, list[range]], places: dict[str, Place]) -> Iterator[Trip]:
    repeats = row.Index in departures
    starts = sorted(set().union(*departures[row.Index])) if repeats else [int(row.departure)]
    for start in starts:
        yield Trip(
            id=repeat_id(row.Index, start) if repeats else row.Index,
            route=row.label,
            origin=places[row.origin].id,
            destination=places[row.destination].id,
            departure=start,
            arrival=start + int(row.arrival - row.departure),
            km=None if pd.isna(row.km) else row.km,
            km_estimated=row.estimated and not pd.isna(row.km),
            # One block can't run all the departures of a repeating trip.
            current_duty=None if repeats else row.block_id or None,
            vehicle_types=(row.mode,),
            direction=row.direction_id or None,
        )
