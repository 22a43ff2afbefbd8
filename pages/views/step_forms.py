"""A small form for each kind of step. Each returns its step, or None while something is missing."""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from pages.ui import show
from pages.ui.inputs import pick, remembered
from pages.ui.session import Session
from vsp_core.i18n import _
from vsp_core.model import steps
from vsp_core.model.steps import Step
from vsp_core.model.timetable import Place
from vsp_core.model.units import MINUTE, clock, number, parse_clock

_NEW_SITE = 0
"""No place has a number for its id."""


def new_step(session: Session) -> None:
    forms: dict[str, tuple[str, Callable[[Session], Step | None]]] = {
        "drop": (_("Drop a route"), _drop_route),
        "frequency": (_("Thin out a route, or add to it"), _change_frequency),
        "add": (_("Add a trip"), _add_trip),
        "remove": (_("Remove trips"), _remove_trips),
        "move": (_("Move trips"), _move_trips),
        "running": (_("Change running times"), _lengthen_running),
        "deadhead": (_("Correct an empty run"), _correct_deadhead),
        "depot": (_("Open, close or move a depot"), _change_depot),
    }
    labels = {name: label for name, (label, _form) in forms.items()}
    kind = pick(session, st.selectbox, _("What if you…"), "step", labels, "drop")
    with st.container(horizontal=True):
        step = forms[kind][1](session)
    st.button(
        _("Add this step"),
        type="primary",
        key="take_step",
        disabled=step is None,
        # The click may arrive with a box that was just left, before the form is drawn again.
        on_click=lambda: session.view.update(is_step_wanted=True),
    )
    if session.view.pop("is_step_wanted", False) and step:
        take_step(session, step)
        st.rerun()


def take_step(session: Session, step: Step) -> None:
    """The plan follows each step. One that doesn't fit changes nothing."""
    action = step.describe(session.study.timetable)
    session.apply(action, lambda study: study.with_step(step), then_solve=True)


def _drop_route(session: Session) -> Step | None:
    return steps.DropRoute(_route(session))


def _change_frequency(session: Session) -> Step | None:
    route = _route(session)
    start, end = (
        _time(session, _("From"), "start", "09:00"),
        _time(session, _("To"), "end", "16:00"),
    )
    percent = _number(session, _("Change in trips (%)"), "frequency", -50, -100, 400, step=10)
    if start is None or end is None or not percent:
        return None
    return steps.ChangeFrequency(route, start, end, percent)


def _add_trip(session: Session) -> Step | None:
    route, timetable = _route(session), session.study.timetable
    first = next(trip for trip in timetable.trips if trip.route == route)
    origin = _place(session, _("From"), f"origin.{route}", timetable.places, first.origin)
    onward = (t for t in timetable.trips if (t.route, t.origin) == (route, origin))
    usual_end = next(onward, first).destination
    destination = _place(session, _("To"), f"to.{route}.{origin}", timetable.places, usual_end)
    departure = _time(session, _("Departure"), "departure", "12:00")
    minutes = _number(
        session,
        _("Running time (min)"),
        "minutes",
        None,
        1,
        2880,
        placeholder=_("As the nearest trip"),
    )
    return (
        None if departure is None else steps.AddTrip(route, origin, destination, departure, minutes)
    )


def _remove_trips(session: Session) -> Step | None:
    trips = _trips(session)
    return steps.RemoveTrips(trips) if trips else None


def _move_trips(session: Session) -> Step | None:
    trips = _trips(session)
    minutes = _number(session, _("Minutes later (earlier if negative)"), "shift", 5, -1440, 1440)
    return steps.MoveTrips(trips, minutes) if trips and minutes else None


def _lengthen_running(session: Session) -> Step | None:
    routes = {None: _("All")} | {route: route for route in sorted(session.study.timetable.routes)}
    positions = dict(enumerate(routes.values()))
    at = pick(session, st.selectbox, _("Route"), "step.routes", positions, 0)
    percent = _number(session, _("Change in running time (%)"), "running", 5, -50, 200)
    return steps.LengthenRunning(percent, list(routes)[at]) if percent else None


def _correct_deadhead(session: Session) -> Step | None:
    places = session.study.timetable.places
    origin = _place(session, _("From"), "here", places, places[0].id)
    destination = _place(session, _("To"), "there", places, places[-1].id)
    run = session.study.timetable.deadhead(origin, destination)
    now = number(run.seconds / MINUTE) if run else _("Unknown")
    minutes = _number(session, _("Minutes"), "run", None, 0, 2880, placeholder=now)
    now = number(run.km) if run and run.km is not None else _("Unknown")
    km = _number(session, _("Km"), "km", None, 0.0, 5000.0, placeholder=now)
    show.aside(_("A correction holds both ways, and for today too."))
    return None if minutes is None else steps.CorrectDeadhead(origin, destination, minutes, km)


def _change_depot(session: Session) -> Step | None:
    timetable, looks = session.study.timetable, {"index": None}
    depots = {depot.id: depot.label for depot in timetable.depots}
    closed = pick(session, st.selectbox, _("Close"), "step.close", depots, None, **looks)
    sites: dict[object, str] = {_NEW_SITE: _("Somewhere else")}
    sites |= {place.id: place.label for place in timetable.places if not place.is_depot}
    opened = pick(session, st.selectbox, _("Open"), "step.open", sites, None, **looks)
    if opened is None:
        return None if closed is None else steps.CloseDepot(closed)
    if opened != _NEW_SITE:
        return steps.OpenDepot(opened, instead_of=closed)
    name = remembered(session, st.text_input, _("Name of a new depot"), "step.site", "").strip()
    lat = _number(session, _("Latitude"), "lat", None, -90.0, 90.0, format="%.5f")
    lon = _number(session, _("Longitude"), "lon", None, -180.0, 180.0, format="%.5f")
    if not name or lat is None or lon is None:
        return None
    return steps.OpenDepot(name, (lat, lon), closed)


def _route(session: Session) -> str:
    routes = {route: route for route in sorted(session.study.timetable.routes)}
    return str(pick(session, st.selectbox, _("Route"), "step.route", routes, next(iter(routes))))


def _trips(session: Session) -> tuple[str, ...]:
    route, timetable = _route(session), session.study.timetable
    labels = {
        trip.id: f"{clock(trip.departure)} {timetable.place(trip.origin).label}"
        for trip in sorted(timetable.trips, key=lambda trip: trip.departure)
        if trip.route == route
    }
    looks = {"placeholder": _("Choose"), "select_all": False}
    return tuple(pick(session, st.multiselect, _("Trips"), "step.trips", labels, [], **looks))


def _place(session: Session, label: str, key: str, places: Iterable[Place], usual: str) -> str:
    labels = {place.id: place.label for place in places}
    return str(pick(session, st.selectbox, label, f"step.{key}", labels, usual))


def _time(session: Session, label: str, key: str, usual: str) -> int | None:
    with st.container(width=120):
        try:
            return parse_clock(remembered(session, st.text_input, label, f"step.{key}", usual))
        except ValueError:
            show.note(_("Write a time such as 08:30, or 25:10 after midnight."), "error")
            return None


def _number(
    session: Session,
    label: str,
    key: str,
    usual: float | None,
    least: float,
    most: float,
    **looks: Any,
) -> Any:
    limits = {"min_value": least, "max_value": most, "value": None}
    return remembered(session, st.number_input, label, f"step.{key}", usual, **limits, **looks)
