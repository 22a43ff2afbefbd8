"""Read xlsx, xls and ods workbooks."""

import datetime
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, repeat
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from vsp_core.errors import InputError
from vsp_core.i18n import listing, msg
from vsp_core.readers.files import damaged
from vsp_core.readers.findings import Findings
from vsp_core.readers.record import RECORD_SHEET, SETTINGS_SHEET
from vsp_core.readers.tables.cells import Broken, Sheet
from vsp_core.readers.tables.survey import Survey, address, survey_workbook
from vsp_core.readers.tables.times import plain_stamp

_ODS_DURATION = re.compile(r"PT(\d{1,6})H(\d\d?)M(\d\d?(?:\.\d+)?)S")
"""Calamine leaves an ods time of 24:00 or later as this text."""


def read_workbook(name: str, data: bytes, findings: Findings) -> list[Sheet]:
    try:
        surveys = survey_workbook(name, data) if data.startswith(b"PK") else {}
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        hidden = _hidden_titles(workbook)
        shown = [workbook.get_sheet_by_name(x) for x in workbook.sheet_names if x not in hidden]
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in calamine's Rust is not an Exception.
        raise damaged(name) from error
    if hidden:
        warning = msg(
            "{file}: hidden sheets were left out: {names}. Unhide a sheet to have it read.",
            file=name,
            names=listing(hidden),
        )
        findings.warnings.append(warning)
    surveyed = [(sheet, surveys.get(sheet.name, Survey())) for sheet in shown]
    is_ods = b"opendocument" in data[:100]
    return [
        _as_sheet(name, sheet, survey, is_ods, findings)
        for sheet, survey in surveyed
        if sheet.height or survey.broken
    ]


def _hidden_titles(workbook: CalamineWorkbook) -> list[str]:
    """A saved project's own sheets are read, hidden or not."""
    is_saved = RECORD_SHEET in workbook.sheet_names
    return [
        sheet.name
        for sheet in workbook.sheets_metadata
        if sheet.visible != SheetVisibleEnum.Visible
        and not (is_saved and (sheet.name.startswith("vsp-") or sheet.name == SETTINGS_SHEET))
    ]


def _as_sheet(
    name: str, sheet: CalamineSheet, survey: Survey, is_ods: bool, findings: Findings
) -> Sheet:
    file = f"{name} [{sheet.name}]"
    if survey.hidden_rows:
        warning = msg(
            "{file}: hidden rows were read like the others, as a filter may have hidden them: "
            "{rows}. Delete any that should not be planned.",
            file=file,
            rows=listing((row + 1 for row in survey.hidden_rows), most=10),
        )
        findings.warnings.append(warning)
    # Calamine starts at the first column with a value, and a broken cell may lie left of that.
    start = sheet.start[1] if sheet.start else 0
    left = min([start, *(column for _, column in survey.broken)])
    broken: dict[int, dict[int, Broken]] = {}
    for (row, column), error in survey.broken.items():
        broken.setdefault(row + 1, {})[column - left] = Broken(address((row, column)), error)
    rows = partial(_rows, name, sheet, survey, left, is_ods)
    read = Sheet(file, sheet.name, rows, broken=broken)
    if broken:
        _note_broken(read, findings)
    return read


def _note_broken(sheet: Sheet, findings: Findings) -> None:
    rows = [sorted(cells.items()) for _, cells in sorted(sheet.broken.items())]
    warning = msg(
        "{file}: these cells hold an error, or a formula with no saved value: {cells}.",
        file=sheet.file,
        cells=listing((cell.address for cells in rows for _, cell in cells), most=10),
    )
    # In a printed grid, a row of them may be a trip that passes for a note.
    may_hide_trips = any(len(cells) > 1 for cells in rows) and any(
        plain_stamp(cell) for _, cells in sheet.head for cell in cells
    )
    (findings.doubts if may_hide_trips else findings.warnings).append(warning)


def _rows(
    name: str, sheet: CalamineSheet, survey: Survey, left: int, is_ods: bool
) -> Iterator[list[Any]]:
    """Yield the rows, with a cell that is merged downwards repeated in each row that it spans."""
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or survey.merged:
        merged.setdefault(top, []).append((column - left, bottom))
    carried: list[tuple[int, int, Any]] = []
    try:
        for number, cells in enumerate(_mended_rows(sheet, survey, left)):
            if is_ods:
                cells = list(map(_ods_time, cells))
            if carried or number in merged:
                starting = [each for each in merged.get(number, ()) if 0 <= each[0] < len(cells)]
                carried = [each for each in carried if each[1] >= number]
                carried += [(column, bottom, cells[column]) for column, bottom in starting]
                # A merge that runs on below the table makes no rows of its own.
                for column, _, value in carried if any(cells) else ():
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = value
            yield cells if cells.count("") < len(cells) else []
    except (GeneratorExit, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        raise damaged(name) from error


def _mended_rows(sheet: CalamineSheet, survey: Survey, left: int) -> Iterator[list[Any]]:
    """Yield the rows from the first, with what the survey found put in."""
    mends: dict[int, dict[int, Any]] = {}
    for row, column in survey.almost_one:
        mends.setdefault(row, {})[column - left] = datetime.timedelta(days=1)
    for (row, column), error in survey.broken.items():
        mends.setdefault(row, {})[column - left] = f"{address((row, column))}={error or '?'}"
    margin = [""] * (sheet.start[1] - left if sheet.start else 0)
    height = sheet.end[0] + 1 if sheet.end else 0
    below: Iterator[list[Any]] = repeat([], max(mends, default=0) + 1 - height)
    for number, cells in enumerate(chain(sheet.iter_rows() if sheet.height else (), below)):
        cells = margin + cells
        for column, value in mends.get(number, {}).items():
            cells += [""] * (column + 1 - len(cells))
            if isinstance(value, str) or cells[column] == datetime.time(0):
                cells[column] = value
        yield cells


def _ods_time(cell: Any) -> Any:
    if isinstance(cell, str) and (match := _ODS_DURATION.fullmatch(cell)):
        hours, minutes, seconds = map(float, match.groups())
        return datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return cell
