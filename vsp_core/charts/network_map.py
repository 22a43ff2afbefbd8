"""The map: depots, routes, empty running, one duty, and the buses at one moment."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pydeck
from pydeck.types import String

from vsp_core.charts import style
from vsp_core.charts.map_labels import Marker, placed_names
from vsp_core.charts.positions import Positions
from vsp_core.i18n import _, msg, nmsg
from vsp_core.model.polylines import Path, Position
from vsp_core.model.result import Result
from vsp_core.model.schedule import EMPTY_RUNS, Activity, Duty, Movement, movements
from vsp_core.model.today import Today
from vsp_core.reporting.summary import count_buses

KEY = {
    "depot": (msg("Depot, sized by its buses"), style.VIOLET),
    "route": (msg("Route"), style.SKY),
    "empty": (msg("Running empty"), style.VERMILION),
    "trip": (msg("In service"), style.BLUE),
    "waiting": (msg("Waiting"), style.YELLOW),
    "parked": (msg("Parked"), style.GREY),
}
_STOP_RADIUS = 4
_MARGIN = 25
"""The pixels on either side of the network that names may use."""
_LONGEST_NAME = 26
"""Longer names are cut short on the map. Pointing at the place shows the whole."""


@dataclass(frozen=True)
class Frame:
    """The view and the scales of a map. Maps that share them can be compared by eye."""

    longitude: float
    latitude: float
    zoom: float
    width: int
    """The pixels into which the network was fitted."""
    most_buses: int
    """At any one depot."""
    most_runs: int
    """Empty runs between any two places."""

    @classmethod
    def around(
        cls, sides: Sequence[Result | Today], positions: Sequence[Positions], width: int = 500
    ) -> "Frame":
        """Fit some schedules into `width` by 380 pixels. At zoom 0 the world is 512 wide."""
        points = [point for each in positions for point in each.points()]
        (west, east), (south, north) = (
            (min(axis), max(axis)) for axis in zip(*points, strict=True)
        )
        latitude = (south + north) / 2
        tall = (north - south) / max(0.1, math.cos(math.radians(latitude)))
        degrees_a_pixel = max((east - west) / width, tall / 380, 2e-5)
        buses = [Counter(duty.depot for duty in side.schedule) for side in sides]
        runs = [_empty_flows(_movements(side)) for side in sides]
        return cls(
            longitude=(west + east) / 2,
            latitude=latitude,
            zoom=math.log2(360 / 512 / degrees_a_pixel),
            width=width,
            most_buses=max(count for each in buses for count in each.values()),
            most_runs=max((count for each in runs for count in each.values()), default=0),
        )

    @property
    def view(self) -> pydeck.ViewState:
        return pydeck.ViewState(self.longitude, self.latitude, zoom=self.zoom)


def state_of(move: Movement) -> str:
    """Return a key of KEY."""
    if move.activity is Activity.PARKED:
        return "parked"
    return "trip" if move.trip else "empty" if move.activity in EMPTY_RUNS else "waiting"


def network_map(
    result: Result | Today,
    positions: Positions,
    picked: Duty | None = None,
    time: int | None = None,
    base_map: bool = False,
    dark: bool = False,
    frame: Frame | None = None,
) -> pydeck.Deck:
    """Draw a plan or today: the whole day, or one `picked` duty, or the buses at a `time`."""
    frame = frame or Frame.around([result], [positions])
    moves = _movements(result)
    is_backdrop = picked is not None or time is not None
    layers = [_routes(moves, positions, 90 if is_backdrop else 200)]
    if not is_backdrop:
        layers.append(_empty_runs(moves, positions, frame))
    if picked:
        layers.append(_duty(picked, positions))
    layers += _places(result, positions, frame, dark)
    if time is not None:
        layers.append(_buses(result, positions, time))
    has_base = base_map and not positions.is_schematic
    # With `map_style=None`, Streamlit would fetch a base map of its own choice.
    background = {"map_style": "dark" if dark else "light"} if has_base else {"map_provider": None}
    tooltip = {"text": "{label}"}
    return pydeck.Deck(layers, initial_view_state=frame.view, tooltip=tooltip, **background)


def _movements(result: Result | Today) -> list[Movement]:
    return [move for duty in result.schedule for move in movements(result.timetable, duty)]


def _empty_flows(moves: list[Movement]) -> Counter[tuple[str, ...]]:
    """Count the empty runs between each two places, in either direction."""
    return Counter(
        tuple(sorted((m.origin, m.destination))) for m in moves if m.activity in EMPTY_RUNS
    )


def _routes(moves: list[Movement], positions: Positions, opacity: int) -> pydeck.Layer:
    routes: dict[Path, dict[str, None]] = {}
    for move in moves:
        if move.trip:
            path = positions.path(move)
            routes.setdefault(min(path, path[::-1]), {})[move.trip.route] = None
    rows = [
        {
            "path": path,
            "width": 2.5,
            "colour": _rgb("route", opacity),
            "label": _("Route {route}", route=", ".join(names)),
        }
        for path, names in routes.items()
    ]
    return _paths("routes", rows)


def _empty_runs(moves: list[Movement], positions: Positions, frame: Frame) -> pydeck.Layer:
    rows = []
    for pair, count in _empty_flows(moves).items():
        names = [positions.timetable.place(place).label for place in pair]
        label = nmsg(
            "{n} empty run between {a} and {b}",
            "{n} empty runs between {a} and {b}",
            count,
            a=names[0],
            b=names[1],
        )
        path = _bowed([positions.of[place] for place in pair if place in positions.of])
        width = 0.5 + 5 * math.sqrt(count / max(10, frame.most_runs))
        rows.append(
            {"path": path, "width": width, "colour": _rgb("empty", 150), "label": str(label)}
        )
    return _paths("empty", rows)


def _duty(duty: Duty, positions: Positions) -> pydeck.Layer:
    rows = [
        {
            "path": positions.path(move) if move.trip else _bowed(positions.path(move)),
            "width": 4,
            "colour": _rgb(state_of(move)),
            "label": _bus_label(duty, move),
        }
        for move in movements(positions.timetable, duty)
        if state_of(move) in ("trip", "empty")
    ]
    return _paths("duty", rows)


def _places(
    result: Result | Today, positions: Positions, frame: Frame, dark: bool
) -> list[pydeck.Layer]:
    buses = Counter(duty.depot for duty in result.schedule)
    stays = Counter(stay.depot for duty in result.schedule for stay in duty.parked)
    places = [place for place in result.timetable.places if place.id in positions.of]
    dots: list[dict[str, Any]] = [
        {
            "at": positions.of[place.id],
            "radius": 7 + 11 * math.sqrt(buses[place.id] / frame.most_buses)
            if place.is_depot
            else _STOP_RADIUS,
            "colour": _rgb("depot", 220) if place.is_depot else [138, 143, 152],
            "label": _depot_label(place.label, buses[place.id], stays[place.id])
            if place.is_depot
            else place.label,
        }
        for place in places
    ]
    calls = Counter(end for t in result.timetable.trips for end in (t.origin, t.destination))
    ranks = [(place.is_depot, buses[place.id], calls[place.id]) for place in places]
    ranked = sorted(range(len(dots)), key=ranks.__getitem__, reverse=True)
    markers = [
        Marker(
            _shortened(places[at].label), dots[at]["at"], dots[at]["radius"], places[at].is_depot
        )
        for at in ranked
    ]
    named = [
        {
            "at": marker.at,
            "name": marker.name,
            "offset": offset,
            "size": 14 if marker.is_depot else 12,
        }
        for marker, offset in placed_names(markers, frame.view, frame.width + 2 * _MARGIN)
    ]
    names = pydeck.Layer(
        "TextLayer",
        named,
        id="names",
        get_position="at",
        get_text="name",
        get_size="size",
        get_pixel_offset="offset",
        get_color=[240] * 3 if dark else [30] * 3,
        background=True,
        get_background_color=[20, 22, 28, 220] if dark else [255, 255, 255, 220],
        font_family=String("sans-serif"),
        character_set=String("auto"),
    )
    return [_dots("places", dots), names]


def _depot_label(name: str, buses: int, stays: int) -> str:
    label = _("{depot}: {buses}", depot=name, buses=count_buses(buses))
    return (
        _("{depot}; stays to park during the day: {stays}", depot=label, stays=stays)
        if stays
        else label
    )


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1].rstrip()}…"


def _buses(result: Result | Today, positions: Positions, time: int) -> pydeck.Layer:
    sizes = {"parked": 12, "waiting": 10, "empty": 8, "trip": 6}
    rows = [
        {
            "at": at,
            "radius": sizes[state_of(move)],
            "colour": _rgb(state_of(move)),
            "label": _bus_label(duty, move),
        }
        for duty, move, at in positions.buses_at(result.schedule, time)
        if at
    ]
    return _dots("buses", sorted(rows, key=lambda row: row["radius"] == sizes["trip"]))


def _bus_label(duty: Duty, move: Movement) -> str:
    doing = _("Route {route}", route=move.trip.route) if move.trip else KEY[state_of(move)][0]
    return _("Bus {duty}: {doing}", duty=duty.id, doing=doing)


def _paths(name: str, rows: Iterable[dict[str, Any]]) -> pydeck.Layer:
    drawn = [row for row in rows if len(row["path"]) > 1]
    looks = {
        "get_path": "path",
        "get_width": "width",
        "get_color": "colour",
        "width_units": String("pixels"),
    }
    return pydeck.Layer(
        "PathLayer", drawn, id=name, cap_rounded=True, joint_rounded=True, pickable=True, **looks
    )


def _dots(name: str, rows: list[dict[str, Any]]) -> pydeck.Layer:
    looks = {
        "get_position": "at",
        "get_radius": "radius",
        "get_fill_color": "colour",
        "radius_units": String("pixels"),
    }
    outline = {"stroked": True, "get_line_color": [60] * 3, "line_width_units": String("pixels")}
    return pydeck.Layer("ScatterplotLayer", rows, id=name, pickable=True, **looks, **outline)


def _bowed(ends: Sequence[Position]) -> Sequence[Position]:
    """Curve an empty run, so that it doesn't hide the route between the same places."""
    if len(ends) < 2:
        return ends
    (x, y), (across, up) = ends[0], (ends[1][0] - ends[0][0], ends[1][1] - ends[0][1])
    steps = [(step / 10, 0.5 * step / 10 * (1 - step / 10)) for step in range(11)]
    return [(x + along * across - out * up, y + along * up + out * across) for along, out in steps]


def _rgb(key: str, opacity: int = 255) -> list[int]:
    return [*bytes.fromhex(KEY[key][1][1:]), opacity]
