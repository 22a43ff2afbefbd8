"""A guessed running time is shown by route, and wherever a fleet is."""

import pytest

from tests.dashboard import Page, inline_jobs, session_of
from tests.readers.test_tdx import FIRST_ONLY
from vsp_core.study.study import Study


@pytest.fixture
def session(tmp_path):
    for name, text in FIRST_ONLY.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    with inline_jobs():
        yield session_of(Study.open(tmp_path))


def test_the_guess_stands_beside_its_route(session):
    tables = [each.value for each in Page(session, "timetable").app.dataframe]
    (run_times,) = (table for table in tables if "guessed" in table)
    assert run_times[["route", "guessed"]].to_numpy().tolist() == [["X70", "16"]]


def test_each_page_with_a_fleet_marks_it_once(session):
    Page(session, "savings").press("Solve")
    for name in "savings", "parameters", "duties", "map", "what_if":
        assert Page(session, name).text.count("This rests on estimated running times.") == 1, name
