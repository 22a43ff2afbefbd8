"""The pictures that a manager shows: where the saving comes from, and the buses out over the day."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go

from vsp_core.analysis.profile import at_once
from vsp_core.charts import style
from vsp_core.charts.day import count_line
from vsp_core.i18n import _, msg
from vsp_core.model.ledger import LOST_REVENUE
from vsp_core.model.result import Result
from vsp_core.model.schedule import Activity, Schedule, movements
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable

_STEPS = {
    msg("Service"): ("service_hours", "service_km", LOST_REVENUE),
    msg("Buses"): ("buses",),
    msg("Hours"): ("other_hours",),
    msg("Empty km"): ("empty_km",),
}
"""The waterfall's steps, each with its lines of the ledger."""


def waterfall(result: Result, height: int = 280, label_size: int = 13) -> go.Figure:
    """Go from today's cost to the plan's. Without today's duties, build the plan's up from nothing."""
    plan, today = result.ledger
    steps = {
        str(label): sum(plan.cost(name) - (today.cost(name) if today else 0) for name in names)
        for label, names in _STEPS.items()
    }
    if today and not result.timetable.changes_service:
        del steps[_("Service")]
    start, rounded = today.total if today else 0.0, result.settings.rounded
    bars = [(_("Today"), 0.0, start, style.TODAY, str(rounded(start)))] if today else []
    levels = [start]
    for label, step in steps.items():
        colour = style.SKY if not today else style.GREEN if step <= 0 else style.VERMILION
        sign = "+" if today and round(step) > 0 else ""
        bars.append((label, levels[-1], step, colour, f"{sign}{rounded(step)}"))
        levels.append(levels[-1] + step)
    bars.append((_("Plan"), 0.0, plan.total, style.PLAN, str(rounded(plan.total))))
    labels, bases, sizes, colours, texts = zip(*bars, strict=True)
    trace = go.Bar(
        x=labels,
        y=sizes,
        base=bases,
        marker_color=colours,
        hovertext=[style.text(result.settings.amount(size)) for size in sizes],
        hoverinfo="text",
    )
    chart = style.figure([trace], "", "", height)
    for label, base, size, text in zip(labels, bases, sizes, texts, strict=True):
        short = text.replace(f"{result.settings.currency or ''} ", "", 1)
        top = {"x": label, "y": max(base, base + size), "yanchor": "bottom"}
        chart.add_annotation(text=style.text(short), showarrow=False, font_size=label_size, **top)
    # A saving is a few percent of the whole, and could not be seen on an axis from zero.
    room = (max(levels) - min(levels)) or 0.05 * start or 1
    bottom = max(0.0, min(levels) - 0.8 * room)
    title = _("Cost a year, in {currency}", currency=result.settings.currency or "–")
    title = _("{title} (the axis is cut)", title=title) if bottom else title
    chart.update_yaxes(visible=False, range=[bottom, max(levels) + 0.25 * room])
    return style.titled(chart, title)


def buses_out(result: Result, height: int = 280) -> go.Figure:
    """Count the buses that are away from their depots, today and in the plan."""
    sides = [(_("Plan"), result.timetable, result.money.schedule, style.PLAN)]
    if result.today and result.today.money:
        sides.insert(
            0, (_("Today"), result.today.timetable, result.today.money.schedule, style.TODAY)
        )
    lines, ends = [], list[int]()
    for name, timetable, schedule, colour in sides:
        times, counts = at_once(_spells_out(timetable, schedule))
        lines.append(count_line(name, times, counts, colour).update(fill=None))
        ends += int(times[0]), int(times[-1])
    chart = style.over_the_day(style.figure(lines, "", "", height), min(ends), max(ends), labels=4)
    chart.update_xaxes(title_text="").update_yaxes(rangemode="tozero")
    return style.titled(chart, _("Buses out"))


def _spells_out(timetable: Timetable, schedule: Schedule) -> Sequence[tuple[int, int]]:
    return [
        (move.start, move.end)
        for duty in schedule
        for move in movements(timetable, duty)
        if move.activity is not Activity.PARKED
    ]


def money_axis(values: Sequence[float], settings: Settings) -> dict[str, object]:
    """Return about five round ticks, written as people say money."""
    low, high = min(values), max(values)
    rough = (high - low) / 4 or abs(high) / 10 or 1
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    ticks = [at * step for at in range(math.floor(low / step), math.ceil(high / step) + 1)]
    said = [str(settings.rounded(tick)) for tick in ticks]
    texts = said if len(set(said)) == len(said) else [settings.amount(tick) for tick in ticks]
    return {"tickvals": ticks, "ticktext": list(map(style.text, texts))}
