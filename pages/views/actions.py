"""What to do: the priced actions that lead from today to the plan. Ticking one applies it."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import action_button, bound
from pages.ui.session import Session
from pages.views import moves
from vsp_core.analysis.selection import ActionSelection
from vsp_core.charts.gantt import Marks, gantt, span_of
from vsp_core.i18n import Message, _, msg
from vsp_core.model.result import Change, Result
from vsp_core.model.steps import MoveTrips
from vsp_core.reporting import actions as words
from vsp_core.reporting import summary
from vsp_core.reporting.actions import Action
from vsp_core.study.study import Study

_MOST_LISTED = 8


def pilot(session: Session) -> None:
    """Suggest what to do first, as long as every action is still ticked."""
    kept = session.study.current
    if not (kept and work.has_final_plan(session) and kept.result.today):
        return
    if (found := kept.selection.pilot) is None:
        return

    def alone(study: Study) -> Study:
        none = study.with_actions(study.needs_current().selection.changes, False)
        return none.with_actions([found.change], True)

    with st.container(horizontal=True, vertical_alignment="center", key="pilot"):
        show.note(words.of_pilot(kept.selection, found))
        action_button(session, msg("Plan only the pilot"), alone)


def to_do(session: Session) -> None:
    """List the current plan's actions, each with what its tick would change now."""
    if not work.has_final_plan(session):
        show.aside(_("The actions are listed once the plan is current and finished."))
        return
    kept = session.study.needs_current()
    result, selection = kept.result, kept.selection
    listed = words.listed(selection, _MOST_LISTED)
    with st.container(gap="xsmall"):
        show.aside(summary.together(*words.remarks(listed, result)))
        for at, action in enumerate(listed):
            if action.is_of_service:
                _service_row(session, action.sentence, words.worth(action, result.settings))
            else:
                _action_row(session, selection, action, at)
    optional = [change for change in selection.changes if not change.is_of_service]
    with st.container(horizontal=True, vertical_alignment="center"):
        for label, is_ticked in (
            ((msg("Tick all"), True), (msg("Tick none"), False)) if optional else ()
        ):
            tick = partial(Study.with_actions, changes=optional, is_ticked=is_ticked)
            is_so = all(selection.is_ticked(each) == is_ticked for each in optional)
            action_button(session, label, tick, disabled=is_so)
        if optional:
            show.aside(_running_total(result))
    moves.offers(session)


def _action_row(session: Session, selection: ActionSelection, action: Action, at: int) -> None:
    """A row of one change opens to its duties, before and after."""
    change, key = action.changes[0], f"action.{at}"
    can_open = len(action.changes) == 1 and bool(change.links)
    is_open = can_open and session.view.get("open_action") == change.links
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key=f"row.{key}"):
        store = partial(_tick, session, action.sentence, action.changes)
        label = show.escaped(action.sentence)
        bound(st.checkbox, label, action.is_ticked, store, key, wrap=True, width="stretch")
        if can_open:
            opened = {"open_action": None if is_open else change.links}
            looks: dict[str, Any] = {
                "type": "tertiary",
                "on_click": session.view.update,
                "args": [opened],
            }
            st.button(_("Hide") if is_open else _("Show"), key=f"open.{key}", **looks)
        show.amount(words.worth(action, selection.result.settings))
    if is_open:
        _before_and_after(selection, change)


def _before_and_after(selection: ActionSelection, change: Change) -> None:
    timetable, before = selection.result.timetable, selection.buses_before(change)
    sides = {_("Today"): before, _("With this action"): selection.buses_after(change)}
    cut = Marks(broken={trip for trip, _after in change.links})
    show.aside(_("After each framed trip, the bus goes on differently."))
    for at, (title, buses) in enumerate(sides.items()):
        if buses:
            show.aside(_("{name}: {reason}", name=title, reason=summary.count_buses(len(buses))))
            chart = gantt(timetable, buses, span=span_of(timetable, before), marks=cut)
            show.chart(chart, key=f"action_chart.{at}")


def _tick(session: Session, named: Message, changes: Sequence[Change], is_ticked: bool) -> None:
    action = (
        msg("Tick: {action}", action=named) if is_ticked else msg("Untick: {action}", action=named)
    )
    session.apply(action, lambda study: study.with_actions(changes, is_ticked))


def _running_total(result: Result) -> str:
    assert result.today is not None
    return _(
        "With what is ticked: {buses}, {money} saved a year, and {late} late starts in the "
        "simulation, against {today} today.",
        buses=summary.count_buses(result.figures.buses),
        money=result.settings.amount(result.saved or 0),
        late=summary.percent(result.punctuality.late_share),
        today=summary.percent(result.today.punctuality.late_share),
    )


def _service_row(session: Session, sentence: Message, worth: str) -> None:
    """Steps have no tick, as the actions below are worked out with them."""
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="row.service"):
        show.text(sentence)
        if moves := [step for step in session.study.steps if isinstance(step, MoveTrips)]:
            back = partial(Study.without_steps, unwanted=moves)
            action_button(session, msg("Move the trips back"), back, True, type="tertiary")
        show.amount(worth)
