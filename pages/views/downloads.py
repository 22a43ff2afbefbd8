"""Buttons for the files. Each file is made only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.ui import show
from pages.ui.download import download_button
from pages.ui.editor import has_draft
from pages.ui.session import Session
from pages.views.crews import known_drivers
from pages.views.week import cautions_of_day, known_week
from vsp_core.analysis.frontier import NEARBY, frontier
from vsp_core.i18n import Message, _
from vsp_core.model.result import Result
from vsp_core.reporting.edits import NOT_THE_DRAFT
from vsp_core.writers.completing import completed_report, completed_workbook
from vsp_core.writers.gtfs import feed_with_blocks
from vsp_core.writers.movements import movements_csv


def download(
    session: Session, label: str, name: str, make: Callable[[], bytes], **looks: Any
) -> None:
    """`make` runs in a child process: give a function of `vsp_core`, or a `partial` of one."""
    download_button(label, name, make, partial(setattr, session, "refusal"), **looks)


def workbook(session: Session) -> None:
    about = _("It is also the saved project: upload it to carry on.")
    make = partial(
        completed_workbook,
        session.project,
        known_week(session),
        _cautions(session),
        known_drivers(session),
    )
    download(session, _("Workbook"), file_name(session, "fleet-plan.xlsx"), make, help=about)


def mention_draft(session: Session) -> None:
    if has_draft(session):
        text = _("These files hold the last valid plan, and not the draft on the Duties page.")
        show.note(text, "warning")


def files(session: Session) -> None:
    """Every file is of the current plan."""
    mention_draft(session)
    with st.container(horizontal=True):
        if result := session.result:
            _report(session, result)
        workbook(session)
        if result:
            download(
                session,
                _("Movements (CSV)"),
                file_name(session, "movements.csv"),
                partial(movements_csv, result),
            )
        is_feed = session.is_solved and session.reading.findings.is_gtfs
        if result and is_feed and result.timetable.changes_trips:
            show.aside(_("The plan is for a changed timetable, and the feed holds today's."))
        elif result and is_feed:
            drivers = known_drivers(session)
            crew = drivers.crew if drivers else None
            make = partial(feed_with_blocks, result, session.files, session.options, crew)
            download(
                session,
                _("GTFS feed with the new blocks"),
                file_name(session, "gtfs-with-blocks.zip"),
                make,
            )
    if session.reading.draft.saved and not session.reading.findings.feed:
        show.aside(
            _(
                "A workbook holds one day's trips, and no GTFS feed. If these came from a feed, "
                "upload it to change the day or to export GTFS. Your settings and scenarios stay."
            )
        )


def _cautions(session: Session) -> list[Message]:
    return [*[NOT_THE_DRAFT] * has_draft(session), *cautions_of_day(session)]


def file_name(session: Session, name: str) -> str:
    """A CSV file or a feed has no room for a note, but in its name."""
    return name.replace(".", "-last-valid-plan.") if has_draft(session) else name


def _report(session: Session, result: Result) -> None:
    """It has the frontier too, if that has been worked out for this plan."""
    is_for_plan = session.is_solved and not result.shifts
    curve = (
        session.current(session.question(frontier, beyond_fewest=NEARBY)) if is_for_plan else None
    )
    make = partial(
        completed_report,
        result,
        session.named_carrier,
        curve,
        _cautions(session),
        known_drivers(session),
    )
    download(session, _("Report (HTML)"), file_name(session, "report.html"), make)
