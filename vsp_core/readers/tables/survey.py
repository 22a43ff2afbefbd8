"""Find in a workbook's XML what calamine does not tell, before it lays the sheets out."""

import html
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import IO

from vsp_core.readers import limits
from vsp_core.readers.files import open_zip

_REFERENCE = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]{1,3})(\d{1,7})"[^>/]*>')
_FORMULA = rb"<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
_ERROR = re.compile(rb'c ([^>]*?\bt="e"[^>/]*)>\s*(?:%b)?<(?:\w+:)?v>([^<]+)' % _FORMULA)
_UNCACHED = re.compile(
    rb"c ([^>]*)>\s*%b(<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>" % _FORMULA
)
_ALMOST_ONE = re.compile(
    rb"c ([^>]*)>\s*(?:%b)?<(?:\w+:)?v>(?:0\.99999|9\.9999\d*E-0*1<)" % _FORMULA
)
_HIDDEN_ROW = re.compile(rb'row ([^>]*?\bhidden="(?:1|true)"[^>]*)(?<!/)>')
_ODS_PART = re.compile(
    rb"<table:(table|table-row|table-cell|covered-table-cell)((?: [^>]*)?)>(?:<text:p>(#[^<]*))?"
)
_CHUNK = 2**22
Position = tuple[int, int]
"""A row and a column, counted from 0."""


@dataclass
class Survey:
    """One sheet."""

    height: int = 0
    width: int = 0
    filled: int = 0
    broken: dict[Position, str] = field(default_factory=dict)
    """Each cell's error, or "" for a formula without a saved value. Calamine reads both as blank."""
    almost_one: list[Position] = field(default_factory=list)
    """As times, these are 24:00, and calamine reads them as 00:00."""
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[tuple[Position, Position]] = field(default_factory=list)


def survey_workbook(name: str, data: bytes) -> dict[str, Survey]:
    """Calamine allocates each sheet's whole rectangle, so stray cells far away could exhaust memory."""
    archive = open_zip(name, data)
    limits.UNPACKED.check(sum(entry.file_size for entry in archive.infolist()), name)
    titles = _xlsx_titles(archive)
    surveys: dict[str, Survey] = {}
    for path in archive.namelist():
        if path == "content.xml":
            with archive.open(path) as stream:
                surveys |= _survey_ods(name, stream)
        elif path.startswith("xl/worksheets/"):
            with archive.open(path) as stream:
                surveys[titles.get(PurePosixPath(path).name, path)] = _survey_xlsx(name, stream)
    if surveys:
        areas = {title: each.height * each.width for title, each in surveys.items()}
        largest = f"{name} [{max(areas, key=areas.__getitem__)}]"
        empty = sum(areas.values()) - sum(each.filled for each in surveys.values())
        limits.EMPTY_CELLS.check(empty, largest)
    return surveys


def _xlsx_titles(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return each sheet's title, by the name of its file."""
    parts = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
    if not set(parts) <= set(archive.namelist()):
        return {}
    for part in parts:
        limits.TABLE.check(archive.getinfo(part).file_size, part)
    book, links = map(archive.read, parts)
    files = {
        _attribute(link, b"Id"): PurePosixPath(_attribute(link, b"Target")).name
        for link in re.findall(rb"Relationship\s[^>]*", links)
    }
    return {
        files.get(_attribute(sheet, b"id"), ""): _attribute(sheet, b"name")
        for sheet in re.findall(rb'[<:]sheet\s(?:"[^"]*"|[^">])*', book)
    }


def _survey_xlsx(name: str, stream: IO[bytes]) -> Survey:
    survey = Survey()
    for chunk in _whole_rows(stream):
        if cells := _REFERENCE.findall(chunk):
            survey.height = max(survey.height, int(cells[-1][1]))
            survey.width = max(survey.width, *map(_column_number, {column for column, _ in cells}))
            survey.filled += len(cells)
            limits.CELLS.check(survey.height * survey.width, name)
        # Most sheets have none of these, and a plain search is far quicker than a pattern.
        if b't="e"' in chunk:
            for tag, error in _ERROR.findall(chunk):
                survey.broken |= dict.fromkeys(_position(tag), error.decode("utf-8", "replace"))
        if b"<f" in chunk or b":f" in chunk:
            for tag, value in _UNCACHED.findall(chunk):
                if not (value and b't="str"' in tag):  # A formula may give empty text.
                    survey.broken |= dict.fromkeys(_position(tag), "")
        if b">0.99999" in chunk or b">9.9999" in chunk:
            survey.almost_one += [at for tag in _ALMOST_ONE.findall(chunk) for at in _position(tag)]
        if b"hidden=" in chunk:
            numbers = (_attribute(tag, b"r") for tag in _HIDDEN_ROW.findall(chunk))
            survey.hidden_rows += [int(number) - 1 for number in numbers if number]
    return survey


def _survey_ods(name: str, stream: IO[bytes]) -> dict[str, Survey]:
    surveys, survey = {}, Survey()
    rows, column, is_hidden = range(0), 0, False
    for tag, attributes, error in (x for c in _whole_rows(stream) for x in _ODS_PART.findall(c)):
        count = int(_attribute(attributes, b"repeated")) if b'-repeated="' in attributes else 1
        if tag == b"table":
            survey = surveys[_attribute(attributes, b"table:name")] = Survey()
            rows = range(0)
        elif tag == b"table-row":
            rows, column = range(rows.stop, rows.stop + count), 0
            is_hidden = _attribute(attributes, b"visibility") in ("collapse", "filter")
        else:
            first, column = column, column + count
            has_value = b"value-type" in attributes
            if not has_value and b"table:formula" not in attributes:
                continue
            survey.height, survey.width = rows.stop, max(survey.width, column)
            survey.filled += len(rows) * count
            limits.CELLS.check(survey.height * survey.width, name)
            if is_hidden:
                survey.hidden_rows += rows
                is_hidden = False
            # LibreOffice writes a formula that gives empty text with no type, but with a paragraph.
            is_uncached = not has_value and attributes.endswith(b"/")
            if is_uncached or b'value-type="error"' in attributes:
                text = "" if is_uncached else error.decode("utf-8", "replace") or "#ERROR"
                survey.broken |= {(row, at): text for row in rows for at in range(first, column)}
            if b'rows-spanned="' in attributes:
                bottom = rows.start + int(_attribute(attributes, b"rows-spanned")) - 1
                survey.merged.append(((rows.start, first), (bottom, first)))
    return surveys


def _whole_rows(stream: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while chunk := stream.read(_CHUNK):
        rows, mark, tail = chunk.rpartition(b"row>" if b"row>" in chunk else b">")
        yield rest + rows + mark
        rest = tail
    yield rest


def _attribute(tag: bytes, name: bytes) -> str:
    match = re.search(rb'\b%b="([^"]*)"' % name, tag)
    return html.unescape(match[1].decode("utf-8", "replace")) if match else ""


def _position(tag: bytes) -> list[Position]:
    """Return a cell's position, if its tag gives one."""
    found = re.findall(rb'\br="([A-Z]{1,3})(\d{1,7})"', tag)
    return [(int(row) - 1, _column_number(letters) - 1) for letters, row in found]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def address(position: Position) -> str:
    row, column = position
    letters = ""
    while column >= 0:
        column, letters = column // 26 - 1, chr(65 + column % 26) + letters
    return f"{letters}{row + 1}"
