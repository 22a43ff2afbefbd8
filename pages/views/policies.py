"""What each policy and each rule costs."""

from collections.abc import Iterable

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import setting
from pages.ui.session import Session
from vsp_core.analysis.variants import Variant, policies, rule_costs
from vsp_core.charts import trade_offs
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import _
from vsp_core.model.units import number
from vsp_core.reporting import answers, trade_off_tables
from vsp_core.reporting.summary import count_buses


def policies_view(session: Session) -> None:
    asks, invitation = _("What does each policy cost?"), _("Solve under each policy to find out.")
    found = work.answered(
        session,
        session.study.request(policies),
        asks,
        answers.of_policies,
        invitation,
        _("Work it out"),
    )
    if found is None:
        return
    show.table(trade_off_tables.variants(_("Running empty"), found.strategies))
    _explain_failures(found.strategies)
    show.aside(
        _(
            "Each is solved for the fewest buses. Uneven mileage (μ) is left out, unless its row adds it."
        )
    )
    show.heading(_("The costs, added one at a time"))
    show.table(trade_off_tables.variants(_("What is minimised"), found.terms))
    show.heading(_("Buses against the least layover"))
    show.chart(trade_offs.layover_chart(found.layovers))
    _explain_failures(found.layovers.values())


def rules_view(session: Session) -> None:
    asks, invitation = _("What does each rule cost?"), _("Lift each rule in turn to find out.")
    found = work.answered(
        session,
        session.study.request(rule_costs),
        asks,
        answers.of_rules,
        invitation,
        _("Work it out"),
    )
    with st.container(horizontal=True):
        for name in "breaks", "max_span", "max_km":
            setting(session, name)
    if found is None:
        return
    _explain_failures([found.with_all])
    if found.without:
        show.table(trade_off_tables.rule_costs(found))
    if base := found.with_all.figures:
        show.aside(
            _(
                "With all the rules it takes {buses}, at an operating cost of {cost}. A rule that adds "
                "buses can lower that cost, as each bus then waits less. Uneven mileage (μ) is left out.",
                buses=count_buses(base.buses),
                cost=number(base.operating_cost),
            )
        )


def _explain_failures(variants: Iterable[Variant]) -> None:
    for each in variants:
        if isinstance(each.outcome, NoScheduleError):
            show.note(
                _("{name}: {reason}", name=each.label, reason=each.outcome.explanation), "warning"
            )
