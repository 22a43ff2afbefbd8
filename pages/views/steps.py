"""The steps that are laid over the upload, and the answer that follows them."""

import streamlit as st

from pages.ui import show, work
from pages.ui.session import Session
from pages.ui.undo import undo_and_redo
from pages.views.step_forms import new_step
from vsp_core.analysis.plan import plan
from vsp_core.i18n import _
from vsp_core.reporting import summary, what_if
from vsp_core.runtime import jobs


def steps_view(session: Session) -> None:
    asks = _("What if the service changed?")
    result = work.solved(session, asks, lambda found: summary.headline(found, session.carrier))
    jobs.expect(plan)
    form, taken = st.columns(2, gap="large")
    with form:
        show.heading(_("Add a step"))
        new_step(session)
    with taken:
        show.heading(_("Steps"))
        _steps(session)
        if result and result.timetable.changes_service and session.is_solved:
            show.table(what_if.split(result, session.carrier))
            show.aside(summary.punctuality(result))


def _steps(session: Session) -> None:
    history, timetable = session.history, session.timetable
    if not history.now:
        show.aside(_("None yet. Steps are laid over your upload, which stays as it was."))
    for at, step in enumerate(history.now):
        without = history.then(history.now[:at] + history.now[at + 1 :])
        with st.container(
            horizontal=True, wrap=False, vertical_alignment="center", key=f"step.{at}"
        ):
            show.text(f"{at + 1}. {step.describe(timetable)}")
            st.button(
                _("Remove"),
                key=f"remove.{at}",
                type="tertiary",
                on_click=session.revise,
                args=[without],
            )
    for warning in timetable.warnings:
        if warning not in timetable.upload.warnings:
            show.note(warning, "warning")
    with st.container(horizontal=True):
        undo_and_redo("steps", history, session.revise)
