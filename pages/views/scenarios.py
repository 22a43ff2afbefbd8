"""Keep results under names, and compare any two."""

import streamlit as st

from pages.ui import show
from pages.ui.inputs import pick
from pages.ui.session import Session
from pages.views import downloads
from vsp_core.i18n import _
from vsp_core.model.result import Result
from vsp_core.reporting import answers, tables


def keep_as_scenario(session: Session, result: Result) -> None:
    with (
        st.form("scenario", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        name = st.text_input(
            _("Name for this result"), key="scenario_name", width=360, max_chars=80
        ).strip()
        if not st.form_submit_button(_("Keep as a scenario")):
            return
    if not name or session.scenarios.get(name, result) is not result:
        show.note(_("Give it a name that is not in use."), "error")
    else:
        session.keep_scenario(name, result)
        # The workbook's button, above, must be drawn again to hold it.
        st.toast(_("Kept. Compare scenarios on the What if page."))
        st.rerun()


def scenarios_view(session: Session) -> None:
    asks, names = _("How do two plans compare?"), {name: name for name in session.scenarios}
    top = st.container()
    if session.result:
        keep_as_scenario(session, session.result)
    if not names:
        with top:
            show.answer(
                asks, _("Solve, keep the result under a name, change something, and do so again.")
            )
        return
    chosen = []
    for at, (column, label) in enumerate(
        zip(st.columns(2), (_("Compare"), _("With")), strict=True)
    ):
        with column:
            chosen.append(
                name := pick(
                    session, st.selectbox, label, f"scenario.{at}", names, list(names)[-at]
                )
            )
            with st.container(horizontal=True):
                st.button(
                    _("Go back to it"),
                    key=f"open.{at}",
                    on_click=session.go_back_to,
                    args=[name],
                    help=_(
                        "Take up its settings, steps and schedule, and its day if it is of these files."
                    ),
                )
                st.button(
                    _("Delete"), key=f"delete.{at}", on_click=session.delete_scenario, args=[name]
                )
    pair = {name: session.scenarios[name] for name in chosen}
    with top:
        show.answer(asks, answers.of_scenarios(pair, session.carrier))
    show.table(tables.side_by_side(pair, session.carrier))
    headers, *rows = tables.settings(
        *(result.settings for result in pair.values()), titles=list(pair)
    )
    if differences := [row for row in rows if len(set(row[1:])) > 1]:
        show.table([headers, *differences])
    for name, result in pair.items():
        if steps := result.timetable.steps:
            show.title(name)
            show.bullets(step.describe(result.timetable) for step in steps)
    if any(each.timetable.upload != pair[chosen[0]].timetable.upload for each in pair.values()):
        show.note(
            _(
                "These two also differ in their input: the trips, their rests, the depots or the "
                "vehicle types."
            )
        )
    downloads.workbook(session)
