"""Edit what the files said of depots and vehicle types."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import pandas as pd
import streamlit as st
from streamlit import column_config as column

from pages.ui import show
from pages.ui.inputs import choose
from pages.ui.navigation import page
from pages.ui.session import Session
from vsp_core.i18n import _, msg
from vsp_core.model.timetable import Place, Timetable, VehicleType
from vsp_core.readers.assembly import Edits
from vsp_core.study.study import Study

Row = TypeVar("Row", Place, VehicleType)


def edit_places(session: Session, timetable: Timetable, depots_only: bool = False) -> None:
    """Draw a grid of the depots' capacities, or else of all places and where drivers may change."""
    columns = {"label": column.TextColumn(_("Place"), disabled=True)}
    if depots_only:
        columns["capacity"] = column.NumberColumn(
            _("Capacity"), min_value=0, step=1, help=_("Leave it blank for no limit.")
        )
    else:
        about = _("Drivers may start, end and change buses here.")
        columns["is_relief"] = column.CheckboxColumn(_("Relief place"), help=about)
        columns["lat"] = column.NumberColumn(_("Latitude"), disabled=True)
        columns["lon"] = column.NumberColumn(_("Longitude"), disabled=True)
    _editor(session, "places", timetable.depots if depots_only else timetable.places, columns)


def ask_for_depot(session: Session) -> None:
    """Without a depot, the runs to and from it are missing from both sides of the saving."""
    timetable = session.study.timetable
    if timetable.depots:
        return

    def store(place_id: str) -> None:
        depot = replace(timetable.place(place_id), is_depot=True)
        action = msg("Add the depot {depot}", depot=depot.label)
        session.apply(action, partial(_with_rows, table="places", rows=[depot]), then_solve=True)

    with st.container(horizontal=True, vertical_alignment="center"):
        show.note(
            _(
                "No place is a depot, so runs to and from one are not counted. Where are your buses kept?"
            ),
            "warning",
        )
        labels = {place.id: place.label for place in timetable.places}
        looks = {"index": None, "label_visibility": "collapsed", "width": 220}
        choose(st.selectbox, _("Depot"), labels, None, store, "first_depot", **looks)
        st.page_link(page("timetable"), label=_("Somewhere else"))


def edit_types(session: Session, timetable: Timetable) -> None:
    """Draw a grid of the vehicle types, with their numbers, costs and ranges."""
    if not timetable.vehicle_types:
        show.aside(_("The trips name no vehicle types, so any bus may run any trip."))
        return
    show.aside(_("Click a cell to change it. A blank means no limit."))
    columns = {
        "id": column.TextColumn(_("Vehicle type"), disabled=True),
        "available": column.NumberColumn(_("Available"), min_value=0, step=1),
        "cost_factor": column.NumberColumn(
            _("Cost factor on β"), min_value=0, max_value=1000, required=True
        ),
        "max_km": column.NumberColumn(_("Range (km)"), min_value=0),
    }
    _editor(session, "vehicle_types", timetable.vehicle_types, columns)


def _editor(session: Session, table: str, rows: Sequence[Row], columns: Mapping[str, Any]) -> None:
    # The editor keeps its edits by position, so it starts afresh once they are on the session.
    key = f"edit.{table}.{len(columns)}.{hash(tuple(rows))}"

    def store() -> None:
        edited: list[Any] = []
        for position, changes in st.session_state[key]["edited_rows"].items():
            whole = {
                name: int(changes[name])
                for name in ("capacity", "available")
                if changes.get(name) is not None
            }
            if "is_relief" in changes:
                edited[:0] = _reliefs_spelt_out(session.study.calendar.on())
            edited.append(replace(rows[int(position)], **changes | whole))
        if edited:
            name = edited[-1].label if table == "places" else edited[-1].id
            change = partial(_with_rows, table=table, rows=edited)
            session.apply(msg("Change “{label}”", label=name), change)

    frame = pd.DataFrame({name: [getattr(row, name) for row in rows] for name in columns})
    if "is_relief" in columns:
        frame["is_relief"] = [row.id in session.study.timetable.relief_places for row in rows]
    numbers = [name for name, looks in columns.items() if looks["type_config"]["type"] == "number"]
    frame = frame.astype(dict.fromkeys(numbers, float))
    st.data_editor(
        frame, column_config=columns, hide_index=True, placeholder="", key=key, on_change=store
    )


def _reliefs_spelt_out(upload: Timetable) -> list[Place]:
    """Once one place is marked, those that served for want of a mark would no longer do so."""
    unmarked = (place for place in upload.places if place.is_relief is None)
    return [
        replace(place, is_relief=True) for place in unmarked if place.id in upload.relief_places
    ]


def _with_rows(study: Study, table: str, rows: Sequence[Place | VehicleType]) -> Study:
    edits: Edits = study.calendar.edits
    by_id: dict[str, Any] = {row.id: row for row in (*getattr(edits, table), *rows)}
    return study.with_edits(replace(edits, **{table: tuple(by_id.values())}))
