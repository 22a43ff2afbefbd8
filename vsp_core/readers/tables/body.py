"""Choose the rows of a table to read: not totals or footnotes, and of one day type only."""

from collections import Counter
from collections.abc import Iterator

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg, nmsg
from vsp_core.readers import limits
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.headers import Heading, holds
from vsp_core.readers.tables.sheets import Cell, NumberedRow, Sheet
from vsp_core.readers.tables.table import as_text
from vsp_core.readers.tables.times import plain_stamp

_LIMITS = {"places": limits.PLACES, "deadheads": limits.DEADHEADS}
_KEYS = {
    "origin",
    "destination",
    "departure",
    "route",
    "place_id",
    "name",
    "vehicle_type",
    "trip_id",
}
_MOST_DAY_TYPES = 400


def read_body(
    sheet: Sheet, heading: Heading, options: ReadOptions, findings: Findings
) -> list[NumberedRow]:
    rows = _data_rows(sheet, heading, findings)
    if heading.kind == "trips":
        rows = _one_day(sheet, heading, rows, options, findings)
    limit, body = _LIMITS.get(heading.kind, limits.TRIPS), []
    for row in rows:
        body.append(row)
        limit.check(len(body), sheet.file)
    return body


def _data_rows(sheet: Sheet, heading: Heading, findings: Findings) -> Iterator[NumberedRow]:
    width = max(position for position, header in enumerate(heading.headers) if header) + 1
    passed, previous = [], heading.row
    for number, cells in sheet.rows():
        if number <= heading.row:
            continue
        if _is_aside(cells, heading, after_gap=number > previous + 1):
            passed.append(number)
            continue
        previous = number
        if sheet.delimiter and any(cells[max(width, len(heading.headers)) :]):
            cause = msg("The row has more cells than there are headers.")
            remedy = msg(
                'Put a value that holds "{mark}" in quotation marks.', mark=sheet.delimiter
            )
            findings.faults.append(Fault(cause, remedy, sheet.file, number, skippable=True))
        else:
            yield number, cells
    if passed:
        warning = nmsg(
            "{file}: row {rows} is a total, a note or a repeated header, and was passed over.",
            "{file}: rows {rows} are totals, notes or repeated headers, and were passed over.",
            len(passed),
            file=sheet.file,
            rows=listing(passed, most=10),
        )
        findings.warnings.append(warning)


def _is_aside(cells: list[Cell], heading: Heading, after_gap: bool) -> bool:
    known = {name: _at(cells, column.position) for name, column in heading.columns.items()}
    keys = [cell for name, cell in known.items() if name in _KEYS and cell != ""]
    if all(cell == heading.columns[name].header for name, cell in known.items()):
        return True
    if len(keys) > 2 or plain_stamp(known.get("departure", "")):
        return False
    filled = [cell for cell in cells if cell != ""]
    first = as_text(filled[0])
    if heading.kind != "trips":
        return bool(vocabulary.TOTAL.fullmatch(first.rstrip(":："))) or (
            len(filled) == 1 and bool(vocabulary.NOTE.match(first))
        )
    is_note = vocabulary.NOTE.match(first) or (len(filled) == 1 and (after_gap or " " in first))
    return bool(vocabulary.TOTAL.match(first) or is_note or not keys)


def _one_day(
    sheet: Sheet,
    heading: Heading,
    rows: Iterator[NumberedRow],
    options: ReadOptions,
    findings: Findings,
) -> Iterator[NumberedRow]:
    """Yield the rows that `--where` asks for, and refuse a mixture of day types."""
    wanted: dict[int, set[str]] = {}
    for name, value in options.where:
        if (position := where_column(heading, name)) is not None:
            wanted.setdefault(position, set()).add(value.casefold())
    day_columns = _day_type_columns(sheet, heading)
    seen = {position: Counter[str]() for position in [*day_columns, *wanted]}
    kept = {position: set[str]() for position in day_columns if position not in wanted}
    taken = total = 0
    for number, cells in rows:
        total += 1
        values = {position: as_text(_at(cells, position)) for position in seen}
        for position, value in values.items():
            if len(seen[position]) < _MOST_DAY_TYPES or value in seen[position]:
                seen[position][value] += 1
        if all(values[position].casefold() in wanted[position] for position in wanted):
            taken += 1
            for position in kept:
                kept[position] |= {values[position].casefold()} - {""}
            if all(len(days) < 2 for days in kept.values()):
                yield number, cells

    for position, counts in seen.items():
        header, choices = heading.headers[position], listing(counts, most=12)
        findings.day_types[header] = dict(counts)
        remedy = msg(
            'Choose what to plan, as in --where "{column}={value}". The values are: {choices}.',
            column=header,
            value=max(counts, key=counts.__getitem__, default=""),
            choices=choices,
        )
        if len(kept.get(position, ())) > 1:
            cause = msg('The column "{column}" mixes several day types.', column=header)
            raise InputError(Fault(cause, remedy, sheet.file))
        unknown = wanted.get(position, set()) - {value.casefold() for value in counts}
        if unknown and len(counts) < _MOST_DAY_TYPES:
            cause = msg(
                'No row has "{value}" in the column "{column}".',
                value=min(unknown),
                column=header,
            )
            raise InputError(Fault(cause, remedy, sheet.file))
    if wanted:
        warning = msg(
            "{file}: {taken:,} of {total:,} rows were chosen ({choice}).",
            file=sheet.file,
            taken=taken,
            total=total,
            choice=listing(options.where),
        )
        findings.warnings.append(warning)


def where_column(heading: Heading, name: str) -> int | None:
    """Return the position of a column, given its header or the product's name for it."""
    squashed = [vocabulary.squash(header) for header in heading.headers]
    if vocabulary.squash(name) in squashed:
        return squashed.index(vocabulary.squash(name))
    return heading.columns[name].position if name in heading.columns else None


def _day_type_columns(sheet: Sheet, heading: Heading) -> list[int]:
    below = [cells for number, cells in sheet.head if number > heading.row]

    def names_a_day(cell: Cell) -> bool:
        return len(text := as_text(cell)) < 25 and bool(vocabulary.DAY_TYPE_VALUE.search(text))

    return [
        position
        for position in heading.unread
        if vocabulary.squash(heading.headers[position]) in vocabulary.DAY_TYPE_HEADERS.split()
        or (heading.headers[position] and holds(below, position, names_a_day))
    ]


def _at(cells: list[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else ""
