"""Charts of what each choice costs."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from vsp_core.analysis.frontier import Frontier
from vsp_core.analysis.variants import Variant
from vsp_core.charts import style
from vsp_core.i18n import _
from vsp_core.model.result import Result, Standing
from vsp_core.model.units import number

_STILL = {"unselected": {"marker": {"opacity": 1}}, "hovertemplate": "%{x}: %{y:,.0f}"}
_MOST_LABELLED = 25


def frontier_chart(frontier: Frontier, picked: int | None = None) -> go.Figure:
    """The cost of each fleet is above, and what each further bus saves is below."""
    points, savings, fleets = frontier.points, frontier.marginal_savings, list(frontier.bounds)
    is_short = len(fleets) < _MOST_LABELLED
    traces = [
        go.Scatter(
            name=_("Proven floor"),
            x=fleets,
            y=list(frontier.bounds.values()),
            mode="lines",
            line={"color": style.GREY, "dash": "dot"},
            hoverinfo="skip",
        ),
        go.Bar(
            name=_("What that bus saves"),
            x=list(savings),
            y=list(savings.values()),
            yaxis="y2",
            text=[number(saving, 0) for saving in savings.values()] if is_short else None,
            textposition="outside",
            cliponaxis=False,
            marker_color=style.SKY,
            showlegend=False,
            **_STILL,
        ),
    ]
    for name, is_proven, symbol in (
        (_("Proven least"), True, "circle"),
        (_("Best found, not proven"), False, "circle-open"),
    ):
        chosen = [point for point in points if point.is_proven == is_proven]
        marker = {"symbol": symbol, "size": 13 if is_short else 7, "color": style.PLAN}
        x, y = [point.buses for point in chosen], [point.cost for point in chosen]
        traces.append(go.Scatter(name=name, x=x, y=y, mode="markers", marker=marker, **_STILL))
    if today := frontier.today:
        traces.append(_today(today.figures.buses, today.figures.operating_cost))
    chart = style.figure(traces, _("Buses"), _("Operating cost"), 440)
    chart.update_layout(
        xaxis_anchor="y2",
        yaxis_domain=[0.45, 1],
        yaxis2={"domain": [0, 0.35], "title_text": _("That bus saves"), "tickformat": ","},
    )
    return _with_fleets_across(chart, fleets, picked)


def _today(buses: int, value: float) -> go.Scatter:
    return go.Scatter(
        name=_("Today"),
        x=[buses],
        y=[value],
        mode="markers+text",
        text=[_("Today")],
        textposition="middle left",
        marker={"symbol": "diamond", "size": 18, "color": style.TODAY},
        cliponaxis=False,
        **_STILL,
    )


def _with_fleets_across(chart: go.Figure, fleets: Sequence[int], picked: int | None) -> go.Figure:
    if picked is not None:
        band = {"fillcolor": style.GREY, "opacity": 0.2, "line_width": 0, "layer": "below"}
        chart.add_shape(x0=picked - 0.5, x1=picked + 0.5, y0=0, y1=1, yref="paper", **band)
    is_short = max(fleets, default=0) - min(fleets, default=0) < _MOST_LABELLED
    return chart.update_xaxes(dtick=1 if is_short else None, tickformat="d")


def beta_chart(frontier: Frontier, floor: float) -> go.Figure:
    """The axis is logarithmic, as the floor is often hundreds of times the critical β."""
    steps, critical = frontier.fleet_by_beta(), frontier.critical_beta or 0
    marks = {
        _("Critical β"): (critical, style.ORANGE, "dash"),
        _("The paper's floor"): (floor, style.GREY, "dot"),
    }
    known = [beta for beta in (*(step[0] for step in steps), critical, floor) if beta > 0] or [1.0]
    # Below the last step the survey may have stopped, so the line starts there.
    x = [beta or min(known) * 0.9 for beta, _ in steps] + [max(known) * 3]
    y = [buses for _, buses in steps]
    line = {"shape": "hv", "color": style.BLUE, "width": 3}
    traces = [go.Scatter(name=_("Cheapest fleet"), x=x, y=[*y, y[-1]], mode="lines", line=line)]
    for name, (beta, colour, dash) in marks.items():
        if beta > 0:
            line = {"color": colour, "dash": dash, "width": 3}
            traces.append(
                go.Scatter(
                    name=f"{name}: {number(beta, 2)}",
                    x=[beta] * 2,
                    y=[min(y) - 1, max(y) + 1],
                    mode="lines",
                    line=line,
                )
            )
    chart = style.figure(traces, _("Cost of one bus (β)"), _("Buses"))
    return chart.update_xaxes(type="log", dtick=1, tickformat=",").update_yaxes(
        dtick=1 if max(y) - min(y) < 10 else None
    )


def convergence_chart(standings: Sequence[Standing]) -> go.Figure:
    seconds, costs, floors = zip(*standings, strict=True)
    looks = {"x": seconds, "mode": "lines+markers", "hovertemplate": "%{y:,.0f}"}
    traces = [
        go.Scatter(name=name, y=y, line={"shape": "hv", "color": colour, "width": 3}, **looks)
        for name, y, colour in (
            (_("Current plan"), costs, style.PLAN),
            (_("Proven floor"), floors, style.GREY),
        )
    ]
    traces[1].update(fill="tonexty", fillcolor="rgba(138, 143, 152, 0.15)")
    chart = style.figure(traces, _("Seconds of search"), _("Operating cost"), 280)
    return chart.update_xaxes(rangemode="nonnegative")


def layover_chart(layovers: Mapping[float, Variant]) -> go.Figure:
    fleets = {
        number(minutes): each.figures.buses for minutes, each in layovers.items() if each.figures
    }
    bars = go.Bar(
        x=list(fleets),
        y=list(fleets.values()),
        text=list(fleets.values()),
        marker_color=style.BLUE,
        hoverinfo="skip",
    )
    return style.figure([bars], _("Least layover (minutes)"), _("Buses"), 300).update_xaxes(
        type="category"
    )


def punctuality_chart(
    plans: Sequence[Result], current: Result | None, picked: int | None
) -> go.Figure:
    looks = _STILL | {"hovertemplate": "%{x}: %{y:.1%}"}
    fleets = [each.figures.buses for each in plans]
    traces = [
        go.Scatter(
            name=_("Plans that put punctuality first"),
            x=fleets,
            y=[each.punctuality.late_share for each in plans],
            mode="lines+markers",
            marker={"size": 14, "color": style.PLAN},
            **looks,
        )
    ]
    if today := plans[0].today:
        traces.append(_today(today.figures.buses, today.punctuality.late_share).update(looks))
    if current:
        x, y = [current.figures.buses], [current.punctuality.late_share]
        marker = {"symbol": "star", "size": 18, "color": style.VIOLET}
        traces.append(
            go.Scatter(name=_("Current plan"), x=x, y=y, mode="markers", marker=marker, **looks)
        )
    chart = style.figure(traces, _("Buses"), _("Late starts, simulated"), 420)
    return _with_fleets_across(
        chart.update_yaxes(tickformat=".1%", rangemode="tozero"), fleets, picked
    )
