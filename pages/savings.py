"""Plan and savings: what is saved, how sure that is, and what to do first."""

import math

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import action_button, setting, settings_of, switch_views
from pages.ui.navigation import page
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views import actions, downloads, how_sure, ledger, places
from vsp_core.analysis.saving_tests import SavingTests
from vsp_core.charts import money
from vsp_core.i18n import _, listing, msg
from vsp_core.model.money import example_rates
from vsp_core.model.result import Result
from vsp_core.model.settings.objective import LEAST_MONEY
from vsp_core.model.units import number
from vsp_core.reporting import savings, summary
from vsp_core.reporting.planned_day import of_day, of_planned_day
from vsp_core.study.saved_analyses import known_tests

_CHART_HEIGHT = 250


def draw(session: Session) -> None:
    study = session.study
    _top_row(session)
    result = work.solved(session, None, summary.headline)
    if result is None:
        return
    is_testing, tests = how_sure.test_if_quick(session), known_tests(study)
    _range(session, result, tests, is_testing)
    show.doubts(summary.doubts(result))
    show.figures(_figures(result, tests))
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show.chart(money.waterfall(result, _CHART_HEIGHT), key="waterfall")
    with right:
        show.chart(money.buses_out(result, _CHART_HEIGHT), key="buses_out")
    with st.container():
        actions.pilot(session)
        _cautions(session, result)
    views = {
        "actions": (_("What to do"), actions.to_do),
        "how_sure": (_("How sure is it?"), how_sure.draw),
        "ledger": (_("The ledger"), ledger.draw),
    }
    switch_views(session, "savings", views if result.today else dict(list(views.items())[1:]))


def _top_row(session: Session) -> None:
    study = session.study
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="top"):
        sample = _("A synthetic sample") if study.calendar.sample else None
        show.aside(listing(filter(None, (sample, of_day(study.calendar))), separator=" · "))
        if example_rates(study.settings):
            st.page_link(page("parameters"), label=_("Example costs. Enter your own"))
        if study.calendar.sample and st.button(_("Upload your own"), type="primary", key="own"):
            st.switch_page(page("timetable"))
        downloads.files(session)
    downloads.mention_draft(session)


def _range(session: Session, result: Result, tests: SavingTests, is_testing: bool) -> None:
    """The headline is never left without its range, or without a word on why it has none."""
    if result.today is None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            show.lead(savings.of_typed_fleet(result, session.study.carrier))
            setting(session, "fleet_today", width=200)
    elif savings.has_saving(result):
        untested = _("Testing the saving…") if is_testing else _("The saving is not tested yet.")
        lowest = savings.of_range(result, tests)
        words = (lowest, untested if is_testing else None) if lowest else (untested,)
        show.lead(summary.together(*words, savings.of_capital(result)))


def _figures(result: Result, tests: SavingTests) -> list[show.Figure]:
    (plan, before), today, settings = result.ledger, result.today, result.settings
    buses, late = result.figures.buses, result.punctuality.late_share
    figures = [_figure(_("Buses"), buses, today.figures.buses if today else None, 0)]
    if result.saved is None:
        exact = settings.amount(plan.total)
        figures.append(show.Figure(_("Total cost a year"), exact.rounded, exact))
    else:
        label = _("Saved a year") if round(result.saved) >= 0 else _("Extra cost a year")
        if result.timetable.drops_unknown_revenue and result.saved > 0:
            label = _("Lower cost a year, before fares")
        exact = settings.amount(abs(result.saved))
        tested = savings.saving_range(result, tests)
        in_full = None if str(exact) == str(exact.rounded) else exact
        figures.append(show.Figure(label, exact.rounded, tested or in_full, exact=exact))
    todays_late = 100 * today.punctuality.late_share if today else None
    figures.append(_figure(_("Late starts (simulated)"), 100 * late, todays_late, 1, suffix="%"))
    if per_km := plan.cost_per_km:
        todays = before.cost_per_km if before else None
        figures.append(_figure(_("Cost per km"), per_km, todays, 2, f"{settings.currency or ''} "))
    return figures


def _figure(
    label: str, value: float, today: float | None, decimals: int, prefix: str = "", suffix: str = ""
) -> show.Figure:
    """Less is better, for each of these."""

    def written(amount: float) -> str:
        return f"{prefix}{amount:,.{decimals}f}{suffix}"

    if today is None:
        return show.Figure(label, written(value))
    if not (change := round(round(value, decimals) - round(today, decimals), decimals)):
        is_same = math.isclose(value, today)
        nearly = _("Just above today's") if value > today else _("Just below today's")
        return show.Figure(label, written(value), _("As today") if is_same else nearly)
    arrow, size = "▼" if change < 0 else "▲", number(abs(change), decimals)
    words = _("{change} from today's {today}", change=f"{arrow} {size}", today=written(today))
    return show.Figure(label, written(value), words, "good" if change < 0 else "bad")


def _cautions(session: Session, result: Result) -> None:
    places.ask_for_depot(session)
    if result.settings.goal == "paper" and summary.is_less_punctual(result):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.note(savings.NOT_LIKE_FOR_LIKE, "warning")
            label, aim = msg("Be as punctual as today"), settings_of(**LEAST_MONEY)
            action_button(session, label, aim, then_solve=True, type="primary")
    for caution in of_planned_day(session.study.calendar, result.settings):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.note(caution, "warning")
            st.page_link(page("week"), label=_("The week"))


run_page(draw)
