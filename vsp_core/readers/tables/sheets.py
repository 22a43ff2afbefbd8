"""Read a CSV file or a workbook into sheets of cells."""

import datetime
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from operator import itemgetter
from pathlib import PurePosixPath
from typing import NamedTuple

from vsp_core.errors import Fault
from vsp_core.i18n import listing, msg
from vsp_core.readers.delimited import csv_rows, tidy
from vsp_core.readers.encodings import LEGACY_NAMES, decode, detect_encoding, guessed
from vsp_core.readers.files import Member
from vsp_core.readers.findings import Findings
from vsp_core.readers.formats import refuse_other_format
from vsp_core.readers.options import ReadOptions

Cell = str | float | bool | datetime.time | datetime.date | datetime.timedelta
NumberedRow = tuple[int, list[Cell]]
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DELIMITERS = ",;\t|"
_LINE = re.compile(r"[^\r\n]+(?:\r*\n|\r)?|\r*\n|\r")
_HEAD_ROWS = 60
_MOST_DISTINCT_CELLS = 200_000
_LONGEST_TEXT_KEPT = 8_000_000


class Broken(NamedTuple):
    address: str
    error: str
    """Such as #REF!. It is empty for a formula with no saved value."""


@dataclass(frozen=True)
class Sheet:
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

    def rows(self) -> Iterator[NumberedRow]:
        """Yield each row that isn't blank, with its number as a spreadsheet shows it."""
        for number, cells in enumerate(self.source(), start=1):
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

    @cached_property
    def head(self) -> list[NumberedRow]:
        return list(islice(self.rows(), _HEAD_ROWS))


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
    return cells[position] if position < len(cells) else ""


def read_sheets(member: Member, options: ReadOptions, findings: Findings) -> list[Sheet]:
    data = member.read()
    if data.startswith(_WORKBOOK_MARKS):
        from vsp_core.readers.tables.workbooks import read_workbook

        return read_workbook(member.name, data, findings)
    refuse_other_format(member.name, data)
    encoding = detect_encoding(data, options.encoding)
    text = decode(member.name, data, encoding)
    if encoding in LEGACY_NAMES and not options.encoding:
        findings.warnings.append(guessed(member.name, encoding))
    if declared := re.match(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        # Excel hides this line, and doesn't count it as a row.
        delimiter, text = declared[1], text[declared.end() :].removeprefix("\r").removeprefix("\n")
    else:
        delimiter = _likeliest_delimiter(text[:50_000])
    rows = _CsvRows(member.name, text, delimiter)
    return [Sheet(member.name, PurePosixPath(member.name).stem, rows, delimiter, is_tidy=True)]


def _likeliest_delimiter(text: str) -> str:
    """Return the delimiter that cuts the most rows into the same number of cells."""
    lines = re.sub(r'"[^"]*"', "", text).splitlines()[:_HEAD_ROWS]

    def score(delimiter: str) -> tuple[int, int]:
        widths = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return widths.total(), max((rows * width for width, rows in widths.items()), default=0)

    most = max(score(delimiter)[0] for delimiter in _DELIMITERS)
    return max(_DELIMITERS, key=lambda each: (score(each)[0] >= most - 3, score(each)[1]))


class _Tidied(dict[str, str]):
    """Tidies each distinct cell once, and lets its repeats share one string."""

    def __missing__(self, cell: str) -> str:
        text = tidy(_without_guard(cell) if cell.startswith(("=", "'")) else cell)
        if len(self) < _MOST_DISTINCT_CELLS:
            self[cell] = text
        return text


class _CsvRows:
    """Yields a text's rows at each call. Unless it is long, it is cut up in full only once."""

    def __init__(self, name: str, text: str, delimiter: str) -> None:
        self._name, self._text, self._delimiter = name, text, delimiter
        self._kept: list[tuple[str, ...]] | None = None

    def __call__(self) -> Iterator[list[Cell]]:
        return self._cut() if self._kept is None else map(list, self._kept)

    def _cut(self) -> Iterator[list[Cell]]:
        is_short, tidied, rows = len(self._text) <= _LONGEST_TEXT_KEPT, _Tidied(), []
        # StringIO is quicker, but copies the text, and takes a doubled return for a blank line.
        is_plain = is_short and "\r\r" not in self._text
        matched = map(itemgetter(0), _LINE.finditer(self._text))
        lines = io.StringIO(self._text, newline="") if is_plain else matched
        for cells in csv_rows(self._name, lines, self._delimiter):
            row = tuple(map(tidied.__getitem__, cells))
            if is_short:
                rows.append(row)
            yield list(row)
        self._kept = rows if is_short else None


def _without_guard(cell: str) -> str:
    """Undo the two ways in which a CSV file tells a spreadsheet that a cell is only text."""
    if match := re.fullmatch(r'="([^"]*)"', cell):
        return match[1]
    return cell[1:] if re.match(r"'+[=+\-@]", cell) else cell
