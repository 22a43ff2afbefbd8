"""Write pandas tables as CSV files, so that they meet the same readers and checks as any upload."""

import csv
import datetime
import io
import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.model.units import MINUTE, clock, plain_number
from vsp_core.readers.files import InputFile
from vsp_core.readers.tables import vocabulary

if TYPE_CHECKING:
    import pandas as pd

_HEADER_ROW = -1
"""So that the row in a message is the position that `iloc` takes."""
_LONGEST_CELL = 10_000
"""A route's geometry can be longer than a CSV cell may be. No column that is read comes near."""
_LOOKS_GUARDED = re.compile(r"=|'+[=+\-@]")
"""How a CSV cell starts if it tells a spreadsheet that it is text. The reader takes that off."""
_NO_DATE = datetime.datetime(1900, 1, 1)
"""The day on which pandas puts a time that was parsed without a date."""
_DELAY_HEADERS = {
    word
    for column in ("overrun_minutes", "spread_minutes")
    for word in vocabulary.COLUMN_WORDS[column].split()
}


def files_from_frames(
    trips: "pd.DataFrame",
    places: "pd.DataFrame | None" = None,
    deadheads: "pd.DataFrame | None" = None,
    **others: "pd.DataFrame | None",
) -> list[InputFile]:
    """Return a file for each DataFrame, named after its argument, or raise InputError.

    The others are `routes`, `vehicle_types`, `links` and `observed`. Each has the columns of the
    file of that name, and a named index counts as a column. Messages about these files give a
    row's position from 0, as `iloc` takes it.
    """
    optional = {"places": places, "deadheads": deadheads, **others}
    frames = {"trips": trips} | {name: each for name, each in optional.items() if each is not None}
    if faults := [fault for name, frame in frames.items() if (fault := _fault(name, frame))]:
        raise InputError(*faults)
    return [InputFile(name, _as_csv(name, frame), _HEADER_ROW) for name, frame in frames.items()]


def _fault(name: str, frame: object) -> Fault | None:
    """Return why an argument can't be read as a table, if it can't."""
    import pandas as pd

    if name not in vocabulary.TABLE_COLUMNS:
        cause = msg("The planner reads no table of this name.")
        remedy = msg("Choose one of: {choices}.", choices=", ".join(vocabulary.TABLE_COLUMNS))
    elif not isinstance(frame, pd.DataFrame):
        cause = msg("A pandas DataFrame is needed, not {type}.", type=type(frame).__name__)
        remedy = msg("Make one with pandas.DataFrame or pandas.read_csv.")
    elif not len(frame):
        cause = msg("The DataFrame has no rows.")
        remedy = msg("Give at least one trip.") if name == "trips" else msg("Omit this table.")
    elif frame.columns.nlevels > 1:
        cause = msg("The columns have more than one level of names.")
        remedy = msg("Give each column a single name.")
    else:
        return None
    return Fault(cause, remedy, name)


def _as_csv(name: str, frame: "pd.DataFrame") -> bytes:
    columns = [*_index_columns(name, frame), *frame.items()]
    headers = [_cell_text(header) for header, _ in columns]
    cells = [_column_texts(_cell_text(header), values) for header, values in columns]
    text = io.StringIO()
    # This line and the byte order mark leave the reader nothing to guess.
    text.write("sep=,\n")
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerow(headers)
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def _index_columns(name: str, frame: "pd.DataFrame") -> list[tuple[object, "pd.Index"]]:
    """Return the levels of the index that hold data, each with its header."""
    index = frame.index
    if name == "deadheads" and index.names == [None]:
        # A matrix has its origins there. A list of pairs has only the numbers of its rows.
        is_matrix = index.dtype.kind not in "iu" or index.isin(frame.columns).any()
        return [("", index)] if is_matrix else []
    return [
        (header, index.get_level_values(level))
        for level, header in enumerate(index.names)
        if header is not None and header not in frame.columns
    ]


def _column_texts(header: str, column: "pd.Series | pd.Index") -> list[str]:
    # Unlike a Series, its array yields a float32 as one, and so without false digits.
    cells = list(zip(column.array, column.isna(), strict=True))
    convert = _conversion(header, [value for value, is_missing in cells if not is_missing])
    return ["" if is_missing else _cell_text(convert(value)) for value, is_missing in cells]


def _conversion(header: str, values: Sequence[Any]) -> Callable[[Any], object]:
    """Return what turns a column's values into the kind that a file would hold there."""
    words = set(vocabulary.spellings(header))
    if all(isinstance(value, datetime.datetime) for value in values):
        if all(value.year == _NO_DATE.year for value in values):
            return lambda value: value.replace(tzinfo=None) - _NO_DATE
        if words.intersection(vocabulary.DAY_TYPE_HEADERS.split()):
            return lambda value: value.date()
    if words & _DELAY_HEADERS and all(isinstance(value, datetime.timedelta) for value in values):
        # A delay may be negative, so it is read only as a number.
        return lambda value: plain_number(value.total_seconds() / MINUTE)
    return lambda value: value


def _cell_text(value: object) -> str:
    """Return the CSV cell that the readers will take for this value."""
    text = " ".join(_plain_text(value)[:_LONGEST_CELL].splitlines())
    return f"'{text}" if _LOOKS_GUARDED.match(text) else text


def _plain_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float | np.floating) and float(value).is_integer():
        # One NaN turns a column of whole ids into floats.
        return str(int(value))
    if isinstance(value, datetime.timedelta):
        return clock(round(value.total_seconds()))
    if isinstance(value, np.timedelta64):
        return clock(round(value / np.timedelta64(1, "s")))
    if isinstance(value, bytes):
        return value.decode("utf-8", "backslashreplace")
    if isinstance(value, set):
        return _plain_text(sorted(value, key=str))
    if isinstance(value, list | tuple | np.ndarray):
        # Such as the vehicle types that may run a trip.
        return "|".join(map(_plain_text, value))
    return str(value)
