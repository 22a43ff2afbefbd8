"""Where do buses live, and where do they run empty?"""

import os
from collections import Counter

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import pick, remembered
from pages.ui.session import Session
from pages.ui.shell import run_page
from pages.views.depots import depot_list
from pages.views.trip_paths import trip_paths
from vsp_core.analysis.profile import under_way
from vsp_core.charts.network_map import KEY, Frame, network_map, state_of
from vsp_core.charts.positions import Positions
from vsp_core.i18n import _, nmsg
from vsp_core.model.result import Result
from vsp_core.model.schedule import EMPTY_RUNS, Duty, movements
from vsp_core.model.today import Today
from vsp_core.model.units import MINUTE, clock
from vsp_core.reporting import summary, tables

_STEP = 5 * MINUTE
_PHONE_PIXELS, _HALF_PIXELS, _WHOLE_PIXELS = 270, 370, 600
"""The width into which the network is fitted. Names need some more on either side."""


def draw(session: Session) -> None:
    result = work.solved(
        session, _("Where do buses live, and where do they run empty?"), summary.where_buses_are
    )
    if result:
        _maps(session, result)
    if session.study.calendar.is_readable:
        depot_list(session, then_solve=True)
    if result and result.timetable.depots:
        show.heading(_("Buses by depot"))
        show.table(tables.depots(result))


def _maps(session: Session, result: Result) -> None:
    paths, shaped = trip_paths(session.study.calendar)
    positions = Positions(result.timetable, paths)
    views = {"day": _("The whole day"), "bus": _("One bus"), "moment": _("One moment")}
    today = None
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        looks = {"required": True, "label_visibility": "collapsed"}
        view = pick(session, st.segmented_control, _("Show"), "map", views, "day", **looks)
        if result.today and remembered(session, st.toggle, _("Beside today"), "map_today", False):
            today = result.today
        base_map = _wants_base_map(session, positions)
    time = _time(session, result) if view == "moment" else None
    sides: list[Result | Today] = [today, result] if today else [result]
    placed = [Positions(today.timetable, paths), positions] if today else [positions]
    frame = Frame.around(sides, placed, _width(len(sides)))
    is_dark = st.context.theme.type == "dark"
    for column, side, where in zip(st.columns(len(sides)), sides, placed, strict=True):
        name = "plan" if side is result else "today"
        with column:
            if today:
                show.heading(_title(side))
            duty = _bus(session, side, name) if view == "bus" else None
            deck = network_map(side, where, duty, time, base_map, is_dark, frame)
            with st.container(border=True):
                key = f"map.{name}.{base_map}.{frame.longitude}.{frame.latitude}.{frame.zoom}"
                st.pydeck_chart(deck, height=440, key=key)
            show.key(_key(side, where, duty, time))
    _explain(positions, len(paths), shaped)


def _wants_base_map(session: Session, positions: Positions) -> bool:
    if positions.is_schematic or os.environ.get("VSP_NO_BASE_MAP"):
        return False
    about = _("It is fetched from the internet, by your browser. Nothing else leaves this machine.")
    return bool(remembered(session, st.toggle, _("Base map"), "base_map", True, help=about))


def _width(maps: int) -> int:
    """The server is not told how wide the page is, but a phone says that it is one."""
    if "Mobi" in st.context.headers.get("User-Agent", ""):
        return _PHONE_PIXELS
    return _HALF_PIXELS if maps > 1 else _WHOLE_PIXELS


def _title(side: Result | Today) -> str:
    moves = (move for duty in side.schedule for move in movements(side.timetable, duty))
    runs = nmsg("{n} empty run", "{n} empty runs", sum(m.activity in EMPTY_RUNS for m in moves))
    buses = summary.count_buses(len(side.schedule))
    if isinstance(side, Today):
        return _("Today: {buses}, {runs}", buses=buses, runs=runs)
    return _("Plan: {buses}, {runs}", buses=buses, runs=runs)


def _bus(session: Session, side: Result | Today, name: str) -> Duty:
    duties = {duty.id: duty for duty in side.schedule}
    key, labels = "bus" if name == "plan" else "todays_bus", {each: each for each in duties}
    return duties[pick(session, st.selectbox, _("Bus"), key, labels, next(iter(duties)), width=240)]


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


def _key(
    side: Result | Today, positions: Positions, duty: Duty | None, time: int | None
) -> list[tuple[object, str]]:
    """Return the map's colours with their meanings, and at one moment the buses of each."""
    if time is None:
        names = ["depot"] if side.timetable.depots else []
        return [KEY[name] for name in (*names, "trip" if duty else "route", "empty")]
    states = Counter(state_of(move) for _duty, move, _at in positions.buses_at(side.schedule, time))
    key: list[tuple[object, str]] = [
        (_("{state}: {count}", state=KEY[name][0], count=states[name]), KEY[name][1])
        for name in ("trip", "empty", "waiting", "parked")
        if name != "parked" or any(each.parked for each in side.schedule)
    ]
    off_road = _("Not on the road: {count}", count=len(side.schedule) - states.total())
    return [*key, (off_road, KEY["depot"][1])]


def _explain(positions: Positions, with_path: int, with_shape: int) -> None:
    """Say how far the lines can be trusted, given how many trips have a path, and a shape."""
    if positions.is_schematic:
        show.aside(
            _(
                "Most places have no coordinates, so this is a schematic. Places that are near in "
                "time are drawn near."
            )
        )
        return
    if not with_path:
        lines = _("Lines join the ends of trips, and don't follow the roads.")
    elif not with_shape:
        lines = _("Routes are drawn from stop to stop. Empty runs only join their ends.")
    elif with_shape < with_path:
        lines = _(
            "Routes follow the roads where the feed gives them, and otherwise go from stop to "
            "stop. Empty runs only join their ends."
        )
    else:
        lines = _("Routes follow the roads. Empty runs only join their ends.")
    show.aside(_("{lines} Point at anything to see its name.", lines=lines))
    if missing := len(positions.timetable.places) - len(positions.of):
        show.aside(_("Places left off for want of coordinates: {count}.", count=missing))


run_page(draw)
