"""What surrounds every page: navigation, language, the sidebar, and the last net under errors."""

import json
import logging
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from pages.ui import show, work
from pages.ui.double_clicks import ignore_double_clicks
from pages.ui.inputs import choose, take_missed_changes
from pages.ui.navigation import GROUPS, MOVED, PAGES, link, page
from pages.ui.new_estimates import offer_new_estimates
from pages.ui.session import Session
from pages.ui.undo import undo_and_redo
from pages.ui.visitors import HOURS_KEPT, current_session, current_visitor, remember_browser
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import LANGUAGES, _, msg, speaking
from vsp_core.reporting import summary
from vsp_core.runtime.jobs import FAILED
from vsp_core.runtime.store import DAYS_KEPT
from vsp_core.study.study import Study

_is_inside = ContextVar("is_inside", default=False)


def run_page(draw: Callable[[Session], None]) -> None:
    """A link to a page of a freshly started server runs that page without app.py."""
    if _is_inside.get():
        draw(current_session())
    else:
        run_shell()


def run_shell() -> None:
    """Draw the sidebar and the chosen page, from one snapshot of the study."""
    session = current_session()
    take_missed_changes()
    with session.drawing(), speaking(session.language, names_flags=False):
        st.set_page_config(_("Bus fleet planner"), "🚌", "wide", initial_sidebar_state=240)
        first = "savings" if session.study.shown or session.study.calendar.sample else "timetable"
        home = st.Page(
            lambda: st.switch_page(page(first)), title=_("Bus fleet planner"), default=True
        )
        chosen = st.navigation([home, *map(page, (*PAGES, *MOVED))], position="hidden")
        _style()
        with st.sidebar:
            _sidebar(session)
        if notice := session.notice:
            session.notice = None
            st.toast(show.escaped(notice), icon="⚠️", duration="long")
        _say_what_is_not_kept()
        _draw(chosen)
        with st.sidebar:
            work.follow_the_plan(session)


def _draw(chosen: StreamlitPage) -> None:
    before = _is_inside.set(True)
    try:
        chosen.run()
    except InputError as error:
        show.answer(chosen.title, _("Put the timetable right first."))
        show.faults(error)
        link("timetable")
    except Exception:
        logging.getLogger(__name__).exception("A page failed")
        show.note(FAILED, "error")
    finally:
        _is_inside.reset(before)


def _style() -> None:
    words = {
        "choose-files": _("Choose files"),
        "drop-files": _(
            "Or drop them here. Up to {size} MB.", size=st.get_option("server.maxUploadSize")
        ),
        "skip": _("Skip to main content"),
        "no-match": _("Nothing matches"),
    }
    names = "".join(
        f"--{name}: {json.dumps(text, ensure_ascii=False)};" for name, text in words.items()
    )
    rules = Path(__file__).with_name("style.css").read_text("utf-8")
    st.html(f"<style>:root {{{names}}} {rules}</style>")


def _sidebar(session: Session) -> None:
    st.subheader(_("Bus fleet planner"), anchor=False)
    undo_and_redo(session)
    with st.container(gap="xxsmall", key="pages"):
        for name in PAGES:
            if name in GROUPS:
                show.group(GROUPS[name])
            link(name)
    _in_brief(session.study)
    offer_new_estimates(session)
    choose(
        st.selectbox,
        _("Language"),
        LANGUAGES,
        session.language,
        lambda tag: setattr(session, "language", tag),
        "language",
    )
    if session.language != "en":
        show.aside(_("This translation is model-made, and may have mistakes."))
    _keeping(session)
    remember_browser()
    ignore_double_clicks()


def _in_brief(study: Study) -> None:
    show.aside(study.name)
    if (kept := study.shown) is None:
        return
    if study.is_current:
        show.note(summary.in_brief(kept.result))
    else:
        show.note(summary.together(_("Out of date."), summary.in_brief(kept.result)), "warning")
    if kept.draft is not None:
        show.note(_("The draft on the Duties page breaks a rule, and is not in use."), "error")


def _keeping(session: Session) -> None:
    keeper = current_visitor().keeper
    if keeper and not keeper.failure:
        show.aside(
            _(
                "Your work is kept on this server for {days} days after your last visit, for this "
                "browser alone.",
                days=DAYS_KEPT,
            )
        )
    else:
        show.aside(
            _(
                "Your work is only in this server's memory, until it stops, or for {hours} hours after "
                "you close the tab. To keep it, download the workbook from Plan and savings.",
                hours=HOURS_KEPT,
            )
        )
    # A new session gets a new key, which closes the question.
    with st.popover(_("Delete my work"), type="tertiary", key=f"forget.{id(session)}"):
        show.aside(_("This deletes all your studies from the server, and can't be undone."))
        st.button(_("Delete for good"), type="primary", on_click=_delete_work, args=[session])


def _delete_work(session: Session) -> None:
    try:
        current_visitor().start_afresh(session.language)
    except OSError as error:
        cause = msg("Your stored work could not be deleted ({reason}).", reason=error.strerror)
        session.notice = InputError(Fault(cause, msg("Try again in a moment.")))


def _say_what_is_not_kept() -> None:
    keeper = current_visitor().keeper
    if keeper and keeper.failure:
        text = _(
            "Your work can't be written to the server's disk ({reason}). To keep it, download the "
            "workbook from Plan and savings.",
            reason=keeper.failure,
        )
        show.note(text, "warning")
    elif keeper and keeper.damage:
        show.note(keeper.damage, "warning")
