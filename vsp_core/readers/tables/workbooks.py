"""Read xlsx, xls and ods workbooks."""

import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any

from python_calamine import CalamineSheet, CalamineWorkbook

from vsp_core.errors import InputError
from vsp_core.readers import limits
from vsp_core.readers.files import damaged, open_zip

_REFERENCE = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d{1,7})"[^>/]*>')
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)((?: [^>]*)?)>")
_REPEATS = re.compile(rb'-repeated="(\d+)"')
_CHUNK = 2**22


def read_workbook(name: str, data: bytes) -> list[tuple[str, Callable[[], Iterator[list[Any]]]]]:
    """Return each sheet's name, and a function that yields its rows from the first."""
    try:
        if data.startswith(b"PK"):
            _check_size(name, data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [workbook.get_sheet_by_name(title) for title in workbook.sheet_names]
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in calamine's Rust is not an Exception.
        raise damaged(name) from error
    return [(sheet.name, partial(_rows, name, sheet)) for sheet in sheets if sheet.height]


def _check_size(name: str, data: bytes) -> None:
    """Calamine allocates a sheet's whole rectangle, so one stray cell far away could exhaust memory."""
    archive = open_zip(name, data)
    limits.UNPACKED.check(sum(entry.file_size for entry in archive.infolist()), name)
    for entry in archive.infolist():
        if entry.filename.startswith("xl/worksheets/") or entry.filename == "content.xml":
            extents = _ods_extents if entry.filename == "content.xml" else _xlsx_extents
            with archive.open(entry) as stream:
                for cells in extents(_whole_tags(stream)):
                    limits.CELLS.check(cells, name)


def _whole_tags(stream: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while chunk := stream.read(_CHUNK):
        tags, mark, tail = chunk.rpartition(b">")
        yield rest + tags + mark
        rest = tail


def _xlsx_extents(chunks: Iterator[bytes]) -> Iterator[int]:
    height = width = 0
    for chunk in chunks:
        if cells := _REFERENCE.findall(chunk):
            height = max(height, int(cells[-1][1]))
            width = max(width, *map(_column_number, {column for column, _ in cells}))
            yield height * width


def _ods_extents(chunks: Iterator[bytes]) -> Iterator[int]:
    height = column = width = 0
    for tag, attributes in (match for chunk in chunks for match in _ODS_PART.findall(chunk)):
        count = int(repeats[1]) if (repeats := _REPEATS.search(attributes)) else 1
        if tag == b"table":
            height = width = 0
        elif tag == b"table-row":
            height, column = height + count, 0
        else:
            column += count
            if b"value-type" in attributes:
                width = max(width, column)
                yield height * width


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _rows(name: str, sheet: CalamineSheet) -> Iterator[list[Any]]:
    """Yield the rows, with a cell that is merged downwards repeated in each row that it spans."""
    left = sheet.start[1] if sheet.start else 0
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        merged.setdefault(top, []).append((column - left, bottom))
    carried: list[tuple[int, int, Any]] = []
    try:
        for number, cells in enumerate(sheet.iter_rows()):
            starting = [each for each in merged.get(number, ()) if 0 <= each[0] < len(cells)]
            carried = [each for each in carried if each[1] >= number]
            carried += [(column, bottom, cells[column]) for column, bottom in starting]
            for column, _, value in carried:
                cells[column] = value
            yield cells
    except (GeneratorExit, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        raise damaged(name) from error
