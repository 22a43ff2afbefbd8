"""Write formatted sheets, in which text is always text."""

import datetime
import io
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

import xlsxwriter

from vsp_core.model.units import DAY, MINUTE, text_width
from vsp_core.reporting.cells import Clock
from vsp_core.writers.tables import Value

_ROWS_MEASURED = 200
_WIDEST = 60


class Spreadsheet:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        # A fixed date, so that the same work gives the same bytes.
        self.book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        style = self.book.add_format
        self.header = style({"bold": True, "font_color": "white", "bg_color": "#1F4E79"})
        self.title = style({"bold": True, "font_size": 14, "text_wrap": True, "valign": "top"})
        self.wrapped = style({"text_wrap": True, "valign": "top"})
        self.text = style({"num_format": "@"})
        self.amount = style({"num_format": "#,##0.0"})
        self.money = style({"num_format": "#,##0"})
        self.total = style({"num_format": "#,##0", "bold": True, "top": 1})
        self.editable = style({"num_format": "#,##0.00", "bg_color": "#FFF6D5"})
        self._minutes, self._seconds = (style({"num_format": f}) for f in ("[hh]:mm", "[hh]:mm:ss"))

    def add_table(self, name: str, rows: Iterable[Sequence[Value]]) -> Any:
        """Add a sheet whose first row is its headers."""
        sheet, rows = self.book.add_worksheet(name), iter(rows)
        top = list(islice(rows, _ROWS_MEASURED))
        for column, cells in enumerate(zip(*top, strict=True)):
            sheet.set_column(column, column, min(_WIDEST, max(map(_width, cells)) + 4))
        last = 0
        for last, row in enumerate(chain(top, rows)):
            self.write(sheet, last, row, None if last else self.header)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, last, len(top[0]) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def write(self, sheet: Any, row: int, values: Sequence[Value], style: Any = None) -> None:
        for column, value in enumerate(values):
            if isinstance(value, Clock) and value.seconds >= 0:  # Excel has no negative times.
                time = self._seconds if value.seconds % MINUTE else self._minutes
                sheet.write_number(row, column, value.seconds / DAY, time)
            elif isinstance(value, str):
                # XlsxWriter would take text of this form for its own rich-text markup.
                if value.startswith("<r>") and value.endswith("</r>"):
                    sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:])
                elif value:
                    sheet.write_string(row, column, value, style)
            elif value is not None:
                sheet.write_number(row, column, value, style)

    def finish(self) -> bytes:
        self.book.close()
        return self._file.getvalue()


def _width(value: Value) -> int:
    text = "" if value is None else f"{value:g}" if isinstance(value, float) else str(value)
    return text_width(text)
