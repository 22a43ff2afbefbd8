"""What each bus, or each driver, does through the day."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import plotly.graph_objects as go

from vsp_core.charts import style
from vsp_core.charts.style import text
from vsp_core.i18n import Message, _, msg
from vsp_core.model.punctuality import Punctuality
from vsp_core.model.schedule import ACTIVITY_LABELS, EMPTY_RUNS, Activity, Duty, Movement, movements
from vsp_core.model.settings import Settings
from vsp_core.model.shifts import Shift
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.units import HOUR, clock, text_width

BUSES_AT_ONCE = 40
_ROW = 27
"""Pixels. In a lower row, plotly finds no room for a label, and hides it."""
_WIDEST, _LETTER = 1300, 6
"""Pixels, of the chart and of a narrow letter."""
_TICK_LETTER = 8
"""Pixels, of a narrow letter in a bus's name."""
_Bars = list[tuple[int, Movement, str]]
"""Each with its row and its bus."""
_HATCHED = {
    "shape": "/",
    "size": 5,
    "solidity": 0.4,
    "fgcolor": "white",
    "bgcolor": style.VERMILION,
}
_DOTTED = {"shape": ".", "size": 5, "solidity": 0.3, "fgcolor": "black", "bgcolor": style.YELLOW}
_LOOKS: dict[Activity, tuple[Message, float, dict[str, object]]] = {
    Activity.IDLE: (msg("Idle"), 0.14, {"color": style.GREY, "line_width": 0}),
    Activity.PARKED: (
        msg("Parked"),
        0.4,
        {"color": "rgba(0,0,0,0)", "line": {"color": style.VIOLET, "width": 1.5}},
    ),
    Activity.DEADHEAD: (msg("Running empty"), 0.5, {"color": style.VERMILION, "pattern": _HATCHED}),
    Activity.BREAK: (msg("Break"), 0.6, {"color": style.YELLOW, "pattern": _DOTTED}),
    Activity.PAUSE: (
        msg("Pause"),
        0.3,
        {"color": style.YELLOW, "line": {"color": style.GREY, "width": 0.5}},
    ),
    Activity.WAY_BACK: (
        msg("Way back"),
        0.3,
        {"color": "rgba(0,0,0,0)", "line": {"color": style.GREY, "width": 1.5}},
    ),
}
"""The legend's name, the thickness and the marker of all that is not a trip."""


_RISKS = {
    0.05: (msg("Late start under 5%"), "#CFE6F5"),
    0.15: (msg("5% to 15%"), style.SKY),
    0.30: (msg("15% to 30%"), style.ORANGE),
    math.inf: (msg("Over 30%"), "#882255"),
}
"""By the upper end of each band."""


class Colouring(NamedTuple):
    palette: dict[str, str]
    """The colour of each name, in the legend's order."""
    name_of: Callable[[Duty, Trip], str]


class Bar(NamedTuple):
    move: Movement
    bus: str
    colour: str
    """For a trip: its name in the palette."""


class Row(NamedTuple):
    name: str
    bars: list[Bar]


class Marks(NamedTuple):
    """For a chart that is being edited. Both are ids of trips."""

    chosen: str | None = None
    broken: Collection[str] = ()


def by_route(timetable: Timetable) -> Colouring:
    """A route keeps today's colour when another is dropped."""
    routes = sorted(timetable.routes)
    colours = style.colours([*sorted(timetable.baseline.routes), *routes])
    return Colouring({route: colours[route] for route in routes}, lambda duty, trip: trip.route)


def by_depot(timetable: Timetable) -> Colouring:
    labels: dict[str | None, str] = {depot.id: depot.label for depot in timetable.depots}
    colours = style.colours([*(d.label for d in timetable.baseline.depots), *labels.values()])
    return Colouring(
        {name: colours[name] for name in labels.values()}, lambda duty, trip: labels[duty.depot]
    )


def by_risk(timetable: Timetable, punctuality: Punctuality) -> Colouring:
    def band(duty: Duty, trip: Trip) -> str:
        risk = punctuality.risk[timetable.trip_index[trip.id]]
        return next(str(label) for limit, (label, _colour) in _RISKS.items() if risk < limit)

    return Colouring({str(label): colour for label, colour in _RISKS.values()}, band)


def span_of(timetable: Timetable, duties: Sequence[Duty]) -> tuple[int, int]:
    """Return the first pull-out and the last pull-in, so that several charts can share a time axis."""
    days = [
        list(movements(timetable, replace(d, trips=(d.trips[0], d.trips[-1]), parked=())))
        for d in duties
    ]
    return min(moves[0].start for moves in days), max(moves[-1].end for moves in days)


def gantt(
    timetable: Timetable,
    duties: Sequence[Duty],
    settings: Settings | None = None,
    colouring: Colouring | None = None,
    span: tuple[int, int] | None = None,
    marks: Marks | None = None,
) -> go.Figure:
    palette, name_of = colouring or by_route(timetable)
    rows = [
        Row(
            _name(timetable, duty),
            [
                Bar(move, duty.id, name_of(duty, move.trip) if move.trip else "")
                for move in movements(timetable, duty, settings)
            ],
        )
        for duty in duties
    ]
    return _drawn(timetable, _("Bus"), rows, palette, span or span_of(timetable, duties), marks)


def shift_gantt(timetable: Timetable, shifts: Sequence[Shift], settings: Settings) -> go.Figure:
    least_pause = settings.driving_rules.least_pause
    rows = [
        Row(
            shift.id,
            [
                Bar(move, bus, move.trip.route if move.trip else "")
                for bus, move in shift.day(least_pause)
            ],
        )
        for shift in shifts
    ]
    span = min(shift.start for shift in shifts), max(shift.end for shift in shifts)
    return _drawn(timetable, _("Shift"), rows, by_route(timetable).palette, span, None)


def _drawn(
    timetable: Timetable,
    title: str,
    rows: Sequence[Row],
    palette: dict[str, str],
    span: tuple[int, int],
    marks: Marks | None,
) -> go.Figure:
    """Draw one trace for each colour, which keeps thousands of bars quick."""
    start, end = span
    trips: dict[str, _Bars] = {name: [] for name in palette}
    others: defaultdict[Activity, _Bars] = defaultdict(list)
    for at, row in enumerate(rows):
        for move, bus, colour in row.bars:
            kind = Activity.DEADHEAD if move.activity in EMPTY_RUNS else move.activity
            (trips[colour] if move.trip else others[kind]).append((at, move, bus))

    def trace(name: str, bars: _Bars, **looks: object) -> go.Bar:
        return go.Bar(
            name=text(name),
            orientation="h",
            y=[row for row, *_ in bars],
            base=[move.start / HOUR for _, move, _ in bars],
            x=[max(move.seconds, 30) / HOUR for _, move, _ in bars],
            hovertext=[_describe(timetable, bus, move) for _, move, bus in bars],
            hoverinfo="text",
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont_size=12,
            unselected_marker_opacity=1,
            **looks,
        )

    traces = [
        trace(str(label), others[activity], width=width, marker=marker)
        for activity, (label, width, marker) in _LOOKS.items()
    ]
    has_legend = len(palette) <= len(style.PALETTE)
    for name in filter(trips.get, trips):
        labels = [_label(move, end - start) for _, move, _ in trips[name]]
        marker = {"color": palette[name], "line": {"color": "rgba(255,255,255,0.8)", "width": 0.7}}
        traces.append(
            trace(
                name or _("Trip"),
                trips[name],
                width=0.88,
                marker=marker,
                showlegend=has_legend,
                text=labels,
                customdata=[move.trip and move.trip.id for _, move, _ in trips[name]]
                if marks
                else None,
                textfont_color=style.ink_on(palette[name]),
            )
        )

    chart = style.figure(traces, "", title, height=150 + _ROW * len(rows))
    chart.update_layout(barmode="overlay", uniformtext={"minsize": 10, "mode": "hide"})
    names = [row.name for row in rows]
    chart.update_yaxes(
        tickvals=list(range(len(rows))),
        ticktext=list(map(text, names)),
        range=[len(rows) - 0.4, -0.6],
        showgrid=False,
        zeroline=False,
    )
    # The chart is taller than a screen, so the times are at its top too. An axis needs a trace.
    chart.add_scatter(x=[None], y=[None], xaxis="x2", showlegend=False)
    chart.update_layout(
        xaxis2={"overlaying": "x", "matches": "x", "side": "top", "tickfont_size": 14},
        legend={"yref": "container", "y": 1, "yanchor": "top"},
        margin_t=10,
    )
    if marks:
        _mark(chart, rows, marks)
        _fix_margins(chart, names)
    return style.over_the_day(chart, start, end).update_layout(
        xaxis2={"title_text": "", "showgrid": False}
    )


def _mark(chart: go.Figure, rows: Sequence[Row], marks: Marks) -> None:
    """Shade the chosen trip's bus and its time, and frame the trips that break a rule."""
    band = {"type": "rect", "layer": "below", "fillcolor": "rgba(86,180,233,0.3)", "line_width": 0}
    shapes: list[dict[str, object]] = []
    for row, (_name, bars) in enumerate(rows):
        for trip in filter(None, (bar.move.trip for bar in bars)):
            across = {"y0": row - 0.5, "y1": row + 0.5}
            during = {"x0": trip.departure / HOUR, "x1": trip.arrival / HOUR}
            if trip.id == marks.chosen:
                shapes.append({**band, **across, "xref": "paper", "x0": 0, "x1": 1})
                shapes.append({**band, **during, "yref": "paper", "y0": 0, "y1": 1})
            if trip.id in marks.broken:
                shapes.append(
                    {"type": "rect", "line": {"color": "red", "width": 3}, **across, **during}
                )
    chart.update_layout(shapes=shapes)


def _fix_margins(chart: go.Figure, names: list[str]) -> None:
    """Plotly draws every bar again for each margin that it has to widen, which slows an edit."""
    left = 50 + _TICK_LETTER * max(map(text_width, names))
    a_row_above = 1 + 1 / len(names)
    chart.update_layout(
        margin={"l": left, "t": 90, "b": 60},
        legend={"yref": "paper", "y": a_row_above, "yanchor": "bottom"},
    )


def _name(timetable: Timetable, duty: Duty) -> str:
    name = duty.id if len(duty.id) <= 24 else duty.id[:23] + "…"
    links = pairwise([None, *(trip.id for trip in duty.trips), None])
    return _("{duty} (locked)", duty=name) if timetable.kept_pairs.issuperset(links) else name


def _label(move: Movement, day_seconds: int) -> str:
    """Labels are slow to draw, so one that could fit on no screen is left out."""
    route = move.trip.route if move.trip else ""
    return (
        text(route) if move.seconds * _WIDEST >= text_width(route) * _LETTER * day_seconds else ""
    )


def _describe(timetable: Timetable, bus: str, move: Movement) -> str:
    what = ACTIVITY_LABELS[move.activity]
    places = (
        timetable.place(each).label for each in dict.fromkeys((move.origin, move.destination))
    )
    lines = [
        _("Trip {trip}, route {route}", trip=move.trip.id, route=move.trip.route)
        if move.trip
        else what,
        " → ".join(places),
        f"{clock(move.start)}–{clock(move.end)}",
        *[_("Bus {duty}", duty=bus)] * bool(bus),
    ]
    return "<br>".join(map(text, lines))
