"""Read deadheads from a matrix, with origins down and destinations across."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from vsp_core.i18n import listing, msg
from vsp_core.readers import limits
from vsp_core.readers.findings import Findings
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.cells import Cell, NumberedRow, Sheet, cell_at
from vsp_core.readers.tables.headers import titled_kind
from vsp_core.readers.tables.layouts.layout import Fit, Layout
from vsp_core.readers.tables.table import Column, Table, as_text
from vsp_core.readers.tables.times import plain_stamp
from vsp_core.readers.understood import RowUse

DISTANCES = "deadhead_distances"
"""The kind of a matrix of km, which goes with one of minutes."""
_NO_RUN = vocabulary.NO_VALUE | {"x", "×"}


class _Labels(NamedTuple):
    """Where a matrix has its labels."""

    top: int
    """The number of the row of destinations."""
    left: int
    """The position of the column of origins."""
    across: dict[int, str]
    caption: str


class Matrix(Layout):
    """It fits if the same places stand across the top and down the side."""

    name = "matrix"
    label = msg("A matrix of empty runs")

    def fit(self) -> Fit:
        return Fit.BY_SHAPE if self._labels else Fit.NONE

    def read(self, findings: Findings) -> Table:
        assert self._labels
        top, left, across, caption = self._labels
        limits.PLACES.check(len(across), self.sheet.file)
        understood = findings.understood(self.sheet.file)
        understood.columns, understood.is_grid = (), True
        understood.mark_rows([top], RowUse.HEADERS)
        return _as_table(self.sheet, list(_runs(self.sheet, top, left, across, findings)), caption)

    @cached_property
    def _labels(self) -> _Labels | None:
        sheet = self.sheet
        for at, (number, cells) in enumerate(sheet.head[:10]):
            below = [row for _, row in sheet.head[at + 1 :] if _filled(row)[1:]]
            left = min((_filled(row)[0] for row in below), default=0)
            across = {position: as_text(cells[position]) for position in _filled(cells)}
            corner = across.pop(left, "")
            down = [as_text(cell_at(row, left)).casefold() for row in below]
            shared = set(down) & {label.casefold() for label in across.values()}
            is_square = len(shared) >= max(2, 0.6 * len(down))
            # Depots against terminals make a matrix too, but only its name or the user can tell.
            is_named = self.is_chosen or (titled_kind(sheet) == "deadheads" and not corner)
            # In a list of pairs, an origin comes many times.
            has_each_once = len(set(down)) > 0.8 * len(down)
            if any(map(plain_stamp, across.values())):
                continue  # A timetable has the same times down and across too.
            if (is_square or (is_named and len(across) > 1)) and has_each_once:
                titles = [as_text(cell) for _, row in sheet.head[:at] for cell in row]
                caption = " ".join([sheet.title, *titles, corner]).strip()
                return _Labels(number, left, across, caption)
        return None


def _runs(
    sheet: Sheet, top: int, left: int, across: dict[int, str], findings: Findings
) -> Iterator[NumberedRow]:
    body = []
    for number, cells in sheet.rows():
        if number > top:
            body.append((number, as_text(cell_at(cells, left)), cells))
            limits.PLACES.check(len(body), sheet.file)
    down = {label for _, label, _ in body}
    spelt = {label.casefold(): label for label in down}
    across = {at: x if x in down else spelt.get(x.casefold(), x) for at, x in across.items()}
    aside = {x for x in (*down, *across.values()) if vocabulary.is_total(x)}
    aside |= {
        label
        for at, label in across.items()
        if label not in down
        and not any(re.search(r"\d", as_text(cell_at(c, at))) for *_, c in body)
    }
    if aside:
        warning = msg(
            "{file}: passed over, as totals or notes: {names}.",
            file=sheet.file,
            names=listing(sorted(aside)),
        )
        findings.warnings.append(warning)
    for number, origin, cells in body:
        for at, destination in across.items():
            is_run = as_text(cell_at(cells, at)).casefold() not in _NO_RUN
            if is_run and origin not in aside and destination not in aside:
                yield number, [origin, destination, cells[at]]


def _as_table(sheet: Sheet, rows: list[NumberedRow], caption: str) -> Table:
    words = vocabulary.squash(caption)
    is_distance = vocabulary.unit_in(caption, vocabulary.MINUTES_PER_UNIT) is None and (
        any(word in words for word in ("distance", "km", "mile", "里程", "距離", "距离", "公里"))
    )
    is_distance |= "distance" in words and "min" not in words and "time" not in words
    value = "distance_km" if is_distance else "duration_minutes"
    columns = {"origin": Column(0, "origin"), "destination": Column(1, "destination")}
    columns[value] = Column(2, caption)
    kind = DISTANCES if is_distance else "deadheads"
    return Table(kind, sheet.file, sheet.title, columns, rows, sheet.delimiter)


def _filled(cells: list[Cell]) -> list[int]:
    return [position for position, cell in enumerate(cells) if cell != ""]
