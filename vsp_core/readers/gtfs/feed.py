"""The files of a feed, read as tables of text whose index is the row number."""

import io
import sys
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.readers.delimited import broken_quote, csv_rows, tidy
from vsp_core.readers.encodings import LEGACY_NAMES, detect_encoding, guessed, unreadable_text
from vsp_core.readers.files import FEED_AREAS, Member
from vsp_core.readers.findings import Findings

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_SURE_SIGNS = {"stop_times.txt", "agency.txt", "calendar.txt", "calendar_dates.txt"}
_OWN_TABLES = ("places.txt", "deadheads.txt", "vehicle_types.txt", "trips_performed.txt")
_CHUNK_ROWS = 200_000
_BLOCK_BYTES = 2**22
EXPORT_AGAIN = msg("Export the whole feed again.")


@dataclass(frozen=True)
class Feed:
    files: dict[str, Member]
    given_encoding: str | None = None
    warnings: list[Message] = field(default_factory=list)
    _encodings: dict[str, str] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        """Tell whether a file is there, and has a row below its headers."""
        return name in self.files and len(list(islice(filter(any, self.rows(name)), 2))) == 2

    def rows(self, name: str) -> Iterator[list[str]]:
        """Yield a file's rows as they are written, the headers first."""
        if name not in self.files:
            raise InputError(Fault(msg("The feed has no {name}.", name=name), EXPORT_AGAIN, name))
        encoding = self.encoding(name)
        with self.files[name].open() as stream:
            try:
                yield from csv_rows(name, io.TextIOWrapper(stream, encoding, newline=""))
            except UnicodeError as error:
                raise unreadable_text(name, None) from error

    def records(
        self, name: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[int, list[str]]]:
        """Yield each row that isn't blank: its number, and its cells in the columns named."""
        rows = self.rows(name)
        headers = next(rows, [])
        found = _positions(name, headers, required, optional)
        positions = [found.get(column, sys.maxsize) for column in (*required, *optional)]
        overlong = []
        for number, cells in enumerate(rows, start=2):
            if any(map(str.strip, cells)):
                width = len(cells)
                yield number, [tidy(cells[at]) if at < width else "" for at in positions]
                overlong += [number] * any(map(str.strip, cells[len(headers) :]))
        if overlong:
            self.warnings.append(_shifted(name, overlong))

    def optional_records(
        self, name: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[int, list[str]]]:
        """Yield no rows if the feed leaves the file out, or leaves it empty."""
        return self.records(name, required, optional) if self.has(name) else iter(())

    def table(
        self, name: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> "DataFrame":
        import pandas as pd

        body = dict(self.records(name, required, optional))
        return pd.DataFrame(list(body.values()), list(body), [*required, *optional], dtype=object)

    def excerpt(
        self,
        name: str,
        keys: Collection[str],
        required: Sequence[str],
        optional: Sequence[str] = (),
    ) -> "DataFrame":
        """Return the rows of a big file whose first required column is among the keys.

        The file is read piece by piece, so that the other rows never fill the memory.
        """
        import pandas as pd

        positions = _positions(name, next(self.rows(name), []), required, optional)
        pieces, rows = [], 1
        for chunk in self._chunks(name, sorted(positions.values())):
            rows += len(chunk)
            chunk.columns = sorted(positions, key=positions.__getitem__)
            chunk = chunk[among(_tidied(chunk[required[0]]), keys)]
            pieces.append(chunk.assign(**{column: _tidied(chunk[column]) for column in chunk}))
        if rows < self._count_lines(name):
            self.count_rows(name)
        table = pd.concat(pieces)
        table.index += 2
        return table.assign(**{column: "" for column in optional if column not in positions})

    def _chunks(self, name: str, positions: list[int]) -> Iterator["DataFrame"]:
        import pandas as pd

        encoding = self.encoding(name)
        with self.files[name].open() as stream:
            try:
                yield from pd.read_csv(
                    stream,
                    dtype=object,
                    usecols=positions,
                    encoding=encoding,
                    na_filter=False,
                    index_col=False,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    chunksize=_CHUNK_ROWS,
                )
            except UnicodeError as error:
                raise unreadable_text(name, None) from error
            except pd.errors.ParserError as error:
                raise broken_quote(name, self.count_rows(name)) from error

    def _count_lines(self, name: str) -> int:
        with self.files[name].open() as stream:
            return sum(block.count(b"\n") for block in iter(lambda: stream.read(_BLOCK_BYTES), b""))

    def count_rows(self, name: str) -> int:
        """Read a file through. Unlike pandas, this refuses an open quote that swallows rows."""
        return sum(1 for _ in self.rows(name))

    def encoding(self, name: str) -> str:
        """Return the encoding of the first stretch of a file that isn't plain ASCII."""
        if name not in self._encodings:
            found = "utf-8-sig"
            with self.files[name].open() as stream:
                while block := stream.read(_BLOCK_BYTES) + stream.readline(_BLOCK_BYTES):
                    if not block.removeprefix(b"\xef\xbb\xbf").isascii() or b"\0" in block:
                        found = detect_encoding(block, self.given_encoding)
                        break
            if found in LEGACY_NAMES and not self.given_encoding:
                self.warnings.append(guessed(name, found))
            self._encodings[name] = found
        return self._encodings[name]

    @contextmanager
    def dispensable(self, fallback: Message, doubts: list[Message] | None = None) -> Iterator[None]:
        """Go on with a warning if a file is unusable. If it may change the trips, give `doubts`."""
        try:
            yield
        except InputError as error:
            fault = error.faults[0]
            warning = msg(
                "{file} was not used. {cause} {fallback}",
                file=fault.file,
                cause=fault.cause,
                fallback=fallback,
            )
            notes = self.warnings if doubts is None else doubts
            if warning not in notes:
                notes.append(warning)


def column_name(header: str) -> str:
    return tidy(header).lower()


def _positions(
    name: str, headers: list[str], required: Sequence[str], optional: Sequence[str]
) -> dict[str, int]:
    names = list(map(column_name, headers))
    if missing := [column for column in required if column not in names]:
        cause = msg("No column was found for {missing}.", missing=listing(missing))
        remedy = msg("The first row must hold the names of the columns, with commas between them.")
        raise InputError(Fault(cause, remedy, name, 1))
    return {column: names.index(column) for column in (*required, *optional) if column in names}


def _tidied(cells: "Series") -> "Series":
    """Tidy each distinct text once: a big file repeats a few of them many times."""
    import pandas as pd

    codes, texts = pd.factorize(cells.to_numpy())
    # A cell that a short row lacks has the code -1.
    tidied = pd.array([*map(tidy, texts), ""], dtype=str)
    return pd.Series(tidied[codes], cells.index)


def _shifted(name: str, rows: list[int]) -> Message:
    return nmsg(
        "{file}: row {rows} has more cells than there are headers, so its values may be shifted. "
        "Put a value that holds a comma in quotation marks.",
        "{file}: rows {rows} have more cells than there are headers, so their values may be shifted. "
        "Put a value that holds a comma in quotation marks.",
        len(rows),
        file=name,
        rows=listing(rows),
    )


def among(ids: "Series", wanted: Collection[str]) -> "Series":
    """Do what `isin` does, which is slow for pandas' own strings when many are wanted."""
    import pandas as pd

    codes, distinct = pd.factorize(ids)
    found = distinct.astype(object).isin(np.asarray(wanted, object))
    return pd.Series(found[codes], ids.index)


def as_numbers(texts: "Series") -> "Series":
    """Return a column's numbers, with NaN for anything else."""
    import pandas as pd

    def number(text: str) -> float:
        try:
            return float(text)
        except ValueError:
            return np.nan

    codes, distinct = pd.factorize(texts)
    numbers = np.array([number(text) for text in distinct.tolist()], float)
    numbers[np.abs(numbers) > 1e15] = np.nan
    return pd.Series(numbers[codes], texts.index, name=texts.name)


def invalid(column: str, value: str) -> Message:
    return msg('"{value}" in the column "{column}" is not valid.', value=value[:60], column=column)


def bad_values(name: str, values: "Series", remedy: Message) -> list[Fault]:
    """Return a fault for each of some cells of one column."""
    return [
        Fault(invalid(values.name, value), remedy, name, row, skippable=True)
        for row, value in values.items()
    ]


def unknown_ids(name: str, values: "Series", home: str) -> list[Fault]:
    """Return a fault for each of some ids that the file which should define them lacks."""
    return [
        Fault(
            msg('The {column} "{value}" is not in {home}.', column=values.name, value=v, home=home),
            msg("Correct it, or add it there."),
            name,
            row,
            skippable=True,
        )
        for row, v in values.items()
    ]


def first_of_each(name: str, table: "DataFrame", key: str, findings: Findings) -> "DataFrame":
    """Return one row for each id, with a warning if another row says something else about it."""
    table = table.drop_duplicates()
    if (again := table[key].duplicated()).any():
        warning = msg(
            "{file}: rows that differ share an id ({ids}). The first of each was used.",
            file=name,
            ids=listing(table[key][again].unique()),
        )
        findings.warnings.append(warning)
    return table[~again]


def _is_ods_deadheads(member: Member) -> bool:
    """ODS has a deadheads.txt too, which lists empty trips and not times between places."""
    with member.open() as stream:
        return b"deadhead_id" in stream.readline(_BLOCK_BYTES).lower()


def split_feed(members: list[Member], encoding: str | None) -> tuple[Feed | None, list[Member]]:
    """Return the feed among the files, if there is one, and the files beside it."""
    folders = {member.folder for member in members if member.name.lower() in _SURE_SIGNS}
    inside = [
        member
        for member in members
        if member.folder in folders
        and member.name.lower().endswith((".txt", FEED_AREAS))
        and (member.name.lower() not in _OWN_TABLES or _is_ods_deadheads(member))
    ]
    files = {member.name.lower(): member for member in inside}
    if len(folders) > 1 or len(files) < len(inside):
        raise InputError(
            Fault(msg("There is more than one GTFS feed."), msg("Give one at a time."))
        )
    others = [member for member in members if member not in inside]
    return (Feed(files, encoding) if files else None), others
