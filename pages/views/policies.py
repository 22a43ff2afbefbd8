"""What each rule in force costs, and what other policies would."""

from collections.abc import Iterable

import streamlit as st

from pages.ui import show, work
from pages.ui.navigation import page
from pages.ui.session import Session
from vsp_core.analysis.variants import RulesAndPolicies, Variant, rules_and_policies
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import _
from vsp_core.reporting import answers, summary, trade_off_tables


def rules_view(session: Session) -> None:
    found: RulesAndPolicies | None = work.answered(
        session,
        session.study.request(rules_and_policies),
        _("What does each rule and policy cost?"),
        lambda both: answers.of_rules(both.rules),
        _("Plan with and without each to find out."),
        _("Work it out"),
    )
    if found is None:
        return
    (rules, policies), base = found, found.rules.with_all.result
    _explain_failures([rules.with_all])
    if rules.without:
        show.heading(_("Rules in force"))
        show.table(trade_off_tables.rule_costs(rules))
    if policies and base:
        show.heading(_("Stricter policies"))
        show.table(trade_off_tables.policy_costs(policies, base))
        with st.container(horizontal=True, vertical_alignment="center"):
            show.aside(
                _(
                    "Each is a quick plan, set against one with the rules in force: {buses}, and "
                    "{late} late starts in the simulation. Uneven mileage (μ) is left out.",
                    buses=summary.count_buses(base.figures.buses),
                    late=summary.percent(base.punctuality.late_share),
                )
            )
            st.page_link(page("parameters"), label=_("Set the rules"))
        _explain_failures([*policies.strategies, *policies.layovers.values()])
    if policies and policies.terms:
        with st.expander(_("The paper's costs, added one at a time")):
            show.table(trade_off_tables.variants(_("What is minimised"), policies.terms))


def _explain_failures(variants: Iterable[Variant]) -> None:
    for each in variants:
        if isinstance(each.outcome, NoScheduleError):
            show.aside(_("{name}: {reason}", name=each.label, reason=each.outcome.explanation))
