"""Where do buses live, and where do they run empty?"""

import os
from collections import Counter

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import pick, remembered
from pages.ui.session import Session
from pages.ui.shell import run_page
from vsp_core.analysis.profile import under_way
from vsp_core.charts.network_map import KEY, network_map, state_of
from vsp_core.charts.positions import Positions
from vsp_core.i18n import _
from vsp_core.model.result import Result
from vsp_core.model.units import MINUTE, clock
from vsp_core.reporting import summary, tables

_STEP = 5 * MINUTE


def draw(session: Session) -> None:
    result = work.solved(
        session, _("Where do buses live, and where do they run empty?"), summary.where_buses_are
    )
    if result is None:
        return
    positions, duty, time = Positions(result.timetable), None, None
    views = {"day": _("The whole day"), "bus": _("One bus"), "moment": _("One moment")}
    key: list[tuple[object, str]] = [KEY[name] for name in ("depot", "route", "empty")]
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        view = pick(session, st.segmented_control, _("Show"), "map", views, "day", required=True)
        if view == "bus":
            duties = {each.id: each for each in result.schedule}
            duty = duties[
                pick(
                    session,
                    st.selectbox,
                    _("Bus"),
                    "bus",
                    {name: name for name in duties},
                    result.schedule[0].id,
                )
            ]
            key = [KEY[name] for name in ("depot", "trip", "empty")]
        elif view == "moment":
            time = _time(session, result)
            states = Counter(
                state_of(move) for _duty, move, _at in positions.buses_at(result.schedule, time)
            )
            key = [
                (_("{state}: {count}", state=KEY[name][0], count=states[name]), KEY[name][1])
                for name in ("trip", "empty", "waiting", "parked")
                if name != "parked" or result.weights.park is not None
            ]
            key.append(
                (
                    _("Not on the road: {count}", count=len(result.schedule) - states.total()),
                    KEY["depot"][1],
                )
            )
        base_map = not positions.is_schematic and not os.environ.get("VSP_NO_BASE_MAP")
        if base_map:
            about = _(
                "It is fetched from the internet, by your browser. Nothing else leaves this machine."
            )
            base_map = remembered(session, st.toggle, _("Base map"), "base_map", True, help=about)
    show.key(each for each in key if result.timetable.depots or each != KEY["depot"])
    deck = network_map(
        result, positions, duty, time, base_map, dark=st.context.theme.type == "dark"
    )
    with st.container(border=True):
        st.pydeck_chart(deck, height=500, key=f"map.{base_map}.{hash(result.timetable.places)}")
    if positions.is_schematic:
        show.aside(
            _(
                "Most places have no coordinates, so this is a schematic. Places that are near in "
                "time are drawn near."
            )
        )
    else:
        show.aside(
            _(
                "Lines join the ends of trips, and don't follow the roads. Point at anything to see its name."
            )
        )
        if missing := len(result.timetable.places) - len(positions.of):
            show.aside(_("Places left off for want of coordinates: {count}.", count=missing))
    if result.timetable.depots:
        show.heading(_("Buses by depot"))
        show.table(tables.depots(result))


def _time(session: Session, result: Result) -> int:
    times, counts = under_way(result.timetable.trips)
    steps = range(int(times[0]) // _STEP * _STEP - 6 * _STEP, int(times[-1]) + 7 * _STEP, _STEP)
    peak = int(times[counts.argmax()]) // _STEP * _STEP
    return pick(
        session,
        st.select_slider,
        _("Time of day"),
        "time",
        {step: clock(step) for step in steps},
        peak,
    )


run_page(draw)
