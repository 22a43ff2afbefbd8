"""The files of a feed, read as tables of text whose index is the row number."""

import codecs
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, listing, msg
from vsp_core.readers.encodings import detect_encoding, unreadable_text
from vsp_core.readers.files import Member

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_SURE_SIGNS = {"stop_times.txt", "agency.txt", "calendar.txt", "calendar_dates.txt"}
_OWN_TABLES = ("places.txt", "deadheads.txt", "vehicle_types.txt")
_CHUNK_ROWS = 200_000
_BLOCK_BYTES = 2**22


@dataclass(frozen=True)
class Feed:
    files: dict[str, Member]
    given_encoding: str | None = None

    def has(self, name: str) -> bool:
        if name not in self.files:
            return False
        with self.files[name].open() as stream:
            return len(stream.read(100).strip()) > len(codecs.BOM_UTF8)

    def table(
        self, name: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> "DataFrame":
        import pandas as pd

        return pd.concat(self.chunks(name, required, optional))

    def optional_table(
        self, name: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> "DataFrame":
        """Return a table, with no rows if the feed leaves it out or leaves it empty."""
        import pandas as pd

        if self.has(name):
            return self.table(name, required, optional)
        return pd.DataFrame(columns=[*required, *optional], dtype=str)

    def chunks(
        self, name: str, required: Sequence[str], optional: Sequence[str] = (), every: bool = False
    ) -> Iterator["DataFrame"]:
        """Yield a table piece by piece: the columns named, or with `every`, all as they are."""
        import pandas as pd

        if name not in self.files:
            cause = msg("The feed has no {name}.", name=name)
            raise InputError(Fault(cause, msg("Export the whole feed again."), name))
        wanted, encoding = [*required, *optional], self.encoding(name)
        with self.files[name].open() as stream:
            try:
                for chunk in pd.read_csv(
                    stream,
                    dtype=str,
                    usecols=lambda header: every or header.strip().lower() in wanted,
                    encoding=encoding,
                    na_filter=False,
                    index_col=False,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    chunksize=_CHUNK_ROWS,
                ):
                    yield _tidy(name, chunk, required, optional)
            except UnicodeError as error:
                raise unreadable_text(name, None) from error
            except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
                cause = msg("The file is empty, or has a quotation mark that is not closed.")
                raise InputError(Fault(cause, msg("Export the whole feed again."), name)) from error

    def encoding(self, name: str) -> str:
        """Return the encoding of the first stretch of a file that isn't plain ASCII."""
        with self.files[name].open() as stream:
            while block := stream.read(_BLOCK_BYTES) + stream.readline():
                if not block.removeprefix(b"\xef\xbb\xbf").isascii() or b"\0" in block:
                    return detect_encoding(block, self.given_encoding)
        return "utf-8-sig"


def _tidy(
    name: str, chunk: "DataFrame", required: Sequence[str], optional: Sequence[str]
) -> "DataFrame":
    chunk.columns = [header.strip().lower() for header in chunk.columns]
    chunk = chunk.loc[:, ~chunk.columns.duplicated()]
    if missing := [column for column in required if column not in chunk.columns]:
        cause = msg("No column was found for {missing}.", missing=listing(missing))
        raise InputError(Fault(cause, msg("Export the whole feed again."), name, 1))
    chunk.index += 2
    chunk = chunk.assign(**{column: chunk[column].fillna("").str.strip() for column in chunk})
    chunk = chunk[(chunk != "").any(axis=1)]
    return chunk.assign(**{column: "" for column in optional if column not in chunk.columns})


def as_numbers(texts: "Series") -> "Series":
    """Return a column's numbers, with NaN for anything else."""
    is_number = texts.str.fullmatch(r"[-+]?([0-9]{1,15}\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")
    return texts.where(is_number).astype(float)


def bad_values(name: str, values: "Series", remedy: Message) -> list[Fault]:
    """Return a fault for each of some cells of one column."""
    return [
        Fault(
            msg(
                '"{value}" in the column "{column}" is not valid.',
                value=value[:60],
                column=values.name,
            ),
            remedy,
            name,
            row,
            skippable=True,
        )
        for row, value in values.items()
    ]


def split_feed(members: list[Member], encoding: str | None) -> tuple[Feed | None, list[Member]]:
    """Return the feed among the files, if there is one, and the files beside it."""
    folders = {member.folder for member in members if member.name.lower() in _SURE_SIGNS}
    inside = [
        member
        for member in members
        if member.folder in folders
        and member.name.lower().endswith(".txt")
        and member.name.lower() not in _OWN_TABLES
    ]
    files = {member.name.lower(): member for member in inside}
    if len(folders) > 1 or len(files) < len(inside):
        raise InputError(
            Fault(msg("There is more than one GTFS feed."), msg("Give one at a time."))
        )
    others = [member for member in members if member not in inside]
    return (Feed(files, encoding) if files else None), others
