"""Buses against punctuality."""

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import pick
from pages.ui.navigation import page
from pages.ui.session import Session
from pages.views.alternatives import use_plan
from vsp_core.analysis.punctuality import punctuality_by_fleet, with_fleet
from vsp_core.charts import trade_offs
from vsp_core.i18n import _
from vsp_core.reporting import answers, summary, trade_off_tables
from vsp_core.runtime.jobs import JobRequest


def punctuality_view(session: Session) -> None:
    request = JobRequest(
        punctuality_by_fleet, session.study.timetable, with_fleet(session.study.settings, None)
    )
    asks, invitation = (
        _("How punctual can each fleet be?"),
        _("Plan each size of fleet to find out."),
    )
    found = work.answered(
        session, request, asks, answers.of_punctuality, invitation, _("Work it out")
    )
    if not found:
        return
    plans = {each.figures.buses: each for each in found}

    def take_click() -> None:
        for point in st.session_state["punctuality"].selection.points[:1]:
            session.view["punctual_fleet"] = round(point["x"])

    picked = session.view.get("punctual_fleet")
    chart = trade_offs.punctuality_chart(
        found, session.study.plan, picked if picked in plans else None
    )
    show.chart(chart, key="punctuality", on_select=take_click, selection_mode="points")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        labels = {buses: summary.count_buses(buses) for buses in plans}
        picked = pick(
            session,
            st.selectbox,
            _("Click a plan, or choose one"),
            "punctual_fleet",
            labels,
            None,
            index=None,
            width=240,
        )
        is_usable = picked is not None
        if st.button(_("Use this plan"), type="primary", disabled=not is_usable):
            use_plan(session, plans[picked], summary.count_buses(picked))
            st.switch_page(page("solve"))
    show.table(trade_off_tables.punctuality(found))
    show.aside(
        summary.together(
            _("Late starts are simulated."), summary.simulated_from(found[0].timetable)
        )
    )
