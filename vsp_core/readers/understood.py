"""How one sheet was read, kept so that the reading can be shown back on the user's own cells."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto


class RowUse(Enum):
    """What a row of a sheet was taken for."""

    HEADERS = auto()
    DATA = auto()
    """A trip, a stop, or a record of whatever else the table lists."""
    STOP = auto()
    """One stop's times, in a grid whose trips run down the columns."""
    REPEAT = auto()
    """Words such as "then every 10 minutes", which stand for trips."""
    EMPTY_RUN = auto()
    NOT_A_TRIP = auto()
    NOTE = auto()
    IN_DOUBT = auto()


@dataclass
class Understood:
    """The readers fill this in as they go, so a refusal leaves what was known by then."""

    file: str
    kind: str | None
    """The kind of table, or None if it was not recognised."""
    columns: tuple[tuple[str, str | None], ...]
    """The name by which each column is chosen, and the product's column that it was read as."""
    header_row: int | None = None
    """None if the sheet has no headers."""
    first_rows: tuple[tuple[int, tuple[str, ...]], ...] = ()
    """The top of the sheet as text, each row with its number."""
    title: str = ""
    """The sheet's name, or its file's without the suffix."""
    layout: str | None = None
    is_grid: bool = False
    """If so, `columns` holds the grid's labels, wherever they stand, and not one for each column."""
    row_uses: dict[int, RowUse] = field(default_factory=dict)
    doubted_columns: set[str] = field(default_factory=set)

    def mark_rows(self, numbers: Iterable[int], use: RowUse) -> None:
        """Record what some rows were taken for. Only those that are shown need be kept."""
        last_shown = self.first_rows[-1][0] if self.first_rows else 0
        self.row_uses |= {number: use for number in numbers if number <= last_shown}
