"""The trade-offs that are about the size of the fleet."""

from collections.abc import Callable

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import pick
from pages.ui.navigation import page
from pages.ui.session import Session
from pages.views.alternatives import use_plan
from pages.views.duty_chart import duty_chart
from vsp_core.analysis.bottleneck import bottleneck
from vsp_core.analysis.frontier import NEARBY, Frontier, frontier
from vsp_core.analysis.plan import beside_today
from vsp_core.charts import day, trade_offs
from vsp_core.i18n import _, listing
from vsp_core.model.units import number
from vsp_core.model.weights import beta_floor
from vsp_core.reporting import answers, tables, trade_off_tables
from vsp_core.reporting.summary import count_buses


def _frontier(
    session: Session, asks: str, sentence: Callable[[Frontier], object]
) -> Frontier | None:
    invitation = _("Price each size of fleet to find out.")
    return work.answered(
        session,
        session.study.request(frontier, beyond_fewest=NEARBY),
        asks,
        sentence,
        invitation,
        _("Work it out"),
    )


def frontier_view(session: Session) -> None:
    found = _frontier(session, _("What does one bus more or fewer cost?"), answers.of_frontier)
    if found is None:
        return
    study = session.study
    points = {point.buses: point for point in found.points}

    def take_click() -> None:
        for point in st.session_state["frontier"].selection.points[:1]:
            session.view["fleet"] = round(point["x"])

    picked = session.view.get("fleet") if session.view.get("fleet") in points else None
    show.chart(
        trade_offs.frontier_chart(found, picked),
        key="frontier",
        on_select=take_click,
        selection_mode="points",
    )
    show.aside(
        listing([_("Click a fleet to see its schedule."), answers.WITHOUT_MILEAGE], separator=" ")
    )
    with st.expander(_("The figures")):
        show.table(trade_off_tables.points(found))
    show.notes(found.warnings)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        labels = {
            buses: _(
                "{buses}, operating cost {cost}", buses=count_buses(buses), cost=number(p.cost)
            )
            for buses, p in points.items()
        }
        picked = pick(
            session,
            st.selectbox,
            _("Schedule to show"),
            "fleet",
            labels,
            None,
            index=None,
            placeholder=_("Choose"),
        )
        if picked and st.button(_("Plan with {buses}", buses=count_buses(picked)), type="primary"):
            use_plan(
                session,
                beside_today(points[picked].result, study.timetable, study.settings),
                count_buses(picked),
            )
            st.switch_page(page("solve"))
    if picked:
        duty_chart(session, "point", study.timetable, points[picked].schedule, study.settings)


def beta_view(session: Session) -> None:
    found = _frontier(session, _("Does the cost of a bus (β) change the fleet?"), answers.of_beta)
    if found and found.points:
        asked = session.study
        show.chart(trade_offs.beta_chart(found, beta_floor(asked.timetable, asked.settings).value))
        show.aside(
            _(
                "The paper's floor is a safe rule of thumb. The critical β is where the fleet really "
                "changes. Fleets up to {buses} were tried, and uneven mileage (μ) is left out.",
                buses=count_buses(found.points[-1].buses),
            )
        )


def bottleneck_view(session: Session) -> None:
    asks, invitation = (
        _("Why not fewer buses?"),
        _("Look for the trips that force the fleet's size."),
    )
    if found := work.answered(
        session,
        session.study.request(bottleneck),
        asks,
        answers.of_bottleneck,
        invitation,
        _("Work it out"),
    ):
        timetable = session.study.timetable
        show.chart(day.trips_under_way(timetable.trips, found.moment))
        show.aside(
            _(
                "Any two of these trips overlap, or leave too little time to rest or to get "
                "from one to the other."
            )
        )
        show.long_table(tables.trips(timetable, found.trips))
