"""Show how each sheet was read, and let the user correct its headers, its columns and its layout."""

import re
from collections.abc import Mapping
from functools import partial

import streamlit as st

from pages.ui import names, show
from pages.ui.inputs import action_button, change, choose, pick
from pages.ui.session import Session
from pages.views.sheet_preview import meaning_label, sheet_preview
from vsp_core.errors import InputError
from vsp_core.i18n import _, listing, msg
from vsp_core.model.units import clock
from vsp_core.readers.options import NO_HEADERS, SheetChoice
from vsp_core.readers.tables.columns import IGNORE
from vsp_core.readers.tables.grids.grid import DETAILS
from vsp_core.readers.tables.layouts import LAYOUTS
from vsp_core.readers.tables.suggestions import suggested_columns
from vsp_core.readers.tables.vocabulary import COLUMN_WORDS
from vsp_core.readers.understood import Understood
from vsp_core.study.study import Study

_FIRST_TRIPS = 5
_MOST_COLUMNS = 60
_AUTOMATIC = ""


def sheets(session: Session) -> None:
    """Show one of the study's sheets: by default one that needs attention, or else the trips."""
    calendar = session.study.calendar
    if not (tables := calendar.findings.tables):
        return
    outcome = calendar.reading.outcome
    faults = outcome.faults if isinstance(outcome, InputError) else ()
    at_fault = {fault.file for fault in faults}
    at = max(
        range(len(tables)),
        key=lambda at: (tables[at].file in at_fault, tables[at].kind == "trips"),
    )
    if len(tables) > 1:
        files = {index: table.file for index, table in enumerate(tables)}
        at = pick(session, st.selectbox, _("Sheet"), "sheet", files, at, width=400)
    sheet = tables[at]
    show.heading(sheet.file)
    layout = LAYOUTS.get(sheet.layout or "")
    show.aside(
        listing([names.TABLES[sheet.kind], *([layout.label] if layout else [])], separator=" · ")
    )
    sheet_preview(sheet, {f.row for f in faults if f.file == sheet.file and f.row and f.skippable})
    if sheet.kind is None:
        _suggestion(session, sheet)
    with st.container(horizontal=True):
        _header_row(session, sheet, at)
        layouts = {name: each.label for name, each in LAYOUTS.items()}
        _sheet_choice(session, sheet, "layout", layouts, f"layout.{at}")
    _columns(session, sheet, at)
    if sheet.kind == "trips" and calendar.is_readable:
        _first_trips(session)


def _suggestion(session: Session, sheet: Understood) -> None:
    if not (suggested := suggested_columns(sheet)):
        return
    named = {part for pair in suggested for part in pair}
    others = [pair for pair in session.study.calendar.options.column if named.isdisjoint(pair)]
    meanings = listing(f"{_column_label(key)} = {meaning_label(name)}" for name, key in suggested)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.note(_("The values suggest: {meanings}.", meanings=meanings))
        accept = partial(Study.with_options, column=[*others, *suggested])
        action_button(session, msg("Use these columns"), accept, type="primary")


def _header_row(session: Session, sheet: Understood, at: int) -> None:
    rows: dict[str, object] = {NO_HEADERS: _("There are no headers")}
    for number, cells in sheet.first_rows:
        rows[str(number)] = f"{number}: {' · '.join(filter(None, cells))[:40]}"
    _sheet_choice(session, sheet, "header_row", rows, f"header_row.{at}")


def _sheet_choice(
    session: Session, sheet: Understood, option: str, choices: Mapping[str, object], key: str
) -> None:
    """Draw a reading option that is chosen for each sheet apart."""
    options = session.study.calendar.options
    given: tuple[SheetChoice, ...] = getattr(options, option)
    own_names = sheet.file.casefold(), sheet.title.casefold(), ""
    own = [each for name in own_names for each in given if each.sheet.casefold() == name]

    def store(value: str) -> None:
        others = [each for each in given if each not in own]
        change(session, option, [*others, SheetChoice(sheet.file, value)] if value else others)

    offered = {_AUTOMATIC: _("Automatic"), **choices}
    value = own[0].value if own else _AUTOMATIC
    choose(st.selectbox, options.declared()[option].label, offered, value, store, key, width=300)


def _columns(session: Session, sheet: Understood, at: int) -> None:
    """Offer each column's meaning, to be changed."""
    keys = {key for key, _name in sheet.columns}

    def store(key: str, name: str) -> None:
        # Within one table a meaning has one column, but a grid has many stops.
        is_single = name != IGNORE and not (sheet.is_grid and name == "stop")
        others = [
            pair
            for pair in session.study.calendar.options.column
            if pair.value != key and not (is_single and pair.name == name and pair.value in keys)
        ]
        change(session, "column", [*others, (name, key)])

    possible = ("stop", *DETAILS) if sheet.is_grid else COLUMN_WORDS
    with st.container(horizontal=True):
        for position, (key, name) in enumerate(sheet.columns[:_MOST_COLUMNS]):
            offered = {IGNORE: _("(not used)")}
            offered |= {each: meaning_label(each) for each in (*possible, name) if each}
            # A column in doubt is left open, so that choosing "not used" settles it.
            value = None if key in sheet.doubted_columns else name or IGNORE
            label, widget_key = show.escaped(_column_label(key)), f"column.{at}.{position}"
            choose(st.selectbox, label, offered, value, partial(store, key), widget_key, width=200)


def _column_label(key: str) -> str:
    unheaded = re.fullmatch(r"column (\d+)", key)
    return _("Column {number}", number=unheaded[1]) if unheaded else key


def _first_trips(session: Session) -> None:
    timetable = session.study.calendar.on()
    places = names.place_labels(timetable)
    headers = "trip_id", "route", "origin", "departure", "destination", "arrival", "current_duty"
    rows = [
        [
            trip.id,
            trip.route,
            places[trip.origin],
            clock(trip.departure),
            places[trip.destination],
            clock(trip.arrival),
            trip.current_duty or "",
        ]
        for trip in timetable.trips[:_FIRST_TRIPS]
    ]
    show.heading(_("The first trips"))
    show.table([[meaning_label(name) for name in headers], *rows])
