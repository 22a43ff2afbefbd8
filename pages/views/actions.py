"""What to do on Monday: the priced actions that lead from today to the plan. Ticking one applies it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import bound
from pages.ui.session import Session
from vsp_core.analysis.moves import MOST_MINUTES, freeing_moves
from vsp_core.analysis.plan import completed, plan
from vsp_core.i18n import _
from vsp_core.model.result import Result
from vsp_core.reporting import savings, summary, tables

_MOST_LISTED = 8


def to_do(session: Session) -> None:
    if work.is_working(session, plan):
        return
    ticks = session.ticks
    show.heading(_("What to do on Monday"))
    show.note(
        _running_total(session, ticks.result),
        "warning" if summary.is_less_punctual(ticks.result) else "info",
    )
    if ticks.was_refused:
        ticks.was_refused = False
        show.note(
            _("That would leave a schedule that breaks a rule, so nothing was changed."), "error"
        )
    listed = savings.actions(ticks.whole, _MOST_LISTED)
    for action in listed:

        def store(is_ticked: bool, changes: tuple[int, ...] = action.changes) -> None:
            ticks.skip(
                ticks.skipped.difference(changes) if is_ticked else ticks.skipped.union(changes)
            )

        is_ticked = ticks.skipped.isdisjoint(action.changes)
        _row(
            session, f"action.{action.changes[0]}", action.sentence, action.saved, is_ticked, store
        )
    if any(round(action.saved) < 0 for action in listed):
        show.aside(
            _("An action that costs money is there for the plan's other aims, such as punctuality.")
        )
    if ticks.whole.changes:
        everything = frozenset(range(len(ticks.whole.changes)))
        with st.container(horizontal=True):
            st.button(
                _("Tick all"), on_click=ticks.skip, args=[frozenset()], disabled=not ticks.skipped
            )
            st.button(
                _("Tick none"),
                on_click=ticks.skip,
                args=[everything],
                disabled=ticks.skipped == everything,
            )
    _moves(session)
    if ticks.whole.changes and not ticks.result.is_today:
        with st.expander(_("The changes, trip by trip")):
            if ticks.result.shifts:
                show.table(tables.moves(ticks.result.timetable, ticks.result.shifts))
            show.long_table(
                savings.changed_links(completed(ticks.result) if ticks.skipped else ticks.whole)
            )


def _running_total(session: Session, result: Result) -> str:
    assert result.today is not None
    return _(
        "With what is ticked: {buses}, {money} saved a year, and {late} late starts in the "
        "simulation, against {today} today.",
        buses=summary.count_buses(result.figures.buses),
        money=session.carrier.amount(result.saved or 0),
        late=summary.percent(result.punctuality.late_share),
        today=summary.percent(result.today.punctuality.late_share),
    )


def _moves(session: Session) -> None:
    """Moves change the public timetable, so they are offered, and not ticked."""
    ticks = session.ticks
    if not session.is_solved or ticks.solved.shifts or ticks.solved.settings.buses:
        return
    found = work.in_background(
        session, session.question(freeing_moves, plan=ticks.solved), start=True
    )
    if found:
        show.aside(
            _(
                "To save more, move a few trips. Tick one of these, and the changes above are "
                "worked out anew."
            )
        )
    elif found is not None:
        show.aside(
            _(
                "No moves of up to {minutes} min were found that free a bus and save more.",
                minutes=MOST_MINUTES,
            )
        )

    def store(moved: Result, is_ticked: bool) -> None:
        ticks.move(moved if is_ticked else None)

    for at, moved in enumerate(found or ()):
        worth = ticks.solved.money.annual_cost - moved.money.annual_cost
        is_ticked = ticks.moved is not None and ticks.moved.shifts == moved.shifts
        _row(
            session,
            f"move.{at}",
            savings.describe_moves(moved, ticks.solved),
            worth,
            is_ticked,
            partial(store, moved),
        )


def _row(
    session: Session,
    key: str,
    sentence: object,
    saved: float,
    is_ticked: bool,
    store: Callable[[bool], None],
) -> None:
    with st.container(horizontal=True, wrap=False, key=f"row.{key}"):
        bound(
            st.checkbox, show.escaped(sentence), is_ticked, store, key, wrap=True, width="stretch"
        )
        show.amount(session.carrier.amount(saved))
