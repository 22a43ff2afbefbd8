"""Read the trips of one service day."""

import math
from collections import Counter
from collections.abc import Iterator

import pandas as pd

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.timetable import Place, Trip
from vsp_core.readers.draft import Draft
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.calls import read_calls, trip_ends
from vsp_core.readers.gtfs.distances import trip_distances
from vsp_core.readers.gtfs.feed import Feed
from vsp_core.readers.gtfs.service import Service, choose_service
from vsp_core.readers.gtfs.terminals import merge_terminals, read_stops
from vsp_core.readers.options import ReadOptions


def read_day(
    feed: Feed, options: ReadOptions, findings: Findings
) -> tuple[Draft, dict[str, Place]]:
    """Return the day's trips and terminals, and the place that each stop belongs to."""
    service = choose_service(feed, options, findings)
    trips = service.trips
    stops, calls = read_stops(feed, findings), read_calls(feed, trips.index, findings)
    trips = trips.join(trip_ends(calls, trips.index, stops.index, findings), how="inner")
    if trips.empty:
        cause = msg("No trip on {date} has a first and a last time.", date=service.date)
        raise InputError(Fault(cause, msg("Choose another day."), "stop_times.txt"))
    trips = trips.join(trip_distances(feed, calls, stops, trips.shape_id, findings))
    ends = Counter([*trips.origin.repeat(trips.runs), *trips.destination.repeat(trips.runs)])
    places = merge_terminals(stops, ends)
    made = sorted(_trips(service, trips, places), key=lambda trip: (trip.departure, trip.arrival))
    terminals = {end: places[end] for trip in made for end in (trip.origin, trip.destination)}
    if len(ends) > len(terminals):
        warning = nmsg(
            "{stops:,} end stops were merged into {n} place, by station or within 200 m.",
            "{stops:,} end stops were merged into {n} places, by station or within 200 m.",
            len(terminals),
            stops=len(ends),
        )
        findings.warnings.append(warning)
    if unplaced := [place.label for place in terminals.values() if place.lat is None]:
        warning = msg("stops.txt has no usable coordinates for {places}.", places=listing(unplaced))
        findings.warnings.append(warning)
    findings.warnings += feed.warnings
    return Draft(tuple(made), terminals), places


def _trips(service: Service, trips: pd.DataFrame, places: dict[str, Place]) -> Iterator[Trip]:
    for row in trips.astype(object).itertuples():
        for trip_id, start in service.runs(row.Index, int(row.departure)).items():
            yield Trip(
                id=trip_id,
                route=row.label,
                origin=places[row.origin].id,
                destination=places[row.destination].id,
                departure=start,
                arrival=start + int(row.arrival - row.departure),
                km=None if math.isnan(row.km) else row.km,
                km_estimated=row.estimated and not math.isnan(row.km),
                # One block can't run all the departures of a repeating trip.
                current_duty=None if row.Index in service.departures else row.block_id or None,
                vehicle_types=(row.mode,),
                direction=row.direction_id or None,
            )
