"""Start a job, watch it, and say whether its answer still matches the input and the settings."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.ui import show
from pages.ui.desk import Desk
from pages.ui.navigation import page
from vsp_core.analysis.plan import plan
from vsp_core.errors import InputError, NoScheduleError
from vsp_core.i18n import _, speaking
from vsp_core.jobs import Job, Question
from vsp_core.model.result import Result

_POLL_SECONDS = 0.5


def answered(
    desk: Desk,
    question: Question,
    asks: object,
    sentence: Callable[[Any], object],
    invitation: str,
    button: str,
) -> Any:
    """Open a view with its answer, or else offer to work it out. Return the latest answer, if any."""
    answer, job = desk.answers.get(question.function), desk.jobs.get(question.function)
    show.answer(asks, sentence(answer.value) if answer else invitation)
    with st.container():
        if job and not job.is_done:
            _watch(desk, job, answer and answer.value)
        else:
            if job and job.question == question:
                _say_how_it_ended(job)
            if answer and answer.question != question:
                show.note(
                    _(
                        "Out of date: the input or the settings have changed since this was worked out."
                    ),
                    "warning",
                )
            if not answer or answer.question != question or answer.is_partial:
                st.button(
                    button,
                    type="primary",
                    key=f"ask.{question.function.__name__}",
                    on_click=desk.ask,
                    args=[question],
                )
    return answer and answer.value


def solved(desk: Desk, asks: object, sentence: Callable[[Result], object]) -> Result | None:
    invitation = _("Solve the timetable to find out.")
    return answered(desk, desk.question(plan), asks, sentence, invitation, _("Solve"))


def solve_button(desk: Desk, label: str | None = None, **changes: Any) -> None:
    """Offer to solve, with some settings changed, and go to the result."""
    if st.button(label or _("Solve"), type="primary", icon=":material/play_arrow:"):
        desk.change("settings", **changes)
        if desk.current(question := desk.question(plan)) is None:
            desk.ask(question)
        st.switch_page(page("solve"))


def wait_for(desk: Desk, job: Job) -> None:
    _watch(desk, job, job.answer, "wait")


@st.fragment(run_every=_POLL_SECONDS)
def _watch(desk: Desk, job: Job, drawn: object, key: str = "stop") -> None:
    if job.is_done or (job.answer is not None and job.answer is not drawn):
        st.rerun()
    with speaking(desk.language), st.container(horizontal=True, vertical_alignment="center"):
        place = job.place_in_queue
        doing = (
            _("Waiting for a free core. Your place in the queue: {place}", place=place)
            if place
            else job.progress.doing
        )
        st.progress(min(1.0, max(0.0, job.progress.done)), show.escaped(doing))
        label = _("Cancel") if job.answer is None else _("Stop, and keep this")
        st.button(label, key=f"{key}.{job.question.function.__name__}", on_click=job.cancel)


def _say_how_it_ended(job: Job) -> None:
    if isinstance(job.error, InputError):
        show.faults(job.error)
    elif isinstance(job.error, NoScheduleError):
        show.note(job.error.explanation, "error")
    elif job.error:
        show.note(job.error, "error")
    elif not job.is_complete:
        show.note(
            _("Cancelled.")
            if job.answer is None
            else _("Stopped early. This is the best that was found so far.")
        )
