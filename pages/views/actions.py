"""What to do on Monday: the priced actions that lead from today to the plan. Ticking one applies it."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import action_button, bound
from pages.ui.session import Session
from vsp_core.analysis.moves import MOST_MINUTES, freeing_moves
from vsp_core.i18n import Message, _, msg
from vsp_core.model.result import Change, Result
from vsp_core.model.steps import MoveTrips
from vsp_core.reporting import savings, summary, tables
from vsp_core.study.kept_plan import KeptPlan
from vsp_core.study.study import Study

_MOST_LISTED = 8


def to_do(session: Session) -> None:
    """List the current plan's actions, each with what its tick would change now."""
    if not work.has_final_plan(session):
        return
    kept = session.study.needs_current()
    result, selection = kept.result, kept.selection
    show.heading(_("What to do on Monday"))
    show.note(_running_total(result), "warning" if summary.is_less_punctual(result) else "info")
    listed = savings.actions(selection, _MOST_LISTED)
    for at, action in enumerate(listed):
        worth = savings.worth(action, result.settings)
        if action.is_of_service:
            _service_row(session, action.sentence, worth)
        else:
            store = partial(_tick, session, action.sentence, action.changes)
            _row(f"action.{at}", action.sentence, worth, action.is_ticked, store)
    show.aside(summary.together(*savings.of_actions(listed, result)))
    if optional := [change for change in selection.changes if not change.is_of_service]:
        with st.container(horizontal=True):
            for label, is_ticked in (msg("Tick all"), True), (msg("Tick none"), False):
                tick = partial(Study.with_actions, changes=optional, is_ticked=is_ticked)
                is_so = all(selection.is_ticked(each) == is_ticked for each in optional)
                action_button(session, label, tick, disabled=is_so)
    _moves(session, kept)
    if optional and not result.is_today:
        with st.expander(_("The changes, trip by trip")):
            if result.shifts:
                show.table(tables.moves(result.timetable, result.shifts))
            show.long_table(savings.changed_links(kept.completed))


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


def _moves(session: Session, kept: KeptPlan) -> None:
    """Moves change the public timetable, so they are offered, and not ticked."""
    result = kept.result
    if result.shifts or result.settings.buses or kept.is_edited:
        return
    left_alone = kept.selection.links_left_alone()
    request = session.study.request(freeing_moves, plan=result, left_alone=left_alone)
    found = work.in_background(session, request, start=True)
    if found:
        show.aside(
            _(
                "To save more, move a few trips. Tick one of these, and the ticked actions are "
                "worked out anew. The unticked ones stay out."
            )
        )
    elif found is not None:
        show.aside(
            _(
                "No moves of up to {minutes} min were found that free a bus and save more.",
                minutes=MOST_MINUTES,
            )
        )

    def take(sentence: Message, moved: Result, _is_ticked: bool) -> None:
        session.apply(sentence, lambda study: study.with_moved_trips(moved))

    for at, moved in enumerate(found or ()):
        sentence = savings.describe_moves(moved, result)
        worth = str(result.settings.amount(result.annual_cost - moved.annual_cost))
        _row(f"move.{at}", sentence, worth, False, partial(take, sentence, moved))


def _row(
    key: str, sentence: object, worth: str, is_ticked: bool, store: Callable[[bool], None]
) -> None:
    with st.container(horizontal=True, wrap=False, key=f"row.{key}"):
        label = show.escaped(sentence)
        bound(st.checkbox, label, is_ticked, store, key, wrap=True, width="stretch")
        show.amount(worth)
