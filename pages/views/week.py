"""The whole week: its fleet, its money, and which bus runs which duty."""

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import pick
from pages.ui.session import Session
from pages.views import downloads
from vsp_core.analysis.week import compare_mileage
from vsp_core.charts.rotation import rotation_chart
from vsp_core.i18n import _
from vsp_core.model.week import Week
from vsp_core.reporting import week as words
from vsp_core.reporting.summary import together
from vsp_core.study import exports
from vsp_core.study.saved_analyses import week_request

_BUSES_SHOWN = 80


def week_view(session: Session) -> None:
    asks = _("How many buses does the whole week take, and which runs what?")
    if not work.has_final_plan(session):
        work.solved(session, asks, lambda _result: _("The week starts from the day's plan."))
        return
    invitation, button = _("Plan the other days to find out."), _("Plan the week")
    week = work.answered(
        session, week_request(session.study), asks, words.headline, invitation, button
    )
    if week is None:
        return
    show.doubts([*words.of_fleet(week), *week.doubts])
    by_day, in_money = st.columns([2, 3], gap="large")
    with by_day:
        show.table(words.days(week))
    with in_money:
        show.table(words.money(week), "ledger")
        one_day = _("Plan and savings counts the planned day alone.")
        show.aside(together(*words.assumptions(week), one_day))
    downloads.mention_draft(session)
    with st.container(horizontal=True):
        downloads.workbook(session)
        label = _("GTFS feed with the week's blocks")
        downloads.feed(session, label, "gtfs-week.zip", exports.week_feed)
    _rotation(session, week)
    if week.has_distances:
        _mileage(session, week)
    show.notes(week.warnings)


def _mileage(session: Session, week: Week) -> None:
    request = session.study.request(compare_mileage, week=week)
    with st.expander(_("Is it worth evening out each day's km too?")):
        if found := work.in_background(session, request):
            show.aside(together(*words.of_mileage(found)))
            show.table(words.mileage(found))
        else:
            work.ask_button(session, request, _("Work it out"))


def _rotation(session: Session, week: Week) -> None:
    show.heading(_("Which bus runs which duty"))
    show.aside(words.of_rotation(week))
    buses = range(len(week.rotation))
    parts = {f"{at + 1}–{buses[at : at + _BUSES_SHOWN].stop}": at for at in buses[::_BUSES_SHOWN]}
    part = next(iter(parts))
    if len(parts) > 1:
        labels = {name: name for name in parts}
        part = pick(session, st.selectbox, _("Buses"), "week_buses", labels, part, width=240)
    show.chart(rotation_chart(week, buses[parts[part] :][:_BUSES_SHOWN]))
