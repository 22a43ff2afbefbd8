"""What was done by hand: the edits, a broken draft, and the locks with their cost."""

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import action_button
from pages.ui.session import Session
from pages.views.steps import remove_button
from vsp_core.analysis.checking import Checked
from vsp_core.analysis.locks import plan_without_locks, without_locks
from vsp_core.i18n import _, msg
from vsp_core.model.result import BY_HAND
from vsp_core.model.steps import FixLinks
from vsp_core.reporting import edits, summary
from vsp_core.runtime.jobs import JobRequest
from vsp_core.study.kept_plan import KeptPlan
from vsp_core.study.study import Study

_MOST_BREACHES = 10


def draft_of(study: Study) -> Checked | None:
    """Return the draft with its breaches. One that came from a workbook names its rows."""
    kept, sheets = study.shown, study.sheet_edits
    if kept and kept.draft is not None and sheets and sheets.duties == kept.draft:
        return sheets.checked(kept.result.timetable, kept.result.settings_used)
    return kept.checked_draft if kept else None


def edit_status(session: Session, kept: KeptPlan) -> None:
    if draft := draft_of(session.study):
        breaches = list(map(edits.breach, draft.violations))
        show.bullets(breaches[:_MOST_BREACHES])
        if rest := breaches[_MOST_BREACHES:]:
            with st.expander(_("{count} more", count=len(rest))):
                show.bullets(rest)
        with st.container(horizontal=True, vertical_alignment="center"):
            show.note(_("Every other page and every file shows the last valid plan."), "error")
            action_button(session, msg("Discard the draft"), Study.without_draft)
    elif BY_HAND in kept.result.warnings:
        text = summary.together(
            BY_HAND,
            summary.money_verdict(kept.result),
            _("Solving again keeps only what is locked."),
        )
        show.note(text, "warning" if summary.is_less_punctual(kept.result) else "info")


def locks(session: Session) -> None:
    """They are listed even without a plan, as one of them may be what stands in its way."""
    study = session.study
    steps = [step for step in study.steps if isinstance(step, FixLinks)]
    for at, step in enumerate(steps):
        with st.container(horizontal=True, vertical_alignment="center", key=f"row.lock.{at}"):
            show.aside(step.describe(study.timetable))
            remove_button(session, step, f"unlock.{at}")
    if not (steps and work.has_final_plan(session)):
        return
    request = JobRequest(plan_without_locks, without_locks(study.timetable), study.settings)
    free = work.in_background(session, request)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(_("Solve the rest again"), type="primary", on_click=session.solve)
        if free:
            show.note(edits.of_locks(study.needs_current().result, free))
        else:
            work.ask_button(session, request, _("What do the locks cost?"))


def workbook_edits(study: Study) -> None:
    """Say what became of the edits in an uploaded workbook."""
    if (sheets := study.sheet_edits) is None:
        return
    if sheets.duties is not None:
        if sheets.outcome()[1] is None:
            show.note(_("The workbook's duties were edited by hand. They keep every rule."))
        else:
            text = _(
                "The workbook's duties were edited by hand, and break a rule. They were opened as a "
                "draft, on the Duties page."
            )
            show.note(text, "error")
    for note in sheets.notes:
        show.note(note, "warning")
