"""What other pages need of the week."""

import streamlit as st

from pages.ui import show
from pages.ui.navigation import link
from pages.ui.session import Session
from vsp_core.analysis.week import week_around
from vsp_core.model.result import Result
from vsp_core.model.week import Week
from vsp_core.reporting.week import of_planned_day
from vsp_core.runtime.jobs import Question


def week_question(session: Session) -> Question:
    """It holds the current plan, so the week is out of date as soon as that changes."""
    source = {"files": session.files, "options": session.options, "edits": session.edits}
    keywords = {"result": session.result, **source}
    return Question(week_around, session.timetable, session.settings, keywords)


def known_week(session: Session) -> Week | None:
    return session.current(week_question(session))


def caution_of_day(session: Session, result: Result) -> None:
    for caution in of_planned_day(session.reading.findings, session.options, result.settings):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.note(caution, "warning")
            link("week")
