"""Keep results under names, and compare any two."""

from functools import partial

import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import action_button, pick
from pages.ui.session import Session
from pages.views import downloads
from vsp_core.analysis.plan import plan
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import _, msg
from vsp_core.reporting import answers, tables
from vsp_core.study.study import Study


def keep_as_scenario(session: Session) -> None:
    """Offer to keep the current plan under a name. One that is still being solved can't be kept."""

    def kept(study: Study) -> Study:
        if work.is_working(session, plan):
            cause = msg("The plan is still being worked out.")
            raise InputError(Fault(cause, msg("Wait for it, or stop it.")))
        return study.as_scenario(name)

    with (
        st.form("scenario", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        name = st.text_input(
            _("Name for this result"), key="scenario_name", width=360, max_chars=80
        ).strip()
        if not st.form_submit_button(_("Keep as a scenario")):
            return
    if session.apply(msg('Keep the scenario "{name}"', name=name), kept):
        st.toast(_("Kept. Compare scenarios on the What if page."))
        st.rerun()
    refusal, session.notice = session.notice, None
    show.note(refusal, "error")


def scenarios_view(session: Session) -> None:
    asks, names = _("How do two plans compare?"), {name: name for name in session.study.scenarios}
    top = st.container()
    if session.study.shown:
        keep_as_scenario(session)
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
                action_button(
                    session,
                    msg("Go back to it"),
                    partial(Study.at_scenario, name=name),
                    action=msg('Go back to "{name}"', name=name),
                    key=f"open.{at}",
                    help=_("Take up its input, settings, steps and plan."),
                )
                action_button(
                    session,
                    msg("Delete"),
                    partial(Study.without_scenario, name=name),
                    action=msg("Remove {name}", name=name),
                    key=f"delete.{at}",
                )
    pair = {name: session.study.scenarios[name].needs_current().result for name in chosen}
    with top:
        show.answer(asks, answers.of_scenarios(pair))
    show.table(tables.side_by_side(pair))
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
