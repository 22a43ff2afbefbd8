"""What a table is made of, and how its cells are shown."""

import re
from collections.abc import Sequence

from vsp_core.model.units import clock, number

_AMOUNT = re.compile(r"\d( ?[%萬億]| [mb]illion)?$")


class Clock(str):
    """A time of the service day. It reads as text, and a workbook stores it as a real time."""

    seconds: int

    def __new__(cls, seconds: int) -> "Clock":
        text = super().__new__(cls, clock(seconds))
        text.seconds = seconds
        return text

    def __getnewargs__(self) -> tuple[int]:  # type: ignore[override]
        return (self.seconds,)


Cell = str | float | None
Table = list[Sequence[Cell]]
"""The first row is the headers."""


def shown(cell: Cell) -> str:
    return cell if isinstance(cell, str) else "–" if cell is None else number(cell)


def alignments(table: Table) -> list[str]:
    """Return each column's side: amounts go to the right, and words and the first column left."""

    def is_amount(cell: Cell) -> bool:
        return not isinstance(cell, str) or not cell or bool(_AMOUNT.search(cell))

    return [
        "right" if at and all(map(is_amount, column[1:])) else "left"
        for at, column in enumerate(zip(*table, strict=True))
    ]


def without_blank_columns(table: Table) -> Table:
    filled = [any(cell is not None for cell in column[1:]) for column in zip(*table, strict=True)]
    return [[cell for cell, keep in zip(row, filled, strict=True) if keep] for row in table]
