"""Start a job, watch it, and show its answer. An answer is of the present inputs, or is absent."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.ui import show
from pages.ui.inputs import action_button, settings_of
from pages.ui.navigation import page
from pages.ui.session import Session
from vsp_core.analysis.plan import plan
from vsp_core.errors import InputError, NoScheduleError
from vsp_core.i18n import _, msg, speaking
from vsp_core.model.result import Result
from vsp_core.reporting import summary
from vsp_core.runtime.jobs import Job, JobRequest

_POLL_SECONDS = 0.5


def solved(session: Session, asks: object, sentence: Callable[[Result], object]) -> Result | None:
    """Open a view with what it says of the plan, or offer to solve. Return the plan, if any."""
    study, job = session.study, _job_of(session, plan)
    kept, is_running = study.shown, is_working(session, plan)
    answer = kept and summary.marked(str(sentence(kept.result)), kept.result.timetable)
    _headline(session, asks, job, answer, _("Solve the timetable to find out."))
    with st.container(key="plan_status"):
        _progress(session, job)
        notes: list[tuple[object, Any]] = []
        if kept and not study.is_current:
            notes.append((summary.OUT_OF_DATE, "warning"))
        elif kept and kept.variant:
            notes.append((summary.of_variant(kept.variant), "warning"))
        elif kept and kept.is_partial and not is_running:
            notes.append((_("Stopped early. This is the best that was found so far."), "info"))
        if notes or not kept:
            with st.container(horizontal=True, vertical_alignment="center"):
                for note in notes:
                    show.note(*note)
                if not is_running:
                    st.button(_("Solve"), type="primary", key="ask.plan", on_click=session.solve)
        fixed_fleet(session, then_solve=True)
    return kept.result if kept else None


def answered(
    session: Session,
    request: JobRequest,
    asks: object,
    sentence: Callable[[Any], object],
    invitation: str,
    button: str,
    start: bool = False,
) -> Any:
    """Open a view with an analysis's answer, or else offer to work it out. Return the answer."""
    _start_if_asked(session, request, start)
    found, job = session.study.analysis(request), _job_for(session, request)
    answer = found and summary.marked(str(sentence(found.value)), request.timetable)
    _headline(session, asks, job, answer, invitation)
    with st.container():
        _progress(session, job)
        if found is None or found.is_partial:
            with st.container(horizontal=True, vertical_alignment="center"):
                if found and job not in session.snapshot.running:
                    show.note(_("This is only a part of the answer."))
                ask_button(session, request, button, type="primary")
    return found.value if found else None


def in_background(session: Session, request: JobRequest) -> Any:
    """Return the answer to a side question, if there is one, and show its progress meanwhile."""
    _start_if_asked(session, request)
    _progress(session, _job_for(session, request), request.function.__name__)
    found = session.study.analysis(request)
    return found.value if found else None


def unseen(session: Session, request: JobRequest, is_wanted: bool, is_asked: bool) -> bool:
    """Run a job without a progress bar, and tell whether it is running.

    One that `is_wanted` starts once. One that `is_asked` for starts again after a failure too.
    """
    found, job = session.study.analysis(request), _job_for(session, request)
    is_known = found is not None and not found.is_partial
    if not (is_known or job in session.snapshot.running) and (is_asked or (is_wanted and not job)):
        job = session.ask(request)
    if job is None or job not in session.snapshot.running:
        return False
    with st.sidebar:
        follow(session, job)
    return True


def ask_button(session: Session, request: JobRequest, label: str, **looks: Any) -> None:
    """Offer to start a job, unless it is running. `answered` or `in_background` must come first."""
    if _job_for(session, request) not in session.snapshot.running:
        key = f"ask.{request.function.__name__}"
        st.button(label, key=key, on_click=session.view.update, args=[{key: True}], **looks)


def _start_if_asked(session: Session, request: JobRequest, start: bool = False) -> None:
    """A click may bring a number that was typed and not entered, so its request is made only now.

    With `start` no click is needed, though a job that failed or was stopped doesn't start again.
    """
    is_new = start and not (_job_for(session, request) or session.study.analysis(request))
    if session.view.pop(f"ask.{request.function.__name__}", False) or is_new:
        session.ask(request)


def fixed_fleet(session: Session, then_solve: bool = False) -> None:
    """A fixed number of buses overrides the main answer, so it is never left on unseen."""
    if fixed := summary.fixed_fleet(session.study.settings):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.note(fixed, "warning")
            label, free = msg("Let the planner choose"), settings_of(buses=None)
            action_button(session, label, free, then_solve, key="free_fleet")


def solve_button(session: Session) -> None:
    """Offer to solve, unless that has been done, and go to the result."""
    if st.button(_("Solve"), type="primary", key="solve", icon=":material/play_arrow:"):
        kept = session.study.current
        if not is_working(session, plan) and (kept is None or kept.variant or kept.is_partial):
            session.solve()
        st.switch_page(page("savings"))


def is_working(session: Session, function: object) -> bool:
    return _job_of(session, function) in session.snapshot.running


def has_final_plan(session: Session) -> bool:
    """Tell whether there is a current plan, which no running solve is about to replace."""
    return session.study.is_current and not is_working(session, plan)


def follow_the_plan(session: Session) -> None:
    """The sidebar shows the plan on every page, so every page is drawn again when that changes."""
    if job := _job_of(session, plan):
        follow(session, job)


def follow(session: Session, job: Job) -> None:
    """Draw the page again when a job has more to tell, without showing its progress."""
    snapshot = session.snapshot
    if job in snapshot.running and job not in snapshot.watched:
        snapshot.watched.add(job)
        _redraw_on_news(job, snapshot.running[job])


def _job_of(session: Session, function: object) -> Job | None:
    task = session.tasks.get(function)
    return task.job if task else None


def _job_for(session: Session, request: JobRequest) -> Job | None:
    job = _job_of(session, request.function)
    return job if job and job.request == request else None


def _headline(
    session: Session, asks: object, job: Job | None, answer: object, invitation: str
) -> None:
    if job in session.snapshot.running:
        show.answer(asks, answer or _("Working it out…"))
    elif job and isinstance(job.error, NoScheduleError):
        show.answer(asks, _("No schedule was found with these settings."))
    else:
        show.answer(asks, answer or invitation)


def _progress(session: Session, job: Job | None, key: str = "stop") -> None:
    """Show how far a job is, or why it has ended without an answer."""
    if job is None:
        return
    if job in session.snapshot.running:
        session.snapshot.watched.add(job)
        _watch(session, job, session.snapshot.running[job], key)
    elif isinstance(error := job.error, InputError):
        show.faults(error)
    elif error:
        show.note(error.explanation if isinstance(error, NoScheduleError) else error, "error")
    elif job.answer is None:
        show.note(_("Cancelled."))


@st.fragment(run_every=_POLL_SECONDS)
def _redraw_on_news(job: Job, drawn: object) -> None:
    if job.is_done or job.answer is not drawn:
        st.rerun()


@st.fragment(run_every=_POLL_SECONDS)
def _watch(session: Session, job: Job, drawn: object, key: str) -> None:
    if job.is_done or job.answer is not drawn:
        st.rerun()
    with (
        speaking(session.language, names_flags=False),
        st.container(horizontal=True, vertical_alignment="center"),
    ):
        place = job.place_in_queue
        doing = (
            _("Waiting for a free core. Your place in the queue: {place}", place=place)
            if place
            else job.progress.doing
        )
        st.progress(min(1.0, max(0.0, job.progress.done)), show.escaped(doing))
        label = _("Cancel") if job.answer is None else _("Stop, and keep this")
        st.button(label, key=f"job.{key}", on_click=job.cancel)
