"""Read deadheads from a square matrix, with the same places across and down."""

from itertools import islice

from vsp_core.readers import limits
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.sheets import Cell, NumberedRow, Sheet
from vsp_core.readers.tables.table import Column, Table, as_text

DISTANCES = "deadhead_distances"
"""The kind of a matrix of km, which goes with one of minutes."""


def read_matrix(sheet: Sheet) -> Table | None:
    for at, (number, cells) in enumerate(sheet.head[:10]):
        below = [row for _, row in sheet.head[at + 1 :]]
        left = min((_first_filled(row) for row in below), default=0)
        across = {position: as_text(cell) for position, cell in enumerate(cells) if cell != ""}
        corner = across.pop(left, "")
        down = {as_text(row[left]) for row in below if left < len(row)} - {""}
        if len(down & set(across.values())) >= max(2, 0.7 * len(down)):
            titles = [as_text(cell) for _, row in sheet.head[:at] for cell in row]
            return _as_table(sheet, number, left, across, " ".join([sheet.title, *titles, corner]))
    return None


def _as_table(sheet: Sheet, top: int, left: int, across: dict[int, str], caption: str) -> Table:
    limits.PLACES.check(len(across), sheet.file)
    rows: list[NumberedRow] = []
    body = ((number, cells) for number, cells in sheet.rows() if number > top)
    for count, (number, cells) in enumerate(islice(body, limits.PLACES.most + 1), start=1):
        limits.PLACES.check(count, sheet.file)
        rows += [
            (number, [cells[left], place, cells[position]])
            for position, place in across.items()
            if position < len(cells) and as_text(cells[position]).casefold() not in _NO_RUN
        ]
    words = vocabulary.squash(caption)
    is_distance = vocabulary.unit_in(caption, vocabulary.MINUTES_PER_UNIT) is None and (
        any(word in words for word in ("distance", "km", "mile", "里程", "距離", "距离", "公里"))
    )
    is_distance |= "distance" in words and "min" not in words and "time" not in words
    value = "distance_km" if is_distance else "duration_minutes"
    columns = {"origin": Column(0, "origin"), "destination": Column(1, "destination")}
    columns[value] = Column(2, caption.strip())
    kind = DISTANCES if is_distance else "deadheads"
    return Table(kind, sheet.file, sheet.title, columns, rows, sheet.delimiter)


_NO_RUN = vocabulary.NO_VALUE | {"x", "×"}


def _first_filled(cells: list[Cell]) -> int:
    return next(position for position, cell in enumerate(cells) if cell != "")
