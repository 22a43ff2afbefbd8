"""Other plans, as cards. A button makes one of them the current plan."""

import streamlit as st

from pages.ui import show, work
from pages.ui.session import Session
from vsp_core.analysis.alternatives import alternatives
from vsp_core.analysis.variants import Variant
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, _, msg
from vsp_core.model.result import Result
from vsp_core.reporting import summary
from vsp_core.runtime.jobs import JobRequest


def cards(session: Session) -> None:
    show.heading(_("Other plans"))
    request = JobRequest(alternatives, session.study.timetable, session.study.settings)
    found = work.in_background(session, request)
    if found:
        for at, (column, variant) in enumerate(
            zip(st.columns(len(found), border=True), found, strict=True)
        ):
            with column:
                _card(session, variant, at)
        show.aside(
            summary.together(
                _("Late starts are simulated."), summary.simulated_from(session.study.timetable)
            )
        )
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            work.ask_button(session, request, _("Compare other plans"))
            show.aside(_("The fewest buses, the paper's weights, and today's rests kept."))


def _card(session: Session, variant: Variant, position: int) -> None:
    show.title(variant.label)
    if isinstance(result := variant.outcome, NoScheduleError):
        show.aside(result.explanation)
        return
    if result.saved is None:
        money = _("Costs {money} a year", money=result.settings.amount(result.annual_cost))
    elif round(result.saved) < 0:
        money = _("Costs {money} a year more", money=result.settings.amount(-result.saved))
    else:
        money = _("Saves {money} a year", money=result.settings.amount(result.saved))
    late = _("{share} late starts", share=summary.percent(result.punctuality.late_share))
    if result.today and summary.is_less_punctual(result):
        today = summary.percent(result.today.punctuality.late_share)
        late = _("{late}, more than today's {today}", late=late, today=today)
    show.bullets([summary.count_buses(result.figures.buses), money, late])
    current = session.study.current.result if session.study.current else None
    is_current = current is not None and (current.settings, current.schedule) == (
        result.settings,
        result.schedule,
    )
    label = _("This is the current plan") if is_current else _("Use this plan")
    st.button(
        label,
        key=f"use.{position}",
        disabled=is_current,
        on_click=use_plan,
        args=[session, result, variant.label],
    )


def use_plan(session: Session, result: Result, name: Message) -> None:
    """Make a variant's result the plan. The user's settings stay as they are."""
    action = msg('Use the plan "{name}"', name=name)
    session.apply(action, lambda study: study.with_result(result, name))
