"""Saved work keeps the estimates of empty runs that its plan was made with, and offers new ones.

The release that estimated at one speed made both examples, of `small-gtfs` and `GARAGE`, and gave
the figures. They are never made again.
"""

import shutil
from pathlib import Path

import pytest

from pages.ui.keeping import Keeper
from tests.dashboard import Page, inline_jobs, session_of
from tests.studies import reopened, study_of
from vsp_core import CorrectDeadhead, DropRoute, OpenDepot
from vsp_core.analysis.saving_tests import with_slow_empty_runs
from vsp_core.model import deadhead_curve
from vsp_core.readers.samples import sample_files
from vsp_core.runtime.store import Store
from vsp_core.study.depots import with_capacity

SAVED = Path(__file__).parent / "saved"
FEED = {file.name: file.data for file in sample_files("small-gtfs")}
GARAGE = {"places.csv": "place_id,lat,lon,is_depot\nG,24.72,121.76,1\n"}
WORKBOOK = {"plan.xlsx": (SAVED / "format-2-estimates.xlsx").read_bytes()}
STEPS = DropRoute("2"), OpenDepot("North", (24.8, 121.78)), CorrectDeadhead("North", "Yilan", 9)
OFFER = "Use the new estimates"


@pytest.fixture
def stored(tmp_path):
    store = Store(tmp_path, "earlier")
    shutil.copytree(SAVED / "kept-1-estimates", store.folder)
    return Keeper(store).restore().study


@pytest.fixture(
    params=[None, WORKBOOK, WORKBOOK | FEED, WORKBOOK | FEED | GARAGE],
    ids=["stored", "workbook", "with its feed", "with its feed and garage"],
)
def earlier(request):
    return study_of(request.param) if request.param else request.getfixturevalue("stored")


def restarted(study, folder):
    Keeper(store := Store(folder, "key")).save(session_of(study))
    return Keeper(store).restore().study


def afresh():
    return study_of(FEED | GARAGE).changed(steps=STEPS)


def test_it_opens_whole_and_is_saved_anew(earlier, tmp_path):
    for study in earlier, restarted(earlier, tmp_path), reopened(earlier):
        assert study.is_current and study.has_earlier_estimates and study.steps == STEPS
        assert (study.plan.figures.buses, round(study.plan.saved)) == (8, 6_642_301)
        assert "1.3 times the straight line" in " ".join(map(str, study.timetable.warnings))
        for name, saved in ("Saturday", 203_830), ("plain", 1_569_380):
            scenario = study.at_scenario(name)
            assert scenario.is_current and scenario.plan.saved == saved


def test_the_new_estimates_are_those_of_a_new_study(earlier, tmp_path):
    renewed = earlier.with_new_estimates()
    for study in renewed, restarted(renewed, tmp_path):
        assert study.timetable.deadheads == afresh().timetable.deadheads
        assert not study.is_current and not study.has_earlier_estimates
        assert "1.3 times the straight line" not in " ".join(map(str, study.timetable.warnings))
        assert study.at_scenario("plain").is_current


def test_the_estimates_outlast_another_day_and_a_change_of_capacity(stored, tmp_path):
    saturday = restarted(stored.with_options(date="2027-01-09"), tmp_path)
    assert saturday.with_options(date=None).is_current
    assert with_capacity(stored, "G", 20).timetable.deadheads == stored.timetable.deadheads


def test_the_button_is_there_until_it_is_pressed_and_undo_takes_it_back(stored):
    session = session_of(stored)
    with inline_jobs():
        page = Page(session, "savings").press(OFFER)
        assert OFFER not in [button.label for button in page.app.button]
        assert session.study.is_current and session.study.plan.saved != stored.plan.saved
        assert OFFER in [button.label for button in page.press("Undo").app.button]
    assert session.study.is_current and session.study.plan.saved == stored.plan.saved


def test_todays_work_would_outlast_another_curve(tmp_path, monkeypatch):
    study = afresh().with_settings(effort="quick").solve()
    assert not reopened(study).has_earlier_estimates
    Keeper(store := Store(tmp_path, "key")).save(session_of(study))
    monkeypatch.setattr(deadhead_curve, "POWER", 0.9)
    again = Keeper(store).restore().study
    assert again.is_current and again.has_earlier_estimates
    assert with_capacity(again, "G", 20).timetable.deadheads == study.timetable.deadheads


def test_the_test_of_slow_empty_runs_slows_a_new_depots_too(stored):
    for timetable in stored.timetable, afresh().timetable:
        slow = with_slow_empty_runs(timetable)
        usual = timetable.deadhead("North", "Suao").seconds
        assert slow.deadhead("North", "Suao").seconds == 1.25 * usual
        assert slow.deadhead("North", "Yilan").seconds == 9 * 60
