"""The dashboard's buttons, and its one history."""

from unittest.mock import Mock

import pytest

from pages.ui.session import Task
from tests.builders import trips_of
from tests.dashboard import Page, inline_jobs, session_of
from tests.studies import study_of
from tests.test_any_actions import FILES
from vsp_core import FixLinks
from vsp_core.analysis.editing import after, edits_of
from vsp_core.analysis.plan import plan
from vsp_core.i18n import msg


@pytest.fixture
def session():
    with inline_jobs():
        yield session_of(study_of(FILES, where="Day=Weekday").solve())


def test_a_page_is_drawn_from_one_plan_though_a_better_one_comes_meanwhile(session):
    study = session.study
    interim = study.with_actions(study.plan.changes, False).plan
    job = Mock(request=study.plan_request(), answer=interim, is_done=False, is_complete=False)
    session.tasks[plan] = Task(job)
    with session.drawing() as snapshot:
        job.answer, job.is_done, job.is_complete = study.plan, True, True
        session.collect()  # As another tab would, or the thread that saves.
        assert session.study.plan.figures.buses == 4 and snapshot.running == {job: interim}
    with session.drawing() as snapshot:
        assert session.study.plan.figures.buses == 2 and not snapshot.running


def test_being_as_punctual_as_today_leaves_none_of_the_papers_weights_in_force(session):
    trips = FILES["trips.csv"].replace("11:00,12:00", "09:01,12:00")
    paper = study_of(FILES | {"trips.csv": trips}, where="Day=Weekday")
    session.apply(msg("Solve"), lambda _: paper.with_settings(goal="paper", alpha=7, mu=0).solve())
    Page(session, "solve").press("Be as punctual as today")
    assert (session.study.settings.goal, session.study.settings.given_weights) == ("money", [])
    assert session.study.is_current


def test_a_plan_from_the_punctuality_chart_changes_no_setting(session):
    settings, session.view = (
        session.study.settings,
        {"trade_off": "punctuality", "punctual_fleet": 3},
    )
    Page(session, "trade_offs").press("Work it out").run().press("Use this plan")
    assert (session.study.plan.figures.buses, session.study.settings) == (3, settings)
    page = Page(session, "solve")
    assert "not the one that your settings give" in page.text
    assert "2 buses can run" in page.press("Solve").text


def test_resetting_the_settings_keeps_the_costs_and_can_be_undone(session):
    session.apply(
        msg("Solve"), lambda study: study.with_settings(bus_year=5, currency="€", layover=9)
    )
    page = Page(session, "parameters").press("Reset all settings but the costs")
    settings = session.study.settings
    assert (settings.bus_year, settings.currency, settings.layover) == (5, "€", 0)
    assert "Takes back: Reset all settings but the costs" in page.sidebar
    page.press("Undo")
    assert session.study.settings.layover == 9


def test_a_step_that_sets_edits_aside_says_so_and_undo_brings_them_back(session):
    result = session.study.plan
    edit = next(
        e for e in edits_of(result, result.schedule, result.timetable.trips[0]) if e.kind == "new"
    )
    session.apply(
        msg("Solve"), lambda study: study.with_duties(after(result.schedule, edit.changed))
    )
    edited = trips_of(session.study.plan)
    session.apply(
        msg("Solve"), lambda s: s.with_step(FixLinks(("b", "c"), "avoid")), then_solve=True
    )
    session.collect()
    assert "Undo brings them back" in str(session.notice) and trips_of(session.study.plan) != edited
    session.undo()
    assert trips_of(session.study.plan) == edited


def test_a_look_at_a_sample_costs_no_study(session):
    mine = session.study
    session.open_sample("small-gtfs")
    (recent,) = session.history.recent
    session.reopen(recent)
    assert session.study is mine and not session.history.recent


def test_a_running_time_that_is_refused_can_be_corrected_in_its_table():
    departures = {"7.csv": "東門→北港,北港→東門\n06:00,06:50\n"}
    page = Page(session_of(study_of(departures, run_time="7=2700")), "timetable")
    assert "from 1 to 1440" in page.text
    assert page.app.dataframe[0].value.minutes.tolist() == [2700]
