"""Read numbers with either decimal mark, with thousands grouped, and with a unit after them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from vsp_core.readers.tables.cells import Cell

_WITH_UNIT = re.compile(r"([-+]?[\d.,' ]*\d\.?(?:e[-+]?\d+)?) ?([^\d\s.,]*)\.?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""Such as 1,234, whose mark may be a decimal mark or may group thousands."""


class AmbiguousNumberError(ValueError):
    pass


class NumberReader:
    """Reads one column, whose cells between them show which decimal mark it uses."""

    def __init__(self, cells: Iterable[Cell], likely_mark: str | None) -> None:
        marks = set()
        self._known: dict[str, tuple[float, str]] = {}
        for cell in set(cells):
            if isinstance(cell, str) and (match := _split(cell)):
                marks.add(_decimal_mark(match[1]))
        marks.discard(None)
        self._mark = marks.pop() if len(marks) == 1 else likely_mark

    def read(self, cell: Cell) -> tuple[float, str]:
        """Return a cell's number and whatever unit follows it, or raise ValueError."""
        if isinstance(cell, str):
            if cell not in self._known:
                self._known[cell] = self._parse(cell)
            return self._known[cell]
        if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
            return float(cell), ""
        raise ValueError(cell)

    def _parse(self, cell: str) -> tuple[float, str]:
        if not (match := _split(cell)):
            raise ValueError(cell)
        digits = match[1]
        mark = _decimal_mark(digits) or self._mark or "."
        if self._mark is None and "," in digits and _EITHER.fullmatch(digits):
            raise AmbiguousNumberError(cell)
        whole, _, fraction = digits.partition(mark)
        if re.search(r"[.,' ]", whole) and not re.fullmatch(r"[-+]?\d{1,3}([.,' ]\d{3})+", whole):
            raise ValueError(cell)
        whole = re.sub(r"[.,' ]", "", whole)
        return float(f"{whole}.{fraction}" if fraction else whole), match[2]


def _split(cell: str) -> re.Match[str] | None:
    text = unicodedata.normalize("NFKC", cell).casefold().replace("−", "-").replace("’", "'")
    return _WITH_UNIT.fullmatch(text) if len(text) < 50 else None


def _decimal_mark(digits: str) -> str | None:
    """Return the decimal mark that these digits prove, if they prove one."""
    marks = re.findall(r"[.,]", digits)
    if not marks or _EITHER.fullmatch(digits):
        return None
    if marks.count(marks[-1]) > 1:
        return "." if marks[-1] == "," else ","
    return marks[-1]
