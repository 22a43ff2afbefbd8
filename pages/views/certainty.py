"""How far the plan can be from the best, and the offer to close that gap."""

import streamlit as st

from pages.ui import show, work
from pages.ui.session import Session
from vsp_core.analysis.plan import plan
from vsp_core.charts.trade_offs import convergence_chart
from vsp_core.i18n import _
from vsp_core.model.result import Result
from vsp_core.reporting import summary


def draw(session: Session, result: Result) -> None:
    # A search would undo what was ticked or edited by hand.
    kept = session.study.current
    may_improve = kept and not (kept.is_touched or result.is_today)
    if result.status == "optimal" and not result.convergence:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        show.aside(summary.cost_certainty(result))
        if result.status != "optimal" and may_improve and not work.is_working(session, plan):
            st.button(
                _("Keep improving"),
                help=_("A thorough search goes on from this plan, for up to the time limit."),
                on_click=session.solve,
                args=[True],
            )
    if result.convergence:
        show.chart(convergence_chart(result.convergence), key="closing")
