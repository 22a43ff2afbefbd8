"""The workbook: sheets for people to read, and then the input and the record that open again."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from vsp_core.analysis.drivers import Drivers
from vsp_core.analysis.saving_tests import SavingTests
from vsp_core.i18n import Message, _
from vsp_core.model.money import Carrier
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.week import Week
from vsp_core.readers.record import RECORD_SHEET, SETTINGS_SHEET, record_rows
from vsp_core.reporting import actions, ledger, savings, summary, tables, what_if
from vsp_core.reporting import drivers as crew_words
from vsp_core.reporting import week as week_words
from vsp_core.reporting.cells import Table
from vsp_core.writers.ledger_sheet import add_ledger
from vsp_core.writers.spreadsheet import Spreadsheet
from vsp_core.writers.tables import Value, clean_tables, rows_of

MOST_DEADHEAD_ROWS = 50_000


class Workbook:
    """Add the sheets for people, in the order in which they are to stand, and then `finish`."""

    def __init__(self, day: Message | None) -> None:
        """`day` is the date or the day type, which heads each page that is handed out."""
        self._spreadsheet, self._day = Spreadsheet(), day

    def add_plan(
        self, result: Result, carrier: Carrier, cautions: Sequence[Message], tests: SavingTests
    ) -> None:
        """`cautions` go below the headline."""
        add_table, timetable = self._spreadsheet.add_table, result.timetable
        how_sure = *filter(None, [savings.of_range(result, tests)]), *savings.grounds(result)
        tested = (
            [savings.tests_table(result, tests)]
            if tests.cases and savings.has_saving(result)
            else []
        )
        self._add_summary(
            _("Summary"),
            summary.headline(result),
            [*cautions, *how_sure, *summary.verdict(result)],
            [
                ledger.table(result.ledger, result.settings),
                *tested,
                tables.comparison(result)[0],
                tables.depots(result),
            ],
            [*savings.assumptions(result, carrier), *result.warnings],
        )
        add_ledger(self._spreadsheet, result)
        if result.changes:
            add_table(_("Changes"), actions.changed_links(result))
        if result.shifts:
            add_table(_("Moved trips"), tables.moves(timetable, result.shifts))
        if result.runs_to_confirm:
            add_table(_("Empty runs to confirm"), savings.runs_table(result))
        add_table(_("Duties"), tables.duties(timetable, result.schedule))
        pull_outs = add_table(_("Pull-outs"), tables.pull_outs(timetable, result.schedule))
        self._set_heading(pull_outs)
        running = tables.running_sheet(timetable, result.schedule, result.settings)
        self._add_pages(_("Running sheets"), running)

    def add_drivers(self, drivers: Drivers) -> None:
        self._add_summary(
            _("Drivers"),
            crew_words.headline(drivers),
            crew_words.verdict(drivers),
            [crew_words.side_by_side(drivers), crew_words.money(drivers)],
            [*crew_words.assumptions(drivers), *drivers.warnings],
        )
        self._spreadsheet.add_table(_("Shifts"), crew_words.shifts(drivers))
        self._add_pages(_("Drivers' sheets"), crew_words.shift_sheet(drivers, drivers.crew.shifts))

    def add_week(self, week: Week) -> None:
        self._add_summary(
            _("The week"),
            week_words.headline(week),
            [*week_words.of_fleet(week), *week.doubts],
            [week_words.money(week), week_words.days(week)],
            week_words.assumptions(week),
        )
        self._spreadsheet.add_table(_("Rotation"), week_words.rotation(week))
        self._spreadsheet.add_table(_("The week's trips"), week_words.duties(week))

    def add_steps(self, timetable: Timetable) -> None:
        if timetable.steps:
            self._spreadsheet.add_table(_("What if"), what_if.steps(timetable))

    def add_scenarios(self, results: Mapping[str, Result]) -> None:
        if results:
            self._spreadsheet.add_table(_("Scenarios"), tables.side_by_side(results))

    def finish(
        self,
        upload: Timetable,
        settings: Settings,
        carrier: Carrier,
        record: Mapping[str, Any],
        parts: Mapping[str, bytes],
    ) -> bytes:
        """Add the input, the settings and the hidden record, and return the file."""
        spreadsheet = self._spreadsheet
        output_sheets = [sheet.name for sheet in spreadsheet.book.worksheets()]
        inputs = clean_tables(upload)
        if hides_deadheads := len(inputs["deadheads"]["minutes"]) > MOST_DEADHEAD_ROWS:
            del inputs["deadheads"]
        for name, columns in inputs.items():
            spreadsheet.add_table(name, rows_of(columns))
        rows: list[list[Value]] = [["setting", "value", _("Meaning")]]
        for options in settings, carrier:
            rows += [
                [name, text, str(options.declared()[name].label)]
                for name, text in options.as_text().items()
            ]
        spreadsheet.add_table(SETTINGS_SHEET, rows).set_column(1, 1, 24, spreadsheet.text)

        layout = {"output_sheets": output_sheets, "hides_deadheads": hides_deadheads}
        sheet = spreadsheet.book.add_worksheet(RECORD_SHEET)
        for row, cells in enumerate(record_rows({**record, **layout}, parts)):
            spreadsheet.write(sheet, row, cells)
        sheet.hide()
        return spreadsheet.finish()

    def _add_pages(self, name: str, rows: Table) -> None:
        """Each bus or shift starts a printed page, so that a page can be handed to its driver."""
        sheet = self._spreadsheet.add_table(name, rows)
        sheet.set_portrait()
        self._set_heading(sheet, _("Driver: ______________   Plate: __________"))
        sheet.set_h_pagebreaks([at for at in range(2, len(rows)) if rows[at][0] != rows[at - 1][0]])

    def _set_heading(self, sheet: Any, blanks: str = "") -> None:
        """In a page's heading, an ampersand would start a code."""
        day = str(self._day or "").replace("&", "&&")[:100]
        sheet.set_header(f"&L {day}&R{blanks}")

    def _add_summary(
        self,
        name: str,
        headline: Message,
        sentences: Iterable[Message],
        figures: Iterable[Table],
        notes: Iterable[Message],
    ) -> None:
        spreadsheet = self._spreadsheet
        sheet = spreadsheet.book.add_worksheet(name)
        sheet.set_column(0, 0, 70)
        sheet.set_column(1, 4, 18, spreadsheet.amount)
        sheet.fit_to_pages(1, 0)
        sheet.set_row(0, 60)
        rows: list[tuple[Sequence[Value], object]] = [([str(headline)], spreadsheet.title)]
        rows += [([str(text)], spreadsheet.wrapped) for text in sentences]
        for headers, *body in (table for table in figures if len(table) > 1):
            rows += [([], None), (headers, spreadsheet.header), *((row, None) for row in body)]
        rows += [([], None), ([_("Notes")], spreadsheet.header)]
        rows += [([str(note)], spreadsheet.wrapped) for note in notes]
        for number, (cells, style) in enumerate(rows):
            spreadsheet.write(sheet, number, cells, style)
