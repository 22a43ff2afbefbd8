"""Find the empty runs of a day: among a feed's own trips, or in its TODS or ODS files."""

import datetime
from collections.abc import Collection, Iterator
from typing import NamedTuple

import pandas as pd

from vsp_core.i18n import listing, msg, nmsg
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.calendar import Calendar
from vsp_core.readers.gtfs.feed import Feed, among, as_numbers
from vsp_core.readers.gtfs.supplements import PLANNED_SERVICE, supplement, with_amended_calendar
from vsp_core.readers.gtfs.times import read_times

_CALL = ["arrival_time", "departure_time", "stop_id"]
_OPS_LOCATION = "ops:"
"""Marks the id of an ODS location that a stop has too."""


class EmptyRun(NamedTuple):
    id: str
    block: str
    origin: str
    destination: str
    departure: int
    arrival: int
    kind: str
    """Its `TODS_trip_type`, if it has one."""


def closed_trips(calls: pd.DataFrame, trips: pd.DataFrame) -> pd.Index:
    """Return the trips that nobody may board or leave, unless they are all that a bus does."""
    closed = ~among(trips.index.to_series(), calls.trip_id[~calls.closed].unique())
    closed &= among(trips.index.to_series(), calls.trip_id[calls.closed].unique())
    # A block of nothing else is work of its own, such as a school contract.
    serves_others = among(trips.block_id, trips.block_id[~closed]) | (trips.block_id == "")
    return trips.index[closed & serves_others & (not closed.all())]


def empty_runs(calls: pd.DataFrame, trips: pd.DataFrame, findings: Findings) -> list[EmptyRun]:
    """Return the runs that have two timed ends. `trips` has a `block_id`, and may have a `kind`."""
    calls = calls[among(calls.trip_id, trips.index)]
    calls = calls.assign(order=as_numbers(calls.stop_sequence)).sort_values("order", kind="stable")
    calls = calls[calls.trip_id.duplicated(keep=False)]

    def end(keep: str, time: str, other_time: str) -> pd.DataFrame:
        at = calls.drop_duplicates("trip_id", keep=keep).set_index("trip_id")
        seconds = read_times("", at[time].where(at[time] != "", at[other_time]), Findings())
        return pd.DataFrame({f"{keep}_stop": at.stop_id, time: seconds})

    runs = trips.assign(kind=trips.get("kind", ""))[["block_id", "kind"]]
    runs = runs.join(end("first", "departure_time", "arrival_time"))
    runs = runs.join(end("last", "arrival_time", "departure_time"))
    is_timed = runs.arrival_time >= runs.departure_time
    note_unusable(list(runs.index[~is_timed]), findings)
    return [
        EmptyRun(run_id, block, origin, destination, int(departure), int(arrival), kind)
        for run_id, block, kind, origin, departure, destination, arrival in runs[
            is_timed
        ].itertuples()
    ]


def note_unusable(ids: list[str], findings: Findings) -> None:
    if ids:
        note = nmsg(
            "The empty run {trips} lacks a known stop or a usable time at one end, and was not used.",
            "{n} empty runs lack a known stop or a usable time at one end, and were not used: {trips}.",
            len(ids),
            trips=listing(ids),
        )
        findings.warnings.append(note)


def private_runs(
    feed: Feed, date: datetime.date, stop_ids: Collection[str], findings: Findings
) -> Iterator[EmptyRun]:
    """Yield the day's empty runs that the operator keeps beside the public feed."""
    if not (feed.has("trips_supplement.txt") or feed.has("deadheads.txt")):
        return
    with feed.dispensable(msg("Deadheads are estimated instead.")):
        services = Calendar(with_amended_calendar(feed), Findings()).services_on(date)
        yield from _tods_runs(feed, services, findings)
        if feed.has("deadheads.txt"):
            yield from _ods_runs(feed, services, stop_ids, findings)


def _tods_runs(feed: Feed, services: set[str], findings: Findings) -> list[EmptyRun]:
    trips = supplement(feed, "trips", ["service_id", "block_id", "tods_trip_type"])
    # The empty runs of an earlier plan are the planner's estimates, and say nothing new.
    own = [service for service in services if not PLANNED_SERVICE.fullmatch(service)]
    trips = trips[trips.service_id.isin(own) & (trips.tods_delete != "1")]
    public = feed.table("trips.txt", ["trip_id"]).trip_id
    trips = trips[~among(trips.trip_id, public)].drop_duplicates("trip_id").set_index("trip_id")
    if len(untyped := trips.index[trips.tods_trip_type == ""]):
        doubt = nmsg(
            "Trip {trips} is only in trips_supplement.txt, and was left out.",
            "{n} trips are only in trips_supplement.txt, and were left out: {trips}.",
            len(untyped),
            trips=listing(untyped, most=3),
        )
        findings.doubts.append(doubt)
    trips = trips.drop(untyped).rename(columns={"tods_trip_type": "kind"})
    return empty_runs(supplement(feed, "stop_times", _CALL), trips, findings)


def _ods_runs(
    feed: Feed, services: set[str], stop_ids: Collection[str], findings: Findings
) -> list[EmptyRun]:
    trips = feed.table("deadheads.txt", ["deadhead_id", "service_id"], ["block_id"])
    trips = trips[trips.service_id.isin(services)].drop_duplicates("deadhead_id")
    keys = {"deadhead_id": "trip_id", "location_sequence": "stop_sequence"}
    calls = feed.table("deadhead_times.txt", list(keys), [*_CALL, "ops_location_id"])
    location = _own_ids(calls.ops_location_id, stop_ids)
    calls = calls.assign(stop_id=calls.stop_id.where(calls.stop_id != "", location))
    return empty_runs(calls.rename(columns=keys), trips.set_index("deadhead_id"), findings)


def private_stops(feed: Feed, stop_ids: Collection[str]) -> pd.DataFrame:
    """Return the places that only those runs go to, with the columns of stops.txt and their `kind`."""
    columns = ["stop_name", "stop_lat", "stop_lon"]
    stops = pd.DataFrame(columns=["stop_id", *columns, "kind"], dtype=object)
    with feed.dispensable(msg("Deadheads are estimated instead.")):
        added = supplement(feed, "stops", [*columns, "tods_location_type"])
        stops = added.rename(columns={"tods_location_type": "kind"})[list(stops)]
        if feed.has("ops_locations.txt"):
            names = {name.replace("stop", "ops_location"): name for name in ("stop_id", *columns)}
            key, *others = names
            locations = feed.table("ops_locations.txt", [key], others).rename(columns=names)
            own = locations.assign(stop_id=_own_ids(locations.stop_id, stop_ids), kind="")
            stops = pd.concat([stops, own])
    return stops.drop_duplicates("stop_id").assign(parent_station="")


def _own_ids(locations: pd.Series, stop_ids: Collection[str]) -> pd.Series:
    return locations.mask(among(locations, stop_ids), _OPS_LOCATION + locations)
