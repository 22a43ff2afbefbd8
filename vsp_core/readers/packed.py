"""Timetables and messages, exactly, as packed JSON. Saved studies are made of such parts.

The keys are part of the saved formats.
"""

import base64
import json
import re
import zlib
from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from vsp_core.i18n import Message
from vsp_core.model.timetable import Deadheads, Link, Place, RouteRule, Timetable, Trip, VehicleType
from vsp_core.readers import limits

_TABLES = {
    "trips": Trip,
    "places": Place,
    "vehicle_types": VehicleType,
    "links": Link,
    "route_rules": RouteRule,
}
_MATRICES = {"seconds": "<f8", "km": "<f8", "estimated": "?", "km_estimated": "?"}
_PLAIN_TEMPLATE = re.compile(r"([^{}]|\{\w+(:,?(\.\d[f%]|g)?)?\})*")


def pack(content: object) -> bytes:
    """Return compressed JSON."""
    return zlib.compress(json.dumps(content).encode())


def unpack(data: bytes) -> Any:
    """Raise an ordinary exception if the data is damaged, or unpacks to too much."""
    return json.loads(zlib.decompressobj().decompress(data, limits.UNPACKED.most // 2))


def pack_timetable(timetable: Timetable) -> dict[str, Any]:
    """Return its tables column by column, without its steps."""
    tables = {
        table: {
            field.name: [getattr(row, field.name) for row in getattr(timetable, table)]
            for field in fields(kind)
        }
        for table, kind in _TABLES.items()
    }
    matrices = {
        name: base64.b64encode(getattr(timetable.deadheads, name).astype(kind).tobytes()).decode()
        for name, kind in _MATRICES.items()
    }
    notes = {
        name: list(map(pack_text, getattr(timetable, name))) for name in ("warnings", "doubts")
    }
    return {**tables, "deadheads": matrices, **notes}


def unpack_timetable(saved: dict[str, Any]) -> Timetable:
    """A column that an earlier format lacks takes its default."""

    def rows(table: str) -> list[dict[str, Any]]:
        columns = saved.get(table, {})
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    trips = (Trip(**row) for row in rows("trips"))
    places = tuple(Place(**row) for row in rows("places"))
    matrices = {
        name: np.frombuffer(base64.b64decode(saved["deadheads"][name]), kind).reshape(
            len(places), len(places)
        )
        for name, kind in _MATRICES.items()
    }
    return Timetable(
        trips=tuple(replace(trip, vehicle_types=tuple(trip.vehicle_types)) for trip in trips),
        places=places,
        deadheads=Deadheads(**matrices),
        vehicle_types=tuple(VehicleType(**row) for row in rows("vehicle_types")),
        warnings=tuple(map(unpack_text, saved["warnings"])),
        links=tuple(Link(**row) for row in rows("links")),
        route_rules=unpack_route_rules(rows("route_rules")),
        doubts=tuple(map(unpack_text, saved.get("doubts", ()))),
    )


def unpack_route_rules(rows: Iterable[dict[str, Any]]) -> tuple[RouteRule, ...]:
    return tuple(RouteRule(row["route"], row["group"], tuple(row["depots"])) for row in rows)


def pack_text(text: object) -> Any:
    """Messages are kept untranslated, so that they follow the language of whoever opens them."""
    if isinstance(text, Message):
        values = {name: pack_text(value) for name, value in text.values}
        return [text.template, values, text.plural, text.count]
    if isinstance(text, np.generic):
        return text.item()
    return text if isinstance(text, int | float) else str(text)


def unpack_text(saved: Any) -> Any:
    """Raise an ordinary exception if the message could not be shown."""
    if not isinstance(saved, list):
        return saved
    template, values, plural, count = saved
    # `str.format` can reach into objects, so a template from a file may only name its values.
    if not all(_PLAIN_TEMPLATE.fullmatch(each) for each in (template, plural or "")):
        raise ValueError(template)
    text = Message(
        template, tuple((name, unpack_text(v)) for name, v in values.items()), plural, count
    )
    str(text)  # Fail now if it can't be shown.
    return text
