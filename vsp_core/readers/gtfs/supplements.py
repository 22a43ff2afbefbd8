"""The supplement files of the Transit Operational Data Standard (TODS 2), which amend a feed."""

import re
from dataclasses import replace
from functools import partial
from io import BytesIO

import pandas as pd

from vsp_core.i18n import msg
from vsp_core.readers.files import Member
from vsp_core.readers.gtfs.feed import Feed, among, column_name

PLANNED_SERVICE = re.compile(r"deadheads_\d{8}(_eve)?(_\d+)?")
"""The service of the empty runs that the planner itself wrote into a feed."""
_KEYS = {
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


def with_private_blocks(feed: Feed, trips: pd.DataFrame) -> pd.DataFrame:
    """Give the trips the blocks that the supplement has for them, which a public feed may lack."""
    with feed.dispensable(msg("The blocks are those of trips.txt.")):
        changes = supplement(feed, "trips", ["block_id"])
        changes = changes[(changes.block_id != "") & among(changes.trip_id, trips.trip_id)]
        if len(changes):
            blocks = dict(zip(changes.trip_id, changes.block_id, strict=True))
            return trips.assign(block_id=trips.trip_id.map(blocks).fillna(trips.block_id))
    return trips
