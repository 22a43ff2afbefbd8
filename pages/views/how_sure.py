"""How sure the saving is: its tests, what it rests on, and the empty runs to confirm."""

from typing import Any

import pandas as pd
import streamlit as st

from pages.ui import show, work
from pages.ui.inputs import action_button, settings_of
from pages.ui.session import Session
from vsp_core.analysis.plan import plan
from vsp_core.charts.trade_offs import convergence_chart
from vsp_core.i18n import _, msg, nmsg
from vsp_core.model.reliance import USUAL_REST
from vsp_core.model.result import Result
from vsp_core.model.rules import RULES
from vsp_core.model.steps import CorrectDeadhead
from vsp_core.model.today import Today
from vsp_core.model.units import MINUTES_PER_DAY
from vsp_core.reporting import savings, summary
from vsp_core.runtime.jobs import JobRequest
from vsp_core.study.saved_analyses import has_other_days, known_tests, tests_request, week_request
from vsp_core.study.study import Study

_MOST_TRIPS_UNASKED = 2500


def test_if_quick(session: Session) -> bool:
    """Start the tests of the saving unasked, if they take seconds. Tell whether any is running."""
    if not work.has_final_plan(session):
        return work.is_working(session, plan)
    kept, is_asked = session.study.needs_current(), session.view.pop("test_saving", False)
    result, settings = kept.result, kept.result.settings
    if result.today is None:
        return False
    has_slow_rules = settings.breaks or settings.max_km or settings.limits_duties
    is_quick = len(result.timetable.trips) <= _MOST_TRIPS_UNASKED and not (
        has_slow_rules or result.weights.balance
    )
    # The tests are of the plan as it is ticked, and are not worth running again after every tick.
    is_wanted = is_quick and savings.has_saving(result) and not kept.is_touched
    running = [work.unseen(session, each, is_wanted, is_asked) for each in _requests(session.study)]
    return any(running)


def _requests(study: Study) -> list[JobRequest]:
    return [tests_request(study), *([week_request(study)] if has_other_days(study) else [])]


def draw(session: Session) -> None:
    """Ask only if there is a plan."""
    study = session.study
    result = (study.shown or study.needs_current()).result
    if result.today and work.has_final_plan(session):
        _tests(session, result)
    show.heading(_("What it rests on"))
    sentences = (
        summary.moved_trips(result),
        summary.punctuality(result),
        summary.fleet_certainty(result),
    )
    show.bullets([*savings.grounds(result), *filter(None, sentences)])
    if savings.of_runs(result) and work.has_final_plan(session):
        _runs_to_confirm(session, result)
    if result.today:
        _todays_faults(result.today)
    _keep_improving(session, result)


def _tests(session: Session, result: Result) -> None:
    study, requests = session.study, _requests(session.study)
    show.table(savings.tests_table(result, known_tests(study)))
    if remark := savings.of_tests_above(result, known_tests(study)):
        show.aside(remark)
    for request in requests:
        work.in_background(session, request)
    is_running = any(work.is_working(session, request.function) for request in requests)
    is_whole = all((found := study.analysis(each)) and not found.is_partial for each in requests)
    with st.container(horizontal=True):
        if not (is_running or is_whole):
            wanted = {"test_saving": True}
            st.button(
                _("Test the saving"), key="ask.tests", on_click=session.view.update, args=[wanted]
            )
        if result.settings.keep_layovers < USUAL_REST and not result.is_today:
            rested = settings_of(keep_layovers=USUAL_REST)
            action_button(session, msg("Plan with today's rests kept"), rested, then_solve=True)


def _runs_to_confirm(session: Session, result: Result) -> None:
    show.heading(_("Empty runs to confirm"))
    show.aside(_("The tightest come first. Enter the true minutes where you know them."))
    headers, *rows = savings.runs_table(result)
    frame = pd.DataFrame(rows).rename(columns=str).assign(true=float("nan"))
    labels: dict[str, Any] = {str(at): str(header) for at, header in enumerate(headers)}
    labels["true"] = st.column_config.NumberColumn(_("True minutes"))
    with st.form(f"runs.{hash(result.runs_to_confirm)}", border=False):
        entered = st.data_editor(
            frame,
            column_config=labels,
            disabled=list(labels)[:-1],
            hide_index=True,
            placeholder="",
            key="true_minutes",
        )
        if not st.form_submit_button(_("Plan with these minutes")):
            return
    given = {at: minutes for at, minutes in enumerate(entered.true) if pd.notna(minutes)}
    if not given or not all(0 <= minutes <= MINUTES_PER_DAY for minutes in given.values()):
        show.note(_("Enter some minutes, from 0 to 1440, in the last column."), "error")
        return

    def corrected(study: Study) -> Study:
        for at, minutes in given.items():
            run = result.runs_to_confirm[at]
            study = study.with_step(CorrectDeadhead(run.origin, run.destination, float(minutes)))
        return study

    session.apply(
        nmsg("Correct {n} empty run", "Correct {n} empty runs", len(given)), corrected, True
    )
    st.rerun()


def _todays_faults(today: Today) -> None:
    rows = [[_("Can't be driven"), each.duty, str(each.detail)] for each in today.undrivable_links]
    rows += [
        [str(RULES[name].label), each.duty, str(each.detail)]
        for name, found in today.broken_rules.items()
        for each in found
    ]
    if rows:
        with st.expander(
            _("Where today's duties break the plan's rules ({count})", count=len(rows))
        ):
            show.long_table([[_("Rule"), _("Duty"), _("What happens")], *rows])


def _keep_improving(session: Session, result: Result) -> None:
    if result.status == "optimal" and not result.convergence:
        return
    # A search would undo what was ticked or edited by hand.
    kept = session.study.current
    may_improve = kept and not (kept.is_touched or result.is_today or result.status == "optimal")
    with st.container(horizontal=True, vertical_alignment="center"):
        show.aside(summary.cost_certainty(result))
        if may_improve and not work.is_working(session, plan):
            about = _("A thorough search goes on from this plan, for up to the time limit.")
            st.button(_("Keep improving"), help=about, on_click=session.solve, args=[True])
    if result.convergence:
        show.chart(convergence_chart(result.convergence), key="closing")
