"""A Gantt chart, a page of buses at a time."""

from collections.abc import Sequence

import streamlit as st

from pages.ui import show
from pages.ui.inputs import pick
from pages.ui.session import Session
from vsp_core.charts.gantt import BUSES_AT_ONCE, Colouring, gantt, span_of
from vsp_core.i18n import _
from vsp_core.model.breaks import Break
from vsp_core.model.schedule import Duty
from vsp_core.model.timetable import Timetable


def duty_chart(
    session: Session,
    key: str,
    timetable: Timetable,
    duties: Sequence[Duty],
    breaks: Sequence[Break],
    colouring: Colouring | None = None,
) -> None:
    if not duties:
        show.note(_("No bus matches these filters."))
        return
    first, size = 0, len(duties)
    if size > 1.5 * BUSES_AT_ONCE:
        size = BUSES_AT_ONCE
        pages = {
            at: _(
                "{first} to {last} of {count}",
                first=at + 1,
                last=min(at + size, len(duties)),
                count=len(duties),
            )
            for at in range(0, len(duties), size)
        }
        first = pick(session, st.selectbox, _("Buses shown"), f"page.{key}", pages, 0, width=240)
    show.chart(
        gantt(
            timetable, duties[first : first + size], breaks, colouring, span_of(timetable, duties)
        ),
        key=f"gantt.{key}",
    )
