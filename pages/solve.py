"""An earlier address of Plan and savings."""

import streamlit as st

from pages.ui.navigation import MOVED, page
from pages.ui.session import Session
from pages.ui.shell import run_page


def draw(session: Session) -> None:
    st.switch_page(page(MOVED["solve"]))


run_page(draw)
