"""The study's files: upload more, remove one, or go to a sample or to an earlier study."""

import datetime
from functools import partial

import streamlit as st

from pages.ui import show
from pages.ui.history import Version
from pages.ui.inputs import choose, remembered
from pages.ui.session import Session
from pages.views.downloads import download
from vsp_core.i18n import _, listing, msg
from vsp_core.readers.files import InputFile
from vsp_core.readers.samples import SAMPLES
from vsp_core.study import opening
from vsp_core.writers.template import template_workbook


def source(session: Session) -> None:
    """Draw the uploader with the files in use, and the other studies beside it."""
    upload, other = st.columns([3, 2])
    with upload:
        _uploader(session)
        if not session.study.calendar.sample:
            _files_in_use(session)
    with other:
        choose(
            st.selectbox,
            _("Or pick a sample"),
            SAMPLES,
            session.study.calendar.sample,
            lambda name: session.open_sample(name) if name else None,
            "sample",
        )
        _recent(session)
        download(session, _("Blank template"), "template.xlsx", template_workbook, type="tertiary")


def _uploader(session: Session) -> None:
    # A new key empties the uploader, which would otherwise seem to hold files that aren't in use.
    key = f"upload.{session.view.setdefault('uploads', 0)}"

    def take() -> None:
        # Streamlit may call back again for the same upload, when the visitor has moved on.
        taken = session.view.setdefault("taken_uploads", set())
        fresh = [each for each in st.session_state[key] if each.file_id not in taken]
        taken.update(each.file_id for each in fresh)
        if files := {each.name: InputFile(each.name, each.getvalue()) for each in fresh}:
            session.view["uploads"] += 1
            is_added = session.view.pop("add_files", False) and not session.study.calendar.sample
            join = opening.with_files if is_added else opening.with_upload
            action = msg("Upload {names}", names=listing(files, most=3))
            session.apply(action, partial(join, files=list(files.values())))

    st.file_uploader(
        _("Upload a timetable: CSV files, a workbook, a GTFS zip, TDX files, or a saved project"),
        accept_multiple_files=True,
        key=key,
        on_change=take,
    )


def _files_in_use(session: Session) -> None:
    def remove(name: str) -> None:
        if [file.name for file in session.study.calendar.files] == [name]:
            session.open_sample(next(iter(SAMPLES)))
        else:
            action = msg("Remove {name}", name=name)
            session.apply(action, partial(opening.without_file, name=name))

    with st.container(horizontal=True, gap="xsmall", key="files"):
        for at, file in enumerate(session.study.calendar.files):
            st.button(
                show.escaped(file.name),
                f"remove_file.{at}",
                show.escaped(_("Remove {name}", name=file.name)),
                partial(remove, file.name),
                icon=":material/close:",
                icon_position="right",
            )
    about = _("Garages and other such tables are always added. Other trips start a new study.")
    label = _("Add the next upload's trips to these")
    remembered(session, st.checkbox, label, "add_files", False, help=about, wrap=True)


def _recent(session: Session) -> None:
    def named(version: Version) -> str:
        left_at = datetime.datetime.fromtimestamp(version.time)
        return f"{version.name} · {left_at:%Y-%m-%d %H:%M}"

    if recent := {version.key: version for version in session.history.recent}:
        choose(
            st.selectbox,
            _("Or go back to a recent study"),
            {key: named(version) for key, version in recent.items()},
            None,
            lambda key: session.reopen(recent[key]),
            "recent",
            index=None,
        )
