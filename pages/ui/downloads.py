"""Buttons for the files. Each file is made only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.ui import show, work
from pages.ui.desk import Desk
from vsp_core.analysis.frontier import nearby
from vsp_core.analysis.plan import plan
from vsp_core.analysis.savings import savings
from vsp_core.i18n import _, speaking
from vsp_core.jobs import Question
from vsp_core.writers.gtfs import feed_with_blocks
from vsp_core.writers.movements import movements_csv
from vsp_core.writers.report import html_report
from vsp_core.writers.workbook import project_workbook


def download(desk: Desk, label: str, name: str, make: Callable[[], bytes], **looks: Any) -> None:
    def in_their_language() -> bytes:
        with speaking(desk.language):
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


def workbook(desk: Desk) -> None:
    about = _("It is also the saved project: upload it to carry on.")
    download(
        desk, _("Workbook"), "fleet-plan.xlsx", partial(project_workbook, desk.project), help=about
    )


def files(desk: Desk) -> None:
    with st.container(horizontal=True):
        workbook(desk)
        if result := desk.result:
            download(desk, _("Movements (CSV)"), "movements.csv", partial(movements_csv, result))
        if desk.reading.findings.feed and (current := desk.current(desk.question(plan))):
            make = partial(feed_with_blocks, current, desk.files, desk.options)
            download(desk, _("GTFS feed with the new blocks"), "gtfs-with-blocks.zip", make)
        report(desk)


def savings_question(desk: Desk) -> Question:
    return desk.question(savings, max_shift=desk.view.get("savings_shift", 0))


def report(desk: Desk) -> None:
    """The report needs the plan, the frontier and the savings, all for the present settings."""
    needed = [desk.question(plan), desk.question(nearby)]
    needed += [savings_question(desk)] * desk.timetable.has_current_duties
    jobs = [
        job for each in needed if (job := desk.jobs.get(each.function)) and job.question == each
    ]
    running = [job for job in jobs if not job.is_done]
    desk.collect()
    failed = [job.question for job in jobs if job.error]
    missing = [each for each in needed if desk.current(each) is None and each not in failed]
    if running and desk.view.get("wants_report"):
        work.wait_for(desk, running)
    elif missing or running:
        desk.view["wants_report"] = False
        st.button(
            _("Prepare the report"),
            key="prepare_report",
            icon=":material/description:",
            on_click=_prepare,
            args=[desk, missing],
        )
    elif result := desk.current(needed[0]):
        desk.view["wants_report"] = False
        make = partial(
            html_report,
            result,
            desk.rates,
            desk.current(needed[1]),
            desk.current(savings_question(desk)),
        )
        download(desk, _("Report (HTML)"), "report.html", make)
    else:
        show.aside(_("There is no report without a schedule. The Solve page says why."))


def _prepare(desk: Desk, questions: list[Question]) -> None:
    desk.view["wants_report"] = True
    for question in questions:
        desk.ask_unless_known(question)
