"""What do we gain over today, and where does it come from?"""

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import pick, setting
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views import downloads
from vsp_core.analysis.savings import Savings, savings
from vsp_core.analysis.today import todays_warnings
from vsp_core.charts import day, trade_offs
from vsp_core.i18n import _, listing
from vsp_core.model.result import Result
from vsp_core.reporting import answers, tables


def draw(session: Session) -> None:
    asks = _("What do we gain over today, and where does it come from?")
    if not session.timetable.has_current_duties:
        _buses_only(session, asks)
        return
    invitation = _("Compare the plan with today's duties to find out.")
    found = work.answered(
        session,
        downloads.savings_question(session),
        asks,
        answers.of_savings,
        invitation,
        _("Work it out"),
    )
    if found:
        _money(session, found)
    _rates(session, ["currency", "bus_year", "per_km", "per_hour", "days"])
    if found:
        _causes(session, found)
        downloads.report(session)


def _money(session: Session, found: Savings) -> None:
    for column, (title, assumption, plan) in zip(
        st.columns(2, border=True), answers.savings_cases(found), strict=True
    ):
        with column:
            show.heading(title)
            show.aside(assumption)
            show.table(tables.money(found.today.figures, plan.figures, session.rates))
    for warning in todays_warnings(found.bold.timetable, found.today):
        show.note(warning, "warning")


def _rates(session: Session, names: list[str]) -> None:
    show.note(
        answers.of_rates(session.rates, names),
        "warning" if set(session.rates.examples) & set(names) else "info",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in names:
            setting(session, "rates", name)


def _causes(session: Session, found: Savings) -> None:
    show.heading(_("Where the saving comes from"))
    show.chart(trade_offs.waterfall(found.today.figures.buses, found.steps))
    show.aside(listing([answers.ORDER_MATTERS, answers.WITHOUT_MILEAGE], separator=" "))
    shifts = {0: _("No moves")} | {
        minutes: _("Up to {minutes} min", minutes=minutes) for minutes in (2, 5)
    }
    pick(
        session,
        st.segmented_control,
        _("Add a last step that moves trips a little"),
        "savings_shift",
        shifts,
        0,
        required=True,
    )
    if downloads.savings_question(session) != session.answers[savings].question:
        st.button(
            _("Work it out again"), on_click=session.ask, args=[downloads.savings_question(session)]
        )
    show.heading(_("Rests between trips, today and planned"))
    schedules = {
        _("Today"): found.today.schedule,
        _("Cautious"): found.cautious.schedule,
        _("Bold"): found.bold.schedule,
    }
    show.chart(day.rests(found.bold.timetable, schedules))
    show.notes(found.bold.warnings)


def _buses_only(session: Session, asks: str) -> None:
    def sentence(result: Result) -> object:
        if session.rates.fleet_today is None:
            return _(
                "Enter the buses that you use today, to compare them with the plan's {buses}.",
                buses=result.figures.buses,
            )
        return answers.of_typed_fleet(result, session.rates)

    result = work.solved(session, asks, sentence)
    show.aside(answers.BUSES_ONLY)
    _rates(session, ["fleet_today", "currency", "bus_year"])
    if result:
        downloads.report(session)


run_page(draw)
