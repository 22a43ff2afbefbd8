"""Buttons for the files. Each file is made only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.ui import show, work
from pages.ui.session import Session
from vsp_core.analysis.frontier import NEARBY, frontier
from vsp_core.analysis.plan import plan
from vsp_core.analysis.savings import savings
from vsp_core.i18n import _, speaking
from vsp_core.runtime.jobs import Question
from vsp_core.writers.gtfs import feed_with_blocks
from vsp_core.writers.movements import movements_csv
from vsp_core.writers.report import html_report
from vsp_core.writers.workbook import project_workbook


def download(
    session: Session, label: str, name: str, make: Callable[[], bytes], **looks: Any
) -> None:
    def in_their_language() -> bytes:
        with speaking(session.language):
            return make()

    st.download_button(
        label,
        in_their_language,
        name,
        key=f"file.{name}",
        on_click="ignore",
        icon=":material/download:",
        **looks,
    )


def workbook(session: Session) -> None:
    about = _("It is also the saved project: upload it to carry on.")
    download(
        session,
        _("Workbook"),
        "fleet-plan.xlsx",
        partial(project_workbook, session.project),
        help=about,
    )


def files(session: Session) -> None:
    with st.container(horizontal=True):
        workbook(session)
        if result := session.result:
            download(session, _("Movements (CSV)"), "movements.csv", partial(movements_csv, result))
        if session.reading.findings.feed and (current := session.current(session.question(plan))):
            make = partial(feed_with_blocks, current, session.files, session.options)
            download(session, _("GTFS feed with the new blocks"), "gtfs-with-blocks.zip", make)
        report(session)


def savings_question(session: Session) -> Question:
    return session.question(savings, max_shift=session.view.get("savings_shift", 0))


def report(session: Session) -> None:
    """The report needs the plan, the frontier and the savings, all for the present settings."""
    needed = [session.question(plan), session.question(frontier, beyond_fewest=NEARBY)]
    needed += [savings_question(session)] * session.timetable.has_current_duties
    jobs = [
        job for each in needed if (job := session.jobs.get(each.function)) and job.question == each
    ]
    running = [job for job in jobs if not job.is_done]
    session.collect()
    failed = [job.question for job in jobs if job.error]
    missing = [each for each in needed if session.current(each) is None and each not in failed]
    if running and session.view.get("wants_report"):
        work.wait_for(session, running)
    elif missing or running:
        session.view["wants_report"] = False
        st.button(
            _("Prepare the report"),
            key="prepare_report",
            icon=":material/description:",
            on_click=_prepare,
            args=[session, missing],
        )
    elif result := session.current(needed[0]):
        session.view["wants_report"] = False
        make = partial(
            html_report,
            result,
            session.rates,
            session.current(needed[1]),
            session.current(savings_question(session)),
        )
        download(session, _("Report (HTML)"), "report.html", make)
    else:
        show.aside(_("There is no report without a schedule. The Solve page says why."))


def _prepare(session: Session, questions: list[Question]) -> None:
    session.view["wants_report"] = True
    for question in questions:
        session.ask_unless_known(question)
