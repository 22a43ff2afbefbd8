"""The ordinary layout: headers at the top, and a trip or another record on each row."""

from dataclasses import replace

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers.findings import Findings
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.body import read_body
from vsp_core.readers.tables.headers import titled_kind
from vsp_core.readers.tables.layouts.layout import Fit, Layout
from vsp_core.readers.tables.table import Table

_OF_OTHER_LAYOUTS = ("stop", "stop_sequence")


class Rows(Layout):
    """It fits if the headers name all the columns that some kind of table needs."""

    name = "rows"
    label = msg("A row for each trip or record")

    def fit(self) -> Fit:
        kind, missing = self.heading.kind, self.heading.missing
        # A list of places, or of types, needs nothing but its ids if its title says what it is.
        only_ids = kind == titled_kind(self.sheet) and kind in ("places", "vehicle_types")
        if missing and not (only_ids and missing[0] in ("lat", "available")):
            return Fit.NONE
        return Fit.BY_HEADERS

    def read(self, findings: Findings) -> Table:
        columns = self.heading.columns
        own = {name: column for name, column in columns.items() if name not in _OF_OTHER_LAYOUTS}
        heading = replace(self.heading, columns=own)
        findings.understood(self.sheet.file).columns = heading.meanings
        table = read_body(self.sheet, heading, self.options, findings)
        self._refuse_repeated_headers(table)
        _doubt_drivers_duties(table, findings)
        return table

    def _refuse_repeated_headers(self, table: Table) -> None:
        headers = self.heading.headers
        # Each time may have its own AM or PM, of which the departure's is enough.
        known = {headers[at] for name, at in table.positions.items() if name != "half_day"}
        for position, _ in table.spare_columns:
            if position < len(headers) and headers[position] and headers[position] in known:
                cause = msg('Two columns are headed "{header}".', header=headers[position])
                remedy = msg(
                    'Remove one, or choose what each means (--column "ignore=column {number}").',
                    number=position + 1,
                )
                raise InputError(Fault(cause, remedy, table.file, self.heading.shown_row))


def _doubt_drivers_duties(table: Table, findings: Findings) -> None:
    duty = table.header("current_duty")
    has_drivers = any(vocabulary.DRIVER.search(header) for _, header in table.spare_columns)
    if has_drivers and vocabulary.squash(duty).startswith(("duty", "勤務")):
        doubt = msg(
            '{file}: each "{column}" was taken as one bus. If these are drivers\' duties, '
            "today's fleet is overstated.",
            file=table.file,
            column=duty,
        )
        findings.doubts.append(doubt)
