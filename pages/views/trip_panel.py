"""What can be done with the chosen trip: put it on another bus, or lock its duty."""

from itertools import pairwise

import streamlit as st

from pages.ui import show
from pages.ui.editor import Editor
from pages.ui.inputs import pick
from pages.ui.session import Session
from pages.ui.undo import undo_and_redo
from vsp_core.analysis.editing import Edit
from vsp_core.i18n import _, listing, msg
from vsp_core.model.schedule import Duty
from vsp_core.model.steps import FixLinks
from vsp_core.model.timetable import Trip
from vsp_core.reporting import edits

_BEST_SHOWN = 3


def pick_trip(session: Session, editor: Editor) -> Trip | None:
    timetable = editor.result.timetable
    trips = {trip.id: trip for trip in sorted(timetable.trips, key=lambda trip: trip.departure)}
    chosen = pick(
        session,
        st.selectbox,
        _("To move a trip or lock a duty, click a trip on the chart, or choose one"),
        "trip",
        {name: edits.of_trip(timetable, trip) for name, trip in trips.items()},
        None,
        index=None,
        width=520,
    )
    return trips.get(chosen)


def choose_trip(session: Session, trip_id: str | None) -> None:
    session.view.update(trip=trip_id, other_bus=None)


def trip_panel(session: Session, editor: Editor, trip: Trip) -> None:
    """It stays at the foot of the window, as the chart is taller than that."""
    duty = next((duty for duty in editor.schedule if trip in duty.trips), None)
    found = editor.edits_of(trip)
    with st.container(key="trip_panel", border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            named = edits.of_trip(editor.result.timetable, trip)
            show.title(_("Bus {duty}: {detail}", duty=duty.id, detail=named) if duty else named)
            undo_and_redo("edits", editor.history, editor.go_to)
            st.button(_("Close"), type="tertiary", on_click=choose_trip, args=[session, None])
        if draft := editor.draft:
            show.note(edits.of_draft(draft.violations), "error")
        offers = st.container(gap="xsmall")
        with st.container(horizontal=True, vertical_alignment="center"):
            bus = _pick_bus(session, found)
            if duty:
                _locks(editor, duty, trip)
        with offers:
            valid = [edit for edit in found if not edit.broken]
            shown = [edit for edit in found if edit.bus == bus] if bus else valid[:_BEST_SHOWN]
            for at, edit in enumerate(shown):
                _offer(session, editor, edit, at)
            if not shown:
                show.aside(_("No other bus can take it. Choose one to see why not."))


def _pick_bus(session: Session, found: list[Edit]) -> str | None:
    """The buses come in the order of their best edits."""
    labels: dict[str, str] = {}
    for edit in found:
        verdict = (
            _("Breaks a rule")
            if edit.annual_cost is None
            else edits.of_money(edit.annual_cost, session.carrier)
        )
        label = _("Bus {duty}: {detail}", duty=edit.bus, detail=verdict)
        labels.setdefault(edit.bus, str(edits.of_edit(edit)) if edit.kind == "new" else label)
    invitation = _("Any other bus, or why not")
    bus: str | None = pick(
        session,
        st.selectbox,
        invitation,
        "other_bus",
        labels,
        None,
        index=None,
        placeholder=invitation,
        label_visibility="collapsed",
        width=340,
    )
    return bus


def _offer(session: Session, editor: Editor, edit: Edit, at: int) -> None:
    outcome = editor.outcome(edit)
    if edit.annual_cost is None:
        effect = listing(map(edits.breach, edit.broken), most=2, separator=" ")
    elif outcome.draft is None:
        late = edits.of_late_starts(editor.result, outcome.result)
        annual_cost = outcome.result.annual_cost - editor.result.annual_cost
        effect = listing([edits.of_money(annual_cost, session.carrier), late], separator=" · ")
    else:
        effect = msg("It breaks no further rule, but the draft is still broken.")

    def take() -> None:
        editor.take(outcome)
        session.view["other_bus"] = None

    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key=f"offer.{at}"):
        label = show.escaped(edits.of_edit(edit))
        if edit.broken:
            label = show.escaped(_("Force it: {action}", action=edits.of_edit(edit)))
        icon = ":material/warning:" if edit.broken else None
        st.button(label, key=f"edit.{at}", icon=icon, on_click=take, width=340, wrap=True)
        show.aside(effect)


def _locks(editor: Editor, duty: Duty, trip: Trip) -> None:
    """A locked link needs no layover. A duty that breaks any other rule could never be kept."""
    broken = editor.draft.violations if editor.draft else ()
    is_broken = any(each.duty == duty.id and each.rule != "layover" for each in broken)
    steps = {_("Lock this duty"): FixLinks.of_duty(duty)}
    if following := dict(pairwise(duty.trips)).get(trip):
        steps[_("Lock the link to the next trip")] = FixLinks((trip.id, following.id), "keep")
        steps[_("Bar that link")] = FixLinks((trip.id, following.id), "avoid")
    kept = editor.result.timetable.kept_pairs
    for label, step in steps.items():
        is_locked = kept.issuperset(pairwise(step.trips))
        st.button(
            label,
            icon=":material/lock:" if step.kind == "keep" else ":material/block:",
            disabled=is_locked or (is_broken and step.kind == "keep"),
            on_click=editor.lock,
            args=[step],
        )
