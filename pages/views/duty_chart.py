"""A Gantt chart, a page of buses at a time."""

from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.ui import show
from pages.ui.inputs import pick
from pages.ui.session import Session
from vsp_core.charts.gantt import BUSES_AT_ONCE, Colouring, Marks, gantt, span_of
from vsp_core.i18n import _
from vsp_core.model.schedule import Duty
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable


def duty_chart(
    session: Session,
    key: str,
    timetable: Timetable,
    duties: Sequence[Duty],
    settings: Settings,
    colouring: Colouring | None = None,
    marks: Marks | None = None,
    on_click: Callable[[str], None] | None = None,
    controls: DeltaGenerator | None = None,
) -> None:
    """`on_click` is given the id of a trip. The choice of page goes among the `controls`, if any."""
    if not duties:
        show.note(_("No bus matches these filters."))
        return
    _turn_to_chosen(session, key, duties, marks.chosen if marks else None)
    with controls or st.container():
        shown = duties[page_of(session, key, len(duties), _("Buses shown"))]

    def take_click() -> None:
        for point in st.session_state[f"gantt.{key}"].selection.points[:1]:
            if on_click and (trip := point.get("customdata")) is not None:
                on_click(str(trip))

    span = span_of(timetable, duties)
    clicks = {"on_select": take_click, "selection_mode": "points"} if on_click else {}
    show.chart(
        gantt(timetable, shown, settings, colouring, span, marks), key=f"gantt.{key}", **clicks
    )


def page_of(session: Session, key: str, count: int, label: str) -> slice:
    """Offer the pages of a chart that has too many rows for one."""
    size = BUSES_AT_ONCE
    if count <= 1.5 * size:
        return slice(count)
    pages = {
        at: _("{first} to {last} of {count}", first=at + 1, last=min(at + size, count), count=count)
        for at in range(0, count, size)
    }
    first = pick(session, st.selectbox, label, f"page.{key}", pages, 0, width=240)
    return slice(first, first + size)


def _turn_to_chosen(
    session: Session, key: str, duties: Sequence[Duty], trip_id: str | None
) -> None:
    """Turn to the chosen trip's page whenever it gets to another bus, and only then."""
    rows = (at for at, duty in enumerate(duties) if any(trip.id == trip_id for trip in duty.trips))
    row = next(rows, None)
    if row is not None and session.view.get(f"followed.{key}") != (trip_id, row):
        session.view[f"followed.{key}"] = trip_id, row
        session.view[f"page.{key}"] = row - row % BUSES_AT_ONCE
