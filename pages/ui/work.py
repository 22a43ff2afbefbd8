"""Start a job, watch it, and say whether its answer still matches the input and the settings."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.ui import show
from pages.ui.navigation import page
from pages.ui.session import Session
from vsp_core.analysis.plan import plan
from vsp_core.errors import InputError, NoScheduleError
from vsp_core.i18n import Message, _, speaking
from vsp_core.model.result import Result
from vsp_core.reporting import summary
from vsp_core.runtime.jobs import Job, JobRequest

_POLL_SECONDS = 0.5


def answered(
    session: Session,
    question: JobRequest,
    asks: object,
    sentence: Callable[[Any], object],
    invitation: str,
    button: str,
) -> Any:
    """Open a view with its answer, or else offer to work it out. Return the latest answer, if any."""
    job = session.jobs.get(question.function)
    # In this order, a job that ends meanwhile is either watched or collected.
    is_running = job is not None and not job.is_done
    session.collect()
    answer = session.answers.get(question.function)
    is_stale = answer is not None and answer.question != question
    ended = job if job and not is_running and job.question == question else None
    if ended and isinstance(ended.error, NoScheduleError):
        show.answer(asks, _("No schedule was found with these settings."))
    elif answer:
        show.answer(asks, sentence(answer.value))
    else:
        show.answer(asks, _("Working it out…") if is_running else invitation)
    with st.container():
        if job and is_running:
            _watch(session, job, answer and answer.value)
        if ended and ended.error:
            _say_why(ended.error)
        with st.container(horizontal=True, vertical_alignment="center"):
            if ended and not (ended.error or ended.is_complete):
                kept = _("Stopped early. This is the best that was found so far.")
                show.note(_("Cancelled.") if ended.answer is None else kept)
            if is_stale:
                show.note(
                    _(
                        "Out of date: the input or the settings have changed since this was worked out."
                    ),
                    "warning",
                )
            if not is_running and (not answer or is_stale or answer.is_partial):
                key = f"ask.{question.function.__name__}"
                st.button(button, type="primary", key=key, on_click=session.ask, args=[question])
        if question.settings.buses:
            fixed_fleet(session, then_solve=True)
    return answer and answer.value


def solved(session: Session, asks: object, sentence: Callable[[Result], object]) -> Result | None:
    invitation = _("Solve the timetable to find out.")
    question = session.question(plan)
    answered(
        session,
        question,
        asks,
        lambda solved: sentence(session.result or solved),
        invitation,
        _("Solve"),
    )
    return session.result


def fixed_fleet(session: Session, then_solve: bool = False) -> None:
    """A fixed number of buses overrides the main answer, so it is never left on unseen."""

    def clear() -> None:
        session.change("settings", buses=None, delta=None)
        if then_solve:
            session.ask_unless_known(session.question(plan))

    if fixed := summary.fixed_fleet(session.settings):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.note(fixed, "warning")
            st.button(_("Let the planner choose"), key="free_fleet", on_click=clear)


def solve_button(session: Session, label: str | None = None, **changes: Any) -> None:
    """Offer to solve, with some settings changed, and go to the result."""
    if st.button(
        label or _("Solve"),
        type="primary",
        key=f"solve.{'.'.join(changes)}",
        icon=":material/play_arrow:",
    ):
        session.change("settings", **changes)
        session.ask_unless_known(session.question(plan))
        st.switch_page(page("solve"))


def in_background(session: Session, question: JobRequest, start: bool = False) -> Any:
    """Return the answer to a side question, if there is one, and show its progress meanwhile.

    With `start`, it is asked at once, though not again after it failed or was stopped.
    """
    job = session.jobs.get(question.function)
    if start and not (job and job.question == question):
        session.ask(question)
    job = session.jobs.get(question.function)
    is_under_way = is_working(session, question.function)
    session.collect()
    found = session.current(question)
    if job and job.question == question:
        if is_under_way:
            _watch(session, job, found, question.function.__name__)
        elif job.error:
            _say_why(job.error)
    return found


def has_final_plan(session: Session) -> bool:
    # In this order, a plan from the middle of a job that ends meanwhile is not taken for its last.
    is_running = is_working(session, plan)
    session.collect()
    return not is_running and session.is_solved


def is_working(session: Session, function: object) -> bool:
    return function in session.jobs and not session.jobs[function].is_done


@st.fragment(run_every=_POLL_SECONDS)
def redraw_on_news(job: Job, drawn: object) -> None:
    """Watch a job without showing it."""
    if job.is_done or job.answer is not drawn:
        st.rerun()


@st.fragment(run_every=_POLL_SECONDS)
def _watch(session: Session, job: Job, drawn: object, key: str = "stop") -> None:
    if job.is_done or (job.answer is not None and job.answer is not drawn):
        st.rerun()
    with speaking(session.language), st.container(horizontal=True, vertical_alignment="center"):
        place = job.place_in_queue
        doing = (
            _("Waiting for a free core. Your place in the queue: {place}", place=place)
            if place
            else job.progress.doing
        )
        st.progress(min(1.0, max(0.0, job.progress.done)), show.escaped(doing))
        label = _("Cancel") if job.answer is None else _("Stop, and keep this")
        st.button(label, key=f"job.{key}", on_click=job.cancel)


def _say_why(error: InputError | NoScheduleError | Message) -> None:
    if isinstance(error, InputError):
        show.faults(error)
    else:
        show.note(error.explanation if isinstance(error, NoScheduleError) else error, "error")
