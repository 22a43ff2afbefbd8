"""Small moves of trips that would free a bus from the current plan."""

from collections.abc import Callable

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import bound, pick, remembered
from pages.ui.session import Session
from vsp_core.analysis.moves import MOST_MINUTES, freeing_moves
from vsp_core.i18n import Message, _
from vsp_core.model.result import Result
from vsp_core.model.units import clock
from vsp_core.reporting import actions, tables


def offers(session: Session) -> None:
    """Moves change the public timetable, so they are looked for only when asked, and not ticked."""
    if not work.has_final_plan(session):
        return
    kept = session.study.needs_current()
    result = kept.result
    if result.shifts:
        with st.expander(_("Moved trips")):
            show.table(tables.moves(result.timetable, result.shifts))
        return
    if result.settings.buses:
        return
    show.heading(_("Free a bus by moving a few trips"))
    minutes, locked = _limits(session, result)
    left_alone = kept.selection.links_left_alone() if result.today else ()
    request = session.study.request(
        freeing_moves, plan=result, left_alone=left_alone, most_minutes=minutes, locked=locked
    )
    found = work.in_background(session, request)
    if found is None:
        work.ask_button(session, request, _("Look for moves"))
    elif not found:
        show.aside(
            _(
                "No moves of up to {minutes} min were found that free a bus and save more.",
                minutes=minutes,
            )
        )
    else:
        show.aside(
            _("Tick one, and the plan is worked out anew with it. Unticked actions stay out.")
        )

    for at, moved in enumerate(found or ()):
        sentence, key = actions.describe_moves(moved, result), f"move.{at}"
        with st.container(horizontal=True, wrap=False, key=f"row.{key}"):
            store = _taker(session, sentence, moved)
            bound(
                st.checkbox, show.escaped(sentence), False, store, key, wrap=True, width="stretch"
            )
            show.amount(result.settings.amount(result.annual_cost - moved.annual_cost))


def _taker(session: Session, sentence: Message, moved: Result) -> Callable[[bool], None]:
    take = session.on_plan(sentence, lambda study: study.with_moved_trips(moved))
    return lambda _is_ticked: take()


def _limits(session: Session, result: Result) -> tuple[int, frozenset[str]]:
    """Return how far a trip may move, and the trips that must not."""
    timetable = result.timetable
    with st.expander(_("Which trips may move, and how far")):
        label, reach = _("Move a trip by at most (minutes)"), {"min_value": 1, "max_value": 15}
        minutes = remembered(session, st.slider, label, "max_shift", MOST_MINUTES, **reach)
        looks = {"placeholder": _("None"), "select_all": False}
        names = {route: route for route in timetable.routes}
        label = _("Routes that must not move")
        routes = pick(session, st.multiselect, label, "locked_routes", names, [], **looks)
        names = {t.id: f"{t.id} · {t.route} · {clock(t.departure)}" for t in timetable.trips}
        label = _("Trips that must not move")
        trips = pick(session, st.multiselect, label, "locked_trips", names, [], **looks)
    return minutes, frozenset([*trips, *(t.id for t in timetable.trips if t.route in routes)])
