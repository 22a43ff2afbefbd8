"""Tell what each sheet holds, whatever it is called."""

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg
from vsp_core.readers.findings import Findings, Understood
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.body import read_body, where_column
from vsp_core.readers.tables.grids import read_grid
from vsp_core.readers.tables.headers import Heading, chosen_columns, find_heading, titled_kind
from vsp_core.readers.tables.matrices import read_matrix
from vsp_core.readers.tables.sheets import Sheet
from vsp_core.readers.tables.table import Table, as_text

SHEET = "sheet"
"""What `--where` calls the name of a sheet or a file."""


def recognise_tables(
    sheets: list[Sheet], options: ReadOptions, findings: Findings, needs_trips: bool
) -> list[Table]:
    chosen = chosen_columns(options)
    headed = [(sheet, heading) for sheet in sheets if (heading := find_heading(sheet, chosen))]
    findings.tables += [_understood(sheet, heading) for sheet, heading in headed]
    _check_choices(headed, options)

    tables, unknown = [], []
    for sheet, heading in _chosen_sheets(headed, options, findings):
        if (table := read_matrix(sheet) or _read_table(sheet, heading, options, findings)) or (
            table := read_grid(sheet, chosen, findings)
        ):
            tables.append(table)
        else:
            unknown.append((sheet, heading))

    trips = [table.file for table in tables if table.kind == "trips"]
    # A sheet that was surely meant to be read is an error. Any other may be notes.
    meant = [each for each in unknown if titled_kind(each[0]) or len(each[1].columns) > 2]
    if needs_trips and not trips and not meant:
        meant = sorted(unknown, key=lambda each: -len(each[1].headers))[:1]
    if meant:
        raise InputError(*(_lacks_columns(*each) for each in meant))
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
        raise InputError(Fault(cause, msg("Rename or remove one."), sheet.file, heading.row))
    body = read_body(sheet, heading, options, findings)
    if unread := [header for header in unread if header not in findings.day_types]:
        warning = msg(
            "{file}: columns not used: {names}.", file=sheet.file, names=listing(unread, 8)
        )
        findings.warnings.append(warning)
    return Table(heading.kind, sheet.file, sheet.title, heading.columns, body, sheet.delimiter)


def _chosen_sheets(
    headed: list[tuple[Sheet, Heading]], options: ReadOptions, findings: Findings
) -> list[tuple[Sheet, Heading]]:
    """Leave out the sheets of other days, and refuse to guess which day is wanted."""
    wanted = {value.casefold() for name, value in options.where if name.casefold() == SHEET}
    timed = [
        sheet
        for sheet, heading in headed
        if (heading.kind == "trips" and not heading.missing) or _names_a_day(sheet)
    ]
    if wanted or (len(timed) > 1 and len({_names_a_day(sheet) for sheet in timed}) > 1):
        findings.day_types[SHEET] = {sheet.title: sum(1 for _ in sheet.rows()) for sheet in timed}
        if not wanted or wanted - {sheet.title.casefold() for sheet in timed}:
            cause = msg("There are several tables of trips, which may be for different days.")
            remedy = msg(
                'Choose what to plan, as in --where "{column}={value}". The values are: {choices}.',
                column=SHEET,
                value=timed[0].title if timed else "",
                choices=listing((sheet.title for sheet in timed), most=12),
            )
            raise InputError(Fault(cause, remedy))
        return [
            each for each in headed if each[0] not in timed or each[0].title.casefold() in wanted
        ]
    return headed


def _names_a_day(sheet: Sheet) -> str:
    match = vocabulary.DAY_TYPE_VALUE.search(sheet.title.replace("_", " "))
    return match[0].casefold() if match else ""


def _check_choices(headed: list[tuple[Sheet, Heading]], options: ReadOptions) -> None:
    cells = {as_text(cell) for sheet, _ in headed for _, row in sheet.head for cell in row}
    words = {vocabulary.squash(cell) for cell in cells} | {""}
    absent = [header for _, header in options.column if vocabulary.squash(header) not in words]
    absent += [
        name
        for name, _ in options.where
        if name.casefold() != SHEET
        and all(where_column(h, name) is None for _, h in headed if h.kind == "trips")
    ]
    if absent:
        headers = [header for _, heading in headed for header in heading.headers if header]
        cause = msg('No column is headed "{header}".', header=absent[0])
        remedy = msg("Choose one of: {choices}.", choices=listing(dict.fromkeys(headers), most=20))
        raise InputError(Fault(cause, remedy))


def _understood(sheet: Sheet, heading: Heading) -> Understood:
    names = {column.position: name for name, column in heading.columns.items()}
    columns = tuple((header, names.get(at)) for at, header in enumerate(heading.headers) if header)
    return Understood(sheet.file, None if heading.missing else heading.kind, columns)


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
        'Rename the columns, or say which is which, as in --column "{name}=HEADER".',
        name=missing[0],
    )
    return Fault(cause, remedy, sheet.file, heading.row)


def _wrong_trips(trips: list[str], sheets: list[Sheet]) -> Fault:
    if trips:
        cause = msg("There are trips both here and in the GTFS feed.")
        return Fault(cause, msg("Give one or the other."), trips[0])
    remedy = msg("Give a table with the columns origin, destination, departure and arrival.")
    return Fault(msg("No table of trips was found."), remedy, sheets[0].file if sheets else "")
