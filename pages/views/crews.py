"""The controls of the drivers' rules."""

import streamlit as st

from pages.ui import show
from pages.ui.inputs import action_button, setting, settings_of
from pages.ui.session import Session
from vsp_core.i18n import msg
from vsp_core.model.driving import DRIVER_LIMITS
from vsp_core.reporting.drivers import NOT_CHECKED


def rules(session: Session) -> None:
    is_set = session.study.settings.driving_rules.limits_driving
    with st.container(horizontal=True, vertical_alignment="center"):
        preset = settings_of(driver_rules="taiwan")
        action_button(session, msg("Use Taiwan's rules"), preset, key="driver_rules")
        if is_set:
            action_button(session, msg("No limits"), settings_of(**dict.fromkeys(DRIVER_LIMITS)))
        setting(session, "drivers_apart")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in "max_driving", "driving_break", "least_pause", "change_minutes":
            setting(session, name)
    show.aside(NOT_CHECKED)
