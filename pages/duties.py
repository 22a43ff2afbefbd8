"""What does each bus do?"""

from collections.abc import Sequence

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import pick
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views.duty_chart import duty_chart
from vsp_core.charts import day, gantt
from vsp_core.i18n import _
from vsp_core.model.result import Result
from vsp_core.model.schedule import Duty
from vsp_core.reporting import summary, tables


def draw(session: Session) -> None:
    result = work.solved(session, _("What does each bus do?"), summary.typical_duty)
    if result is None:
        return
    timetable, breaks = result.timetable, result.settings.breaks
    schedules = {"plan": result.schedule} | (
        {"today": result.today.schedule} if result.today else {}
    )
    titles = {"plan": _("Plan"), "today": _("Today")}
    with st.container(horizontal=True):
        views = titles | {"both": _("Both")} if result.today else {"plan": titles["plan"]}
        view = pick(
            session, st.segmented_control, _("Show"), "duties_of", views, "plan", required=True
        )
        colours = {"route": _("Route")} | ({"depot": _("Depot")} if timetable.depots else {})
        colours["risk"] = _("Risk of a late start")
        colour = pick(
            session, st.segmented_control, _("Colour by"), "colour", colours, "route", required=True
        )
        shown = _filtered(
            session, result, {name: schedules[name] for name in schedules if view in (name, "both")}
        )
    if colour == "risk":
        show.aside(summary.punctuality(result))
    for name, duties in shown.items():
        if len(shown) > 1:
            show.heading(titles[name])
        duty_chart(session, name, timetable, duties, breaks, _colouring(result, colour, name))

    if duties := next(iter(shown.values())):
        show.heading(_("One bus's running sheet"))
        by_id = {duty.id: duty for duty in duties}
        chosen = pick(
            session,
            st.selectbox,
            _("Bus"),
            "bus",
            {name: name for name in by_id},
            duties[0].id,
            width=240,
        )
        show.table([row[1:] for row in tables.running_sheet(timetable, [by_id[chosen]], breaks)])
        with st.expander(_("All these buses in one table")):
            show.long_table(tables.duties(timetable, duties))
    if timetable.has_distances:
        show.heading(_("Km by bus"))
        show.chart(day.km_by_bus(result.schedule, schedules.get("today", ())))


def _colouring(result: Result, colour: str, of: str) -> gantt.Colouring:
    if colour == "risk":
        shown = result.today if result.today and of == "today" else result
        return gantt.by_risk(result.timetable, shown.punctuality)
    return (gantt.by_depot if colour == "depot" else gantt.by_route)(result.timetable)


def _filtered(
    session: Session, result: Result, schedules: dict[str, Sequence[Duty]]
) -> dict[str, list[Duty]]:
    timetable = result.timetable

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

    routes = only(_("Routes"), "routes", {route: route for route in sorted(timetable.routes)})
    depots = only(_("Depots"), "depots", {depot.id: depot.label for depot in timetable.depots})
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
