"""Turn paths and uploads into named files, with folders and zips opened up."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from typing import IO

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers import limits
from vsp_core.readers.encodings import legacy_names
from vsp_core.readers.feed_names import feed_names
from vsp_core.readers.formats import HEAD_BYTES, refuse_other_format, refuse_zipped_format

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)
FEED_AREAS = "locations.geojson"
"""The one file of a GTFS feed that is not a table."""
_WANTED = (*TABLE_SUFFIXES, FEED_AREAS, ".json")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_UTF8_NAME = 0x800
_MOST_SNIFFED = 20
ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    UnicodeError,
    ValueError,
)


@dataclass(frozen=True)
class InputFile:
    """A file as the user gave it."""

    name: str
    data: bytes = field(repr=False)
    first_row: int = field(default=1, repr=False)
    """The number that messages give to the first row, if this is a CSV file."""


@dataclass(frozen=True)
class Member:
    """A file to read, which may still be packed."""

    name: str
    folder: str
    opener: Callable[[], IO[bytes]]
    size: int = 0
    first_row: int = 1

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except InputError:
            raise
        except ZIP_ERRORS as error:
            raise damaged(self.name) from error

    def read(self) -> bytes:
        limits.TABLE.check(self.size, self.name)
        with self.open() as stream:
            return stream.read()


def load_paths(paths: Iterable[str | Path]) -> list[InputFile]:
    found: dict[Path, str] = {}
    try:
        for path in map(Path, paths):
            for file in _files_in(path) if path.is_dir() else [path]:
                found[file] = file.name
        limits.UPLOADED.check(sum(path.stat().st_size for path in found))
        return [InputFile(name, path.read_bytes()) for path, name in found.items()]
    except OSError as error:
        cause = msg("The file can't be opened ({reason}).", reason=error.strerror)
        remedy = msg("Check its name, and that no other program holds it.")
        raise InputError(Fault(cause, remedy, str(error.filename))) from error


def _files_in(folder: Path) -> list[Path]:
    files = sorted(path for path in folder.iterdir() if path.is_file() and _is_wanted(path.name))
    # A folder may hold a feed as a zip, or in a folder of its own, with tables beside it.
    feeds = sorted(path for path in folder.glob("*.zip") if not path.name.startswith("."))
    inner = [
        path
        for path in sorted(folder.glob("*/*"))
        if _is_wanted(path.name, (".txt", FEED_AREAS)) and (path.parent / "stop_times.txt").exists()
    ]
    if not _has_trips(files):
        files += inner or feeds
    if all(_is_leaflet(path.name) for path in files):
        others = sorted(path for path in folder.iterdir() if path.is_file())
        _name_format([Member(path.name, "", partial(_open_path, path)) for path in others])
    if not files:
        cause = msg("The folder holds no table and no GTFS feed.")
        raise InputError(
            Fault(cause, msg("Give CSV files, a workbook or a GTFS zip."), folder.name)
        )
    return files


def _open_path(path: Path) -> IO[bytes]:
    return path.open("rb")


def _is_leaflet(name: str) -> bool:
    return name.lower().startswith(("readme", "licen"))


def _name_format(others: list[Member]) -> None:
    """Where nothing can be read, say what is there instead. A timetable comes before its leaflet."""
    others = sorted(others, key=lambda member: member.name.lower().endswith((".pdf", ".html")))
    for member in [each for each in others if _is_wanted(each.name, ("",))][:_MOST_SNIFFED]:
        with member.open() as stream:
            refuse_other_format(member.name, stream.read(HEAD_BYTES))


def unpack(files: Iterable[InputFile], everything: bool = False) -> list[Member]:
    """Return the tables and feed files; with `everything`, also what else a zip holds."""
    files = list(files)
    limits.UPLOADED.check(sum(len(file.data) for file in files))
    # A zip may hold a zipped feed, with tables beside it. Deeper than that, nothing is opened.
    waiting = [(file, 0) for file in files]
    members, others, unpacked = [], [], 0
    for file, depth in waiting:
        entries, archive = [], None
        if file.data.startswith(b"PK") and not file.data[2:3].isalnum():
            archive = open_zip(file.name, file.data)
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        unpacked += sum(entry.file_size for entry in entries)
        limits.UNPACKED.check(unpacked, file.name)
        if archive is None or _WORKBOOK_PARTS & {entry.filename for entry in entries}:
            whole = partial(io.BytesIO, file.data)
            members.append(Member(file.name, "", whole, len(file.data), file.first_row))
            continue
        refuse_zipped_format(file.name, archive.namelist())
        paths = [PurePosixPath(name.replace("\\", "/")) for name in _names(entries)]
        opens_zips = not depth and not _has_trips(paths)
        for entry, path in zip(entries, paths, strict=True):
            folder, opener = f"{file.name}/{path.parent}", partial(archive.open, entry)
            member = Member(path.name, folder, opener, entry.file_size)
            if opens_zips and _is_wanted(path.name, (".zip",)):
                waiting.append((InputFile(path.name, member.read()), 1))
            elif _is_wanted(path.name, ("",) if everything else _WANTED):
                members.append(member)
            else:
                others.append(member)
    if all(_is_leaflet(member.name) for member in members):
        _name_format(others)
    return _with_feed_names(members)


def _with_feed_names(members: list[Member]) -> list[Member]:
    folders: dict[str, list[str]] = {}
    for member in members:
        folders.setdefault(member.folder, []).append(member.name)
    renamed = {folder: feed_names(names) for folder, names in folders.items()}
    return [replace(each, name=renamed[each.folder].get(each.name, each.name)) for each in members]


def _names(entries: list[zipfile.ZipInfo]) -> list[str]:
    """Windows zips names in its own code page and doesn't say which, so Python takes it for cp437."""
    unmarked = {
        entry.orig_filename: entry.orig_filename.encode("cp437")
        for entry in entries
        if not entry.flag_bits & _UTF8_NAME and not entry.orig_filename.isascii()
    }
    decoded = dict(zip(unmarked, legacy_names(list(unmarked.values())) or (), strict=False))
    return [decoded.get(entry.orig_filename, entry.filename) for entry in entries]


def _has_trips(paths: Iterable[PurePath]) -> bool:
    return any(path.stem.lower() == "trips" for path in paths)


def open_zip(name: str, data: bytes) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(io.BytesIO(data))
    except ZIP_ERRORS as error:
        raise damaged(name) from error


def damaged(name: str) -> InputError:
    cause = msg("The file is damaged, cut short, or locked with a password.")
    return InputError(Fault(cause, msg("Save or download it again, without a password."), name))


def _is_wanted(name: str, suffixes: tuple[str, ...] = _WANTED) -> bool:
    """Leave out other kinds of file, hidden ones, and the lock files that Office leaves behind."""
    return name.lower().endswith(suffixes) and not name.startswith((".", "~$"))
