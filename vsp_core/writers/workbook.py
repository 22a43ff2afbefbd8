"""The workbook: the result for people to read, and the saved project."""

from collections.abc import Mapping, Sequence

from vsp_core.analysis.drivers import Drivers
from vsp_core.analysis.plan import is_current
from vsp_core.i18n import Message, _, msg
from vsp_core.model.money import Carrier
from vsp_core.model.project import Project
from vsp_core.model.result import Result
from vsp_core.readers.record import (
    FORMAT_VERSION,
    RECORD_SHEET,
    SETTINGS_SHEET,
    Record,
    pack_record,
)
from vsp_core.reporting import drivers as crew_words
from vsp_core.reporting import savings, summary, tables, what_if
from vsp_core.reporting.cells import Table
from vsp_core.writers.spreadsheet import Spreadsheet
from vsp_core.writers.tables import Value, clean_tables, rows_of

MOST_DEADHEAD_ROWS = 50_000
_CELL_LENGTH = 30_000
_STALE = msg("The input or the settings have changed since this was solved.")


def project_workbook(
    project: Project,
    sheets: Mapping[str, Table] | None = None,
    cautions: Sequence[Message] = (),
    drivers: Drivers | None = None,
) -> bytes:
    """`sheets` are further tables for people, by name. `cautions` go below the headline."""
    spreadsheet = Spreadsheet()
    if result := project.result:
        if not is_current(result, project.timetable, project.settings):
            cautions = [_STALE, *cautions]
        _add_summary(spreadsheet, result, project.carrier, cautions)
        if result.changes:
            spreadsheet.add_table(_("Changes"), savings.changed_links(result))
        if result.shifts:
            spreadsheet.add_table(_("Moved trips"), tables.moves(result.timetable, result.shifts))
        spreadsheet.add_table(_("Duties"), tables.duties(result.timetable, result.schedule))
        moves = tables.running_sheet(result.timetable, result.schedule, result.settings)
        _add_pages(spreadsheet, _("Running sheets"), moves)
    if drivers:
        _add_drivers(spreadsheet, drivers, project.carrier)
    if project.timetable.steps:
        spreadsheet.add_table(_("What if"), what_if.steps(project.timetable))
    if project.scenarios:
        spreadsheet.add_table(
            _("Scenarios"), tables.side_by_side(project.scenarios, project.carrier)
        )
    for name, table in (sheets or {}).items():
        spreadsheet.add_table(name, table)
    output_sheets = [sheet.name for sheet in spreadsheet.book.worksheets()]

    inputs = clean_tables(project.timetable.upload)
    if hides_deadheads := len(inputs["deadheads"]["minutes"]) > MOST_DEADHEAD_ROWS:
        del inputs["deadheads"]
    for name, columns in inputs.items():
        spreadsheet.add_table(name, rows_of(columns))
    rows: list[list[Value]] = [["setting", "value", _("Meaning")]]
    for options in project.settings, project.carrier:
        rows += [
            [name, text, str(options.declared()[name].label)]
            for name, text in options.as_text().items()
        ]
    spreadsheet.add_table(SETTINGS_SHEET, rows).set_column(1, 1, 24, spreadsheet.text)

    packed = pack_record(Record(project, output_sheets, hides_deadheads))
    parts = [[packed[at : at + _CELL_LENGTH]] for at in range(0, len(packed), _CELL_LENGTH)]
    sheet = spreadsheet.book.add_worksheet(RECORD_SHEET)
    for row, cells in enumerate([["format_version", str(FORMAT_VERSION)], *parts]):
        spreadsheet.write(sheet, row, cells)
    sheet.hide()
    return spreadsheet.finish()


def _add_drivers(spreadsheet: Spreadsheet, drivers: Drivers, carrier: Carrier) -> None:
    table = crew_words.side_by_side(carrier, drivers)
    sheet = spreadsheet.add_table(_("Drivers"), table)
    sheet.set_column(0, 0, 70)
    said = (
        crew_words.headline(drivers),
        *crew_words.verdict(drivers),
        *crew_words.assumptions(drivers),
    )
    for row, sentence in enumerate((*said, *drivers.warnings), start=len(table) + 1):
        spreadsheet.write(sheet, row, [str(sentence)], spreadsheet.wrapped)
    spreadsheet.add_table(_("Shifts"), crew_words.shifts(drivers))
    _add_pages(
        spreadsheet, _("Drivers' sheets"), crew_words.shift_sheet(drivers, drivers.crew.shifts)
    )


def _add_pages(spreadsheet: Spreadsheet, name: str, rows: Table) -> None:
    """Each bus or shift starts a printed page, so that a page can be handed to its driver."""
    sheet = spreadsheet.add_table(name, rows)
    sheet.set_portrait()
    sheet.set_h_pagebreaks([at for at in range(2, len(rows)) if rows[at][0] != rows[at - 1][0]])


def _add_summary(
    spreadsheet: Spreadsheet, result: Result, carrier: Carrier, cautions: Sequence[Message]
) -> None:
    sheet = spreadsheet.book.add_worksheet(_("Summary"))
    sheet.set_column(0, 0, 70)
    sheet.set_column(1, 3, 16, spreadsheet.amount)
    sheet.fit_to_pages(1, 0)
    rows: list[tuple[Sequence[Value], object]] = [
        ([str(summary.headline(result, carrier))], spreadsheet.title)
    ]
    rows += [([str(text)], spreadsheet.wrapped) for text in (*cautions, *summary.verdict(result))]
    for headers, *body in filter(
        lambda table: len(table) > 1,
        [savings.money(result, None), *tables.comparison(result), tables.depots(result)],
    ):
        rows += [([], None), (headers, spreadsheet.header), *((row, None) for row in body)]
    rows += [([], None), ([_("Notes")], spreadsheet.header)]
    notes = *savings.assumptions(result, carrier), *result.warnings
    rows += [([str(note)], spreadsheet.wrapped) for note in notes]
    sheet.set_row(0, 60)
    for number, (cells, style) in enumerate(rows):
        spreadsheet.write(sheet, number, cells, style)
