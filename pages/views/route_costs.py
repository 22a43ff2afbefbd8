"""What each route costs in buses, and the peak trips that each cost a whole one."""

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import choose
from pages.ui.session import Session
from pages.views.step_forms import take_step
from vsp_core.analysis.route_costs import Freed, route_costs
from vsp_core.i18n import _, listing
from vsp_core.reporting import what_if


def route_costs_view(session: Session) -> None:
    asks = _("What does each route cost?")
    if not work.has_final_plan(session):
        # The routes are priced by the weights that the plan settles on.
        work.solved(session, asks, lambda _plan: _("Solve the timetable to find out."))
        return
    request = session.study.request(route_costs)
    found = work.answered(
        session,
        request,
        asks,
        lambda costs: what_if.of_route_costs(costs, request.settings),
        _("Plan without each route in turn to find out."),
        _("Work it out"),
    )
    if found is None:
        return
    _try_one(session, (*found.routes, *found.peak_trips))
    routes, peak = st.columns([3, 2], gap="large")
    with routes:
        show.heading(_("Routes"))
        show.table(what_if.route_table(found, request.settings))
        if found.not_priced:
            show.aside(_("Not priced: {routes}.", routes=listing(found.not_priced, most=10)))
    with peak:
        show.heading(_("Peak trips that each cost a whole bus"))
        if found.peak_trips:
            show.table(what_if.peak_table(session.study.timetable, found, request.settings))
        else:
            show.aside(_("None was found among the shortest trips at the busiest moment."))
        show.aside(
            _(
                "Each is a quick plan without that route or trip alone, by the current plan's "
                "weights, so they don't add up. The cost includes the hours and km in service. For "
                "margins, give each route's revenue in a routes table."
            )
        )


def _try_one(session: Session, cuts: tuple[Freed, ...]) -> None:
    def take(position: int) -> None:
        take_step(session, cuts[position].cut)
        session.view["what_if"] = "steps"

    labels = {at: each.cut.describe(session.study.timetable) for at, each in enumerate(cuts)}
    choose(
        st.selectbox, _("Plan without one"), labels, None, take, "try_cut", index=None, width=360
    )
