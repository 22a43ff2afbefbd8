"""How many buses, at what cost, and how sure is that?"""

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import action_button, settings_of
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views import alternatives, certainty, downloads, places
from pages.views.scenarios import keep_as_scenario
from vsp_core.i18n import _, msg
from vsp_core.model.result import Result, Today
from vsp_core.model.rules import RULES
from vsp_core.model.settings.objective import LEAST_MONEY
from vsp_core.model.units import number
from vsp_core.reporting import savings, summary, tables


def draw(session: Session) -> None:
    asks = _("How many buses, at what cost, and how sure is that?")
    result = work.solved(session, asks, summary.headline)
    if result is None:
        downloads.workbook(session)
        return
    show.doubts(summary.doubts(result))
    places.ask_for_depot(session)
    if result.settings.goal == "paper" and summary.is_less_punctual(result):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.note(
                _("This plan takes away rests that absorb delays, so it is not like for like."),
                "warning",
            )
            label, aim = msg("Be as punctual as today"), settings_of(**LEAST_MONEY)
            action_button(session, label, aim, then_solve=True, type="primary")
    _figures(result)
    sentences = (
        summary.moved_trips(result),
        summary.punctuality(result),
        summary.fleet_certainty(result),
    )
    show.bullets(filter(None, sentences))
    certainty.draw(session, result)
    show.table(savings.money(result))
    rates, *assumed = savings.assumptions(result, session.study.carrier)
    show.aside(rates)
    with st.expander(_("The day in detail, and its cost by the weights")):
        for column, rows in zip(st.columns(2, gap="large"), tables.comparison(result), strict=True):
            with column:
                show.table(rows)
        weighted = _("Each cost is its quantity times its weight, from the Parameters page.")
        show.bullets([weighted, *[summary.cost_certainty(result)] * (result.status == "optimal")])
    if result.today:
        _todays_faults(result.today)
    show.notes([*assumed, *result.warnings])
    alternatives.cards(session)
    show.heading(_("Keep it"))
    downloads.files(session)
    keep_as_scenario(session)


def _figures(result: Result) -> None:
    figures: dict[str, object] = {_("Buses"): number(result.figures.buses)}
    if result.today and result.saved is not None:
        figures[_("Today")] = number(result.today.figures.buses)
        figures[_("Saved a year")] = result.settings.amount(result.saved)
    elif not result.timetable.doubts:
        figures[_("Proven minimum")] = number(result.min_buses)
    figures[_("Late starts, simulated")] = summary.percent(result.punctuality.late_share)
    if result.kept_links is not None:
        figures[_("Today's links kept")] = f"{result.kept_links:.0%}"
    show.metrics(figures)


def _todays_faults(today: Today) -> None:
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
