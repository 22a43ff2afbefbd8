"""What other pages need of the week."""

import streamlit as st

from pages.ui import show
from pages.ui.navigation import link
from pages.ui.session import Session
from vsp_core.analysis.week import week_around
from vsp_core.i18n import Message
from vsp_core.model.week import Week
from vsp_core.reporting.week import of_planned_day
from vsp_core.runtime.jobs import JobRequest


def week_question(session: Session) -> JobRequest:
    """It holds the current plan, so the week is out of date as soon as that changes."""
    source = {"files": session.files, "options": session.options, "edits": session.edits}
    keywords = {"result": session.result, **source}
    return JobRequest(week_around, session.timetable, session.settings, keywords)


def known_week(session: Session) -> Week | None:
    return session.current(week_question(session))


def cautions_of_day(session: Session) -> list[Message]:
    settings = (session.result or session).settings
    return list(of_planned_day(session.reading.findings, session.options, settings))


def point_to_week(session: Session) -> None:
    for caution in cautions_of_day(session):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.note(caution, "warning")
            link("week")
