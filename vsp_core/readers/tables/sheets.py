"""Read a CSV file or a workbook into sheets of cells."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from operator import itemgetter
from pathlib import PurePosixPath

from vsp_core.readers.delimited import csv_rows, tidy
from vsp_core.readers.encodings import LEGACY_NAMES, decode, detect_encoding, guessed
from vsp_core.readers.files import Member
from vsp_core.readers.findings import Findings
from vsp_core.readers.formats import refuse_other_format
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables.cells import HEAD_ROWS, Cell, Sheet

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DELIMITERS = ",;\t|"
_LINE = re.compile(r"[^\r\n]+(?:\r*\n|\r)?|\r*\n|\r")
_MOST_DISTINCT_CELLS = 200_000
_LONGEST_TEXT_KEPT = 8_000_000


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
    title = PurePosixPath(member.name).stem
    return [Sheet(member.name, title, rows, delimiter, is_tidy=True, first_row=member.first_row)]


def _likeliest_delimiter(text: str) -> str:
    """Return the delimiter that cuts the most rows into the same number of cells."""
    lines = re.sub(r'"[^"]*"', "", text).splitlines()[:HEAD_ROWS]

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
