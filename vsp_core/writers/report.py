"""The report: one HTML file that opens offline and prints well."""

import datetime
from collections.abc import Sequence
from pathlib import Path

import jinja2
import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from vsp_core.analysis.frontier import Frontier
from vsp_core.charts import trade_offs
from vsp_core.charts.gantt import gantt, span_of
from vsp_core.i18n import Message, _, language
from vsp_core.model.money import Carrier
from vsp_core.model.result import Result
from vsp_core.reporting import answers, savings, summary, tables

_WIDTH = 700
"""In pixels: the width of a printed A4 page."""
_BUSES_A_PAGE, _ACTIONS = 30, 4


def html_report(
    result: Result,
    carrier: Carrier,
    frontier: Frontier | None = None,
    cautions: Sequence[Message] = (),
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

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string(Path(__file__).with_suffix(".html").read_text("utf-8"))
    pages = [schedule[at : at + _BUSES_A_PAGE] for at in range(0, len(schedule), _BUSES_A_PAGE)]
    span = span_of(timetable, schedule)
    return template.render(
        _=_,
        language=language(),
        plotly=Markup(get_plotlyjs()),
        drawn=drawn,
        answers=answers,
        summary=summary,
        tables=tables,
        trade_offs=trade_offs,
        result=result,
        carrier=carrier,
        cautions=[*cautions, *summary.doubts(result)],
        date=datetime.date.today().isoformat(),
        actions=savings.actions(result, _ACTIONS),
        frontier=frontier,
        savings=savings,
        gantts=[gantt(timetable, page, result.settings, span=span) for page in pages],
    ).encode()
