"""What would free a bus?"""

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import pick, remembered
from pages.ui.navigation import page
from pages.ui.session import Session
from vsp_core.analysis.retime import retime
from vsp_core.i18n import _, msg
from vsp_core.model.units import clock
from vsp_core.reporting import answers, tables, trade_off_tables
from vsp_core.reporting.summary import count_buses, count_trips


def retiming_view(session: Session) -> None:
    trips, top = session.study.timetable.trips, st.container()
    with st.container(horizontal=True, gap="medium"):
        minutes = remembered(
            session,
            st.slider,
            _("Move a trip by at most (minutes)"),
            "max_shift",
            5,
            min_value=1,
            max_value=15,
        )
        looks = {"placeholder": _("None"), "select_all": False}
        routes = pick(
            session,
            st.multiselect,
            _("Routes that must not move"),
            "locked_routes",
            {r: r for r in session.study.timetable.routes},
            [],
            **looks,
        )
        labels = {trip.id: f"{trip.id} · {trip.route} · {clock(trip.departure)}" for trip in trips}
        locked = pick(
            session,
            st.multiselect,
            _("Trips that must not move"),
            "locked_trips",
            labels,
            [],
            **looks,
        )
    request = session.study.request(
        retime, max_shift=minutes, locked={*locked, *(t.id for t in trips if t.route in routes)}
    )
    with top:
        invitation = _("Look for small moves of trips that save buses.")
        found = work.answered(
            session,
            request,
            _("What would free a bus?"),
            answers.of_retiming,
            invitation,
            _("Work it out"),
        )
    if found is None:
        return
    show.aside(
        _(
            "Trips keep their length and their order on the route. No moves within this limit can "
            "get below {buses}.",
            buses=count_buses(found.min_buses),
        )
    )
    if found.steps:
        show.table(trade_off_tables.retiming_steps(found))
        steps = {step.result.figures.buses: step for step in found.steps}
        with st.container(horizontal=True, vertical_alignment="bottom"):
            step = steps[
                pick(
                    session,
                    st.selectbox,
                    _("The moves for"),
                    "step",
                    {n: count_buses(n) for n in steps},
                    min(steps),
                )
            ]
            if st.button(_("Use this plan"), type="primary"):
                action = msg("Move {trips}", trips=count_trips(len(step.shifts)))
                session.apply(action, lambda study: study.with_retiming(found, step))
                st.switch_page(page("solve"))
        show.long_table(tables.moves(step.result.timetable, step.shifts))
    show.notes(found.warnings)
