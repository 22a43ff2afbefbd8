"""Rewrite those files of a feed that new blocks change."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, groupby, product

from vsp_core.errors import InputError
from vsp_core.model.units import parse_clock
from vsp_core.readers.files import FEED_AREAS
from vsp_core.readers.gtfs.feed import Feed
from vsp_core.readers.gtfs.transfers import SAME_BUS
from vsp_core.writers.feed_blocks import Blocks, Run, gtfs_date, gtfs_time
from vsp_core.writers.feed_rows import Cells, FeedRows

_Edit = Callable[[FeedRows, Blocks], Iterator[Cells]]
_NEEDED = {
    "trips.txt": ["block_id"],
    "calendar_dates.txt": ["service_id", "date", "exception_type"],
}


def edited_files(feed: Feed, blocks: Blocks) -> dict[str, Iterable[Cells]]:
    """Return the rows of each file that changes, the headers first."""
    edited: dict[str, Iterable[Cells]] = {}
    for name in sorted({*feed.files, *_NEEDED} - {"stop_times.txt"}):
        # The plan was made without any file that can't be read, and such a file is copied.
        with suppress(InputError):
            rows = FeedRows(feed, name, _NEEDED.get(name, ()))
            if (edit := _edit_for(name, rows)) and (body := list(edit(rows, blocks))) != list(rows):
                edited[name] = [rows.headers, *body]
    if any(
        run.id != old or run.shift or run.trims_before or run.trims_after
        for old, runs in blocks.runs.items()
        for run in runs
    ):
        rows = FeedRows(feed, "stop_times.txt")
        edited["stop_times.txt"] = chain([rows.headers], stop_times(rows, blocks))
    # GTFS and TODS must be UTF-8, and an id must have the same bytes in every file.
    for name in sorted(feed.files.keys() - edited.keys() - {FEED_AREAS}):
        with suppress(InputError):
            if not feed.encoding(name).startswith("utf-8"):
                feed.count_rows(name)  # So that a file that can't be read is found out in time.
                edited[name] = feed.rows(name)
    return edited


def _edit_for(name: str, rows: FeedRows) -> _Edit | None:
    # The operator's own crew runs and supplements are fitted by `operator_rows`.
    if name == "run_events.txt" or name.endswith("_supplement.txt"):
        return None
    edits: dict[str, _Edit] = {
        "trips.txt": trips,
        "calendar.txt": calendar,
        "calendar_dates.txt": _calendar_dates,
        "frequencies.txt": _frequencies,
        "transfers.txt": _transfers,
        "translations.txt": _translations,
    }
    return edits.get(name, _about_trips if "trip_id" in rows.positions else None)


def _stays(trip_id: str, blocks: Blocks) -> bool:
    return trip_id not in blocks.runs or trip_id in blocks.staying


def trips(rows: FeedRows, blocks: Blocks) -> Iterator[Cells]:
    waiting = dict(blocks.runs)
    for cells in rows:
        trip_id, service = rows.get(cells, "trip_id"), rows.get(cells, "service_id")
        if trip_id not in blocks.runs:
            yield cells
        elif trip_id in blocks.staying:
            yield rows.changed(cells, service_id=blocks.other_days.get(service, service))
        if trip_id in blocks.shapeless:
            cells = rows.changed(cells, shape_id="")
        for run in waiting.pop(trip_id, ()):
            yield rows.changed(cells, trip_id=run.id, service_id=run.service, block_id=run.block)


def stop_times(rows: FeedRows, blocks: Blocks) -> Iterator[Cells]:
    for trip_id, group in groupby(rows, key=lambda cells: rows.get(cells, "trip_id")):
        calls = list(group)
        if _stays(trip_id, blocks):
            yield from calls
        for run in blocks.runs.get(trip_id, ()):
            yield from (rows.changed(c, trip_id=run.id, **_new_times(rows, c, run)) for c in calls)


def _new_times(rows: FeedRows, cells: Cells, run: Run) -> dict[str, str]:
    if not (run.shift or run.trims_before or run.trims_after):
        return {}
    old = {}
    for column in ("arrival_time", "departure_time"):
        with suppress(ValueError):
            old[column] = parse_clock(rows.get(cells, column))
    new = {column: max(0, time + run.shift) for column, time in old.items()}
    if len(new) == 2 and run.trims_before and new["departure_time"] == run.trip.departure:
        new["arrival_time"] = run.trip.departure
    if len(new) == 2 and run.trims_after and new["arrival_time"] == run.trip.arrival:
        new["departure_time"] = run.trip.arrival
    return {column: gtfs_time(time) for column, time in new.items() if time != old[column]}


def calendar(rows: FeedRows, blocks: Blocks) -> Iterator[Cells]:
    copied = set()
    for cells in rows:
        yield cells
        service = rows.get(cells, "service_id")
        if blocks.other_days.get(service, service) != service and tuple(cells) not in copied:
            copied.add(tuple(cells))
            yield rows.changed(cells, service_id=blocks.other_days[service])


def _calendar_dates(rows: FeedRows, blocks: Blocks) -> Iterator[Cells]:
    stamp, giving_up = gtfs_date(blocks.date), set(blocks.other_days.values())
    for cells in calendar(rows, blocks):
        date = rows.get(cells, "date").replace("-", "")
        if date != stamp or rows.get(cells, "service_id") not in giving_up:
            yield cells
    for service in sorted(giving_up):
        yield rows.changed([], service_id=service, date=stamp, exception_type="2")
    if giving_up:
        yield rows.changed([], service_id=blocks.day_service, date=stamp, exception_type="1")


def _frequencies(rows: FeedRows, blocks: Blocks) -> Iterator[Cells]:
    """On the solved day each departure is a trip of its own, as each has its own block."""
    return (cells for cells in rows if _stays(rows.get(cells, "trip_id"), blocks))


def _transfers(rows: FeedRows, blocks: Blocks) -> Iterator[Cells]:
    followers = {run.id: run.follower for runs in blocks.runs.values() for run in runs}
    for cells in rows:
        ends = rows.get(cells, "from_trip_id"), rows.get(cells, "to_trip_id")
        if all(_stays(end, blocks) for end in ends):
            yield cells
        if any(end in blocks.runs for end in ends):
            on_the_day = (
                [run.id for run in blocks.runs[end]] if end in blocks.runs else [end]
                for end in ends
            )
            for before, after in product(*on_the_day):
                is_link = rows.get(cells, "transfer_type").removesuffix(".0") in SAME_BUS
                if not is_link or followers.get(before) == after:
                    yield rows.changed(cells, from_trip_id=before, to_trip_id=after)


def _translations(rows: FeedRows, blocks: Blocks) -> Iterator[Cells]:
    for cells in rows:
        if rows.get(cells, "table_name") in ("trips", "stop_times"):
            yield from _for_each_run(rows, cells, "record_id", blocks)
        else:
            yield cells


def _about_trips(rows: FeedRows, blocks: Blocks) -> Iterator[Cells]:
    return (row for cells in rows for row in _for_each_run(rows, cells, "trip_id", blocks))


def _for_each_run(rows: FeedRows, cells: Cells, column: str, blocks: Blocks) -> Iterator[Cells]:
    trip_id = rows.get(cells, column)
    if _stays(trip_id, blocks):
        yield cells
    for run in blocks.runs.get(trip_id, ()):
        # An attribution's id is optional, and may not come twice.
        copy = rows.changed(cells, attribution_id="", **{column: run.id})
        yield cells if run.id == trip_id else copy
