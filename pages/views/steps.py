"""The steps that are laid over the upload, and the answer that follows them."""

from functools import partial

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import action_button
from pages.ui.session import Session
from pages.views.step_forms import new_step
from vsp_core.analysis.plan import plan
from vsp_core.i18n import _, msg
from vsp_core.model.steps import Step
from vsp_core.reporting import summary, what_if
from vsp_core.runtime import jobs
from vsp_core.study.study import Study


def steps_view(session: Session) -> None:
    asks = _("What if the service changed?")
    result = work.solved(session, asks, summary.headline)
    jobs.expect(plan)
    form, taken = st.columns(2, gap="large")
    with form:
        show.heading(_("Add a step"))
        new_step(session)
    with taken:
        show.heading(_("Steps"))
        _steps(session)
        if result and result.timetable.changes_service and session.study.is_current:
            show.table(what_if.split(result))
            show.aside(summary.punctuality(result))


def remove_button(session: Session, step: Step, key: str) -> None:
    """Offer to take a step away. The plan follows."""
    action = msg("Remove {name}", name=step.describe(session.study.timetable))
    without = partial(Study.without_steps, unwanted=[step])
    action_button(session, msg("Remove"), without, True, action, key=key, type="tertiary")


def _steps(session: Session) -> None:
    timetable = session.study.timetable
    if not timetable.steps:
        show.aside(_("None yet. Steps are laid over your upload, which stays as it was."))
    for at, step in enumerate(timetable.steps):
        with st.container(
            horizontal=True, wrap=False, vertical_alignment="center", key=f"step.{at}"
        ):
            show.text(f"{at + 1}. {step.describe(timetable)}")
            remove_button(session, step, f"remove.{at}")
    for warning in timetable.warnings:
        if warning not in timetable.upload.warnings:
            show.note(warning, "warning")
