"""Name the formats that are not read, and say how to bring each one in."""

import re

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg

HEAD_BYTES = 4096
_TO_GTFS = msg("Export the timetable as GTFS from the system that made it, or convert it to GTFS.")
_RETYPE = msg("Ask for the spreadsheet that it was made from, or copy its tables into a workbook.")
_RESAVE = msg("Open it in a spreadsheet program, and save it as xlsx or CSV.")
_EXPORT = msg("Export the trips as CSV or as a workbook, or the timetable as GTFS.")
_UNPACK = msg("Unpack it, and give the files inside or a zip of them.")
_XML = rb"\s*<(?=[?!A-Za-z])"
# By how a file starts. The first that matches names it.
_FORMATS = (
    (_XML + rb".*?TransXChange\b", "TransXChange", _TO_GTFS),
    (_XML + rb".*?(PublicationDelivery\b|netex\.org)", "NeTEx", _TO_GTFS),
    (_XML + rb".*?railml\b", "railML", _TO_GTFS),
    (_XML + rb".*?office:spreadsheet", "XML Spreadsheet", _RESAVE),
    (rb"(?i)\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|table|meta)\b", "HTML", _RESAVE),
    (rb"\s*<(\?xml|\w+\s+xmlns)", "XML", _EXPORT),
    (rb"(mod|src|chs|ver);.*?\ntbl;", "VDV-452", _TO_GTFS),
    (rb"ATCO-CIF", "ATCO-CIF", _TO_GTFS),
    (rb"%PDF-", "PDF", _RETYPE),
    (rb"\{\\rtf", "RTF", _RETYPE),
    (rb"\x89PNG", "PNG", _RETYPE),
    (rb"\xff\xd8\xff", "JPEG", _RETYPE),
    (rb"Rar!\x1a", "RAR", _UNPACK),
    (rb"7z\xbc\xaf", "7z", _UNPACK),
    (rb"\x1f\x8b\x08", "gzip", _UNPACK),
    (rb"SQLite format 3", "SQLite", _EXPORT),
    (rb"\0\x01\0\0Standard (Jet|ACE) DB", "Access", _EXPORT),
)
_ZIPPED = {
    "word/document.xml": ("Word", _RETYPE),
    "ppt/presentation.xml": ("PowerPoint", _RETYPE),
    "Index/Document.iwa": ("Apple iWork", _EXPORT),
}


def refuse_other_format(name: str, head: bytes) -> None:
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        head = head[:HEAD_BYTES].decode("utf-16", "ignore").encode()
    head = head[:HEAD_BYTES].removeprefix(b"\xef\xbb\xbf")
    for pattern, kind, remedy in _FORMATS:
        if re.match(pattern, head, re.DOTALL):
            raise _not_read(name, kind, remedy)


def refuse_zipped_format(name: str, parts: list[str]) -> None:
    """Some documents are zips, and are known by a part inside."""
    for part in _ZIPPED.keys() & parts:
        raise _not_read(name, *_ZIPPED[part])


def _not_read(name: str, kind: str, remedy: Message) -> InputError:
    cause = msg("This file's format is {format}, which the planner does not read.", format=kind)
    return InputError(Fault(cause, remedy, name))
