"""A sheet of cells, whether it came from a CSV file or from a workbook."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from vsp_core.errors import Fault
from vsp_core.i18n import listing, msg
from vsp_core.readers.delimited import tidy
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import SheetChoice

Cell = str | float | bool | datetime.time | datetime.date | datetime.timedelta
NumberedRow = tuple[int, list[Cell]]
HEAD_ROWS = 60
"""How many of a sheet's first rows are used to tell what it holds."""


class Broken(NamedTuple):
    """A workbook's cell that holds no value."""

    address: str
    error: str
    """Such as #REF!. It is empty for a formula with no saved value."""


@dataclass(frozen=True)
class Sheet:
    """Rows of cells, which can be read more than once."""

    file: str
    """How messages name it."""
    title: str
    """The sheet's name, or a CSV file's name without its suffix."""
    source: Callable[[], Iterator[list[Cell]]]
    delimiter: str = ""
    broken: Mapping[int, Mapping[int, Broken]] = field(default_factory=dict, compare=False)
    """The cells that hold an error or no saved value, by row number and position."""
    is_tidy: bool = False
    """Whether the source has tidied its cells already."""
    first_row: int = 1
    """The number of the first row. A DataFrame's headers are row -1, as its data starts at 0."""

    def rows(self) -> Iterator[NumberedRow]:
        """Yield each row that isn't blank, with the number by which the user knows it."""
        for number, cells in enumerate(self.source(), start=self.first_row):
            if not self.is_tidy:
                cells = [tidy(cell) if isinstance(cell, str) else cell for cell in cells]
            if any(cells) or cells.count("") < len(cells):
                yield number, cells

    def sound_rows(
        self, rows: Iterable[NumberedRow], positions: Iterable[int], findings: Findings
    ) -> Iterator[NumberedRow]:
        """Yield the rows that have no broken cell at these positions. Such a cell is a fault."""
        used = set(positions)
        for row in rows:
            broken = self.broken.get(row[0])
            if broken and (cells := [cell for at, cell in sorted(broken.items()) if at in used]):
                findings.faults.append(_broken_row(self.file, row[0], cells))
            else:
                yield row

    def choice(self, choices: Iterable[SheetChoice]) -> str | None:
        """Return what the user chose for this sheet, or else for all sheets."""
        by_name = {name.casefold(): value for name, value in choices}
        names = self.file.casefold(), self.title.casefold(), ""
        return next((by_name[name] for name in names if name in by_name), None)

    @cached_property
    def head(self) -> list[NumberedRow]:
        return list(islice(self.rows(), HEAD_ROWS))


def _broken_row(file: str, row: int, cells: list[Broken]) -> Fault:
    named = listing((f"{address} {error}".strip() for address, error in cells), most=12)
    if any(cell.error for cell in cells):
        cause = msg("There is an error in place of a value: {cells}.", cells=named)
        remedy = msg("Correct the formula, or type the value.")
    else:
        cause = msg("A formula has no saved value: {cells}.", cells=named)
        remedy = msg("Open the workbook in Excel or LibreOffice, and save it again.")
    return Fault(cause, remedy, file, row, skippable=True)


def cell_at(cells: list[Cell], position: int) -> Cell:
    """Return a row's cell, which is blank past the row's end."""
    return cells[position] if position < len(cells) else ""
