"""Turn the grids of a sheet into one table of trips."""

from collections.abc import Iterator

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, listing, msg
from vsp_core.readers import limits
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.cells import Cell, NumberedRow, Sheet
from vsp_core.readers.tables.days import SHEET, one_day, where_column
from vsp_core.readers.tables.grids.grid import DETAILS, Grid
from vsp_core.readers.tables.headers import Heading
from vsp_core.readers.tables.phrases import speaks_of_repeats
from vsp_core.readers.tables.shorthand.repeats import describe_repeats, repeated_trips
from vsp_core.readers.tables.table import Column, SpareRow, Table, as_text
from vsp_core.readers.tables.times import is_clock_like

DAY_COLUMN = "day"
"""What `--where` calls the day that heads a list of departures."""
_ENDS = ("origin", "destination", "departure", "arrival")
_Line = list[NumberedRow] | SpareRow
"""The trips of one row or column of a grid, or the words that stand there in their place."""


def trips_of_grids(
    sheet: Sheet,
    rows: list[NumberedRow],
    grids: list[Grid],
    options: ReadOptions,
    findings: Findings,
) -> Table:
    """Return the grids' trips. `rows` are all those of the sheet, among which are their titles."""
    understood = findings.understood(sheet.file)
    meanings = {label: name for grid in grids for label, name in grid.meanings.items()}
    understood.columns, understood.is_grid = tuple(meanings.items()), True
    remarks = list(dict.fromkeys(label for grid in grids for label in grid.remarks))
    days = [DAY_COLUMN] if any(each.day for grid in grids for each in grid.lists) else []
    titles = [(number, text) for number, cells in rows if (text := _title(cells))]
    trips: list[NumberedRow] = []
    spare_rows: list[SpareRow] = []
    for grid in grids:
        grid.entitle([text for number, text in titles if number < grid.trips[0][0]], sheet.title)
        lines: list[_Line] = []
        for number, cells in grid.trips:
            words = SpareRow(number, cells, is_among_trips=True)
            if (
                grid.stops_down
                and not any(map(is_clock_like, cells))
                and speaks_of_repeats(words.text)
            ):
                lines.append(words)
                continue
            said = [cells[grid.remarks[x]] if x in grid.remarks else "" for x in remarks]
            with findings.row(sheet.file, number):
                lines.append(
                    [(number, trip + said + [day] * len(days)) for trip, day in grid.read(cells)]
                )
        for at, line in enumerate(lines):
            if not isinstance(line, SpareRow):
                trips += line
            elif repeats := _repeats_in_column(
                sheet, line, lines[:at][-1:], lines[at + 1 : at + 2]
            ):
                trips += repeats
                limits.TRIPS.check(len(trips), sheet.file)
                findings.warnings.append(describe_repeats(sheet.file, line, len(repeats)))
            else:
                spare_rows.append(line)
    remarks += days
    headers = {name: column.header for grid in grids for name, column in grid.details.items()}
    names = [*_ENDS, *DETAILS]
    columns = {name: Column(at, headers.get(name, name)) for at, name in enumerate(names)}
    heading = Heading(0, [*(c.header for c in columns.values()), *remarks], "trips", columns)
    for name, _ in options.where:
        if name.casefold() != SHEET and where_column(heading, name) is None:
            cause = msg('No column is headed "{header}".', header=name)
            remedy = msg("Choose one of: {choices}.", choices=listing(heading.headers, most=20))
            raise InputError(Fault(cause, remedy, sheet.file))
    trips = list(one_day(sheet.file, heading, [row for _, row in trips], trips, options, findings))
    findings.warnings += _describe(sheet.file, grids)
    if any(grid.is_doubtful for grid in grids):
        doubt = msg(
            "{file}: each row was read as one trip, but its columns may be separate departures. "
            "If so, head each like A→B.",
            file=sheet.file,
        )
        findings.doubts.append(doubt)
    if not remarks and len(grids) > 1 and (named := _days_side_by_side(rows)):
        doubt = msg(
            "{file}: the grids for {days} were planned together. Give each day a sheet of its own.",
            file=sheet.file,
            days=listing(named),
        )
        findings.doubts.append(doubt)
    if all(grid.lists for grid in grids):
        del columns["arrival"]
        if not any(each.origin or each.destination for grid in grids for each in grid.lists):
            del columns["origin"], columns["destination"]
    spare = [
        Column(len(names) + at, label)
        for at, label in enumerate(remarks)
        if label not in findings.day_types and label not in days
    ]
    return Table(
        "trips", sheet.file, sheet.title, columns, trips, sheet.delimiter, spare, spare_rows
    )


def _repeats_in_column(
    sheet: Sheet, words: SpareRow, left: list[_Line], right: list[_Line]
) -> list[NumberedRow]:
    """Return the trips that words down a column stand for, given the columns on either side."""
    before, after = (
        [trip for line in side if not isinstance(line, SpareRow) for trip in line]
        for side in (left, right)
    )
    columns = {name: Column(at, name) for at, name in enumerate((*_ENDS, *DETAILS))}
    beside = list(Table("trips", sheet.file, sheet.title, columns, before + after))
    return repeated_trips(words, beside[: len(before)], beside[len(before) :])


def _describe(file: str, grids: list[Grid]) -> Iterator[Message]:
    def labels(of_lists: bool) -> list[str]:
        chosen = [grid for grid in grids if bool(grid.lists) == of_lists]
        return list(dict.fromkeys(grid.labels[at] for grid in chosen for at in grid.stops))

    if stops := labels(of_lists=False):
        yield msg(
            "{file} was read as a printed timetable: each trip runs from its first stop with a time "
            "to its last. The stops are: {stops}.",
            file=file,
            stops=listing(stops),
        )
    if lists := labels(of_lists=True):
        yield msg(
            "{file} was read as lists of departures: {names}.", file=file, names=listing(lists)
        )
    if any(len(grid.legs) > 1 for grid in grids):
        yield msg("{file}: where the stops turn back, a new trip starts.", file=file)
    if shared := [g.shared_km.header for g in grids if g.shared_km]:
        yield msg("{file}: columns not used: {names}.", file=file, names=listing(shared[:1]))


def _days_side_by_side(rows: list[NumberedRow]) -> list[str]:
    for _, cells in rows:
        titles = dict.fromkeys(as_text(cell) for cell in cells if cell != "")
        if len(titles) > 1 and all(map(vocabulary.DAY_TYPE_VALUE.search, titles)):
            return list(titles)
    return []


def _title(cells: list[Cell]) -> str | None:
    filled = [cell for cell in cells if cell != ""]
    return as_text(filled[0]) if len(filled) == 1 and not is_clock_like(filled[0]) else None
