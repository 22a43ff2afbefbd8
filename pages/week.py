"""The earlier address of the week, which is a choice of day on Duties."""

import streamlit as st

from pages.ui.navigation import MOVED, page
from pages.ui.session import Session
from pages.ui.shell import run_page


def draw(session: Session) -> None:
    session.view["day"] = "week"
    st.switch_page(page(MOVED["week"]))


run_page(draw)
