"""The pages, in the order of the work. A page's address is its file's name."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from vsp_core.i18n import msg

PAGES = {
    "timetable": (msg("Timetable"), ":material/table:"),
    "parameters": (msg("Parameters"), ":material/tune:"),
    "savings": (msg("Plan and savings"), ":material/savings:"),
    "duties": (msg("Duties"), ":material/view_timeline:"),
    "map": (msg("Map"), ":material/map:"),
    "drivers": (msg("Drivers"), ":material/badge:"),
    "trade_offs": (msg("Trade-offs"), ":material/balance:"),
    "what_if": (msg("What if"), ":material/edit_road:"),
}
GROUPS = {"timetable": msg("Set up"), "savings": msg("The plan"), "trade_offs": msg("Explore")}
"""By the page that each starts with."""
MOVED = {"solve": "savings", "week": "duties"}
"""Earlier addresses, each with the page that it leads to."""


def page(name: str) -> StreamlitPage:
    title, icon = PAGES[MOVED.get(name, name)]
    return st.Page(
        Path(__file__).parent.parent / f"{name}.py", title=str(title), icon=icon, url_path=name
    )


def link(name: str) -> None:
    st.page_link(page(name))
