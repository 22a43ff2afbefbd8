"""The list of depots, where they are added, moved and removed."""

import re
import unicodedata
from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.ui import show
from pages.ui.inputs import action_button, bound
from pages.ui.names import place_labels
from pages.ui.session import Session
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, _, msg
from vsp_core.model.timetable import Place, Timetable
from vsp_core.study import depots
from vsp_core.study.depots import Coordinates
from vsp_core.study.study import Study

_DEGREES = r"([-+]?\d{1,3}(?:\.\d+)?)°?"
_COORDINATES = re.compile(rf"\(?{_DEGREES}[\s,;、]+{_DEGREES}\)?")
_MOST_BUSES = 10**6


def depot_list(session: Session, then_solve: bool = False) -> None:
    """Draw the upload's depots with their controls. With `then_solve`, each change is planned."""
    upload = session.study.calendar.on()
    # New keys close and clear the forms once they have had their effect.
    edition = hash(upload.depots)
    with st.container(border=True, key="depots"):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.heading(_("Depots"))
            with st.popover(_("Add depot"), icon=":material/add:", key=f"depot.add.{edition}"):
                _site_form(session, upload, None, f"depot.new.{edition}", then_solve)
        if not upload.depots:
            show.aside(_("None yet. Add where your buses are kept, to count the runs from there."))
        for at, depot in enumerate(upload.depots):
            _row(session, upload, depot, f"depot.{at}.{edition}", then_solve)
        if session.study.timetable.depots != upload.depots:
            show.aside(_("These are today's depots. A what-if step changes them for the plan."))


def parse_coordinates(text: str) -> Coordinates:
    """Read a latitude and a longitude as a web map copies them, or raise InputError."""
    match = _COORDINATES.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-").strip())
    if match and abs(float(match[1])) <= 90 and abs(float(match[2])) <= 180:
        return round(float(match[1]), 7), round(float(match[2]), 7)
    cause = msg('"{text}" is not a position.', text=text[:60])
    remedy = msg("Write the latitude and then the longitude, like 23.4791, 120.4412.")
    raise InputError(Fault(cause, remedy))


def _row(session: Session, upload: Timetable, depot: Place, key: str, then_solve: bool) -> None:
    def store_capacity(capacity: int | None) -> None:
        action = msg("Change the capacity of {depot}", depot=depot.label)
        change = partial(depots.with_capacity, depot_id=depot.id, capacity=capacity)
        session.apply(action, change, then_solve)

    with st.container(horizontal=True, vertical_alignment="bottom", key=f"row-{key}"):
        show.text(f"{depot.label}\n{_position(depot) or _('No coordinates')}")
        bound(
            st.number_input,
            _("Capacity"),
            depot.capacity,
            store_capacity,
            f"capacity.{depot.id}",
            value=None,
            min_value=0,
            max_value=max(_MOST_BUSES, depot.capacity or 0),
            placeholder=_("No limit"),
            width=100,
        )
        with st.popover(_("Move"), key=f"{key}.move"):
            _site_form(session, upload, depot, f"{key}.site", then_solve)
        action_button(
            session,
            msg("Remove"),
            partial(depots.without_depot, depot_id=depot.id),
            then_solve,
            action=msg("Remove the depot {depot}", depot=depot.label),
            key=f"{key}.remove",
            type="tertiary",
        )


def _site_form(
    session: Session, upload: Timetable, moved: Place | None, key: str, then_solve: bool
) -> None:
    """Ask where a depot is to be: a new one, or else the one that is `moved`."""
    places = sorted((p for p in upload.places if not p.is_depot), key=lambda place: place.label)
    located = next((place for place in upload.places if place.lat is not None), None)
    with st.form(key, border=False):
        labels = place_labels(upload)
        place_id = st.selectbox(
            _("At a place of the timetable"),
            [place.id for place in places],
            index=None,
            format_func=labels.__getitem__,
            placeholder=_("Choose"),
        )
        position = name = ""
        if located:
            position = st.text_input(
                _("Or at a latitude and longitude"),
                placeholder=_("For example: {example}", example=_position(moved or located)),
            ).strip()
        if located and not moved:
            name = st.text_input(_("Name of a new depot")).strip()
        if not st.form_submit_button(_("Move here") if moved else _("Add"), type="primary"):
            return
        if bool(position) == (place_id is not None):
            show.note(_("Give either a place or a position."), "error")
            return
        try:
            where = parse_coordinates(position) if place_id is None else place_id
        except InputError as error:
            show.faults(error)
            return
        if session.apply(*_siting(upload, moved, where, name), then_solve):
            st.rerun()
        # The refusal belongs beside the form, as the top of the page may be out of sight.
        if isinstance(session.notice, InputError):
            show.faults(session.notice)
            session.notice = None


def _siting(
    upload: Timetable, moved: Place | None, where: str | Coordinates, name: str
) -> tuple[Message, Callable[[Study], Study]]:
    """Return what Undo calls the action, and the change itself."""
    if moved:
        action = msg("Move the depot {depot}", depot=moved.label)
        return action, partial(depots.with_moved_depot, depot_id=moved.id, where=where)
    name = upload.place(where).label if isinstance(where, str) else name
    name = name or depots.unused_depot_name(upload)
    action = msg("Add the depot {depot}", depot=name)
    return action, partial(depots.with_depot, where=where, name=name)


def _position(place: Place) -> str:
    return "" if place.lat is None else f"{place.lat:.5f}, {place.lon:.5f}"
