"""The Undo and Redo buttons."""

from collections.abc import Callable

import streamlit as st

from pages.ui.history import History, State
from vsp_core.i18n import _


def undo_and_redo(
    key: str, history: History[State], go_to: Callable[[History[State]], None]
) -> None:
    for label, icon, then in (
        (_("Undo"), "undo", history.undone()),
        (_("Redo"), "redo", history.redone()),
    ):
        st.button(
            label,
            icon=f":material/{icon}:",
            key=f"{key}.{icon}",
            disabled=then is history,
            on_click=go_to,
            args=[then],
        )
