"""Charts of what each choice costs."""

import math
from collections.abc import Sequence
from dataclasses import asdict

import plotly.graph_objects as go

from vsp_core.analysis.frontier import Frontier
from vsp_core.charts import style
from vsp_core.charts.money import money_axis
from vsp_core.i18n import _
from vsp_core.model.figures import TERM_LABELS
from vsp_core.model.result import Result, Standing
from vsp_core.model.units import number
from vsp_core.model.weights import BetaFloor
from vsp_core.reporting.summary import count_buses, percent

_MOST_LABELLED = 25


def frontier_chart(frontier: Frontier, plan: Result | None, height: int = 440) -> go.Figure:
    """Draw the cost of each fleet above, and its late starts below, with today and the plan marked.

    Under the money aim the cost is the ledger's total, and otherwise the weights' operating cost.
    """
    points, today = frontier.points, frontier.today
    settings, fleets = points[0].plan.settings, [point.buses for point in points]
    is_money = settings.goal == "money"
    costs = [point.total_cost if is_money else point.cost for point in points]
    lates = [point.late_share for point in points]
    circles = ["circle-open" if point.is_rough else "circle" for point in points]
    series = [(_("Other fleets"), fleets, costs, lates, circles, 11, style.SKY)]
    if today:
        ledger = points[0].plan.ledger.today
        cost = ledger.total if is_money and ledger else today.figures.operating_cost
        own = [today.figures.buses], [cost], [today.punctuality.late_share]
        series.append((_("Today"), *own, ["diamond"], 17, style.TODAY))
    if plan:
        without_mileage = plan.figures.operating_cost - plan.figures.costs["balance"]
        cost = plan.whole_cost if is_money else without_mileage
        own = [plan.figures.buses], [cost], [plan.punctuality.late_share]
        series.append((_("Plan"), *own, ["star"], 20, style.PLAN))

    traces = []
    for name, buses, above, below, symbol, size, colour in series:
        labels = [
            style.text(
                _(
                    "{buses}: {cost}, {late} late starts",
                    buses=count_buses(count),
                    cost=settings.amount(cost) if is_money else number(cost, 0),
                    late=percent(late),
                )
            )
            for count, cost, late in zip(buses, above, below, strict=True)
        ]
        looks = {
            "name": name,
            "x": buses,
            "mode": "lines+markers" if len(buses) > 1 else "markers",
            "marker": {"symbol": symbol, "size": size, "color": colour},
            "unselected": {"marker": {"opacity": 1}},
            "hovertext": labels,
            "hoverinfo": "text",
            "cliponaxis": False,
        }
        traces.append(go.Scatter(y=above, **looks))
        traces.append(go.Scatter(y=below, yaxis="y2", showlegend=False, **looks))
    title = _("Total cost a year") if is_money else _("Cost a day, by the weights")
    chart = style.figure(traces, _("Buses"), title, height)
    late_axis = {
        "title_text": "<br>".join([_("Late starts"), _("(simulated)")]),
        "tickformat": ".1%",
        "automargin": True,
    }
    chart.update_layout(
        xaxis={
            "anchor": "y2",
            "tickformat": "d",
            "dtick": 1 if len(fleets) < _MOST_LABELLED else None,
        },
        yaxis={"domain": [0.42, 1]},
        yaxis2={"domain": [0, 0.32], "rangemode": "tozero", **late_axis},
    )
    if any(point.is_rough for point in points):
        hollow = {"symbol": "circle-open", "size": 11, "color": style.SKY}
        name = _("Rough: a longer search may find a cheaper one")
        chart.add_scatter(x=[None], y=[None], mode="markers", marker=hollow, name=name)
    if is_money:
        chart.update_layout(
            yaxis=money_axis([cost for each in series for cost in each[2]], settings)
        )
    return chart


def floor_chart(floor: BetaFloor, beta: float, critical: float | None) -> go.Figure:
    """Draw the four terms whose largest is the floor, against β. The axis is logarithmic."""
    formulas = {
        "idle": "1440·α",
        "route_change": "λ·(N−1)",
        "balance": "2·μ·S",
        "deadhead": "2880·ω",
    }
    terms = asdict(floor)
    bars = go.Bar(
        y=[f"{TERM_LABELS[term]}<br>{formulas[term]}" for term in terms],
        x=list(terms.values()),
        orientation="h",
        insidetextanchor="start",
        text=[number(value, 0) for value in terms.values()],
        marker_color=[
            style.BLUE if value == max(terms.values()) else style.SKY for value in terms.values()
        ],
        hoverinfo="skip",
        showlegend=False,
    )
    chart = style.figure([bars], "", "", 270)
    marks = [("β", beta, style.ORANGE, "solid"), (_("Critical β"), critical, style.GREY, "dot")]
    for name, value, colour, dash in marks:
        if value:
            line = {"color": colour, "dash": dash, "width": 3}
            label = f"{name}: {number(value, 0)}"
            chart.add_scatter(
                name=label, x=[value] * 2, y=[0, 1], yaxis="y2", mode="lines", line=line
            )
    # A fixed axis lets one see the bars and β move.
    reach = max(6.0, math.log10(max(beta, floor.value, 1)) + 0.2)
    chart.update_xaxes(type="log", range=[1, reach], dtick=1, tickformat="~s")
    overlay = {"overlaying": "y", "visible": False, "range": [0, 1]}
    return chart.update_layout(yaxis={"autorange": "reversed", "tickfont_size": 12}, yaxis2=overlay)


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
