"""What do we gain over today, and what must we do for it?"""

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import setting
from pages.ui.navigation import link, page
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views import actions, downloads, places
from vsp_core.i18n import _
from vsp_core.model.money import example_rates
from vsp_core.reporting import savings, summary, what_if
from vsp_core.reporting.week import of_planned_day


def draw(session: Session) -> None:
    asks = _("What do we gain over today, and what must we do for it?")
    result = work.solved(
        session, asks, lambda found: savings.of_savings(found, session.study.carrier)
    )
    if result is None:
        return
    show.doubts(summary.doubts(result))
    places.ask_for_depot(session)
    if result.today is None:
        setting(session, "fleet_today", width=240)
    show.table(savings.money(result))
    for caution in of_planned_day(session.study.calendar, result.settings):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.note(caution, "warning")
            link("week")
    rates, *assumed = savings.assumptions(result, session.study.carrier)
    with st.container(horizontal=True, vertical_alignment="center"):
        (show.note if example_rates(result.settings) else show.aside)(rates)
        st.page_link(page("parameters"), label=_("Enter your costs"))
    if result.timetable.changes_service:
        show.heading(_("Where it comes from"))
        show.table(what_if.split(result))
        st.page_link(page("what_if"), label=_("See the changes to the service"))
    if result.today:
        actions.to_do(session)
    show.heading(_("What is assumed"))
    show.bullets([summary.punctuality(result), *assumed])
    show.notes(result.warnings)
    downloads.files(session)


run_page(draw)
