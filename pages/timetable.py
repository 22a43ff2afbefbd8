"""What did I upload, and was it understood?"""

import streamlit as st

from pages.ui import names, show, work
from pages.ui.navigation import page
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views import files, places, reading
from pages.views.edit_status import workbook_edits
from vsp_core.analysis.plan import plan
from vsp_core.analysis.profile import under_way
from vsp_core.charts import day
from vsp_core.errors import InputError
from vsp_core.i18n import _, nmsg
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import number
from vsp_core.reporting import summary
from vsp_core.writers import tables

_MOST_DEADHEADS_SHOWN = 5000


def draw(session: Session) -> None:
    top = st.container()
    files.source(session)
    question = _("What did I upload, and was it understood?")
    try:
        timetable = session.study.calendar.on()
    except InputError as error:
        with top:
            show.answer(question, _("These files can't be planned yet."))
        reading.problems(session, error)
        reading.choices(session, expanded=True)
        return
    with top, st.container(horizontal=True, vertical_alignment="bottom"):
        show.answer(question, summary.describe(timetable))
        work.solve_button(session)
    with top:
        workbook_edits(session.study)
        _plan_so_far(session)
        show.doubts(timetable.doubts)
        if steps := len(session.study.steps):
            laid = nmsg(
                "This is the upload. The plan has {n} step laid over it.",
                "This is the upload. The plan has {n} steps laid over it.",
                steps,
            )
            st.page_link(page("what_if"), label=str(laid))
    show.metrics(
        {
            _("Trips"): number(len(timetable.trips)),
            _("Routes"): number(len(timetable.routes)),
            _("Places"): number(len(timetable.places)),
            _("Depots"): number(len(timetable.depots)),
            _("Km in service"): number(timetable.total_km, 0)
            if timetable.has_distances
            else _("Unknown"),
            _("Most trips at once"): number(under_way(timetable.trips)[1].max()),
        }
    )
    show.notes([each for each in timetable.warnings if each not in timetable.doubts], expanded=True)
    reading.choices(session, expanded=False)
    show.chart(day.trips_under_way(timetable.trips))
    _tables(session, timetable)


def _plan_so_far(session: Session) -> None:
    """A sample is solved as it opens, so the first screen already has its answer."""
    is_working = work.is_working(session, plan)
    if kept := session.study.current:
        with st.container(horizontal=True, vertical_alignment="center"):
            headline = summary.headline(kept.result)
            show.note(
                summary.together(headline, _("Still looking for better…") if is_working else None)
            )
            st.page_link(page("savings"), label=_("See the saving"))
    elif is_working:
        show.note(_("Working it out…"))


def _tables(session: Session, timetable: Timetable) -> None:
    depots, trips, deadheads, types = st.tabs(
        [_("Places and depots"), _("Trips"), _("Empty runs"), _("Vehicle types")]
    )
    with depots:
        places.edit_places(session, timetable)
        places.add_depot(session, timetable)
    with trips:
        _named(tables.trips_table(timetable))
    with deadheads:
        columns = tables.deadheads_table(timetable, _MOST_DEADHEADS_SHOWN)
        if len(columns["minutes"]) == _MOST_DEADHEADS_SHOWN:
            show.aside(_("Only the first {count:,} are shown.", count=_MOST_DEADHEADS_SHOWN))
        _named(columns)
    with types:
        places.edit_types(session, timetable)


def _named(columns: tables.Columns) -> None:
    headers, *rows = tables.rows_of(columns)
    show.long_table([[names.COLUMNS[str(name)] for name in headers], *rows])


run_page(draw)
