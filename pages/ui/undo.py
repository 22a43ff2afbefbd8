"""Undo and Redo. They stand in the sidebar, and take back any action."""

import streamlit as st

from pages.ui import show
from pages.ui.session import Session
from vsp_core.i18n import _


def undo_and_redo(session: Session) -> None:
    """Draw the two buttons, and say what they would do."""
    history = session.history
    undone = history.now.action if history.past else None
    redone = history.future[0].action if history.future else None
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            for key, label, action, go in (
                ("undo", _("Undo"), undone, session.undo),
                ("redo", _("Redo"), redone, session.redo),
            ):
                about = show.escaped(_("{name}: {reason}", name=label, reason=action))
                st.button(
                    label,
                    key,
                    about if action else None,
                    go,
                    icon=f":material/{key}:",
                    disabled=action is None,
                    width="stretch",
                )
        with st.container(key="last_action"):
            show.aside(_("Takes back: {action}", action=undone) if undone else _("Nothing to undo"))
