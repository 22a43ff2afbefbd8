"""What each bus does through the day."""

from collections.abc import Sequence

import plotly.graph_objects as go

from vsp_core.charts import style
from vsp_core.charts.style import text
from vsp_core.i18n import _
from vsp_core.model.breaks import Break
from vsp_core.model.schedule import ACTIVITY_LABELS, EMPTY_RUNS, Activity, Duty, Movement, movements
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import HOUR, clock, text_width

BUSES_AT_ONCE = 40
_ROW = 27
"""Pixels. In a lower row, plotly finds no room for a label, and hides it."""
_WIDEST, _LETTER = 1300, 6
"""Pixels, of the chart and of a narrow letter."""
_Bars = list[tuple[int, Movement]]


def gantt(
    timetable: Timetable,
    duties: Sequence[Duty],
    breaks: Sequence[Break] = (),
    by_depot: bool = False,
) -> go.Figure:
    """Draw one trace for each colour, which keeps thousands of bars quick."""
    by_depot = by_depot and bool(timetable.depots)
    palette = style.colours(
        [depot.label for depot in timetable.depots] if by_depot else sorted(timetable.routes)
    )
    trips: dict[str, _Bars] = {}
    others: dict[Activity, _Bars] = {Activity.IDLE: [], Activity.DEADHEAD: [], Activity.BREAK: []}
    for row, duty in enumerate(duties):
        for move in movements(timetable, duty, breaks):
            if move.trip is None:
                others[Activity.DEADHEAD if move.activity in EMPTY_RUNS else move.activity].append(
                    (row, move)
                )
            else:
                name = (
                    timetable.place(duty.depot).label
                    if by_depot and duty.depot
                    else move.trip.route
                )
                trips.setdefault(name, []).append((row, move))

    def trace(name: str, bars: _Bars, **looks: object) -> go.Bar:
        return go.Bar(
            name=text(name),
            orientation="h",
            y=[row for row, _ in bars],
            base=[move.start / HOUR for _, move in bars],
            x=[max(move.seconds, 30) / HOUR for _, move in bars],
            hovertext=[_describe(timetable, duties[row], move) for row, move in bars],
            hoverinfo="text",
            **looks,
        )

    hatched = {
        "shape": "/",
        "size": 5,
        "solidity": 0.4,
        "fgcolor": "white",
        "bgcolor": style.VERMILION,
    }
    dotted = {"shape": ".", "size": 5, "solidity": 0.3, "fgcolor": "black", "bgcolor": style.YELLOW}
    traces = [
        trace(
            _("Idle"),
            others[Activity.IDLE],
            width=0.14,
            marker={"color": style.GREY, "line_width": 0},
        ),
        trace(
            _("Running empty"),
            others[Activity.DEADHEAD],
            width=0.5,
            marker={"color": style.VERMILION, "pattern": hatched},
        ),
        trace(
            _("Break"),
            others[Activity.BREAK],
            width=0.6,
            marker={"color": style.YELLOW, "pattern": dotted},
        ),
    ]
    has_legend = len(palette) <= len(style.PALETTE)
    moves = [move for bars in (*trips.values(), *others.values()) for _, move in bars]
    start, end = min(move.start for move in moves), max(move.end for move in moves)
    for name in sorted(trips):
        labels = [_label(move, end - start) for _, move in trips[name]]
        marker = {"color": palette[name], "line": {"color": "rgba(255,255,255,0.8)", "width": 0.7}}
        traces.append(
            trace(
                name or _("Trip"),
                trips[name],
                width=0.88,
                marker=marker,
                showlegend=has_legend,
                text=labels,
                textfont_color=style.ink_on(palette[name]),
            )
        )

    chart = style.figure(traces, "", _("Bus"), height=150 + _ROW * len(duties))
    chart.update_traces(
        textposition="inside", insidetextanchor="middle", textangle=0, textfont_size=12
    )
    chart.update_layout(barmode="overlay", uniformtext={"minsize": 10, "mode": "hide"})
    names = [duty.id if len(duty.id) <= 24 else duty.id[:23] + "…" for duty in duties]
    rows = list(range(len(duties)))
    chart.update_yaxes(
        tickvals=rows,
        ticktext=list(map(text, names)),
        range=[len(duties) - 0.4, -0.6],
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
    return style.over_the_day(chart, start, end).update_layout(
        xaxis2={"title_text": "", "showgrid": False}
    )


def _label(move: Movement, day_seconds: int) -> str:
    """Labels are slow to draw, so one that could fit on no screen is left out."""
    route = move.trip.route if move.trip else ""
    return (
        text(route) if move.seconds * _WIDEST >= text_width(route) * _LETTER * day_seconds else ""
    )


def _describe(timetable: Timetable, duty: Duty, move: Movement) -> str:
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
        _("Bus {duty}", duty=duty.id),
    ]
    return "<br>".join(map(text, lines))
