"""A sheet whose columns are known, and its rows, which read their own cells or say why they can't."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

from vsp_core.i18n import msg
from vsp_core.model.units import DAY, HOUR, MINUTE, clock, number, plain_number
from vsp_core.readers.findings import BadRowError
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.cells import Cell, NumberedRow
from vsp_core.readers.tables.numbers import AmbiguousNumberError, NumberReader
from vsp_core.readers.tables.times import LATEST, TimeReader, plain_stamp

LONGEST_KM = 20_000
_HOURS_AND_MINUTES = re.compile(
    r"(\d{1,2}) ?(?:h|hrs?|hours?|小[時时]) ?([0-5]?\d) ?(?:m|mins?|minutes?|分[鐘钟]?)?"
)
_TIME_COLUMNS = "departure", "arrival", "last_departure", "return_departure"
_T = TypeVar("_T")
_Memo = tuple[Callable[[list[Cell]], object], dict[object, Any]]


class Column(NamedTuple):
    position: int
    header: str


class SpareRow(NamedTuple):
    """Cells of a sheet of trips that gave no trip."""

    number: int
    cells: list[Cell]
    is_among_trips: bool
    """Whether there are rows of times both above and below it."""

    @property
    def text(self) -> str:
        return " ".join(as_text(cell) for cell in self.cells if cell != "")


@dataclass
class Table:
    """What every layout is read into: a record on each row, and whatever was left over."""

    kind: str
    file: str
    title: str
    columns: dict[str, Column]
    cells: list[NumberedRow]
    delimiter: str = ""
    spare_columns: list[Column] = field(default_factory=list)
    """The columns that were given no meaning, each with the name by which it can be chosen."""
    spare_rows: list[SpareRow] = field(default_factory=list)
    _number_readers: dict[str, NumberReader] = field(default_factory=dict)
    _units: dict[str, float] = field(default_factory=dict)

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, number, cells) for number, cells in self.cells)

    @cached_property
    def times(self) -> TimeReader:
        names = [name for name in _TIME_COLUMNS if name in self.columns]
        return TimeReader(cell for name in names for cell in self.column(name))

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: column.position for name, column in self.columns.items()}

    @cached_property
    def memos(self) -> dict[str, _Memo]:
        return {}

    def column(self, name: str) -> list[Cell]:
        if (at := self.positions.get(name)) is None:
            return [""] * len(self.cells)
        return [cells[at] if at < len(cells) else "" for _, cells in self.cells]

    def numbers(self, name: str) -> NumberReader:
        if name not in self._number_readers:
            cells = set(self.column(name))
            has_commas = any(isinstance(cell, str) and "," in cell for cell in cells)
            likely: str | None
            if name == "distance_km" and self.unit(name, vocabulary.KM_PER_UNIT) < 1:
                # Nobody gives a distance to the millimetre, so the mark groups thousands.
                likely = "." if has_commas else ","
            elif name == "revenue":
                # Nor money to three decimals, unless a program wrote it, and that uses a point.
                likely = "," if self.delimiter == ";" and not has_commas else "."
            else:
                likely = "," if has_commas and self.delimiter == ";" else None
            self._number_readers[name] = NumberReader(cells, likely)
        return self._number_readers[name]

    def unit(self, name: str, units: dict[str, float]) -> float:
        if name not in self._units:
            self._units[name] = vocabulary.unit_in(self.header(name), units) or 1.0
        return self._units[name]

    def header(self, name: str) -> str:
        return self.columns[name].header if name in self.columns else name


@dataclass(slots=True)
class Row:
    table: Table
    number: int
    cells: list[Cell]

    def cell(self, name: str) -> Cell:
        at = self.table.positions.get(name)
        return self.cells[at] if at is not None and at < len(self.cells) else ""

    def text(self, name: str) -> str:
        at = self.table.positions.get(name)
        cell = self.cells[at] if at is not None and at < len(self.cells) else ""
        return cell if type(cell) is str else as_text(cell)

    def clock(self, name: str) -> int | None:
        """Return a time, or None if it is blank or unclear. Reading the trip reports that."""
        return self.table.times.seconds(self.cell(name))

    @property
    def length(self) -> int | None:
        """The seconds from the departure to the arrival, if both are clear."""
        departure, arrival = self.clock("departure"), self.clock("arrival")
        return None if departure is None or arrival is None else (arrival - departure) % DAY

    def rewritten(self, **changes: Cell) -> NumberedRow:
        """Return the row with other values in those of the named columns that the table has."""
        positions = self.table.positions
        cells = self.cells + [""] * (max(positions.values()) + 1 - len(self.cells))
        for name in changes.keys() & positions.keys():
            cells[positions[name]] = changes[name]
        return self.number, cells

    def once(self, names: str, read: Callable[["Row"], _T]) -> _T:
        """Return what `read` makes of these columns, which is worked out once for rows alike."""
        if (memo := self.table.memos.get(names)) is None:
            used = [at for name, at in self.table.positions.items() if name in names.split()]
            memo = self.table.memos[names] = itemgetter(*used) if used else lambda _: None, {}
        key_of, known = memo
        try:
            value: _T = known[key_of(self.cells)]
        except KeyError:
            value = known[key_of(self.cells)] = read(self)
        except IndexError:
            value = read(self)
        return value

    def required(self, name: str) -> str:
        if not (text := self.text(name)):
            raise self.blank(name)
        return text

    def blank(self, name: str) -> BadRowError:
        cause = msg('The column "{column}" is blank.', column=self.table.header(name))
        return BadRowError(cause, msg("Fill it in, or remove the row."))

    def is_blank(self, name: str) -> bool:
        cell = self.cell(name)
        return isinstance(cell, str) and cell.casefold() in vocabulary.NO_VALUE

    def flag(self, name: str) -> bool:
        word = self.text(name).casefold()
        if word not in vocabulary.YES and word not in vocabulary.NO:
            cause = msg('"{value}" in the column "{column}" is not yes or no.', **self._about(name))
            raise BadRowError(cause, msg("Write 1 or 0."))
        return word in vocabulary.YES

    def time(self, name: str, reader: TimeReader | None = None) -> int | None:
        if self.is_blank(name):
            return None
        reader = reader or self.table.times
        seconds = reader.seconds(self.cell(name))
        if seconds is None or (seconds > LATEST and not reader.is_dated(self.cell(name))):
            cause = msg(
                '"{value}" in the column "{column}" is not a clear time.', **self._about(name)
            )
            raise BadRowError(cause, msg("Write it like 06:05, or 24:30 after midnight."))
        return seconds

    def amount(
        self, name: str, least: float, most: float, units: dict[str, float] | None = None
    ) -> float | None:
        """Return a number in the product's own unit, or None if the cell is blank."""
        if self.is_blank(name):
            return None
        try:
            value, unit = self.table.numbers(name).read(self.cell(name))
            if unit.strip("°"):
                value *= (units or {})[unit]
            elif units:
                value *= self.table.unit(name, units)
        except AmbiguousNumberError:
            cause = msg(
                'In "{value}", in the column "{column}", the comma may mark decimals or thousands.',
                **self._about(name),
            )
            raise BadRowError(cause, msg("Write it like 1234 or 1.234.")) from None
        except (ValueError, KeyError):
            cause = msg('"{value}" in the column "{column}" is not a number.', **self._about(name))
            raise BadRowError(cause, msg("Write it like 12.5.")) from None
        if not least <= value <= most:
            cause = msg(
                '"{value}" in the column "{column}" is not between {least} and {most}.',
                least=number(least, 2),
                most=number(most),
                **self._about(name),
            )
            raise BadRowError(cause, msg("Correct it, or name its unit in the header."))
        return round(value, 9)

    def count(self, name: str) -> int | None:
        if (value := self.amount(name, 0, 1e9)) is not None and value % 1:
            cause = msg('"{value}" in the column "{column}" is not whole.', **self._about(name))
            raise BadRowError(cause, msg("Give a number of buses, or leave it blank for no limit."))
        return None if value is None else int(value)

    def km(self, name: str) -> float | None:
        return self.amount(name, 0, LONGEST_KM, vocabulary.KM_PER_UNIT)

    def duration(self, name: str, most: int = LATEST) -> int | None:
        """Return seconds, from a number of minutes or from a time such as 0:45 or 1h 30."""
        cell = self.cell(name)
        if isinstance(cell, str) and not cell.isdigit():
            cell = unicodedata.normalize("NFKC", cell).casefold()
            if match := _HOURS_AND_MINUTES.fullmatch(cell):
                return int(match[1]) * HOUR + int(match[2]) * MINUTE
        stamp = plain_stamp(cell) if not isinstance(cell, str) or ":" in cell else None
        if stamp and not stamp.dates and stamp.seconds <= most:
            return stamp.seconds
        minutes = self.amount(name, 0, most / MINUTE, vocabulary.MINUTES_PER_UNIT)
        return None if minutes is None else round(minutes * MINUTE)

    def _about(self, name: str) -> dict[str, str]:
        return {"value": self.text(name)[:60], "column": self.table.header(name)}


def time_cell(seconds: int) -> Cell:
    """Return a cell that is read as this time, whatever notation its neighbours have."""
    return datetime.timedelta(seconds=seconds)


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return str(plain_number(cell))
    if isinstance(cell, datetime.time | datetime.timedelta) and (stamp := plain_stamp(cell)):
        return clock(stamp.seconds)
    return str(cell)
