"""The dashboard's buttons, and its one history."""

import re
from unittest.mock import Mock

import pytest

from pages.ui.session import Task
from tests.builders import trips_of
from tests.dashboard import Page, inline_jobs, session_of
from tests.readers.helpers import FEED, as_files
from tests.studies import study_of
from tests.test_any_actions import FILES
from vsp_core import FixLinks
from vsp_core.analysis.editing import after, edits_of
from vsp_core.analysis.plan import plan
from vsp_core.i18n import msg
from vsp_core.study.opening import with_upload
from vsp_core.study.saved_analyses import known_frontier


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
    Page(session, "savings").press("Be as punctual as today")
    assert (session.study.settings.goal, session.study.settings.given_weights) == ("money", [])
    assert session.study.is_current


def test_a_fleet_from_the_chart_is_that_very_plan_and_changes_no_setting(session):
    settings, page = session.study.settings, Page(session, "trade_offs").run()
    shown = next(point for point in known_frontier(session.study).points if point.buses == 3)
    page.app.main.selectbox[0].select(3)
    page.run()
    assert (session.study.plan.schedule, session.study.settings) == (shown.schedule, settings)
    page = Page(session, "savings")
    assert "not the one that your settings give" in page.text
    assert "2 buses instead of today's 4" in page.press("Solve").text


def test_a_click_in_a_tab_that_is_out_of_date_changes_nothing(session):
    drawn = session.study.plan
    click = session.on_plan(msg("Solve"), lambda study: study.with_result(drawn))
    session.apply(msg("Solve"), lambda study: study.with_settings(bus_year=5))
    click()
    assert not session.study.is_current and "have changed since" in str(session.notice)
    session.apply(msg("Solve"), lambda study: study.with_options(where="Day=Sunday"), True)
    assert not session.apply(msg("Solve"), lambda study: study.with_result(drawn))
    assert not session.apply(msg("Solve"), lambda study: study.with_actions(drawn.changes, False))


def test_undo_cancels_a_solve_that_has_not_answered_yet(session):
    whole = session.study.plan
    session.apply(msg("Tick none"), lambda study: study.with_actions(whole.changes, False))
    session.apply(msg("Solve"), lambda study: study.changed())
    job = Mock(request=session.study.plan_request(), answer=None, is_complete=False)
    session.tasks[plan] = Task(job)
    session.undo()
    job.answer, job.is_complete = whole, True
    session.collect()
    assert job.cancel.called and session.study.plan.figures.buses == 4


def test_going_back_to_a_scenario_of_another_study_keeps_this_one_among_the_recent(session):
    other = as_files({"other.csv": "origin,destination,departure,arrival\nC,C,08:00,09:00\n"})
    session.apply(msg("Solve"), lambda study: with_upload(study.as_scenario("A"), other))
    session.apply(msg("Solve"), lambda study: study.at_scenario("A"))
    assert str(session.history.recent[0].name) == "other.csv"


@pytest.mark.parametrize("language", ["en", "zh-TW"])
def test_a_refusal_on_a_page_names_no_flag(language):
    with inline_jobs():
        for options in (
            {"route": "none"},
            {"agency": "none"},
            {"mode": "tram"},
            {"date": "1999-01-01"},
        ):
            text = Page(session_of(study_of(FEED, **options), language), "timetable").text
            assert not re.search(r"--[a-z]", text), text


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
