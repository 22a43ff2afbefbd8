"""What all charts share. Colours stay distinct without telling red from green, on light and dark."""

import html
from collections.abc import Iterable

import plotly.graph_objects as go

from vsp_core.i18n import _
from vsp_core.model.units import HOUR, clock

BLUE, ORANGE, SKY, GREY, VERMILION, YELLOW = (
    "#0072B2",
    "#E69F00",
    "#56B4E9",
    "#8A8F98",
    "#D55E00",
    "#F0E442",
)
PALETTE = (
    BLUE,
    ORANGE,
    SKY,
    "#009E73",
    "#CC79A7",
    "#6F5FD0",
    "#DDCC77",
    "#882255",
    "#44AA99",
    "#999933",
)
VIOLET, GREEN = "#6F5FD0", "#009E73"
PLAN, TODAY = BLUE, ORANGE


def text(value: object) -> str:
    """Plotly reads tags in labels, so users' words are escaped."""
    return html.escape(str(value), quote=False)


def ink_on(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return "black" if 0.3 * red + 0.59 * green + 0.11 * blue > 125 else "white"


def colours(names: Iterable[str]) -> dict[str, str]:
    return {name: PALETTE[at % len(PALETTE)] for at, name in enumerate(dict.fromkeys(names))}


def figure(traces: Iterable[object], x: str, y: str, height: int = 380) -> go.Figure:
    axis = {"title_font_size": 15, "tickfont_size": 14, "automargin": True}
    layout = {
        "height": height,
        "font_size": 14,
        "margin": {"l": 10, "r": 20, "t": 40, "b": 10},
        "legend": {
            "orientation": "h",
            "y": 1,
            "yanchor": "bottom",
            "x": 0,
            "font_size": 14,
            "traceorder": "normal",
        },
        "xaxis": {"title_text": x, **axis},
        "yaxis": {"title_text": y, "tickformat": ",", **axis},
        "hoverlabel": {"font_size": 14, "align": "left"},
    }
    return go.Figure(list(traces), layout)


def titled(chart: go.Figure, title: str) -> go.Figure:
    """Put a small title at the top left, and the legend at the top right."""
    heading = {"text": text(title), "font_size": 15, "x": 0, "xanchor": "left", "y": 1, "pad_t": 8}
    return chart.update_layout(
        title=heading | {"yanchor": "top"}, legend={"x": 1, "xanchor": "right"}, margin_t=32
    )


def over_the_day(chart: go.Figure, start: int, end: int, labels: int = 10) -> go.Figure:
    """Label an axis of hours. It is a plain number, as dates would bring midnight with them."""
    hours = range(start // HOUR, end // HOUR + 2, (end - start) // (labels * HOUR) + 1)
    return chart.update_xaxes(
        title_text=_("Time of day"),
        tickvals=list(hours),
        ticktext=[clock(hour * HOUR) for hour in hours],
        range=[start / HOUR - 0.25, end / HOUR + 0.25],
        showgrid=True,
        zeroline=False,
    )
