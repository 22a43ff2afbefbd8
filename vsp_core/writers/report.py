"""The report and the drivers' sheets: each is one HTML file that opens offline and prints well."""

import datetime
from collections.abc import Sequence
from pathlib import Path

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from vsp_core.analysis.drivers import Drivers
from vsp_core.analysis.frontier import Frontier
from vsp_core.charts import trade_offs
from vsp_core.charts.gantt import gantt, shift_gantt, span_of
from vsp_core.i18n import Message, _, language
from vsp_core.model.money import Carrier
from vsp_core.model.result import Result
from vsp_core.reporting import answers, cells, savings, summary, tables
from vsp_core.reporting import drivers as crew_words

_WIDTH = 700
"""In pixels: the width of a printed A4 page."""
_BUSES_A_PAGE, _ACTIONS = 30, 4


def html_report(
    result: Result,
    carrier: Carrier,
    frontier: Frontier | None = None,
    cautions: Sequence[Message] = (),
    drivers: Drivers | None = None,
) -> bytes:
    """`cautions` go below the headline."""
    timetable, schedule = result.timetable, result.schedule
    charts: list[go.Figure] = []

    def drawn(chart: go.Figure) -> Markup:
        charts.append(chart.update_layout(width=_WIDTH, template="plotly_white"))
        settings = {"displayModeBar": False, "responsive": False}
        html = chart.to_html(
            config=settings, include_plotlyjs=False, full_html=False, div_id=f"chart-{len(charts)}"
        )
        return Markup(html)

    pages = [schedule[at : at + _BUSES_A_PAGE] for at in range(0, len(schedule), _BUSES_A_PAGE)]
    span = span_of(timetable, schedule)
    shifts = drivers.crew.shifts if drivers else ()
    return _rendered(
        "report.html",
        plotly=Markup(get_plotlyjs()),
        drawn=drawn,
        answers=answers,
        summary=summary,
        trade_offs=trade_offs,
        result=result,
        carrier=carrier,
        cautions=[*cautions, *summary.doubts(result)],
        date=datetime.date.today().isoformat(),
        actions=savings.actions_taken(result, _ACTIONS),
        frontier=frontier,
        savings=savings,
        gantts=[gantt(timetable, page, result.settings, span=span) for page in pages],
        drivers=drivers,
        shift_gantts=[
            shift_gantt(timetable, shifts[at : at + _BUSES_A_PAGE], drivers.settings)
            for at in range(0, len(shifts), _BUSES_A_PAGE)
            if drivers and drivers.is_apart
        ],
    )


def shift_sheets(drivers: Drivers, carrier: Carrier) -> bytes:
    """A page to print for each driver."""
    return _rendered("shift_sheets.html", drivers=drivers, carrier=carrier)


def _rendered(template: str, **values: object) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    shared = {
        "_": _,
        "language": language(),
        "cells": cells,
        "tables": tables,
        "crew_words": crew_words,
    }
    return environment.get_template(template).render(shared | values).encode()
