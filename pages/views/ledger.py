"""A year's cost in full, and the day behind it."""

import streamlit as st

from pages.ui import show
from pages.ui.session import Session
from vsp_core.i18n import _
from vsp_core.reporting import ledger, savings, summary, tables, what_if


def draw(session: Session) -> None:
    """Ask only if there is a plan."""
    study = session.study
    result = (study.shown or study.needs_current()).result
    show.table(ledger.table(result.ledger, result.settings), "ledger")
    if result.timetable.changes_service:
        show.heading(_("Where it comes from"))
        show.table(what_if.split(result))
    show.heading(_("What is assumed"))
    show.bullets(savings.assumptions(result, study.carrier))
    with st.expander(_("The day, and the weights")):
        for column, rows in zip(st.columns(2, gap="large"), tables.comparison(result), strict=True):
            with column:
                show.table(rows)
        weighted = _(
            "Each cost is a day's quantity times its weight. The weights steer the plan, and "
            "are not all money."
        )
        show.aside(summary.together(weighted, summary.cost_certainty(result)))
    show.notes(result.warnings)
