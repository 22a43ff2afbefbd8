"""The record that a saved workbook hides, and what else it holds besides its input."""

import base64
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from vsp_core.i18n import Message
from vsp_core.model.money import Carrier
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.packed import pack, unpack, unpack_timetable

FORMAT_VERSION = 3
RECORD_SHEET, SETTINGS_SHEET = "vsp-project", "settings"
_CELL_LENGTH = 30_000


class DutySheet(NamedTuple):
    """A saved workbook's duties or running sheets, as text. They may have been edited."""

    file: str
    language: str
    rows: list[tuple[int, list[str]]]
    """Each with its number. The first holds the headers."""


@dataclass(frozen=True, eq=False)
class SavedWorkbook:
    """What a workbook of the product's holds. `study.opening` makes a study of its record."""

    file: str
    version: int
    record: dict[str, Any] = field(repr=False)
    upload: Timetable
    """Its input as it was saved. The sheets may have been edited since."""
    options: ReadOptions
    """How that input was read from its feed."""
    settings: Settings = field(default_factory=Settings)
    carrier: Carrier = field(default_factory=Carrier)
    duty_sheets: Mapping[Message, DutySheet] = field(default_factory=dict)
    """By title."""

    @classmethod
    def of(cls, file: str, version: int, text: str) -> "SavedWorkbook":
        """Read the text of the hidden sheet. Raise an ordinary exception if it is damaged."""
        record = unpack(base64.b64decode(text))
        if version < 3:
            revision = record.get("revisions", [None])[0]
            upload = record["timetables"][revision[0] if revision else 0]
        else:
            upload = unpack(base64.b64decode(record["parts"][record["upload"]]))
        options = ReadOptions(**record.get("options", {}))
        return cls(file, version, record, unpack_timetable(upload), options)

    def part(self, name: str) -> bytes:
        """Return one of the parts that the saved study is made of."""
        return base64.b64decode(self.record["parts"][name])


def record_rows(record: Mapping[str, Any], parts: Mapping[str, bytes]) -> Iterator[list[str]]:
    """Yield the rows of the hidden sheet."""
    embedded = {name: base64.b64encode(data).decode() for name, data in parts.items()}
    text = base64.b64encode(pack({**record, "parts": embedded})).decode()
    yield ["format_version", str(FORMAT_VERSION)]
    yield from ([text[at : at + _CELL_LENGTH]] for at in range(0, len(text), _CELL_LENGTH))
