"""Buttons for the files. Each file is made only when its button is pressed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from pages.ui.session import Session
from vsp_core.analysis.frontier import NEARBY, frontier
from vsp_core.analysis.plan import completed
from vsp_core.i18n import _, speaking
from vsp_core.model.result import Result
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
    project = session.project

    def make() -> bytes:
        return project_workbook(
            replace(project, result=project.result and completed(project.result))
        )

    about = _("It is also the saved project: upload it to carry on.")
    download(session, _("Workbook"), "fleet-plan.xlsx", make, help=about)


def files(session: Session) -> None:
    """Every file is of the current plan."""
    with st.container(horizontal=True):
        if result := session.result:
            _report(session, result)
        workbook(session)
        if result:
            download(session, _("Movements (CSV)"), "movements.csv", partial(movements_csv, result))
        if result and session.is_solved and session.reading.findings.feed:
            make = partial(feed_with_blocks, result, session.files, session.options)
            download(session, _("GTFS feed with the new blocks"), "gtfs-with-blocks.zip", make)


def _report(session: Session, result: Result) -> None:
    """It has the frontier too, if that has been worked out for this plan."""
    is_for_plan = session.is_solved and not result.shifts
    curve = (
        session.current(session.question(frontier, beyond_fewest=NEARBY)) if is_for_plan else None
    )
    carrier = session.named_carrier
    download(
        session,
        _("Report (HTML)"),
        "report.html",
        lambda: html_report(completed(result), carrier, curve),
    )
