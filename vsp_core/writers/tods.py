"""The plan's empty runs as supplement files of the Transit Operational Data Standard (TODS 2)."""

import datetime
from collections.abc import Iterator

from vsp_core.model.result import Result
from vsp_core.model.schedule import EMPTY_RUNS, Activity, Movement, movements
from vsp_core.model.units import DAY, plain_number
from vsp_core.readers.gtfs.feed import Feed
from vsp_core.writers.feed_blocks import Blocks, Run, by_trip, fresh_id, gtfs_date, gtfs_time
from vsp_core.writers.feed_rows import Cells, FeedRows

_COLUMNS = {
    "routes": "route_id agency_id route_long_name route_type",
    "stops": "stop_id stop_name stop_lat stop_lon TODS_location_type",
    "calendar_dates": "service_id date exception_type",
    "trips": "route_id service_id trip_id block_id TODS_trip_type",
    "stop_times": "trip_id arrival_time departure_time stop_id stop_sequence",
}
_TRIP_TYPES = {
    Activity.PULL_OUT: "pull-out",
    Activity.DEADHEAD: "deadhead",
    Activity.PULL_IN: "pull-back",
}
_Rows = dict[str, list[Cells]]


def supplements(result: Result, feed: Feed, blocks: Blocks) -> _Rows:
    """Return the rows of each supplement file, the headers first."""
    stamp = gtfs_date(blocks.date)
    # GTFS has no time before 00:00, so a bus that pulls out that early does so on the eve.
    services = [
        fresh_id(f"deadheads_{stamp}{suffix}", blocks.service_ids) for suffix in ("", "_eve")
    ]
    route = _route(feed)
    depots, garages = _depot_stops(result, feed)
    rows: _Rows = {table: [] for table in _COLUMNS}
    for block, number, move, before, after in _empty_runs(result, blocks):
        early = int(move.start < 0)
        trip_id = fresh_id(f"{block}-empty{number}", blocks.trip_ids)
        rows["trips"].append(
            [route[0], services[early], trip_id, block, _TRIP_TYPES[move.activity]]
        )
        from_depot, to_depot = move.activity is Activity.PULL_OUT, move.activity is Activity.PULL_IN
        origin = before.last_stop if before and not from_depot else depots[move.origin]
        destination = after.first_stop if after and not to_depot else depots[move.destination]
        for order, stop, seconds in (("1", origin, move.start), ("2", destination, move.end)):
            time = gtfs_time(seconds + early * DAY)
            rows["stop_times"].append([trip_id, time, time, stop, order])
    for days_back, service in enumerate(services):
        if any(trip[1] == service for trip in rows["trips"]):
            date = gtfs_date(blocks.date - datetime.timedelta(days_back))
            rows["calendar_dates"].append([service, date, "1"])
    rows["routes"], rows["stops"] = [route], garages
    return _with_earlier_rows(feed, rows, services)


def _empty_runs(
    result: Result, blocks: Blocks
) -> Iterator[tuple[str, int, Movement, Run | None, Run | None]]:
    """Yield each empty run with its block, its number in that, and the trips on either side."""
    runs = by_trip(blocks.runs)
    for duty in result.schedule:
        day = [None, *(runs[trip.id] for trip in duty.trips), None]
        done = number = 0
        for move in movements(result.timetable, duty):
            done += move.activity is Activity.TRIP
            if move.activity in EMPTY_RUNS:
                number += 1
                yield runs[duty.trips[0].id].block, number, move, day[done], day[done + 1]


def _route(feed: Feed) -> Cells:
    routes = feed.table("routes.txt", ["route_id"], ["agency_id"])
    return [fresh_id("deadheads", set(routes.route_id)), routes.agency_id.iloc[0], "Deadheads", "3"]


def _depot_stops(result: Result, feed: Feed) -> tuple[dict[str, str], list[Cells]]:
    """Return the stop of each depot, and the rows for those that the feed has no stop for."""
    stops = feed.table("stops.txt", ["stop_id"], ["location_type"])
    # A bus can call at a stop, but not at a station or an entrance.
    usable, taken = set(stops.stop_id[stops.location_type.isin(["", "0"])]), set(stops.stop_id)
    ids, garages = {}, []
    for depot in result.timetable.depots:
        ids[depot.id] = depot.id if depot.id in usable else fresh_id(depot.id, taken)
        if depot.id not in usable:
            position = ["" if x is None else str(plain_number(x)) for x in (depot.lat, depot.lon)]
            garages.append([ids[depot.id], depot.label, *position, "garage"])
    return ids, garages


def _with_earlier_rows(feed: Feed, new: _Rows, services: list[str]) -> _Rows:
    """Keep the supplements that the feed came with, less the empty runs of an earlier plan of the day."""
    old = {
        table: FeedRows(feed, f"{table}_supplement.txt", columns.split())
        for table, columns in _COLUMNS.items()
    }
    trips = old["trips"]
    stale = {trips.get(row, "trip_id") for row in trips if trips.get(row, "service_id") in services}
    replaced = {
        "routes": ("route_id", {row[0] for row in new["routes"]}),
        "stops": ("stop_id", {row[0] for row in new["stops"]}),
        "calendar_dates": ("service_id", set(services)),
        "trips": ("trip_id", stale),
        "stop_times": ("trip_id", stale),
    }
    files = {}
    for table, rows in old.items():
        (key, ids), names = replaced[table], _COLUMNS[table].lower().split()
        body = [rows.changed(cells) for cells in rows if rows.get(cells, key) not in ids]
        body += [rows.changed([], **dict(zip(names, cells, strict=True))) for cells in new[table]]
        files[f"{table}_supplement.txt"] = [rows.headers, *body]
    return files
