"""Charts of the day's work: how busy it is, and how its km are spread."""

import datetime
from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from vsp_core.analysis.profile import at_once, under_way
from vsp_core.charts import style
from vsp_core.i18n import _
from vsp_core.model.arrays import Ints
from vsp_core.model.schedule import Duty
from vsp_core.model.shifts import Shift
from vsp_core.model.timetable import Trip
from vsp_core.model.units import HOUR, clock, number


def count_line(name: str, times: Ints, counts: Ints, colour: str) -> go.Scatter:
    """Draw how many of something there are from each time on."""
    return go.Scatter(
        name=name,
        x=times / HOUR,
        y=counts,
        mode="lines",
        line={"shape": "hv", "color": colour},
        fill="tozeroy",
        hovertext=[
            f"{clock(time)}: {count}"
            for time, count in zip(times.tolist(), counts.tolist(), strict=True)
        ],
        hoverinfo="text",
    )


def drivers_at_work(shifts: Sequence[Shift]) -> go.Figure:
    times, on_shift = at_once([(shift.start, shift.end) for shift in shifts])
    driving = at_once([(move.start, move.end) for shift in shifts for _, move in shift.work])
    lines = (
        count_line(_("On shift"), times, on_shift, style.SKY),
        count_line(_("Driving"), *driving, style.BLUE),
    )
    return style.over_the_day(
        style.figure(lines, "", _("Drivers"), 300), int(times[0]), int(times[-1])
    )


def trips_under_way(trips: Sequence[Trip], moment: int | None = None) -> go.Figure:
    (times, counts), title = under_way(trips), _("Trips under way")
    line = count_line(title, times, counts, style.BLUE)
    chart = style.over_the_day(style.figure([line], "", title, 300), int(times[0]), int(times[-1]))
    if moment is not None:
        chart.add_vline(
            moment / HOUR,
            line={"color": style.ORANGE, "width": 3, "dash": "dash"},
            annotation_text=clock(moment),
            annotation_position="top",
        )
    return chart


def service_calendar(
    trips_by_day: Mapping[datetime.date, int], chosen: datetime.date | None
) -> go.Figure:
    """Draw weeks across and weekdays down, for at most half a year either side of the chosen day."""
    centre = chosen or min(trips_by_day)
    days = [day for day in sorted(trips_by_day) if abs((day - centre).days) < 185]
    names = [_("Mon"), _("Tue"), _("Wed"), _("Thu"), _("Fri"), _("Sat"), _("Sun")]

    def cells(shown: Sequence[datetime.date]) -> dict[str, object]:
        mondays = [day - datetime.timedelta(day.weekday()) for day in shown]
        return {
            "x": mondays,
            "y": [day.weekday() for day in shown],
            "mode": "markers",
            "showlegend": False,
        }

    counts = [trips_by_day[day] for day in days]
    scale = [[0, "#CFE6F5"], [1, style.BLUE]]
    squares = go.Scatter(
        **cells(days),
        marker={
            "symbol": "square",
            "size": 15,
            "color": counts,
            "colorscale": scale,
            "cmin": 0,
            "colorbar": {"title": _("Trips"), "thickness": 12},
        },
        customdata=[day.isoformat() for day in days],
        hovertext=[f"{day}: {count:,}" for day, count in zip(days, counts, strict=True)],
        hoverinfo="text",
        unselected={"marker": {"opacity": 1}},
    )
    ring = {"symbol": "square-open", "size": 20, "color": style.ORANGE, "line_width": 3}
    chart = style.figure(
        [squares, go.Scatter(**cells([chosen] if chosen else []), marker=ring, hoverinfo="skip")],
        _("Week of"),
        "",
        260,
    )
    chart.update_yaxes(
        tickvals=list(range(7)), ticktext=names, range=[6.6, -0.6], showgrid=False, zeroline=False
    )
    mondays = sorted(set(squares.x))
    ticks = mondays[:: len(mondays) // 5 + 1]
    return chart.update_xaxes(tickformat="%Y-%m-%d", tickvals=ticks).update_layout(margin_t=10)


def km_by_bus(plan: Sequence[Duty], today: Sequence[Duty] = ()) -> go.Figure:
    traces = []
    for name, duties, colour, symbol in (
        (_("Today"), today, style.TODAY, "diamond"),
        (_("Plan"), plan, style.PLAN, "circle"),
    ):
        ranked = sorted(duties, key=lambda duty: duty.km)
        traces.append(
            go.Scatter(
                name=name,
                x=list(range(1, len(ranked) + 1)),
                y=[duty.km for duty in ranked],
                mode="lines+markers",
                marker={"color": colour, "symbol": symbol, "size": 8},
                hovertext=[
                    style.text(_("Bus {duty}: {km} km", duty=d.id, km=number(d.km))) for d in ranked
                ],
                hoverinfo="text",
            )
        )
    chart = style.figure(
        traces, _("Buses, from the fewest km to the most"), _("Km in service"), 320
    )
    return chart.update_yaxes(rangemode="tozero")
