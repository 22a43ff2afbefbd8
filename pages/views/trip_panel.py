"""What can be done with the chosen trip: put it on another bus, or lock its duty."""

from itertools import pairwise

import streamlit as st

from pages.ui import show
from pages.ui.inputs import pick
from pages.ui.session import Session
from pages.views.step_forms import take_step
from vsp_core.analysis.editing import Edit, after, edits_of
from vsp_core.i18n import _, listing, msg
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.steps import FixLinks
from vsp_core.model.timetable import Trip
from vsp_core.reporting import edits
from vsp_core.study.kept_plan import KeptPlan

_BEST_SHOWN = 3


def pick_trip(session: Session, kept: KeptPlan) -> Trip | None:
    timetable = kept.result.timetable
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


def trip_panel(session: Session, kept: KeptPlan, trip: Trip) -> None:
    """It stays at the foot of the window, as the chart is taller than that."""
    duty = next((duty for duty in _edited(kept) if trip in duty.trips), None)
    found = _edits_of(session, kept, trip)
    with st.container(key="trip_panel", border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            named = edits.of_trip(kept.result.timetable, trip)
            show.title(_("Bus {duty}: {detail}", duty=duty.id, detail=named) if duty else named)
            st.button(_("Close"), type="tertiary", on_click=choose_trip, args=[session, None])
        if draft := kept.checked_draft:
            show.note(edits.of_draft(draft.violations), "error")
        offers = st.container(gap="xsmall")
        with st.container(horizontal=True, vertical_alignment="center"):
            bus = _pick_bus(session, found)
            if duty:
                _locks(session, kept, duty, trip)
        with offers:
            valid = [edit for edit in found if not edit.broken]
            shown = [edit for edit in found if edit.bus == bus] if bus else valid[:_BEST_SHOWN]
            for at, edit in enumerate(shown):
                _offer(session, kept, trip, edit, at)
            if not shown:
                show.aside(_("No other bus can take it. Choose one to see why not."))


def _edited(kept: KeptPlan) -> Schedule:
    return (kept.checked_draft or kept.result).schedule


def _edits_of(session: Session, kept: KeptPlan, trip: Trip) -> list[Edit]:
    """They take a moment to find, and the panel is drawn again at every click."""
    of_plan, of_trip, found = session.view.get("edits", (None, None, []))
    if of_plan is not kept or of_trip != trip:
        found = edits_of(kept.result, _edited(kept), trip)
        session.view["edits"] = kept, trip, found
    return found


def _pick_bus(session: Session, found: list[Edit]) -> str | None:
    """The buses come in the order of their best edits."""
    labels: dict[str, str] = {}
    for edit in found:
        verdict = (
            _("Breaks a rule")
            if edit.annual_cost is None
            else edits.of_money(edit.annual_cost, session.study.settings)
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


def _offer(session: Session, kept: KeptPlan, trip: Trip, edit: Edit, at: int) -> None:
    schedule = after(_edited(kept), edit.changed)
    outcome = kept.with_duties(schedule)
    if edit.annual_cost is None:
        effect = listing(map(edits.breach, edit.broken), most=2, separator=" ")
    elif outcome.draft is None:
        late = edits.of_late_starts(kept.result, outcome.result)
        annual_cost = outcome.result.annual_cost - kept.result.annual_cost
        effect = listing(
            [edits.of_money(annual_cost, session.study.settings), late], separator=" · "
        )
    else:
        effect = msg("It breaks no further rule, but the draft is still broken.")

    action = msg("{name}: {reason}", name=trip.id, reason=edits.of_edit(edit))
    make_edit = session.on_plan(action, lambda study: study.with_duties(schedule))

    def take() -> None:
        make_edit()
        session.view["other_bus"] = None

    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key=f"offer.{at}"):
        label = show.escaped(edits.of_edit(edit))
        if edit.broken:
            label = show.escaped(_("Force it: {action}", action=edits.of_edit(edit)))
        icon = ":material/warning:" if edit.broken else None
        st.button(label, key=f"edit.{at}", icon=icon, on_click=take, width=340, wrap=True)
        show.aside(effect)


def _locks(session: Session, kept: KeptPlan, duty: Duty, trip: Trip) -> None:
    """A locked link needs no layover. A duty that breaks any other rule could never be kept."""
    broken = kept.checked_draft.violations if kept.checked_draft else ()
    is_broken = any(each.duty == duty.id and each.rule != "layover" for each in broken)
    steps = {_("Lock this duty"): FixLinks.of_duty(duty)}
    if following := dict(pairwise(duty.trips)).get(trip):
        steps[_("Lock the link to the next trip")] = FixLinks((trip.id, following.id), "keep")
        steps[_("Bar that link")] = FixLinks((trip.id, following.id), "avoid")
    locked = kept.result.timetable.kept_pairs
    for label, step in steps.items():
        is_locked = locked.issuperset(pairwise(step.trips))
        st.button(
            label,
            icon=":material/lock:" if step.kind == "keep" else ":material/block:",
            disabled=is_locked or (is_broken and step.kind == "keep"),
            on_click=take_step,
            args=[session, step],
        )
