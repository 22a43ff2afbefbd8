"""Read a CSV file or a workbook into sheets of cells."""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import PurePosixPath

from vsp_core.readers.delimited import csv_rows, tidy
from vsp_core.readers.encodings import LEGACY_NAMES, decode, detect_encoding, guessed
from vsp_core.readers.files import Member
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions

Cell = str | float | bool | datetime.time | datetime.date | datetime.timedelta
NumberedRow = tuple[int, list[Cell]]
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DELIMITERS = ",;\t|"
_HEAD_ROWS = 60


@dataclass(frozen=True)
class Sheet:
    file: str
    """How messages name it."""
    title: str
    """The sheet's name, or a CSV file's name without its suffix."""
    source: Callable[[], Iterator[list[Cell]]]
    delimiter: str = ""

    def rows(self) -> Iterator[NumberedRow]:
        """Yield each row that isn't blank, with its number as a spreadsheet shows it."""
        for number, cells in enumerate(self.source(), start=1):
            cells = [tidy(cell) if isinstance(cell, str) else cell for cell in cells]
            if cells.count("") < len(cells):
                yield number, cells

    @cached_property
    def head(self) -> list[NumberedRow]:
        return list(islice(self.rows(), _HEAD_ROWS))


def cell_at(cells: list[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else ""


def read_sheets(member: Member, options: ReadOptions, findings: Findings) -> list[Sheet]:
    data = member.read()
    if data.startswith(_WORKBOOK_MARKS):
        from vsp_core.readers.tables.workbooks import read_workbook

        return [
            Sheet(f"{member.name} [{title}]", title, rows)
            for title, rows in read_workbook(member.name, data)
        ]
    encoding = detect_encoding(data, options.encoding)
    text = decode(member.name, data, encoding)
    if encoding in LEGACY_NAMES and not options.encoding:
        findings.warnings.append(guessed(member.name, encoding))
    if declared := re.match(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        # Excel hides this line, and doesn't count it as a row.
        delimiter, text = declared[1], text[declared.end() :].removeprefix("\r").removeprefix("\n")
    else:
        delimiter = _likeliest_delimiter(text[:50_000])
    rows = partial(_csv_rows, member.name, text, delimiter)
    return [Sheet(member.name, PurePosixPath(member.name).stem, rows, delimiter)]


def _likeliest_delimiter(text: str) -> str:
    """Return the delimiter that cuts the most rows into the same number of cells."""
    lines = re.sub(r'"[^"]*"', "", text).splitlines()[:_HEAD_ROWS]

    def score(delimiter: str) -> tuple[int, int]:
        widths = Counter(line.count(delimiter) for line in lines if delimiter in line)
        return widths.total(), max((rows * width for width, rows in widths.items()), default=0)

    most = max(score(delimiter)[0] for delimiter in _DELIMITERS)
    return max(_DELIMITERS, key=lambda each: (score(each)[0] >= most - 3, score(each)[1]))


def _csv_rows(name: str, text: str, delimiter: str) -> Iterator[list[Cell]]:
    lines = (match[0] for match in re.finditer(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+", text))
    for cells in csv_rows(name, lines, delimiter):
        yield [_without_guard(cell) if cell.startswith(("=", "'")) else cell for cell in cells]


def _without_guard(cell: str) -> str:
    """Undo the two ways in which a CSV file tells a spreadsheet that a cell is only text."""
    if match := re.fullmatch(r'="([^"]*)"', cell):
        return match[1]
    return cell[1:] if re.match(r"'+[=+\-@]", cell) else cell
