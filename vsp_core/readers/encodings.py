"""Tell which encoding a text file is in.

General detectors need more text than a few place names give. Among so few candidates, a simple
test does: the right one reads the bytes as that language's everyday characters.
"""

import codecs
import re
import unicodedata

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Each standard keeps its punctuation and its common characters in a few ranges of byte pairs.
_EVERYDAY = {
    "cp950": re.compile(rb"[\xa1\xa2\xa4-\xc5].|\xc6[\x40-\x7e]", re.DOTALL),
    "gb18030": re.compile(rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98].", re.DOTALL),
}
_TRANSIT_WORDS = set(
    "站台臺北中南東西新高雄市路線車時間班次里程起迄終點發到場山大竹桃園林化義"
    "东线车时间终点发场海京州广门口"
    "駅前町線発着停留所系統便距離行先"
)
LEGACY_NAMES = {
    "cp950": "Big5",
    "gb18030": "GB18030",
    "cp932": "Shift-JIS",
    "cp1252": "Windows-1252",
}
_SAMPLE_BYTES = 100_000


def detect_encoding(data: bytes, given: str | None = None) -> str:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    if given:
        return given
    head = data[:2000]
    if head.count(0) > len(head) / 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        lines = re.findall(rb"(?m)^[^\n\x80-\xff]*+[\x80-\xff][^\n]*", data)
        sample = b"\n".join(lines)[:_SAMPLE_BYTES]
        # A UTF-8 file with one foreign line must not be read as something else throughout.
        text = sample.decode("utf-8", "replace")
        if text.count("\ufffd") < sum(not char.isascii() for char in text) / 4:
            return "utf-8"
        return max(["cp1252", *_EVERYDAY], key=lambda name: _likelihood(sample, name))
    return "utf-8"


def legacy_names(names: list[bytes]) -> list[str] | None:
    """Return a zip's file names if they are in UTF-8 or an East Asian encoding, though unmarked."""
    joined = b"\n".join(names) + b"\n"
    encoding = detect_encoding(joined)
    try:
        return None if encoding == "cp1252" else [name.decode(encoding) for name in names]
    except UnicodeError:
        return None


def decode(name: str, data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise unreadable_text(name, row) from error
    if "\0" in text.rstrip("\0"):
        raise unreadable_text(name, None)
    return text.rstrip("\0\x1a").lstrip("\ufeff")


def guessed(name: str, encoding: str) -> Message:
    return msg(
        "{file} was read as {encoding}. If names look garbled, name the encoding (--encoding).",
        file=name,
        encoding=LEGACY_NAMES[encoding],
    )


def unreadable_text(name: str, row: int | None) -> InputError:
    cause = msg("This is not text in one known encoding, and not a workbook or a zip.")
    remedy = msg('Save it as "CSV UTF-8" or as a workbook, or name its encoding (--encoding).')
    return InputError(Fault(cause, remedy, name, row))


def _likelihood(sample: bytes, encoding: str) -> float:
    text = sample.decode(encoding, "replace")
    if encoding == "cp1252":
        # Accented letters come singly or in pairs, inside words.
        runs = re.findall(r"[^\0-\x7f]+", text)
        likely = sum(len(run) for run in runs if len(run) <= 2 and all(map(_is_western, run)))
        return likely / max(1, sum(map(len, runs))) + 0.01
    foreign = [char for char in text if not char.isascii()]
    everyday = sum(
        bool(_EVERYDAY[encoding].fullmatch(c.encode(encoding, "ignore"))) for c in foreign
    )
    familiar = sum(char in _TRANSIT_WORDS for char in foreign)
    return (everyday + familiar - 5 * text[:-1].count("\ufffd")) / max(1, len(foreign))


def _is_western(char: str) -> bool:
    return unicodedata.name(char, "").startswith("LATIN") or char in "–—’‘“”°€£·\xa0"
