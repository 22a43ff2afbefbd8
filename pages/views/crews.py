"""What other pages need of the drivers, and the controls of their rules."""

from functools import partial

import streamlit as st

from pages.ui import show
from pages.ui.inputs import setting
from pages.ui.session import Session
from vsp_core.analysis.drivers import Drivers, both_ways, with_driving_rules
from vsp_core.i18n import _
from vsp_core.model.driving import DRIVER_LIMITS, PRESETS
from vsp_core.reporting.drivers import NOT_CHECKED
from vsp_core.runtime.jobs import JobRequest


def drivers_question(session: Session) -> JobRequest:
    """It holds the current plan, so the shifts are out of date as soon as that changes."""
    settings = with_driving_rules(session.settings)
    return JobRequest(both_ways, session.timetable, settings, {"result": session.result})


def known_drivers(session: Session) -> Drivers | None:
    ways = session.result and session.current(drivers_question(session))
    found = ways and session.result and ways.of(session.result)
    return found if isinstance(found, Drivers) else None


def rules(session: Session) -> None:
    is_set = session.settings.driving_rules.limits_driving
    with st.container(horizontal=True, vertical_alignment="center"):
        preset = partial(session.change, "settings", **PRESETS["taiwan"])
        st.button(_("Use Taiwan's rules"), key="driver_rules", on_click=preset)
        if is_set:
            lifted = dict.fromkeys(DRIVER_LIMITS)
            st.button(_("No limits"), on_click=partial(session.change, "settings", **lifted))
        setting(session, "settings", "drivers_apart")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in "max_driving", "driving_break", "least_pause", "change_minutes":
            setting(session, "settings", name)
    show.aside(NOT_CHECKED)
