"""Read TDX data that was flattened to a table, with a row for each stop."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers.tables.cells import Sheet, cell_at
from vsp_core.readers.tables.table import as_text
from vsp_core.readers.tdx.records import (
    DATES,
    HEADWAYS,
    HOLIDAYS,
    ROUTE_IDS,
    WEEKDAYS,
    Entry,
    Record,
    Source,
    field_named,
)

_BLANKS = ("NA", "NaN", "nan", "NULL", "null", "None")
"""As R, pandas and databases write them."""
_SUB_ROUTE = (*ROUTE_IDS, "Direction", "OperatorID")
_TIMES = ("ArrivalTime", "DepartureTime")
_PERIOD = ("StartTime", "EndTime", *HEADWAYS)
_TITLE_ROWS = 5


def read_flat(sheet: Sheet) -> Source | None:
    """Return None for a sheet whose headers are not TDX's."""
    for row, cells in sheet.head[:_TITLE_ROWS]:
        names = [field_named(as_text(cell)) for cell in cells]
        has = set(names)
        records = _records(sheet, row, names)
        # Anyone's table may have a route_id and a stop_sequence, but only TDX has these.
        if not has & {"RouteUID", "SubRouteUID", "SubRouteID"}:
            continue
        is_timed = bool(has & set(_TIMES))
        if ("StopSequence" in has and is_timed) or has & set(HEADWAYS):
            return Source(sheet.file, schedule=tuple(_entries(records)))
        if {"FromStopID", "ToStopID", "RunTime"} <= has:
            return Source(sheet.file, travel_times=tuple(records))
        if "StopSequence" in has and has & {"StopUID", "StopID"}:
            return Source(sheet.file, stop_lists=tuple(_grouped(records, _SUB_ROUTE)))
    return None


def _records(sheet: Sheet, header_row: int, names: list[str | None]) -> Iterator[Record]:
    columns = [(at, name) for at, name in enumerate(names) if name]
    headers = None
    for row, cells in sheet.rows():
        if row == header_row:
            headers = cells
        # Files that were pasted together repeat their headers.
        if headers is None or cells == headers:
            continue
        if any(cell != "" for cell in cells[len(headers) :]):
            cause = msg("This row has more cells than there are headers.")
            remedy = msg("Put quotation marks around any name that has a comma.")
            raise InputError(Fault(cause, remedy, sheet.file, row))
        texts = ((name, as_text(cell_at(cells, at))) for at, name in columns)
        fields = {name: _plain(text) for name, text in texts if text and text not in _BLANKS}
        yield Record(sheet.file, row, fields)


def _plain(text: str) -> str:
    """pandas writes 1 as 1.0 in a column that has blanks."""
    return text[:-2] if text.endswith(".0") and re.fullmatch(r"\d+\.0", text) else text


def _grouped(records: Iterable[Record], names: tuple[str, ...]) -> list[Entry]:
    groups: dict[tuple[str, ...], Entry] = defaultdict(list)
    for record in records:
        groups[tuple(record[name] for name in names)].append(record)
    return list(groups.values())


def _entries(records: Iterator[Record]) -> Iterator[Entry]:
    """Yield the periods of headways, which have a row each, and the trips."""
    parts = (part for record in records for part in _period_and_call(record))
    for group in _grouped(parts, (*_SUB_ROUTE, "TripID", *DATES, *WEEKDAYS, *HOLIDAYS)):
        rows = _with_special_days(group)
        yield from ([row] for row in rows if row.is_period)
        if calls := [row for row in rows if not row.is_period]:
            yield from _trips(calls)


def _period_and_call(record: Record) -> list[Record]:
    """Split a row that has both, as it does when two lists of a sub-route are flattened at once."""
    if not (any(record[name] for name in HEADWAYS) and any(record[name] for name in _TIMES)):
        return [record]
    return [
        replace(record, fields={k: v for k, v in record.fields.items() if k not in of_the_other})
        for of_the_other in (("TripID", "StopSequence", *_TIMES), _PERIOD)
    ]


def _trips(calls: Entry) -> Iterator[Entry]:
    """TripID may be blank or used again, so a stop that comes a second time is of another trip."""
    by_stop = _grouped(calls, ("StopSequence",))
    if len({len(visits) for visits in by_stop}) == 1:
        # This holds whether the rows are sorted by trip or by stop.
        yield from map(list, zip(*by_stop, strict=True))
        return
    trip: dict[str, Record] = {}
    for record in calls:
        if record["StopSequence"] in trip:
            yield list(trip.values())
            trip = {}
        trip[record["StopSequence"]] = record
    yield list(trip.values())


def _with_special_days(records: Entry) -> Entry:
    """Join the copies of a row, of which there is one for each of its special days."""
    if not any(record["ServiceStatus"] for record in records):
        return records
    return [
        replace(copies[0], special_days=tuple(each for each in copies if each["ServiceStatus"]))
        for copies in _grouped(records, ("StopSequence", *_TIMES, *_PERIOD))
    ]
