"""The supplement files of the Transit Operational Data Standard (TODS 2), which amend a feed."""

import datetime
import re
from dataclasses import replace
from functools import partial
from io import BytesIO

import pandas as pd

from vsp_core.errors import Fault
from vsp_core.i18n import listing, msg, nmsg
from vsp_core.readers.files import Member
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.calendar import Calendar
from vsp_core.readers.gtfs.feed import Feed, among, as_numbers, column_name

PLANNED_SERVICE = re.compile(r"deadheads_\d{8}(_eve)?(_\d+)?")
"""The service of the empty runs that the planner itself wrote into a feed."""
_PUBLIC_FEED = msg("The trips are as the public feed has them.")
_KEYS = {
    "routes": ["route_id"],
    "trips": ["trip_id"],
    "stops": ["stop_id"],
    "stop_times": ["trip_id", "stop_sequence"],
    "calendar": ["service_id"],
    "calendar_dates": ["service_id", "date"],
}


def supplement(feed: Feed, table: str, columns: list[str]) -> pd.DataFrame:
    """Return a supplement's keys, these columns and `tods_delete`; no rows if there is none."""
    name, others = f"{table}_supplement.txt", [*columns, "tods_delete"]
    if feed.has(name):
        return feed.table(name, _KEYS[table], others)
    return pd.DataFrame(columns=[*_KEYS[table], *others], dtype=object)


def amended(feed: Feed, table: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Return some rows of a table after its supplement has deleted, updated and added to them."""
    keys = _KEYS[table]
    changes = supplement(feed, table, [column for column in rows if column not in keys])
    both = pd.concat([rows.astype(object), changes])
    merged = both.mask(both == "").groupby(keys, sort=False).last().fillna("").reset_index()
    return merged[merged.tods_delete != "1"][list(rows)]


def with_amended_calendar(feed: Feed) -> Feed:
    """Return the feed as its operator has it, as far as the days of its services go."""
    files, encodings = dict(feed.files), {}
    for table in ("calendar", "calendar_dates"):
        name, extra = f"{table}.txt", f"{table}_supplement.txt"
        if feed.has(extra):
            headers = (h for each in (name, extra) if feed.has(each) for h in next(feed.rows(each)))
            columns = sorted(set(map(column_name, headers)) - {"tods_delete"})
            cells = [cells for _, cells in feed.optional_records(name, [], columns)]
            rows = amended(feed, table, pd.DataFrame(cells, columns=columns))
            data = rows.to_csv(index=False).encode()
            files[name] = Member(name, "", partial(BytesIO, data), len(data))
            encodings[name] = "utf-8"
    return replace(feed, files=files, _encodings=encodings)


def amended_trips(
    feed: Feed, trips: pd.DataFrame, route_ids: pd.Index, findings: Findings
) -> pd.DataFrame:
    """Return the public trips with the supplement's blocks and routes, less those that it deletes."""
    with feed.dispensable(_PUBLIC_FEED, findings.doubts):
        changes = supplement(feed, "trips", ["block_id", "route_id"])
        changes = changes[among(changes.trip_id, trips.trip_id)]
        changes = changes.assign(route_id=changes.route_id.where(changes.route_id.isin(route_ids)))
        for column in ("block_id", "route_id"):
            trips = trips.assign(**{column: _updated(trips, changes, column)})
        is_deleted = among(trips.trip_id, changes.trip_id[changes.tods_delete == "1"])
        is_deleted |= among(trips.route_id, _deleted(feed, "routes"))
        if is_deleted.any():
            warning = nmsg(
                "Trip {trips} is deleted by the TODS supplement, and is not planned.",
                "{n} trips are deleted by the TODS supplement, and are not planned: {trips}.",
                int(is_deleted.sum()),
                trips=listing(trips.trip_id[is_deleted]),
            )
            findings.warnings.append(warning)
        return trips[~is_deleted]
    return trips


def doubt_changed_days(
    feed: Feed, trips: pd.DataFrame, date: datetime.date, findings: Findings
) -> None:
    """The public calendar says which trips are running. Doubt it if the supplement disagrees."""
    tables = "trips", "calendar", "calendar_dates"
    if not any(feed.has(f"{table}_supplement.txt") for table in tables):
        return
    with feed.dispensable(_PUBLIC_FEED, findings.doubts):
        services = _updated(trips, supplement(feed, "trips", ["service_id"]), "service_id")
        running = Calendar(with_amended_calendar(feed), Findings()).services_on(date)
        if len(changed := trips.trip_id[services.isin(running) != trips.is_running]):
            doubt = nmsg(
                "The TODS supplement changes whether trip {trips} runs on {date}. The public "
                "calendar was followed.",
                "The TODS supplement changes whether {n} trips run on {date}: {trips}. The public "
                "calendar was followed.",
                len(changed),
                trips=listing(changed, most=3),
                date=date,
            )
            findings.doubts.append(doubt)


def amended_stops(feed: Feed, stops: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Return the public stops as the supplement has them, with those that it adds to public trips."""
    if not feed.has("stops_supplement.txt"):
        return stops
    with feed.dispensable(_PUBLIC_FEED, findings.doubts):
        calls = supplement(feed, "stop_times", ["stop_id"])
        public = feed.table("trips.txt", ["trip_id"]).trip_id
        wanted = {*stops.stop_id, *calls.stop_id[among(calls.trip_id, public)]}
        merged = amended(feed, "stops", stops)
        return merged[among(merged.stop_id, list(wanted))]
    return stops


def amended_calls(
    feed: Feed, calls: pd.DataFrame, trip_ids: pd.Index, findings: Findings
) -> pd.DataFrame:
    """Return the calls of some trips as the supplement has them.

    The index is the row number, and is negative for a row of the supplement: see `in_own_file`.
    """
    with feed.dispensable(_PUBLIC_FEED, findings.doubts):
        keys = _KEYS["stop_times"]
        changes = supplement(feed, "stop_times", [name for name in calls if name not in keys])
        changes = changes[among(changes.trip_id, trip_ids)]
        deleted_stops = _deleted(feed, "stops")
        if changes.empty and deleted_stops.empty:
            return calls
        changed = {*changes.trip_id, *calls.trip_id[among(calls.stop_id, deleted_stops)]}
        is_changed = among(calls.trip_id, list(changed))
        both = pd.concat([calls[is_changed].astype(object), changes.set_axis(-changes.index)])
        # As a number, the sequence 01 is the sequence 1.
        order = as_numbers(both.stop_sequence).astype(object).fillna(both.stop_sequence)
        both = both.mask(both == "").assign(row=both.index)
        merged = both.groupby([both.trip_id.to_numpy(), order.to_numpy()], sort=False).last()
        merged = merged.set_index("row").rename_axis(None).astype(object).fillna("")
        merged = merged[(merged.tods_delete != "1") & ~among(merged.stop_id, deleted_stops)]
        if changed:
            warning = nmsg(
                "The TODS supplement changes the stops or times of trip {trips}, which is planned "
                "as changed.",
                "The TODS supplement changes the stops or times of {n} trips, which are planned as "
                "changed: {trips}.",
                len(changed),
                trips=listing(sorted(changed)),
            )
            findings.warnings.append(warning)
        return pd.concat([calls[~is_changed], merged[list(calls)].astype(calls.dtypes)])
    return calls


def in_own_file(fault: Fault) -> Fault:
    """Return a fault in one of the `amended_calls` with the file and the row that the call is on."""
    if fault.file == "stop_times.txt" and fault.row and fault.row < 0:
        return replace(fault, file="stop_times_supplement.txt", row=-fault.row)
    return fault


def _updated(trips: pd.DataFrame, changes: pd.DataFrame, column: str) -> pd.Series:
    """Return a column of the trips, with the values that the changes don't leave blank."""
    changes = changes[changes[column].fillna("") != ""]
    if changes.empty:
        return trips[column]
    values = dict(zip(changes.trip_id, changes[column], strict=True))
    return trips.trip_id.map(values).astype(object).fillna(trips[column])


def _deleted(feed: Feed, table: str) -> pd.Series:
    """Return the ids of the routes or the stops that the supplement deletes."""
    changes = supplement(feed, table, [])
    return changes[_KEYS[table][0]][changes.tods_delete == "1"]
