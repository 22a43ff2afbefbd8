"""Charts of what each choice costs."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import plotly.graph_objects as go

from vsp_core.analysis.frontier import Frontier
from vsp_core.analysis.variants import Variant
from vsp_core.charts import style
from vsp_core.i18n import Message, _
from vsp_core.model.figures import TERM_LABELS
from vsp_core.model.units import number

_TERMS = {
    "idle": (style.SKY, ""),
    "deadhead": (style.VERMILION, "/"),
    "route_change": (style.BLUE, "."),
}


def frontier_chart(frontier: Frontier, picked: int | None = None) -> go.Figure:
    points, still = frontier.points, {"marker": {"opacity": 1}}
    buses = [point.buses for point in points]
    traces = [
        go.Bar(
            name=str(TERM_LABELS[term]),
            x=buses,
            y=[point.figures.costs[term] for point in points],
            marker=style.filled(colour, pattern),
            hovertemplate="%{x}: %{y:,.0f}",
            unselected=still,
        )
        for term, (colour, pattern) in _TERMS.items()
    ]
    for name, is_proven, symbol in (
        (_("Proven least"), True, "circle"),
        (_("Best found, not proven"), False, "circle-open"),
    ):
        chosen = [point for point in points if point.is_proven == is_proven]
        traces.append(
            go.Scatter(
                name=name,
                x=[point.buses for point in chosen],
                y=[point.cost for point in chosen],
                mode="markers",
                marker={
                    "symbol": symbol,
                    "size": 12 if len(points) < 60 else 6,
                    "color": style.GREY,
                    "line_width": 2 - is_proven,
                },
                hovertemplate="%{x}: %{y:,.0f}",
                unselected=still,
            )
        )
    if today := frontier.today:
        marker = {"symbol": "diamond", "size": 18, "color": style.TODAY}
        x, y = [today.figures.buses], [today.figures.operating_cost]
        traces.append(
            go.Scatter(
                name=_("Today"),
                x=x,
                y=y,
                mode="markers+text",
                text=[_("Today")],
                textposition="top center",
                marker=marker,
                hovertemplate="%{x}: %{y:,.0f}",
                cliponaxis=False,
                unselected=still,
            )
        )
    chart = style.figure(traces, _("Buses"), _("Operating cost"), 420).update_layout(
        barmode="stack"
    )
    if picked is not None:
        chart.add_vrect(
            picked - 0.5,
            picked + 0.5,
            fillcolor=style.GREY,
            opacity=0.2,
            line_width=0,
            layer="below",
        )
    return chart.update_xaxes(dtick=1 if buses[-1] - buses[0] < 25 else None, tickformat="d")


def beta_chart(frontier: Frontier, floor: float) -> go.Figure:
    """The axis is logarithmic, as the floor is often hundreds of times the critical β."""
    steps, critical = frontier.fleet_by_beta(), frontier.critical_beta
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


def waterfall(today: int, steps: Sequence[tuple[Message, int]]) -> go.Figure:
    fleets = [today, *(buses for _, buses in steps)]
    changes = [after - before for before, after in pairwise(fleets)]
    bars = go.Waterfall(
        x=[_("Today"), *(str(cause) for cause, _ in steps), _("Boldest plan")],
        y=[today, *changes, 0],
        measure=["absolute", *["relative"] * len(steps), "total"],
        text=[
            str(today),
            *(
                f"{change:+} → {fleet}".replace("-", "−") if change else "0"
                for change, fleet in zip(changes, fleets[1:], strict=True)
            ),
            str(fleets[-1]),
        ],
        textposition="outside",
        textfont_size=16,
        decreasing_marker_color=style.BLUE,
        increasing_marker_color=style.ORANGE,
        totals_marker_color=style.GREY,
        connector_mode="spanning",
        connector_line_color=style.GREY,
        hoverinfo="skip",
        cliponaxis=False,
    )
    chart = style.figure([bars], "", _("Buses")).update_layout(margin_t=10)
    return chart.update_yaxes(range=[0, max(fleets) * 1.12], showgrid=False)
