"""Read the trips of one service day."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.timetable import Place, Trip
from vsp_core.readers.draft import Draft
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.distances import trip_distances
from vsp_core.readers.gtfs.driven import with_empty_runs
from vsp_core.readers.gtfs.empty_runs import (
    EmptyRun,
    note_unusable,
    private_stops,
)
from vsp_core.readers.gtfs.feed import Feed
from vsp_core.readers.gtfs.service import Service, choose_service
from vsp_core.readers.gtfs.terminals import located, merge_terminals, read_stops
from vsp_core.readers.gtfs.transfers import kept_links
from vsp_core.readers.gtfs.work import read_work
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.run_times import RunTimes


def read_day(
    feed: Feed, options: ReadOptions, findings: Findings
) -> tuple[Draft, dict[str, Place]]:
    """Return the day's trips and terminals, and the place that each stop belongs to."""
    service = choose_service(feed, options, findings)
    stops = read_stops(feed, findings)
    trips, runs, calls = read_work(feed, service, stops.index, findings)
    if trips.empty:
        cause = msg("No trip on {date} has a first and a last time.", date=service.date)
        raise InputError(Fault(cause, msg("Choose another day."), "stop_times.txt"))
    trips = trips.join(trip_distances(feed, calls, stops, trips.shape_id, findings))
    # A trip with one stop is taken to be as long as the one that its end comes from.
    lone = trips.first_row == trips.last_row
    borrowed_km = trips.km.reindex(trips.like).to_numpy()
    trips = trips.assign(km=trips.km.mask(lone, borrowed_km), estimated=trips.estimated | lone)

    stops, garages = _with_private_stops(feed, stops, runs)
    unknown = {
        run.id for run in runs if not (run.origin in stops.index and run.destination in stops.index)
    }
    note_unusable(sorted(unknown), findings)
    runs = [run for run in runs if run.id not in unknown]

    ends = Counter([*trips.origin.repeat(trips.runs), *trips.destination.repeat(trips.runs)])
    # With a count of 0, they join the terminals and never name one.
    others = {end: 0 for run in runs for end in (run.origin, run.destination) if end not in ends}
    places = merge_terminals(stops, Counter({**ends, **others}))
    timed = _with_run_times(list(_trips(service, trips, places)), options, findings)
    made = sorted(timed, key=lambda trip: (trip.departure, trip.arrival))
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
    links = kept_links(feed, made, {*service.trips.index, *service.unchosen}, findings)
    draft = Draft(tuple(made), terminals, links=links)
    if runs:
        draft = with_empty_runs(draft, runs, places, garages, findings)
    findings.warnings += feed.warnings
    return draft, places


def _with_run_times(trips: list[Trip], options: ReadOptions, findings: Findings) -> list[Trip]:
    """The user's run times replace those that were estimated, and never the feed's own."""
    guessed = {t.id: (t.route, t.origin, t.destination) for t in trips if t.arrival_estimated}
    run_times = RunTimes(guessed.values(), options)
    for at, trip in enumerate(trips):
        if course := guessed.get(trip.id):
            seconds = run_times.seconds(course, trip.arrival - trip.departure) or 0
            trips[at] = replace(trip, arrival=trip.departure + seconds)
    run_times.report(findings)
    return trips


def _with_private_stops(
    feed: Feed, stops: pd.DataFrame, runs: list[EmptyRun]
) -> tuple[pd.DataFrame, list[str]]:
    """Return the stops with those that the empty runs add, and the ids of the garages."""
    ends = {end for run in runs for end in (run.origin, run.destination)}
    if not ends:
        return stops, []
    private = located(private_stops(feed, stops.index))
    private = private[private.index.isin(ends)]
    garages = private.index[private.kind.str.contains("garage|depot|yard", case=False)]
    return pd.concat([stops, private[~private.index.isin(stops.index)]]), list(garages)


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
                arrival_estimated=row.arrival_estimated,
                headsign=row.trip_headsign or None,
            )
