"""Buttons for the files of the study that is on screen."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages.ui import show
from pages.ui.download import download_button
from pages.ui.session import Session
from vsp_core.i18n import _
from vsp_core.study import exports
from vsp_core.writers.gtfs import fits_its_feed


def download(
    session: Session, label: str, name: str, make: Callable[[], bytes], **looks: Any
) -> None:
    """`make` runs in a child process: give a function of `vsp_core`, or a `partial` of one."""
    download_button(label, name, make, partial(setattr, session, "notice"), **looks)


def export(session: Session, label: str, name: str, write: exports.Export, **looks: Any) -> None:
    """A CSV file or a feed has no room for a note, so a file's name says if its plan is an old one."""
    study = session.study
    if study.shown and not study.is_current:
        name = name.replace(".", "-out-of-date.")
    elif study.shown and study.shown.draft is not None:
        name = name.replace(".", "-last-valid-plan.")
    download(session, label, name, partial(write, study), **looks)


def workbook(session: Session) -> None:
    about = _("It is also the saved project: upload it to carry on.")
    export(session, _("Workbook"), "fleet-plan.xlsx", exports.workbook, help=about)


def feed(session: Session, label: str, name: str, write: exports.Export) -> None:
    """Offer a GTFS feed, if the input was one."""
    study = session.study
    if not (study.is_current and study.calendar.findings.is_gtfs):
        return
    if fits_its_feed(study.timetable):
        export(session, label, name, write)
    else:
        show.aside(_("The plan is for a changed timetable, and the feed holds today's."))


def mention_draft(session: Session) -> None:
    if session.study.shown and session.study.shown.draft is not None:
        text = _("These files hold the last valid plan, and not the draft on the Duties page.")
        show.note(text, "warning")


def files(session: Session) -> None:
    """Offer the board paper and the workbook, with the rarer files behind one more button."""
    if session.study.shown is None:
        workbook(session)
        return
    export(session, _("Board paper"), "board-paper.html", partial(exports.report, appendix=False))
    workbook(session)
    with st.popover(_("More files"), key="more_files"):
        export(session, _("Board paper with its appendix"), "report.html", exports.report)
        export(session, _("Movements (CSV)"), "movements.csv", exports.movements)
        feed(session, _("GTFS feed with the new blocks"), "gtfs-with-blocks.zip", exports.feed)
        findings = session.study.calendar.findings
        if findings.saved and not findings.feed:
            show.aside(
                _(
                    "A workbook holds one day's trips, and no GTFS feed. If these came from a feed, "
                    "upload it to change the day or to export GTFS. Your work stays."
                )
            )
