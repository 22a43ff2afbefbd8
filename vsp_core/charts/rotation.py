"""A row for each bus, with its duties over the week and its km beside them."""

import plotly.graph_objects as go

from vsp_core.charts import style
from vsp_core.charts.style import text
from vsp_core.i18n import _
from vsp_core.model.schedule import Duty
from vsp_core.model.units import DAY, clock, number
from vsp_core.model.week import Week

_ROW, _LETTERS = 26, 7


def rotation_chart(week: Week, rows: range) -> go.Figure:
    """The axis counts days from the start of the week. A bar runs from first trip to last."""
    lines = {row: week.rotation[row] for row in rows}
    bars = [
        (row, day, duty)
        for row, line in lines.items()
        for day, duty in enumerate(line.duties)
        if duty
    ]
    duties = go.Bar(
        orientation="h",
        y=[row for row, _day, _duty in bars],
        base=[day + duty.trips[0].departure / DAY for _row, day, duty in bars],
        x=[max(0.01, (d.trips[-1].arrival - d.trips[0].departure) / DAY) for *_at, d in bars],
        text=[text(_brief(duty.id)) for *_at, duty in bars],
        hovertext=[_describe(week, row, day, duty) for row, day, duty in bars],
        marker_color=style.PLAN,
        textfont_color=style.ink_on(style.PLAN),
    )
    chart = style.figure([duties], "", _("Bus"), height=110 + _ROW * len(lines))
    days = range(len(week.days))
    latest = max([len(days), *(day + duty.trips[-1].arrival / DAY for _row, day, duty in bars)])
    chart.update_xaxes(
        side="top",
        tickvals=[day + 0.5 for day in days],
        ticktext=[str(day.name) for day in week.days],
        range=[0, latest],
        showgrid=False,
        zeroline=False,
    )
    for midnight in range(len(days) + 1):
        chart.add_vline(midnight, line={"color": style.GREY, "width": 0.5}, layer="below")
    if week.has_distances:
        chart.add_bar(
            orientation="h",
            xaxis="x2",
            y=list(lines),
            x=[line.km for line in lines.values()],
            text=[number(line.km, 0) for line in lines.values()],
            hovertext=[_("{km} km", km=number(line.km, 0)) for line in lines.values()],
            marker_color=style.SKY,
            textfont_color=style.ink_on(style.SKY),
        )
        most = max(line.km for line in week.rotation)
        km_axis = {"tickvals": [most / 2], "ticktext": [_("Km a week")], "tickfont_size": 14}
        chart.update_layout(
            xaxis_domain=[0, 0.86],
            xaxis2={
                "domain": [0.88, 1],
                "side": "top",
                "range": [0, most],
                "showgrid": False,
                **km_axis,
            },
        )
    chart.update_traces(
        width=0.88,
        hoverinfo="text",
        textposition="inside",
        insidetextanchor="middle",
        textangle=0,
        textfont_size=12,
    )
    chart.update_layout(
        barmode="overlay", showlegend=False, uniformtext={"minsize": 10, "mode": "hide"}
    )
    return chart.update_yaxes(
        tickvals=list(lines),
        ticktext=[str(row + 1) for row in lines],
        range=[rows.stop - 0.4, rows.start - 0.6],
        showgrid=False,
        zeroline=False,
    )


def _brief(name: str) -> str:
    """One of today's buses is named after all the blocks that it runs."""
    return name if len(name) <= _LETTERS else name[: _LETTERS - 1] + "…"


def _describe(week: Week, row: int, day: int, duty: Duty) -> str:
    plan = week.plans[day]
    lines = [
        _("Bus {duty}", duty=row + 1),
        _("{day}, duty {duty}", day=week.days[day].name, duty=duty.id),
        f"{clock(duty.trips[0].departure)}–{clock(duty.trips[-1].arrival)}",
    ]
    if week.has_distances:
        lines.append(_("{km} km", km=number(duty.km, 0)))
    if plan and duty.depot:
        lines.append(plan.timetable.place(duty.depot).label)
    return "<br>".join(map(text, lines))
