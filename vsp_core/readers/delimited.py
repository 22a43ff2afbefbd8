"""Cut lines of text into cells, for tables and feeds alike."""

import csv
import unicodedata
from collections.abc import Iterable, Iterator

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg


def csv_rows(name: str, lines: Iterable[str], delimiter: str = ",") -> Iterator[list[str]]:
    """Yield every row, blank ones too, so that they can be numbered."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    row = line = width = 0
    try:
        for row, cells in enumerate(reader, start=1):
            # An unclosed quote swallows the rows after it, up to the next quote or the end.
            if reader.line_num > line + 1 and any(_holds_row(c, delimiter, width) for c in cells):
                raise broken_quote(name, row)
            line, width = reader.line_num, max(width, len(cells))
            yield cells
    except csv.Error as error:
        raise broken_quote(name, row + 1) from error


def _holds_row(cell: str, delimiter: str, width: int) -> bool:
    return len(cell.splitlines()) > 1 and cell.count(delimiter) >= max(1, width - 1)


def broken_quote(name: str, row: int | None) -> InputError:
    cause = msg("A quotation mark opens here and is not closed.")
    return InputError(Fault(cause, msg("Close it or remove it."), name, row))


def tidy(text: str) -> str:
    """Return a cell without the differences that nobody can see."""
    if text.isascii():
        return text.strip()
    composed = unicodedata.normalize("NFC", text).replace("\xa0", " ")
    return composed.strip().strip("\ufeff\u200b\u200e\u200f").strip()
