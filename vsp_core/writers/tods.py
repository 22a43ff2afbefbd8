"""The plan's empty runs and shifts, as files of the Transit Operational Data Standard (TODS 2)."""

import datetime
from collections.abc import Iterator

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.model.result import Result
from vsp_core.model.schedule import EMPTY_RUNS, Activity, movements
from vsp_core.model.shifts import Crew, Work
from vsp_core.model.timetable import Place
from vsp_core.model.units import DAY, plain_number
from vsp_core.readers.gtfs.empty_runs import EmptyRun
from vsp_core.readers.gtfs.feed import Feed
from vsp_core.writers.crew_rows import fit_crews
from vsp_core.writers.feed_blocks import Blocks, Run, by_trip, fresh_id, gtfs_date, gtfs_time
from vsp_core.writers.feed_rows import Cells
from vsp_core.writers.operator_rows import OperatorRows, Sheet
from vsp_core.writers.run_events import run_events
from vsp_core.writers.vehicle_rows import fit_vehicles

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


def supplements(
    result: Result, feed: Feed, blocks: Blocks, crew: Crew | None = None
) -> dict[str, list[Cells]]:
    """Return the rows of each supplement file, and of the operator's files that go with them."""
    stamp = gtfs_date(blocks.date)
    # GTFS has no time before 00:00, so a bus that pulls out that early does so on the eve.
    services = [
        fresh_id(f"deadheads_{stamp}{suffix}", blocks.service_ids) for suffix in ("", "_eve")
    ]
    files = OperatorRows(feed, blocks, _COLUMNS)
    earlier = files.remove_services(services)
    taken = blocks.trip_ids | {row["trip_id"] for row in files["trips"].rows}
    route, garages = _route(feed, files["routes"]), _Garages(result, feed, files)
    runs: dict[Work, EmptyRun] = {}
    for block, number, work, before, after in _empty_runs(result, blocks):
        move = work.move
        early, kind = int(move.start < 0), _TRIP_TYPES[move.activity]
        trip_id = fresh_id(f"{block}-empty{number}", taken)
        files["trips"].add(route, services[early], trip_id, block, kind)
        from_depot, to_depot = move.activity is Activity.PULL_OUT, move.activity is Activity.PULL_IN
        origin = before.last_stop if before and not from_depot else garages.stop(move.origin)
        destination = after.first_stop if after and not to_depot else garages.stop(move.destination)
        for order, stop, seconds in (("1", origin, move.start), ("2", destination, move.end)):
            time = gtfs_time(seconds + early * DAY)
            files["stop_times"].add(trip_id, time, time, stop, order)
        runs[work] = EmptyRun(trip_id, block, origin, destination, move.start, move.end, kind)
    files["run_events"].drop("service_id", services)
    fit_crews(files, list(runs.values()), earlier, keep_day=crew is None)
    if crew:
        files["run_events"].rows += run_events(crew, by_trip(blocks.runs), runs, services)
    in_use = {
        row.get("service_id") for table in ("trips", "run_events") for row in files[table].rows
    }
    for days_back, service in enumerate(services):
        if service in in_use:
            date = gtfs_date(blocks.date - datetime.timedelta(days_back))
            files["calendar_dates"].add(service, date, "1")
    fit_vehicles(files, services)
    return files.written()


def _empty_runs(
    result: Result, blocks: Blocks
) -> Iterator[tuple[str, int, Work, Run | None, Run | None]]:
    """Yield each empty run with its block, its number in that, and the trips on either side."""
    runs = by_trip(blocks.runs)
    for duty in result.schedule:
        day = [None, *(runs[trip.id] for trip in duty.trips), None]
        done = number = 0
        for move in movements(result.timetable, duty, result.settings):
            done += move.activity is Activity.TRIP
            if move.activity in EMPTY_RUNS:
                number += 1
                yield (
                    runs[duty.trips[0].id].block,
                    number,
                    Work(duty.id, move),
                    day[done],
                    day[done + 1],
                )


def _route(feed: Feed, added: Sheet) -> str:
    """Return the route of the empty runs. Only one that an earlier plan added is used again."""
    routes = feed.table("routes.txt", ["route_id"], ["agency_id"])
    values = [routes.agency_id.iloc[0], "Deadheads", "3"]
    for row in added.rows:
        if set(row.values()) | {""} == {row["route_id"], *values, ""}:
            return row["route_id"]
    route = fresh_id("deadheads", {*routes.route_id, *(row["route_id"] for row in added.rows)})
    added.add(route, *values)
    return route


class _Garages:
    """The stop of each depot. One that the feed has no stop for is added when a bus first uses it."""

    def __init__(self, result: Result, feed: Feed, files: OperatorRows) -> None:
        self._timetable, self._added = result.timetable, files["stops"]
        stops = feed.table("stops.txt", ["stop_id"], ["location_type"])
        deleted = {row["stop_id"] for row in self._added.rows if row.get("tods_delete") == "1"}
        # A bus can call at a stop, but not at a station or an entrance.
        usable = set(stops.stop_id[stops.location_type.isin(["", "0"])]) - deleted
        self._taken = {*stops.stop_id, *deleted}
        in_use = {row["stop_id"] for row in files["stop_times"].rows} - self._taken
        self._stops = {stop: stop for stop in usable | in_use}

    def stop(self, depot_id: str) -> str:
        if depot_id not in self._stops:
            self._stops[depot_id] = self._add(self._timetable.place(depot_id))
        return self._stops[depot_id]

    def _add(self, depot: Place) -> str:
        stop = fresh_id(depot.id, self._taken)
        listed = next((row for row in self._added.rows if row["stop_id"] == stop), None)
        if depot.lat is not None and depot.lon is not None:
            lat, lon = str(plain_number(depot.lat)), str(plain_number(depot.lon))
            if listed:
                listed.update(stop_lat=lat, stop_lon=lon)
            else:
                self._added.add(stop, depot.label, lat, lon, "garage")
        elif not listed:
            cause = msg(
                "The depot {depot} has no position, which a stop of a GTFS feed must have.",
                depot=depot.label,
            )
            raise InputError(Fault(cause, msg("Give its lat and lon in the places table.")))
        return stop
