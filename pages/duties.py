"""What does each bus do?"""

from functools import partial
from typing import NamedTuple

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import pick
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views.duty_chart import duty_chart
from pages.views.edit_status import draft_of, edit_status, locks
from pages.views.trip_panel import choose_trip, pick_trip, trip_panel
from pages.views.week import week_view
from vsp_core.charts import day, gantt
from vsp_core.i18n import Message, _
from vsp_core.model.punctuality import Punctuality
from vsp_core.model.result import Result
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.reporting import edits, summary, tables
from vsp_core.reporting.planned_day import of_day
from vsp_core.reporting.week import day_label
from vsp_core.study.kept_plan import KeptPlan
from vsp_core.study.saved_analyses import known_week


class _Day(NamedTuple):
    title: str
    timetable: Timetable
    schedule: Schedule
    punctuality: Punctuality | None


def draw(session: Session) -> None:
    """Show the planned day, the whole week, or one of the week's other days."""
    study, week = session.study, known_week(session.study)
    choices: dict[object, object] = {"planned": of_day(study.calendar) or _("The planned day")}
    choices["week"] = _("The week")
    if week:
        feed = study.calendar.findings.feed
        others = [
            day for day in week.days if day.timetable and not (feed and day.date == feed.date)
        ]
        choices |= {week.days.index(day): day.name for day in others}
    looks = {"required": True, "label_visibility": "collapsed"}
    chosen = pick(session, st.segmented_control, _("Day"), "day", choices, "planned", **looks)
    if chosen == "week":
        week_view(session)
    elif week and isinstance(chosen, int) and (result := week.plans[chosen]):
        show.answer(day_label(week.days[chosen]), summary.typical_duty(result))
        _duties(session, result, None)
    else:
        _planned_day(session)


def _planned_day(session: Session) -> None:
    kept, draft = session.study.shown, draft_of(session.study)

    def answer(result: Result) -> Message:
        return edits.of_draft(draft.violations) if draft else summary.typical_duty(result)

    work.solved(session, _("What does each bus do?"), answer)
    with st.container():
        if kept:
            edit_status(session, kept)
        locks(session)
    if kept:
        _duties(session, kept.result, kept)


def _duties(session: Session, result: Result, kept: KeptPlan | None) -> None:
    """Only the planned day, which is `kept`, can be edited."""
    draft = kept.checked_draft if kept else None
    days = {"plan": _Day(_("Plan"), result.timetable, result.schedule, result.punctuality)}
    if draft:
        days["plan"] = _Day(_("Draft"), result.timetable, draft.schedule, None)
    if today := result.today:
        days["today"] = _Day(_("Today"), today.timetable, today.schedule, today.punctuality)
    with st.container(horizontal=True):
        views = {name: each.title for name, each in days.items()}
        views |= {"both": _("Both")} if today else {}
        view = pick(
            session, st.segmented_control, _("Show"), "duties_of", views, "plan", required=True
        )
        colours = {"route": _("Route")} | ({"depot": _("Depot")} if result.timetable.depots else {})
        colours |= {} if draft else {"risk": _("Risk of a late start")}
        colour = pick(
            session, st.segmented_control, _("Colour by"), "colour", colours, "route", required=True
        )
        schedules = {name: each.schedule for name, each in days.items() if view in (name, "both")}
        shown = _filtered(session, result, schedules)
    if colour == "risk":
        show.aside(summary.punctuality(result))
    for name, duties in shown.items():
        if len(shown) > 1:
            show.heading(days[name].title)
        _chart(session, result, kept, name, days[name], duties, colour)

    name, duties = next(iter(shown.items()))
    if duties:
        _running_sheet(session, days[name].timetable, duties, result.settings)
    if result.timetable.has_distances and not draft:
        show.heading(_("Km by bus"))
        show.chart(day.km_by_bus(result.schedule, today.schedule if today else ()))


def _chart(
    session: Session,
    result: Result,
    kept: KeptPlan | None,
    name: str,
    of: _Day,
    duties: list[Duty],
    colour: str,
) -> None:
    colouring, settings = _colouring(of, colour), result.settings
    draw_chart = partial(duty_chart, session, name, of.timetable, duties, settings, colouring)
    if name == "today" or kept is None or not work.has_final_plan(session):
        draw_chart()
        return
    with (controls := st.container(horizontal=True, vertical_alignment="bottom")):
        trip = pick_trip(session, kept)
    violations = kept.checked_draft.violations if kept.checked_draft else ()
    broken = {trip_id for violation in violations for trip_id in violation.trips}
    with st.container():
        above = st.container()
        if trip:  # The panel goes first, as the chart takes longer to draw.
            trip_panel(session, kept, trip)
        with above:
            draw_chart(
                gantt.Marks(trip.id if trip else None, broken),
                partial(choose_trip, session),
                controls,
            )


def _running_sheet(
    session: Session, timetable: Timetable, duties: list[Duty], settings: Settings
) -> None:
    show.heading(_("One bus's running sheet"))
    by_id = {duty.id: duty for duty in duties}
    names = {name: name for name in by_id}
    chosen = pick(session, st.selectbox, _("Bus"), "bus", names, duties[0].id, width=240)
    show.table([row[1:] for row in tables.running_sheet(timetable, [by_id[chosen]], settings)])
    with st.expander(_("All these buses in one table")):
        show.long_table(tables.duties(timetable, duties))


def _colouring(of: _Day, colour: str) -> gantt.Colouring:
    if colour == "risk" and of.punctuality:
        return gantt.by_risk(of.timetable, of.punctuality)
    by_depot = colour == "depot" and of.timetable.depots
    return (gantt.by_depot if by_depot else gantt.by_route)(of.timetable)


def _filtered(
    session: Session, result: Result, schedules: dict[str, Schedule]
) -> dict[str, list[Duty]]:
    timetable, today = result.timetable, result.timetable.baseline
    all_routes = sorted({*today.routes, *timetable.routes})
    all_depots = *today.depots, *timetable.depots

    def only(label: str, key: str, choices: dict[str, str]) -> set[str]:
        if len(choices) < 2:
            return set()
        return set(
            pick(
                session,
                st.multiselect,
                label,
                key,
                choices,
                [],
                placeholder=_("All"),
                select_all=False,
            )
        )

    routes = only(_("Routes"), "routes", {route: route for route in all_routes})
    depots = only(_("Depots"), "depots", {depot.id: depot.label for depot in all_depots})
    kinds = only(
        _("Vehicle types"), "kinds", {kind.id: kind.id for kind in timetable.vehicle_types}
    )

    def passes(duty: Duty) -> bool:
        has: list[tuple[set[str], set[str | None]]] = [
            (routes, {trip.route for trip in duty.trips}),
            (depots, {duty.depot}),
            (kinds, {duty.vehicle_type}),
        ]
        return all(not wanted or wanted & own for wanted, own in has)

    return {name: list(filter(passes, duties)) for name, duties in schedules.items()}


run_page(draw)
