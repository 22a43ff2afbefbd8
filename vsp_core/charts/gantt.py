"""What each bus does through the day."""

from collections.abc import Sequence

import plotly.graph_objects as go

from vsp_core.charts import style
from vsp_core.charts.style import text
from vsp_core.i18n import _
from vsp_core.model.breaks import Break
from vsp_core.model.schedule import ACTIVITY_LABELS, EMPTY_RUNS, Activity, Duty, Movement, movements
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import HOUR, clock

BUSES_AT_ONCE = 40
_MOST_LABELS = 900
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
    is_labelled = sum(map(len, trips.values())) <= _MOST_LABELS
    for name in sorted(trips):
        labels = (
            [text(move.trip.route) for _, move in trips[name] if move.trip] if is_labelled else None
        )
        marker = {"color": palette[name], "line": {"color": "rgba(255,255,255,0.8)", "width": 0.7}}
        traces.append(
            trace(
                name or _("Trip"),
                trips[name],
                width=0.8,
                marker=marker,
                showlegend=has_legend,
                text=labels,
            )
        )

    chart = style.figure(traces, "", _("Bus"), height=140 + 23 * len(duties))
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
    moves = [move for bars in (*trips.values(), *others.values()) for _, move in bars]
    return style.over_the_day(chart, min(m.start for m in moves), max(m.end for m in moves))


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
