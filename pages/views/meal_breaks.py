"""Meal breaks, in ordinary fields."""

import streamlit as st

from pages.ui import show
from pages.ui.inputs import action_button, remembered, settings_of
from pages.ui.session import Session
from vsp_core.i18n import _, msg
from vsp_core.model.breaks import Break
from vsp_core.model.units import MINUTE, MINUTES_PER_DAY, clock, number


def draw(session: Session) -> None:
    """List the breaks in force, and offer to add one."""
    breaks = session.study.settings.breaks
    show.heading(_("Meal breaks"))
    for at, rest in enumerate(breaks):
        words = msg(
            "{minutes} min between {start} and {end}",
            minutes=number(rest.seconds / MINUTE),
            start=clock(rest.opens),
            end=clock(rest.closes),
        )
        with st.container(horizontal=True, vertical_alignment="center", key=f"row.break.{at}"):
            show.text(words)
            without = settings_of(breaks=[each for each in breaks if each != rest])
            action = msg("Remove {name}", name=words)
            looks = {"key": f"remove_break.{at}", "type": "tertiary"}
            action_button(session, msg("Remove"), without, False, action, **looks)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        limits = {"min_value": 1, "max_value": MINUTES_PER_DAY, "width": 110}
        minutes = remembered(session, st.number_input, _("Minutes"), "break.minutes", 30, **limits)
        start = remembered(session, st.text_input, _("Between"), "break.start", "11:00", width=110)
        end = remembered(session, st.text_input, _("And"), "break.end", "14:00", width=110)
        is_added = st.button(_("Add this break"), key="add_break")
    if is_added:
        _add(session, f"{minutes}@{start.strip()}-{end.strip()}")
    show.aside(_("Each duty that starts before the window and ends after it gets the break."))


def _add(session: Session, notation: str) -> None:
    try:
        breaks = *session.study.settings.breaks, Break.parse(notation)
    except ValueError:
        text = _(
            "Give two times such as 11:00 and 14:00, with room for the break. 01:00 at night is 25:00."
        )
        show.note(text, "error")
    else:
        session.apply(msg("Add this break"), settings_of(breaks=breaks))
        st.rerun()
