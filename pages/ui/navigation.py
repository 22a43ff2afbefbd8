"""The pages, in the order of the work. A page's address is its file's name."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from vsp_core.i18n import msg

PAGES = {
    "timetable": (msg("Timetable"), ":material/table:"),
    "parameters": (msg("Parameters"), ":material/tune:"),
    "solve": (msg("Solve"), ":material/play_circle:"),
    "duties": (msg("Duties"), ":material/view_timeline:"),
    "map": (msg("Map"), ":material/map:"),
    "trade_offs": (msg("Trade-offs"), ":material/balance:"),
    "savings": (msg("Savings"), ":material/savings:"),
    "drivers": (msg("Drivers"), ":material/badge:"),
    "week": (msg("The week"), ":material/date_range:"),
    "what_if": (msg("What if"), ":material/edit_road:"),
}


def page(name: str) -> StreamlitPage:
    title, icon = PAGES[name]
    return st.Page(
        Path(__file__).parent.parent / f"{name}.py", title=str(title), icon=icon, url_path=name
    )


def link(name: str) -> None:
    st.page_link(page(name))
