"""What did I upload, and was it understood?"""

import streamlit as st

from pages.ui import names, show, work
from pages.ui.navigation import page
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views import depots, files, places, reading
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
_PLACE_COLUMNS = {"origin", "destination", "via", "current_pull_out", "current_pull_in"}
_YES_OR_NO_COLUMNS = {"estimated", "distance_estimated", "arrival_estimated"}


def draw(session: Session) -> None:
    top = st.container()
    files.source(session)
    question = _("What did I upload, and was it understood?")
    try:
        timetable = session.study.calendar.on()
    except InputError as error:
        with top:
            show.answer(question, _("These files can't be planned yet."))
        if any(earlier.key != session.study.key for earlier in session.history.past[-1:]):
            show.note(_("The study that you had open is safe. Undo brings it back."))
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
    reading.choices(session, expanded=False)
    show.notes([each for each in timetable.warnings if each not in timetable.doubts], expanded=True)
    depots.depot_list(session)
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
    trips, stops, deadheads, types = st.tabs(
        [_("Trips"), _("Places"), _("Empty runs"), _("Vehicle types")]
    )
    with trips:
        _show_in_words(tables.trips_table(timetable), timetable)
    with stops:
        places.edit_places(session, timetable)
    with deadheads:
        columns = tables.deadheads_table(timetable, _MOST_DEADHEADS_SHOWN)
        if len(columns["minutes"]) == _MOST_DEADHEADS_SHOWN:
            show.aside(_("Only the first {count:,} are shown.", count=_MOST_DEADHEADS_SHOWN))
        _show_in_words(columns, timetable)
    with types:
        places.edit_types(session, timetable)


def _show_in_words(columns: tables.Columns, timetable: Timetable) -> None:
    """Show a clean table with everyday headers, places by name, and yes or no for 1 or 0."""
    labels, answers = names.place_labels(timetable), (_("No"), _("Yes"))
    headers = names.COLUMNS
    if "trip_id" in columns:
        headers = headers | {"estimated": headers["distance_estimated"]}
    worded = dict(columns)
    for name, values in columns.items():
        if name in _PLACE_COLUMNS:
            worded[name] = [labels.get(value, value) for value in values]
        elif name in _YES_OR_NO_COLUMNS:
            worded[name] = [answers[value] for value in values]
        elif name == "trip_revenue":
            worded[name] = [value and round(value, 2) for value in values]
    show.long_table([[headers[name] for name in worded], *zip(*worded.values(), strict=True)])


run_page(draw)
