"""The offer to estimate the empty runs of saved work anew."""

import streamlit as st

from pages.ui import show
from pages.ui.session import Session
from vsp_core.i18n import _, msg
from vsp_core.study.study import Study


def offer_new_estimates(session: Session) -> None:
    """Draw it only while it would change something. A study that has a plan is solved again."""
    if not session.study.has_earlier_estimates:
        return
    action = msg("Use the new estimates")
    show.note(
        _(
            "This work keeps the estimated times of empty runs that it was saved with. The planner "
            "now estimates them differently, so the plan may change."
        )
    )

    def renew() -> None:
        session.apply(action, Study.with_new_estimates, then_solve=session.study.shown is not None)

    st.button(str(action), "new_estimates", on_click=renew, width="stretch")
