"""What was done by hand: the edits, a broken draft, and the locks with their cost."""

import streamlit as st

from pages.ui import show, work
from pages.ui.editor import Editor, edited_workbook
from pages.ui.session import Session
from pages.ui.undo import undo_and_redo
from vsp_core.analysis.locks import plan_without_locks, without_locks
from vsp_core.i18n import _
from vsp_core.model.result import BY_HAND
from vsp_core.model.steps import FixLinks
from vsp_core.reporting import edits, summary
from vsp_core.runtime.jobs import JobRequest

_MOST_BREACHES = 10


def edit_status(session: Session, editor: Editor, with_undo: bool) -> None:
    result, draft = editor.result, editor.draft
    if draft:
        breaches = list(map(edits.breach, draft.violations))
        show.bullets(breaches[:_MOST_BREACHES])
        if rest := breaches[_MOST_BREACHES:]:
            with st.expander(_("{count} more", count=len(rest))):
                show.bullets(rest)
    history = editor.history
    has_undo = with_undo and editor.is_open and bool(history.past or history.future)
    if not (draft or has_undo or BY_HAND in result.warnings):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if draft:
            show.note(_("Every other page and every file shows the last valid plan."), "error")
            st.button(_("Discard the draft"), on_click=editor.discard_draft)
        elif BY_HAND in result.warnings:
            text = summary.together(
                BY_HAND,
                summary.money_verdict(result, session.carrier),
                _("Solving again keeps only what is locked."),
            )
            show.note(text, "warning" if summary.is_less_punctual(result) else "info")
        if has_undo:
            undo_and_redo("edits", history, editor.go_to)


def locks(session: Session, editor: Editor) -> None:
    """They are listed even without a plan, as one of them may be what stands in its way."""
    steps = [step for step in session.history.now if isinstance(step, FixLinks)]
    for at, step in enumerate(steps):
        with st.container(horizontal=True, vertical_alignment="center", key=f"row.lock.{at}"):
            show.aside(step.describe(session.timetable))
            st.button(
                _("Remove"),
                key=f"unlock.{at}",
                type="tertiary",
                help=_("The plan is then solved again."),
                on_click=editor.unlock,
                args=[step],
            )
    if not (steps and editor.is_open):
        return
    question = JobRequest(plan_without_locks, without_locks(session.timetable), session.settings)
    free = work.in_background(session, question)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(_("Solve the rest again"), type="primary", on_click=editor.solve_again)
        if free:
            show.note(edits.of_locks(editor.result, free, session.carrier))
        elif not work.is_working(session, plan_without_locks):
            st.button(_("What do the locks cost?"), on_click=session.ask, args=[question])


def workbook_edits(session: Session) -> None:
    """Say what became of the edits in an uploaded workbook."""
    if (workbook := edited_workbook(session)) is None:
        return
    if workbook.duties is not None:
        if workbook.outcome()[1] is None:
            show.note(_("The workbook's duties were edited by hand. They keep every rule."))
        else:
            text = _(
                "The workbook's duties were edited by hand, and break a rule. They were opened as a "
                "draft, on the Duties page."
            )
            show.note(text, "error")
    for note in workbook.notes:
        show.note(note, "warning")
