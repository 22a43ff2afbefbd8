"""The Timetable page's controls for how the files are to be read."""

import datetime
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from pages.ui import show
from pages.ui.inputs import action_button, bound, change, choose, setting
from pages.ui.session import Session
from pages.views.sheets import sheets
from vsp_core.charts import day
from vsp_core.errors import InputError
from vsp_core.i18n import _, msg
from vsp_core.model.units import number
from vsp_core.readers.gtfs.overview import FeedOverview
from vsp_core.readers.gtfs.routes import MODES
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables.days import SHEET
from vsp_core.study.study import Study


def problems(session: Session, error: InputError) -> None:
    show.faults(error)
    if all(fault.skippable for fault in error.faults):
        skip = partial(Study.with_options, skip_bad_rows=True)
        action_button(session, msg("Go on without these rows"), skip, type="primary")
    if session.study.calendar.options != ReadOptions():
        reset = partial(Study.with_options, **ReadOptions().as_dict())
        action_button(session, msg("Reset how the files are read"), reset)


def choices(session: Session, expanded: bool) -> None:
    findings = session.study.calendar.findings
    # A refusal may come before the reader has found out which running times it needs.
    if findings.run_times or session.study.calendar.options.run_time:
        guessed = findings.tdx.guessed_minutes if findings.tdx else {}
        options = session.study.calendar.options
        is_open = expanded or bool(guessed or options.run_time or options.speed)
        with st.expander(_("Running times"), is_open):
            if findings.tdx and findings.tdx.trips_by_speed:
                speed = number(findings.tdx.speed)
                setting(session, "speed", placeholder=speed, width=240)
            _run_times(session, findings.run_times, guessed)
    if findings.feed:
        with st.expander(_("Service day, agencies, routes and modes"), expanded):
            _feed(session, findings.feed)
    for column, counts in findings.day_types.items():
        _day_type(session, column, counts)
    # An uploaded table is shown back unasked, and stays open while it is being corrected.
    calendar = session.study.calendar
    is_own_table = not (calendar.sample or findings.feed or findings.saved)
    is_corrected = calendar.options.column or calendar.options.header_row or calendar.options.layout
    is_open = (expanded and not findings.feed) or is_own_table or bool(is_corrected)
    with st.expander(_("How the files were read"), is_open):
        sheets(session)
        with st.container(horizontal=True):
            if not findings.is_gtfs:
                setting(session, "day_start")
            setting(session, "encoding")
        setting(session, "fill_deadheads")
        setting(session, "skip_bad_rows")


def _run_times(session: Session, needed: dict[str, int], guessed: dict[str, str]) -> None:
    given = dict(session.study.calendar.options.run_time)
    departures: dict[str, int | None] = {**needed, **{r: needed.get(r) for r in given}}

    def store() -> None:
        edited, routes = st.session_state[key]["edited_rows"], list(departures)
        entered = given | {routes[int(row)]: cells["minutes"] for row, cells in edited.items()}
        pairs = [(route, str(minutes)) for route, minutes in entered.items() if minutes]
        change(session, "run_time", pairs)

    show.aside(_("How many minutes does each take? Click a cell to enter them."))
    # The editor keeps what was typed into it, so Undo must give it a new key.
    key = f"run_times.{hash(tuple(departures))}.{session.study.key}.{len(session.history.future)}"
    rows = {
        "route": list(departures),
        "departures": list(departures.values()),
        "guessed": [guessed.get(route, "") for route in departures],
        "minutes": [float(given.get(route, "nan")) for route in departures],
    }
    columns = {
        "route": st.column_config.TextColumn(_("Route"), disabled=True),
        "departures": st.column_config.NumberColumn(_("Departures"), disabled=True),
        "guessed": st.column_config.TextColumn(_("Estimated minutes"), disabled=True)
        if guessed
        else None,
        "minutes": st.column_config.NumberColumn(_("Minutes")),
    }
    looks: dict[str, Any] = {"hide_index": True, "placeholder": "", "width": 560}
    st.data_editor(pd.DataFrame(rows), column_config=columns, key=key, on_change=store, **looks)


def _feed(session: Session, feed: FeedOverview) -> None:
    def store(name: str) -> Any:
        return lambda value: change(session, name, value)

    date, *lists = st.columns(4)
    with date:
        limits = {
            "min_value": datetime.date.min,
            "max_value": datetime.date.max,
            "format": "YYYY-MM-DD",
        }
        bound(
            st.date_input,
            _("Service day"),
            session.study.calendar.options.date or feed.date,
            store("date"),
            "date",
            **limits,
        )
    offered = {
        "agency": ({agency or name: name for agency, name in feed.agencies.items()}, _("All")),
        "route": (feed.routes, _("All")),
        "mode": (
            {mode: str(MODES[mode]) for mode in feed.modes},
            _("Buses of all kinds"),
        ),
    }
    for column, (name, (labels, blank)) in zip(lists, offered.items(), strict=True):
        if len(labels) < 2 and not getattr(session.study.calendar.options, name):
            continue
        with column:
            chosen = [
                each for each in getattr(session.study.calendar.options, name) if each in labels
            ]
            label = session.study.calendar.options.declared()[name].label
            choose(
                st.multiselect,
                label,
                labels,
                chosen,
                store(name),
                f"feed.{name}",
                placeholder=blank,
                select_all=False,
            )

    def take_day() -> None:
        for point in st.session_state["calendar"].selection.points[:1]:
            change(session, "date", point.get("customdata"))

    if feed.trips_by_day:
        show.aside(_("Trips by day. Click a day to plan it."))
        show.chart(
            day.service_calendar(feed.trips_by_day, feed.date),
            key="calendar",
            on_select=take_day,
            selection_mode="points",
        )


def _day_type(session: Session, column: str, counts: dict[str, int]) -> None:
    others = [pair for pair in session.study.calendar.options.where if pair.name != column]
    chosen = [
        pair.value
        for pair in session.study.calendar.options.where
        if pair.name == column and pair.value in counts
    ]

    def store(values: list[str]) -> None:
        change(session, "where", [*others, *((column, value) for value in values)])

    labels = {value: f"{value or _('(blank)')} ({count:,})" for value, count in counts.items()}
    label = show.escaped(
        _("Which table of trips to plan")
        if column == SHEET
        else _('Which day to plan, by the column "{column}"', column=column)
    )
    if len(counts) > 1 or chosen:
        choose(
            st.multiselect,
            label,
            labels,
            chosen,
            store,
            f"where.{column}",
            placeholder=_("Choose"),
            select_all=False,
        )
