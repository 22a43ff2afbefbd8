"""Read TDX's JSON: a bare list as in API v2, or one wrapped in an object as in v3."""

import json
import re
from collections.abc import Iterator
from itertools import count
from typing import Any

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers.delimited import tidy
from vsp_core.readers.encodings import LEGACY_NAMES, decode, detect_encoding, guessed
from vsp_core.readers.files import Member
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tdx.records import DATES, ROUTE_IDS, Entry, Record, Source, field_named

_Object = dict[str, Any]
_OPENING = re.compile(rb'\s*(\[\s*)?\{\s*"|\s*\[\s*\]\s*$')
_SAMPLE_SIZE = 30
"""The `$top` that TDX's web page fills in."""


def is_json(member: Member) -> bool:
    with member.open() as stream:
        # Without its byte order mark and its zeros, the opening of UTF-16 is that of UTF-8.
        head = stream.read(400).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return member.name.lower().endswith(".json") or bool(_OPENING.match(head))


def read_json(member: Member, options: ReadOptions, findings: Findings) -> Source | None:
    """Return None for a file that holds none of the three kinds of data."""
    name, data = member.name, member.read()
    if not re.search(rb'(?i)routeu?id"', data.replace(b"\0", b"")):
        return None
    encoding = detect_encoding(data, options.encoding)
    routes = _routes(_parsed(name, decode(name, data, encoding)))
    schedule, stop_lists, travel_times = list[Entry](), list[Entry](), list[Record]()
    rows = count(1)
    for item, wrapper in routes:
        route = _record(name, 0, item, Record(name, 0, wrapper))
        for trip in _objects(item, "timetables", "frequencys", "frequencies"):
            own = _record(name, next(rows), trip, route)
            calls = [
                Record(name, own.row, _fields(call), own, own.special_days, route.operators)
                for call in _objects(trip, "stoptimes")
            ]
            schedule.append(calls or [own])
        if stops := _objects(item, "stops"):
            stop_lists.append([_record(name, next(rows), stop, route) for stop in stops])
        for period in _objects(item, "traveltimes"):
            own = Record(name, 0, _fields(period), route)
            legs = [Record(name, 0, _fields(leg), own) for leg in _objects(period, "s2stimes")]
            travel_times += legs or [own]
    # Other lists of stops, such as a station's, have no order, and the metro's times no stop ids.
    stop_lists = [stops for stops in stop_lists if any(stop["StopSequence"] for stop in stops)]
    travel_times = [leg for leg in travel_times if leg["FromStopID"]]
    if not (schedule or stop_lists or travel_times):
        return None
    if encoding in LEGACY_NAMES and not options.encoding:
        findings.warnings.append(guessed(name, encoding))
    if schedule and len(routes) == _SAMPLE_SIZE:
        doubt = msg(
            "{file} has exactly 30 entries, so the download may have been cut short by $top=30.",
            file=name,
        )
        findings.doubts.append(doubt)
    return Source(name, tuple(schedule), tuple(stop_lists), tuple(travel_times))


def _parsed(name: str, text: str) -> object:
    def lowered(pairs: list[tuple[str, object]]) -> _Object:
        return {key.lower(): value for key, value in pairs}

    try:
        return json.loads(text, object_pairs_hook=lowered, parse_int=str, parse_float=str)
    except (json.JSONDecodeError, RecursionError) as error:
        cause = msg("The JSON is damaged or cut short.")
        remedy = msg("Download it again, and save each download as a file of its own.")
        raise InputError(Fault(cause, remedy, name, getattr(error, "lineno", None))) from error


def _routes(document: object) -> list[tuple[_Object, dict[str, str]]]:
    """Return the outermost objects that name a route, each with the dates of its wrappers."""
    routes = []
    waiting: list[tuple[object, dict[str, str]]] = [(document, {})]
    for each, dates in waiting:
        if isinstance(each, list):
            waiting += [(inner, dates) for inner in each]
        elif isinstance(each, dict):
            if any(name.lower() in each for name in ROUTE_IDS):
                routes.append((each, dates))
            else:
                own = {name: text for name, text in _fields(each).items() if name in DATES}
                waiting += [(inner, dates | own) for inner in each.values()]
    return routes


def _objects(item: _Object, *keys: str) -> list[_Object]:
    return [each for key in keys for each in _listed(item.get(key)) if isinstance(each, dict)]


def _listed(value: object) -> list[Any]:
    """Some tools write a list of one item as the item alone."""
    return value if isinstance(value, list) else [value]


def _record(file: str, row: int, item: _Object, parent: Record | None = None) -> Record:
    own = Record(file, row, _fields(item), parent)
    special_days, operators = (
        tuple(Record(file, row, _fields(each), own) for each in _objects(item, key))
        for key in ("specialdays", "operators")
    )
    inherited = parent.operators if parent else ()
    return Record(file, row, own.fields, parent, special_days, operators or inherited)


def _fields(item: _Object) -> dict[str, str]:
    return {
        name: text
        for path, value in _leaves(item)
        if (name := field_named(path)) and (text := _text(value))
    }


def _leaves(item: _Object) -> Iterator[tuple[str, object]]:
    for key, value in item.items():
        if not isinstance(value, dict):
            yield key, value
        elif key != "specialdays":
            yield from ((key + inner, each) for inner, each in value.items())


def _text(value: object) -> str:
    text = " ".join(str(each) for each in _listed(value) if isinstance(each, str | bool))
    # JSON can spell half a character, which no file could be written with.
    return tidy(text.encode(errors="replace").decode())
