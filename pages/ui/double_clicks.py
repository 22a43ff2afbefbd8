"""Make a double click act once. Its second click would hit whatever has moved under the pointer."""

from pathlib import Path

import streamlit as st


def ignore_double_clicks() -> None:
    """Have buttons, checkboxes and expanders ignore all but the first of a burst of clicks.

    Call it on every page. Buttons whose key is "undo" or "redo", or ends in ".undo" or ".redo",
    still take every click. Grids, charts, text and the keyboard are left alone.
    """
    script = Path(__file__).with_suffix(".js").read_text("utf-8")
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
