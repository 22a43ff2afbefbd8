"""Tell what each sheet holds, whatever it is called."""

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg
from vsp_core.readers.findings import Findings, Understood
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.body import read_body
from vsp_core.readers.tables.cells import Sheet, cell_at
from vsp_core.readers.tables.collector import collector_paused
from vsp_core.readers.tables.days import SHEET, Headed, chosen_sheets, day_sections, where_column
from vsp_core.readers.tables.grids import DAY_COLUMN, read_grid
from vsp_core.readers.tables.headers import (
    IGNORE,
    Heading,
    chosen_columns,
    find_heading,
    titled_kind,
)
from vsp_core.readers.tables.matrices import read_matrix
from vsp_core.readers.tables.table import Table, as_text
from vsp_core.readers.tables.times import plain_stamp

_EXAMPLES = 3


@collector_paused()
def recognise_tables(
    sheets: list[Sheet], options: ReadOptions, findings: Findings, needs_trips: bool
) -> list[Table]:
    chosen = chosen_columns(options)
    headed = [(sheet, heading) for sheet in sheets if (heading := find_heading(sheet, chosen))]
    findings.tables += [_understood(sheet, heading) for sheet, heading in headed]
    _check_choices(headed, options)
    parts = [
        (part, found)
        for sheet, heading in headed
        for part in day_sections(sheet, heading)
        if (found := heading if part is sheet else find_heading(part, chosen))
    ]

    tables, unknown, faults = [], [], list[Fault]()
    for sheet, heading in chosen_sheets(parts, options, findings):
        try:
            if table := _read_table(sheet, heading, options, findings):
                tables.append(table)
            elif table := read_matrix(sheet, findings) or read_grid(sheet, options, findings):
                tables.append(table)
                shown = Understood(sheet.file, table.kind, ())
                findings.tables = [shown if x.file == sheet.file else x for x in findings.tables]
            else:
                unknown.append((sheet, heading))
        except InputError as error:
            faults += error.faults

    trips = [table.file for table in tables if table.kind == "trips"]
    meant = [each for each in unknown if _is_meant(*each)]
    if needs_trips and not (trips or faults):
        likeliest = sorted(unknown, key=_likeness_to_trips)[-1:]
        meant += [each for each in likeliest if each not in meant]
    if faults := faults + [_lacks_columns(*each) for each in meant]:
        raise InputError(*faults)
    if bool(trips) != needs_trips:
        raise InputError(_wrong_trips(trips, sheets))
    if unknown:
        names = listing(sheet.file for sheet, _ in unknown)
        findings.warnings.append(
            msg("Not read, as no known table was found: {names}.", names=names)
        )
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
    # A list of places, or of types, needs nothing but its ids if its title says what it is.
    only_ids = heading.kind == titled_kind(sheet) and heading.kind in ("places", "vehicle_types")
    if heading.missing and not (only_ids and heading.missing[0] in ("lat", "available")):
        return None
    known = [column.header for column in heading.columns.values()]
    unread = [heading.headers[position] for position in heading.unread if heading.headers[position]]
    if twice := [header for header in unread if header in known]:
        cause = msg('Two columns are headed "{header}".', header=twice[0])
        raise InputError(Fault(cause, msg("Rename or remove one."), sheet.file, heading.shown_row))
    table = read_body(sheet, heading, options, findings)
    settled = {*findings.day_types, *(header for name, header in options.column if name == IGNORE)}
    if unread := [header for header in unread if header not in settled]:
        warning = msg(
            "{file}: columns not used: {names}.", file=sheet.file, names=listing(unread, 8)
        )
        findings.warnings.append(warning)
    duty = table.header("current_duty")
    if vocabulary.squash(duty).startswith(("duty", "勤務")) and any(
        map(vocabulary.DRIVER.search, unread)
    ):
        warning = msg(
            '{file}: each "{column}" was taken as one bus. If these are drivers\' duties, '
            "today's fleet is overstated.",
            file=sheet.file,
            column=duty,
        )
        findings.doubts.append(warning)
    return table


def _check_choices(headed: list[Headed], options: ReadOptions) -> None:
    cells = {as_text(cell) for sheet, _ in headed for _, row in sheet.head for cell in row}
    words = {vocabulary.squash(cell) for cell in cells} | {""}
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


def _understood(sheet: Sheet, heading: Heading) -> Understood:
    names = {column.position: name for name, column in heading.columns.items()}
    columns = tuple((header, names.get(at)) for at, header in enumerate(heading.headers) if header)
    below = [cells for number, cells in sheet.head if number > heading.row]
    examples = tuple(
        tuple(dict.fromkeys(filter(None, (as_text(cell_at(c, at)) for c in below))))[:_EXAMPLES]
        for at, header in enumerate(heading.headers)
        if header
    )
    return Understood(sheet.file, None if heading.missing else heading.kind, columns, examples)


def _lacks_columns(sheet: Sheet, heading: Heading) -> Fault:
    missing = heading.missing
    if heading.kind == "deadheads":
        missing = [name.removeprefix("duration_") for name in missing]
    cause = msg(
        "No column was found for {missing}. The headers are: {headers}.",
        missing=listing(missing),
        headers=listing((f'"{header[:40]}"' for header in heading.headers if header), most=12),
    )
    remedy = msg(
        'Rename the columns, or choose what each header means (--column "{name}=HEADER").',
        name=missing[0],
    )
    return Fault(cause, remedy, sheet.file, heading.shown_row)


def _wrong_trips(trips: list[str], sheets: list[Sheet]) -> Fault:
    if trips:
        cause = msg("There are trips both here and in the GTFS or TDX data.")
        return Fault(cause, msg("Give one or the other."), trips[0])
    remedy = msg("Give a table with the columns origin, destination, departure and arrival.")
    return Fault(msg("No table of trips was found."), remedy, sheets[0].file if sheets else "")
