"""Choose which names the map shows as it opens, and where, so that none covers another."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pydeck

from vsp_core.model.polylines import Position
from vsp_core.model.units import text_width

_DEPOT_LETTER, _LETTER, _LINE, _GAP = 8, 7, 18, 3
"""In pixels: the size of a name's letters, and the room that is left around it."""
_MOST_LINES_AWAY = 3
Offset = tuple[float, float]
"""Pixels to the right, and down."""


class Marker(NamedTuple):
    """A place's dot. The radius is in pixels."""

    name: str
    at: Position
    radius: float
    is_depot: bool


class _Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    def overlaps(self, other: "_Box") -> bool:
        return (
            2 * abs(self.x - other.x) < self.width + other.width
            and 2 * abs(self.y - other.y) < self.height + other.height
        )


def placed_names(
    markers: Sequence[Marker], view: pydeck.ViewState, map_width: float
) -> Iterator[tuple[Marker, Offset]]:
    """Yield the markers whose names have room, each with its name's offset. Earlier ones win.

    A stop's name stands above it or is left out. A depot's is tried all around it. A name
    that would run off a map of `map_width` pixels is moved inwards.
    """
    across = 512 * 2**view.zoom / 360
    up = across / max(0.1, math.cos(math.radians(view.latitude)))
    dots = [_Box(m.at[0] * across, -m.at[1] * up, 2 * m.radius, 2 * m.radius) for m in markers]
    taken = [dot for dot, marker in zip(dots, markers, strict=True) if marker.is_depot]
    for marker, dot in zip(markers, dots, strict=True):
        width = text_width(marker.name) * (_DEPOT_LETTER if marker.is_depot else _LETTER)
        from_middle, leeway = dot.x - view.longitude * across, max(0, map_width - width) / 2
        for wanted, down in _offsets(marker, width):
            right = min(max(wanted, -leeway - from_middle), leeway - from_middle)
            box = _Box(dot.x + right, dot.y + down, width + _GAP, _LINE + _GAP)
            if not any(map(box.overlaps, taken)):
                taken.append(box)
                yield marker, (right, down)
                break


def _offsets(marker: Marker, width: float) -> Iterator[Offset]:
    above, beside = (marker.radius + size / 2 + _GAP for size in (_LINE, width))
    yield 0, -above
    if marker.is_depot:
        yield from ((0, above), (beside, 0), (-beside, 0))
        for lines in range(1, _MOST_LINES_AWAY + 1):
            away = above + lines * (_LINE + 2 * _GAP)
            yield from ((0, -away), (0, away))
