"""The Timetable page's controls: which files, and how they are to be read."""

import datetime
import re
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from pages.ui import names, show
from pages.ui.inputs import bound, choose, remembered, setting
from pages.ui.session import Session
from pages.views.downloads import download
from vsp_core.charts import day
from vsp_core.errors import InputError
from vsp_core.i18n import _
from vsp_core.model.units import number
from vsp_core.readers.files import InputFile
from vsp_core.readers.findings import Understood
from vsp_core.readers.gtfs.overview import FeedOverview
from vsp_core.readers.gtfs.routes import MODES
from vsp_core.readers.samples import SAMPLES
from vsp_core.readers.tables.days import SHEET
from vsp_core.readers.tables.headers import IGNORE
from vsp_core.readers.tables.vocabulary import COLUMN_WORDS
from vsp_core.writers.template import template_workbook


def source(session: Session) -> None:
    # A new key empties the uploader, which would otherwise seem to hold files that aren't in use.
    key = f"upload.{session.view.setdefault('uploads', 0)}"

    def take(add: bool) -> None:
        # Streamlit may call back again for the same upload, when the visitor has moved on.
        taken = session.view.setdefault("taken_uploads", set())
        fresh = [each for each in st.session_state[key] if each.file_id not in taken]
        taken.update(each.file_id for each in fresh)
        given = {each.name: InputFile(each.name, each.getvalue()) for each in fresh}
        kept = {each.name: each for each in session.files if add}
        if given:
            session.view["uploads"] += 1
            session.open_files(list((kept | given).values()))

    upload, other = st.columns([3, 2])
    with upload:
        st.file_uploader(
            _(
                "Upload a timetable: CSV files, a workbook, a GTFS zip, TDX files, or a saved project"
            ),
            accept_multiple_files=True,
            key=key,
            on_change=lambda: take(add=not session.sample and session.view.get("add_files", False)),
        )
        if not session.sample:
            remembered(
                session,
                st.checkbox,
                _("Add to the present files, such as garages beside a feed"),
                "add_files",
                False,
                wrap=True,
            )
    with other:
        choose(
            st.selectbox,
            _("Or pick a sample"),
            SAMPLES,
            session.sample,
            lambda name: session.open_sample(name) if name else None,
            "sample",
        )
        download(session, _("Blank template"), "template.xlsx", template_workbook, type="tertiary")


def problems(session: Session, error: InputError) -> None:
    show.faults(error)
    if re.search(r"[(（]--[a-z]", str(error)):
        show.aside(_("The options in brackets are for the command. Here, use the boxes below."))
    if all(fault.skippable for fault in error.faults):
        st.button(
            _("Go on without these rows"),
            type="primary",
            on_click=partial(session.change, "options", skip_bad_rows=True),
        )


def choices(session: Session, expanded: bool) -> None:
    findings = session.reading.findings
    if findings.run_times:
        is_open = expanded or bool(session.options.run_time or session.options.speed)
        with st.expander(_("Running times"), is_open):
            if findings.tdx and findings.tdx.trips_by_speed:
                speed = number(findings.tdx.speed)
                setting(session, "options", "speed", placeholder=speed, width=240)
            _run_times(session, findings.run_times)
    if findings.feed:
        with st.expander(_("Service day, agencies, routes and modes"), expanded):
            _feed(session, findings.feed)
    for column, counts in findings.day_types.items():
        _day_type(session, column, counts)
    # It must not fold away under someone who is halfway through naming columns.
    is_open = (expanded and not findings.feed) or bool(session.options.column)
    with st.expander(_("How the files were read"), is_open):
        for at, table in enumerate(findings.tables):
            _columns(session, table, at)
        with st.container(horizontal=True):
            if not findings.is_gtfs:
                setting(session, "options", "day_start")
            setting(session, "options", "encoding")
        setting(session, "options", "fill_deadheads")
        setting(session, "options", "skip_bad_rows")


def _run_times(session: Session, departures: dict[str, int]) -> None:
    given = dict(session.options.run_time)

    def store() -> None:
        edited, routes = st.session_state[key]["edited_rows"], list(departures)
        entered = given | {routes[int(row)]: cells["minutes"] for row, cells in edited.items()}
        pairs = [(route, str(minutes)) for route, minutes in entered.items() if minutes]
        session.change("options", run_time=pairs)

    show.aside(_("How many minutes does each take? Click a cell to enter them."))
    key = f"run_times.{hash(tuple(departures))}.{session.view['uploads']}"
    rows = {
        "route": list(departures),
        "departures": list(departures.values()),
        "minutes": [float(given.get(route, "nan")) for route in departures],
    }
    columns = {
        "route": st.column_config.TextColumn(_("Route"), disabled=True),
        "departures": st.column_config.NumberColumn(_("Departures"), disabled=True),
        "minutes": st.column_config.NumberColumn(_("Minutes"), min_value=1, max_value=2880),
    }
    looks: dict[str, Any] = {"hide_index": True, "placeholder": "", "width": 560}
    st.data_editor(pd.DataFrame(rows), column_config=columns, key=key, on_change=store, **looks)


def _feed(session: Session, feed: FeedOverview) -> None:
    def store(name: str) -> Any:
        return lambda value: session.change("options", **{name: value})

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
            session.options.date or feed.date,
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
        if len(labels) < 2 and not getattr(session.options, name):
            continue
        with column:
            chosen = [each for each in getattr(session.options, name) if each in labels]
            label = session.options.declared()[name].label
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
            session.change("options", date=point.get("customdata"))

    if feed.trips_by_day:
        show.aside(_("Trips by day. Click a day to plan it."))
        show.chart(
            day.service_calendar(feed.trips_by_day, feed.date),
            key="calendar",
            on_select=take_day,
            selection_mode="points",
        )


def _day_type(session: Session, column: str, counts: dict[str, int]) -> None:
    others = [pair for pair in session.options.where if pair.name != column]
    chosen = [
        pair.value for pair in session.options.where if pair.name == column and pair.value in counts
    ]

    def store(values: list[str]) -> None:
        session.change("options", where=[*others, *((column, value) for value in values)])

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


def _columns(session: Session, table: Understood, at: int) -> None:
    """Show each header with the column that it was read as, which the user can change."""
    show.heading(table.file)
    show.aside(names.TABLES[table.kind])
    if not table.columns:
        show.aside(_("It is a grid, so it has no columns to choose."))
        return
    offered = {IGNORE: _("(not used)")} | {name: str(names.COLUMNS[name]) for name in COLUMN_WORDS}
    offered["distance_km"] = _("Distance")  # Its unit is read from the header.

    def store(header: str, name: str) -> None:
        # Within one table, a column has one header.
        here = {each for each, _ in table.columns}
        others = [
            p
            for p in session.options.column
            if p.value != header and not (p.name == name != IGNORE and p.value in here)
        ]
        session.change("options", column=[*others, (name, header)])

    with st.container(horizontal=True):
        for position, (header, name) in enumerate(table.columns[:40]):
            with st.container(width=200, gap="xxsmall"):
                key, chosen = f"column.{at}.{position}", name or IGNORE
                choose(
                    st.selectbox, show.escaped(header), offered, chosen, partial(store, header), key
                )
                if table.examples:
                    show.aside(" · ".join(table.examples[position]))
