"""The report and the drivers' sheets: each is one HTML file that opens offline and prints well."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import TypeVar

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from vsp_core.analysis.drivers import Drivers
from vsp_core.analysis.frontier import Frontier
from vsp_core.analysis.saving_tests import SavingTests
from vsp_core.analysis.selection import ActionSelection
from vsp_core.charts import money, trade_offs
from vsp_core.charts.gantt import gantt, shift_gantt, span_of
from vsp_core.i18n import Message, _, language
from vsp_core.model.money import Carrier
from vsp_core.model.week import Week
from vsp_core.reporting import actions, answers, cells, ledger, savings, summary, tables
from vsp_core.reporting import drivers as crew_words
from vsp_core.reporting import week as week_words

_WIDTH = 700
"""In pixels: the width of a printed A4 page."""
_ROWS_A_PAGE = 30
Row = TypeVar("Row")


@dataclass(frozen=True)
class BoardPaper:
    """All that the report says of a plan."""

    selection: ActionSelection
    """The plan is its result."""
    carrier: Carrier
    day: Message | None = None
    cautions: Sequence[Message] = ()
    """They go below the headline."""
    tests: SavingTests = field(default_factory=SavingTests)
    frontier: Frontier | None = None
    drivers: Drivers | None = None
    week: Week | None = None


def html_report(paper: BoardPaper, appendix: bool = True) -> bytes:
    """Return two pages for a board, and an appendix with the Gantt charts and the weights."""
    result, drivers = paper.selection.result, paper.drivers
    timetable, schedule, numbers = result.timetable, result.schedule, count(1)

    def drawn(chart: go.Figure, width: int = _WIDTH) -> Markup:
        chart.update_layout(width=width, template="plotly_white")
        settings = {"displayModeBar": False, "responsive": False}
        html = chart.to_html(
            config=settings,
            include_plotlyjs=False,
            full_html=False,
            div_id=f"chart-{next(numbers)}",
        )
        return Markup(html)

    span = span_of(timetable, schedule)
    shifts = drivers.crew.shifts if drivers and drivers.is_apart else ()
    return _rendered(
        "report.html",
        plotly=Markup(get_plotlyjs()),
        drawn=drawn,
        paper=paper,
        appendix=appendix,
        result=result,
        date=datetime.date.today().isoformat(),
        # These are drawn only if the appendix asks for them.
        gantts=(gantt(timetable, page, result.settings, span=span) for page in _pages(schedule)),
        shift_gantts=(
            shift_gantt(timetable, page, drivers.settings) for page in _pages(shifts) if drivers
        ),
    )


def _pages(rows: Sequence[Row]) -> list[Sequence[Row]]:
    return [rows[at : at + _ROWS_A_PAGE] for at in range(0, len(rows), _ROWS_A_PAGE)]


def shift_sheets(drivers: Drivers, carrier: Carrier, day: Message | None) -> bytes:
    """A page to print for each driver."""
    return _rendered("shift_sheets.html", drivers=drivers, carrier=carrier, day=day)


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
        "actions": actions,
        "answers": answers,
        "ledger": ledger,
        "money_charts": money,
        "savings": savings,
        "summary": summary,
        "trade_offs": trade_offs,
        "week_words": week_words,
    }
    return environment.get_template(template).render(shared | values).encode()
