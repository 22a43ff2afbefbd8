"""How many buses, at what cost, and how sure is that?"""

import streamlit as st

from pages.ui import show, work
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views import downloads
from pages.views.scenarios import keep_as_scenario
from vsp_core.analysis.profile import USUAL_REST
from vsp_core.i18n import _
from vsp_core.model.result import Result, Today
from vsp_core.model.rules import RULES
from vsp_core.model.units import number
from vsp_core.reporting import summary, tables


def draw(session: Session) -> None:
    result = work.solved(
        session, _("How many buses, at what cost, and how sure is that?"), summary.headline
    )
    if result is None:
        downloads.workbook(session)
        return
    if caution := summary.rests_taken(result):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.note(caution, "warning")
            work.solve_button(session, _("Keep today's rests"), keep_layovers=USUAL_REST)
    _figures(result)
    show.bullets([summary.fleet_certainty(result), summary.cost_certainty(result)])
    for column, rows in zip(st.columns(2, gap="large"), tables.comparison(result), strict=True):
        with column:
            show.table(rows)
    show.aside(_("Each cost is its quantity times its weight, from the Parameters page."))
    if result.today:
        _todays_faults(result.today)
    show.notes(result.warnings)
    show.heading(_("Keep it"))
    downloads.files(session)
    keep_as_scenario(session, result)


def _figures(result: Result) -> None:
    figures = {_("Buses"): number(result.figures.buses)}
    if result.today:
        figures[_("Today")] = number(result.today.figures.buses)
    figures[_("Proven minimum")] = number(result.min_buses)
    figures[_("Operating cost")] = number(result.figures.operating_cost, 0)
    is_optimal = result.status == "optimal"
    figures[_("Room left to improve")] = (
        _("None")
        if is_optimal
        else "–"
        if result.gap is None
        else f"≤ {summary.percent_at_most(result.gap)}"
    )
    show.metrics(figures)


def _todays_faults(today: Today) -> None:
    if today.duties != today.figures.buses:
        show.aside(
            _(
                "Today's {duties} duties were joined, unbroken, into {buses} buses.",
                duties=today.duties,
                buses=today.figures.buses,
            )
        )
    rows = [[_("Can't be driven"), each.duty, str(each.detail)] for each in today.undrivable_links]
    rows += [
        [str(RULES[name].label), each.duty, str(each.detail)]
        for name, found in today.broken_rules.items()
        for each in found
    ]
    if rows:
        with st.expander(
            _("Where today's duties break the plan's rules ({count})", count=len(rows))
        ):
            show.long_table([[_("Rule"), _("Duty"), _("What happens")], *rows])


run_page(draw)
