"""The trade-offs that are about the size of the fleet."""

from collections.abc import Callable

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import choose
from pages.ui.session import Session
from pages.views import moves
from vsp_core.analysis.bottleneck import bottleneck
from vsp_core.charts import day, trade_offs
from vsp_core.i18n import _, msg
from vsp_core.model.result import Result
from vsp_core.reporting import answers, summary, tables, trade_off_tables
from vsp_core.study.saved_analyses import frontier_request, known_frontier

_MOST_TRIPS_UNASKED = 1500


def frontier_view(session: Session) -> None:
    """Money and late starts against buses. A click takes exactly that plan."""
    study, asks = session.study, _("What does one bus more or fewer cost?")
    if study.settings.goal == "money" and not work.has_final_plan(session):
        # The fleets are priced at the δ that the plan settles on.
        work.solved(session, asks, lambda _plan: _("The other fleets start from the plan."))
        return
    request, found = frontier_request(study), known_frontier(study)
    work.answered(
        session,
        request,
        asks,
        lambda curve: answers.of_frontier(found or curve),
        _("Price each size of fleet to find out."),
        _("Work it out"),
        start=len(study.timetable.trips) <= _MOST_TRIPS_UNASKED,
    )
    if not (found and found.points):
        return
    current = study.current.result if study.current else None
    # A new key forgets the click, which Undo would otherwise have to fight.
    key = f"frontier--{session.history.now.time}"

    takers = {p.buses: _taker(session, p.plan) for p in found.points if p.plan is not current}

    def take(buses: int) -> None:
        if buses in takers:
            takers[buses]()

    def take_click() -> None:
        for point in st.session_state[key].selection.points[:1]:
            take(round(point["x"]))

    chart = trade_offs.frontier_chart(found, current)
    show.chart(chart, key=key, on_select=take_click, selection_mode="points")
    with st.container(horizontal=True, vertical_alignment="center"):
        hint = _("Click a fleet to make it the plan on every page. Your settings stay as they are.")
        is_paper = study.settings.goal == "paper"
        show.aside(summary.together(hint, answers.WITHOUT_MILEAGE if is_paper else None))
        fleets = {point.buses: summary.count_buses(point.buses) for point in found.points}
        looks = {"index": None, "label_visibility": "collapsed", "placeholder": _("Or choose one")}
        choose(st.selectbox, _("Buses"), fleets, None, take, "fleet", width=200, **looks)
    with st.expander(_("The figures")):
        show.table(trade_off_tables.points(found))
        show.aside(summary.simulated_from(study.timetable))
    show.notes(found.warnings)


def _taker(session: Session, plan: Result) -> Callable[[], None]:
    name = summary.count_buses(plan.figures.buses)
    action = msg('Use the plan "{name}"', name=name)
    return session.on_plan(action, lambda study: study.with_result(plan, name))


def bottleneck_view(session: Session) -> None:
    """The trips that force the fleet's size, and the moves that would free a bus."""
    study = session.study
    found = work.answered(
        session,
        study.request(bottleneck),
        _("Why not fewer buses?"),
        answers.of_bottleneck,
        _("Look for the trips that force the fleet's size."),
        _("Work it out"),
        start=len(study.timetable.trips) <= _MOST_TRIPS_UNASKED,
    )
    if found:
        if study.current and (buses := study.current.result.figures.buses) > found.buses:
            show.text(
                _(
                    "The plan has {buses}, as it weighs other things too. Fleet size shows what "
                    "fewer would cost.",
                    buses=summary.count_buses(buses),
                )
            )
        show.chart(day.trips_under_way(study.timetable.trips, found.moment))
        with st.expander(_("Those trips")):
            show.aside(
                _(
                    "Any two of these trips overlap, or leave too little time to rest or to get "
                    "from one to the other."
                )
            )
            show.long_table(tables.trips(study.timetable, found.trips))
    moves.offers(session)
