"""Tell what each sheet holds, whatever it is called."""

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.accounting import account_for_columns, account_for_rows
from vsp_core.readers.tables.cells import Sheet
from vsp_core.readers.tables.collector import collector_paused
from vsp_core.readers.tables.columns import chosen_columns
from vsp_core.readers.tables.days import SHEET, Headed, chosen_sheets, day_sections, where_column
from vsp_core.readers.tables.grids.trips import DAY_COLUMN
from vsp_core.readers.tables.headers import Heading, find_heading, titled_kind
from vsp_core.readers.tables.layouts import LAYOUTS, best_layout
from vsp_core.readers.tables.shorthand import spelt_out_trips
from vsp_core.readers.tables.table import Table, as_text
from vsp_core.readers.tables.times import is_clock_like, plain_stamp
from vsp_core.readers.understood import RowUse, Understood

_WIDEST_SHOWN, _LONGEST_CELL_SHOWN = 60, 80


@collector_paused()
def recognise_tables(
    sheets: list[Sheet], options: ReadOptions, findings: Findings, needs_trips: bool
) -> list[Table]:
    """Return the table that each sheet holds, or raise InputError for those that can't be read."""
    chosen = chosen_columns(options)

    def heading_of(sheet: Sheet) -> Heading | None:
        return find_heading(sheet, chosen, sheet.choice(options.header_row))

    headings = [(sheet, heading_of(sheet)) for sheet in sheets if sheet.head]
    findings.tables += [_understood(sheet, heading) for sheet, heading in headings]
    if faults := [_no_such_row(sheet, options) for sheet, heading in headings if not heading]:
        raise InputError(*faults)
    headed = [(sheet, heading) for sheet, heading in headings if heading]
    _check_choices(headed, options)
    _note_unknown_sheets(sheets, options, findings)
    parts = [
        (part, found)
        for sheet, heading in headed
        for part in day_sections(sheet, heading)
        if (found := heading if part is sheet else heading_of(part) or find_heading(part, chosen))
    ]

    tables, unknown = [], []
    for sheet, heading in chosen_sheets(parts, options, findings):
        try:
            if table := _read_table(sheet, heading, options, findings):
                tables.append(table)
            else:
                unknown.append((sheet, heading))
        except InputError as error:
            faults += error.faults

    trips = [table.file for table in tables if table.kind == "trips"]
    meant = [each for each in unknown if _is_meant(*each) or each[0].choice(options.layout)]
    if needs_trips and not (trips or faults):
        likeliest = sorted(unknown, key=_likeness_to_trips)[-1:]
        meant += [each for each in likeliest if each not in meant]
    if faults := faults + [_not_understood(*each, options) for each in meant]:
        raise InputError(*faults)
    if bool(trips) != needs_trips:
        raise InputError(_wrong_trips(trips, sheets))
    _report_unread([sheet for sheet, _ in unknown], findings)
    if len(trips) > 1:
        warning = msg(
            "The trips of {names} are planned together, as one day.", names=listing(trips)
        )
        findings.warnings.append(warning)
    return tables


def _is_meant(sheet: Sheet, heading: Heading) -> bool:
    """A sheet that was surely meant to be read is an error if it can't be. Any other may be notes."""
    kind = titled_kind(sheet)
    is_ours = kind and (
        sheet.delimiter or vocabulary.squash(kind) == vocabulary.squash(sheet.title)
    )
    return bool(is_ours) or len(heading.columns) > 2


def _likeness_to_trips(headed: Headed) -> tuple[int, int]:
    sheet, heading = headed
    return sum(any(map(plain_stamp, cells)) for _, cells in sheet.head), len(heading.headers)


def _read_table(
    sheet: Sheet, heading: Heading, options: ReadOptions, findings: Findings
) -> Table | None:
    """The pipeline: read the sheet by its layout, spell out its trips, and account for the rest."""
    if not (layout := best_layout(sheet, heading, options)):
        return None
    understood = findings.understood(sheet.file)
    understood.layout = layout.name
    table = layout.read(findings)
    understood.kind = table.kind
    unmarked = (number for number, _ in table.cells if number not in understood.row_uses)
    understood.mark_rows(unmarked, RowUse.DATA)
    account_for_columns(table, findings)
    if table.kind == "trips":
        table = spelt_out_trips(table, findings)
        account_for_rows(table, findings)
    return table


def _report_unread(sheets: list[Sheet], findings: Findings) -> None:
    """A sheet that was not read may be notes, but one with several rows of times may be trips."""
    timed = [
        sheet.file
        for sheet in sheets
        if sum(sum(bool(plain_stamp(c)) for c in cells) > 1 for _, cells in sheet.head) > 1
    ]
    if timed:
        doubt = msg(
            "Not read, though there are rows of times that may be trips: {names}. Choose what the "
            "columns mean, or remove the sheet.",
            names=listing(timed),
        )
        findings.doubts.append(doubt)
    if others := [sheet.file for sheet in sheets if sheet.file not in timed]:
        note = msg("Not read, as no known table was found: {names}.", names=listing(others))
        findings.warnings.append(note)


def _note_unknown_sheets(sheets: list[Sheet], options: ReadOptions, findings: Findings) -> None:
    known = {name.casefold() for sheet in sheets for name in (sheet.file, sheet.title)} | {""}
    choices = (*options.header_row, *options.layout)
    if unused := [choice for choice in choices if choice.sheet.casefold() not in known]:
        note = msg(
            "These choices name no sheet, and were not used: {names}.", names=listing(unused)
        )
        findings.warnings.append(note)


def _check_choices(headed: list[Headed], options: ReadOptions) -> None:
    cells = {as_text(cell) for sheet, _ in headed for _, row in sheet.head for cell in row}
    words = {vocabulary.squash(cell) for cell in cells} | {""}
    widest = max(
        (max(len(sheet.head), *(len(row) for _, row in sheet.head)) for sheet, _ in headed),
        default=0,
    )
    words |= {f"column{number + 1}" for number in range(widest)}
    absent = [header for _, header in options.column if vocabulary.squash(header) not in words]
    absent += [
        name
        for name, _ in options.where
        if name.casefold() != SHEET
        and all(where_column(h, name) is None for _, h in headed if h.kind == "trips" or h.missing)
        # A printed grid may have its headers down the side.
        and not (
            vocabulary.squash(name) in words | {DAY_COLUMN} and any(h.missing for _, h in headed)
        )
    ]
    if absent:
        headers = [header for _, heading in headed for header in heading.headers if header]
        cause = msg('No column is headed "{header}".', header=absent[0])
        remedy = msg("Choose one of: {choices}.", choices=listing(dict.fromkeys(headers), most=20))
        raise InputError(Fault(cause, remedy if headers else msg("Leave it out.")))


def _understood(sheet: Sheet, heading: Heading | None) -> Understood:
    first_rows = tuple(
        (number, tuple(as_text(cell)[:_LONGEST_CELL_SHOWN] for cell in cells[:_WIDEST_SHOWN]))
        for number, cells in sheet.head
    )
    if heading is None:
        return Understood(sheet.file, None, (), None, first_rows, sheet.title)
    kind = None if heading.missing else heading.kind
    header_row = heading.row if heading.has_headers else None
    return Understood(sheet.file, kind, heading.meanings, header_row, first_rows, sheet.title)


def _no_such_row(sheet: Sheet, options: ReadOptions) -> Fault:
    cause = msg(
        "Row {row} is blank or too far down to hold the headers.",
        row=sheet.choice(options.header_row),
    )
    return Fault(cause, msg("Choose another row (--header-row)."), sheet.file)


def _not_understood(sheet: Sheet, heading: Heading, options: ReadOptions) -> Fault:
    """Say why no layout fits, with a remedy that can help."""
    missing = heading.missing
    if heading.kind == "deadheads":
        missing = [name.removeprefix("duration_") for name in missing]
    if (name := sheet.choice(options.layout)) and (name != "rows" or not missing):
        cause = msg('The sheet does not fit the layout "{layout}".', layout=LAYOUTS[name].label)
        remedy = msg("Choose another layout (--layout), or what each column means (--column).")
    elif not heading.has_headers:
        cause = msg(
            "The headers are missing, so no column is known for {missing}.",
            missing=listing(missing),
        )
        remedy = msg(
            'Add a row of headers, or choose what each column means (--column "{name}=column 1").',
            name=missing[0],
        )
    else:
        cause = msg(
            "No column was found for {missing}. The headers are: {headers}.",
            missing=listing(missing),
            headers=listing((f'"{header[:40]}"' for header in heading.headers if header), most=12),
        )
        remedy = msg(
            'Choose what each column means (--column "{name}=HEADER"), or another row of headers '
            "(--header-row) or layout (--layout).",
            name=missing[0],
        )
        below = [cell for number, cells in sheet.head if number > heading.row for cell in cells]
        if "departure" in missing and below and not any(map(is_clock_like, below)):
            remedy = msg("Give a sheet with the trips' times, written like 06:05.")
    return Fault(cause, remedy, sheet.file, heading.shown_row)


def _wrong_trips(trips: list[str], sheets: list[Sheet]) -> Fault:
    if trips:
        cause = msg("There are trips both here and in the GTFS or TDX data.")
        return Fault(cause, msg("Give one or the other."), trips[0])
    remedy = msg("Give a table with the columns origin, destination, departure and arrival.")
    return Fault(msg("No table of trips was found."), remedy, sheets[0].file if sheets else "")
