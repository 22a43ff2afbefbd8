"""Choose the rows of a table to read: not its totals, footnotes or repeated headers."""

import re
from collections.abc import Iterator

from vsp_core.errors import Fault
from vsp_core.i18n import listing, msg, nmsg
from vsp_core.readers import limits
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.cells import Cell, NumberedRow, Sheet, cell_at
from vsp_core.readers.tables.columns import IGNORE, column_key
from vsp_core.readers.tables.days import one_day
from vsp_core.readers.tables.headers import Heading
from vsp_core.readers.tables.phrases import speaks_of_repeats
from vsp_core.readers.tables.table import Column, SpareRow, Table, as_text
from vsp_core.readers.tables.times import plain_stamp
from vsp_core.readers.tables.weekdays import spelt_out
from vsp_core.readers.understood import RowUse

_LIMITS = {"places": limits.PLACES, "deadheads": limits.DEADHEADS, "observed": limits.OBSERVED}
_KEYS = {
    "trips": ("origin", "destination", "departure", "route", "trip_id"),
    "places": ("place_id", "name"),
    "deadheads": ("origin", "destination"),
    "routes": ("route", "origin", "destination"),
    "vehicle_types": ("vehicle_type",),
    "observed": ("trip_id", "actual_departure"),
    "links": ("from_trip", "to_trip", "kind"),
}


def read_body(
    sheet: Sheet,
    heading: Heading,
    options: ReadOptions,
    findings: Findings,
    limit: limits.Limit | None = None,
) -> Table:
    """Return the rows below the headers, with the columns and the rows that were left over."""
    below = [row for row in sheet.head if row[0] > heading.row]
    columns, top = heading.columns, heading.row
    if below and _is_units(below[0][1], heading):
        top, units = below[0]
        columns = {
            name: Column(at, f"{header} {as_text(cell_at(units, at))}".strip())
            for name, (at, header) in columns.items()
        }
    findings.understood(sheet.file).mark_rows({heading.row, top}, RowUse.HEADERS)
    spare_rows = [
        SpareRow(*row, is_among_trips=False) for row in sheet.head if row[0] < heading.row
    ]
    rows = _data_rows(sheet, heading, top, spare_rows, findings)
    if heading.kind == "trips":
        rows = one_day(sheet.file, heading, [cells for _, cells in below], rows, options, findings)
    if sheet.broken:
        rows = sheet.sound_rows(rows, (column.position for column in columns.values()), findings)
    limit, body = limit or _LIMITS.get(heading.kind, limits.TRIPS), []
    origins = set[Cell]()
    origin_at = columns["origin"].position if heading.kind == "deadheads" else None
    for row in rows:
        body.append(row)
        if len(body) > limit.most:
            limit.check(len(body), sheet.file)
        if origin_at is not None and (origin := cell_at(row[1], origin_at)) not in origins:
            origins.add(origin)
            limits.PLACES.check(len(origins), sheet.file)
    spare_columns = _spare_columns(heading, body, options, findings)
    return Table(
        heading.kind,
        sheet.file,
        sheet.title,
        columns,
        body,
        sheet.delimiter,
        spare_columns,
        spare_rows,
    )


def _spare_columns(
    heading: Heading, body: list[NumberedRow], options: ReadOptions, findings: Findings
) -> list[Column]:
    """Return the columns with a header or a value that neither the reader nor the user has settled."""
    ignored = {vocabulary.squash(header) for name, header in options.column if name == IGNORE}
    used = {column.position for column in heading.columns.values()}
    width = max([len(heading.headers), *(len(cells) for _, cells in body)])
    headers = heading.headers + [""] * (width - len(heading.headers))
    days = spelt_out(headers)
    spare = []
    for position, header in enumerate(headers):
        key = column_key(headers, position)
        if position in used or vocabulary.squash(key) in ignored:
            continue
        if header and days[position] in findings.day_types:
            continue
        if header or any(cell_at(cells, position) != "" for _, cells in body):
            spare.append(Column(position, key))
    return spare


def _is_units(cells: list[Cell], heading: Heading) -> bool:
    """Tell whether the row below the headers only gives their units."""
    known = {name: as_text(cell_at(cells, at)) for name, (at, _) in heading.columns.items()}
    units = vocabulary.KM_PER_UNIT | vocabulary.MINUTES_PER_UNIT
    amounts = [text for name, text in known.items() if name.endswith(("_km", "_minutes"))]
    has_unit = any(vocabulary.squash(text) in units for text in amounts)
    return has_unit and not any(re.search(r"\d", text) for text in known.values())


def _data_rows(
    sheet: Sheet, heading: Heading, top: int, spare_rows: list[SpareRow], findings: Findings
) -> Iterator[NumberedRow]:
    """Yield the rows that hold data, and add the totals and the notes to `spare_rows`."""
    asides: list[NumberedRow] = []
    passed, previous, headed = [], top, len(heading.headers)
    keys = [at for name, (at, _) in heading.columns.items() if name in _KEYS[heading.kind]]
    key_headers = [heading.headers[position] for position in keys]
    # A row that fills its key columns is data, even if its place is called "Total".
    few = 2 if heading.kind == "trips" else 1
    for number, cells in sheet.rows():
        if number <= top:
            continue
        width = len(cells)
        named = [cells[at] if at < width else "" for at in keys]
        filled = len(named) - named.count("")
        is_aside = filled <= few and _is_aside(cells, heading, filled, number > previous + 1)
        if is_aside or (heading.has_headers and named == key_headers):
            passed.append(number)
            if is_aside:
                asides.append((number, cells))
            continue
        if asides:
            spare_rows += [SpareRow(*row, is_among_trips=previous > top) for row in asides]
            asides = []
        previous = number
        if width > headed and sheet.delimiter and any(cells[headed:]):
            cause = msg("The row has more cells than there are headers.")
            remedy = msg(
                'Put a value that holds "{mark}" in quotation marks.', mark=sheet.delimiter
            )
            findings.faults.append(Fault(cause, remedy, sheet.file, number, skippable=True))
        else:
            yield number, cells
    spare_rows += [SpareRow(*row, is_among_trips=False) for row in asides]
    findings.understood(sheet.file).mark_rows(passed, RowUse.NOTE)
    if heading.kind == "trips":
        # Words that stand for trips get a note or a doubt of their own.
        repeats = {row.number for row in spare_rows if speaks_of_repeats(row.text)}
        passed = [number for number in passed if number not in repeats]
    if passed:
        warning = nmsg(
            "{file}: row {rows} is a total, a note or a repeated header, and was passed over.",
            "{file}: rows {rows} are totals, notes or repeated headers, and were passed over.",
            len(passed),
            file=sheet.file,
            rows=listing(passed, most=10),
        )
        findings.warnings.append(warning)


def _is_aside(cells: list[Cell], heading: Heading, keys: int, after_gap: bool) -> bool:
    if "departure" in heading.columns and plain_stamp(
        cell_at(cells, heading.columns["departure"].position)
    ):
        return False
    filled = [cell for cell in cells if cell != ""]
    first = as_text(filled[0])
    is_note = len(filled) == 1 and (vocabulary.NOTE.match(first) or not vocabulary.squash(first))
    if heading.kind == "trips":
        is_note = is_note or (len(filled) == 1 and (after_gap or " " in first))
        is_note = is_note or (len(filled) == 1 and speaks_of_repeats(first))
        return bool(
            is_note or not keys or vocabulary.TOTAL.match(first) or vocabulary.NOTE.match(first)
        )
    # Only a list of places or types can say something in one cell.
    is_note = is_note or (
        len(filled) == 1 and after_gap and heading.kind in ("deadheads", "routes")
    )
    says_nothing = not keys and not any(re.search(r"\d", as_text(cell)) for cell in filled)
    return bool(is_note or says_nothing or vocabulary.is_total(first))
