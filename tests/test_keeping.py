"""A visitor's work on disk."""

import datetime
import json
import os
import shutil
import time
from pathlib import Path

import pytest

from pages.ui.keeping import Keeper
from pages.ui.session import Session
from tests.dashboard import session_of
from tests.studies import study_of
from vsp_core import FixLinks, LengthenRunning, Study
from vsp_core.analysis.plan import plan
from vsp_core.i18n import msg
from vsp_core.model import estimates
from vsp_core.model.timetable import Place
from vsp_core.readers.assembly import Edits
from vsp_core.readers.files import InputFile
from vsp_core.readers.packed import unpack
from vsp_core.runtime.store import DAYS_KEPT, Store, delete_expired
from vsp_core.study.opening import with_upload
from vsp_core.study.saved_analyses import known_drivers, known_week

# On weekdays, today's two buses could be one. On Sundays, one bus runs one trip.
TRIPS = b"""trip_id,origin,destination,departure,arrival,current_duty,Day
a,A,A,08:00,09:00,1,Weekday
b,A,A,11:00,12:00,2,Weekday
c,A,A,14:00,15:00,1,Weekday
e,A,A,12:00,13:00,1,Sunday
"""
LONGER = LengthenRunning(50)
LOCK = FixLinks((None, "a"), "keep")
SAVED = Path(__file__).parent / "saved"


def worked_on():
    """`saved/kept-2` was made so."""
    study = study_of({"班表.csv": TRIPS}, where="Day=Sunday").with_settings(company="Hill Buses")
    study = study.with_edits(Edits((Place("A", "A", is_depot=True, capacity=9),)))
    study = study.with_step(LONGER).solve().as_scenario("Sunday").without_steps([LONGER])
    study = study.with_options(where="Day=Weekday").with_settings(layover=7).with_step(LOCK)
    session = session_of(study.solve(), "zh-TW")
    session.apply(msg("Tick none"), lambda s: s.with_actions(s.plan.changes, False).with_week())
    return session


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path, "key")
    Keeper(store).save(worked_on())
    return store


def assert_is_the_work(session):
    study = session.study
    assert (session.language, study.carrier.company) == ("zh-TW", "Hill Buses")
    assert study.calendar.files == (InputFile("班表.csv", TRIPS),)
    assert study.timetable.place("A").capacity == 9
    assert study.is_current and study.settings.layover == 7
    assert (study.current.whole.figures.buses, study.plan.figures.buses) == (1, 2)
    assert study.steps == study.plan.timetable.steps == (LOCK,)
    sunday = study.at_scenario("Sunday")
    assert [(trip.id, trip.arrival) for trip in sunday.timetable.trips] == [("e", 13.5 * 3600)]
    assert sunday.steps == (LONGER,) and sunday.plan.unchanged.buses == 1
    assert sunday.is_current and sunday.plan.figures.buses == 1
    assert sunday.calendar.files == study.calendar.files


def test_all_of_the_work_comes_back_and_only_for_its_key(store, tmp_path):
    assert_is_the_work(Keeper(store).restore())
    assert Keeper(Store(tmp_path, "another")).restore() is None
    assert Store(tmp_path, "../key").folder.parent == tmp_path


@pytest.mark.parametrize("name", ["kept-1", "kept-2"])
def test_each_format_still_opens_and_is_saved_anew(tmp_path, name):
    """These folders are never made again. They stand for what servers have stored."""
    store = Store(tmp_path, "key")
    shutil.copytree(SAVED / name, store.folder)
    session = (keeper := Keeper(store)).restore()
    assert_is_the_work(session)
    session.apply(msg("Solve"), Study.changed)
    keeper.save(session)
    assert store.read_index()["format"] == 2
    assert_is_the_work(Keeper(store).restore())


def test_the_week_the_shifts_undo_and_redo_outlive_restarts(store):
    def restarted(session):
        keeper.save(session)
        return Keeper(store).restore()

    session = (keeper := Keeper(store)).restore()
    session.apply(msg("Plan the drivers"), Study.with_drivers)
    session = restarted(session)
    assert (known_week(session.study).fleet.buses, len(known_drivers(session.study).crew)) == (2, 1)
    session.undo()
    session.undo()
    session = restarted(session)
    assert (session.study.plan.figures.buses, known_week(session.study)) == (1, None)
    session.redo()
    assert (str(session.history.now.action), session.study.plan.figures.buses) == ("Tick none", 2)


def test_a_study_that_was_left_is_still_among_the_recent_ones_after_a_restart(store):
    session = (keeper := Keeper(store)).restore()
    other = [InputFile("other.csv", b"origin,destination,departure,arrival\nB,B,08:00,09:00")]
    session.apply(msg("Upload"), lambda study: with_upload(study, other))
    for layover in range(50):  # Far more than Undo reaches back.
        session.apply(msg("Change"), lambda study, n=layover: study.with_settings(layover=n))
    keeper.save(session)
    session = Keeper(store).restore()
    (recent,) = session.history.recent
    session.reopen(recent)
    assert_is_the_work(session)
    assert [str(each.name) for each in session.history.recent] == ["other.csv"]


def test_a_stored_study_keeps_the_estimates_that_its_plan_was_made_with(tmp_path, monkeypatch):
    study = Study.open(sample="small-gtfs").with_settings(mu=0).solve()
    Keeper(store := Store(tmp_path, "key")).save(session_of(study))
    monkeypatch.setattr(estimates, "DETOUR", 2)
    assert Study.open(sample="small-gtfs").timetable != study.timetable
    assert Keeper(store).restore().study.is_current


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")
def test_only_its_user_can_read_it(store):
    assert not any(path.stat().st_mode & 0o077 for path in (store.folder, *store.folder.iterdir()))


def test_only_what_changed_is_written(store):
    session = (keeper := Keeper(store)).restore()
    for path in store.folder.iterdir():
        os.utime(path, (0, 0))

    def written():
        keeper.save(session)
        return {path.name for path in store.folder.iterdir() if path.stat().st_mtime}

    assert written() == set()
    session.apply(msg("Change"), lambda study: study.with_settings(layover=8))
    assert written() == {"project.json", store.read_index()["now"]["study"]}


def test_a_sample_is_stored_only_once_it_is_worked_on(tmp_path):
    session = Session("en")
    session.open_sample("small-gtfs")
    session.stop_jobs()
    (keeper := Keeper(Store(tmp_path, "key"))).save(session)
    assert not list(tmp_path.iterdir())
    session.apply(msg("Change"), lambda study: study.with_options(date="2026-03-07"))
    keeper.save(session)
    again = Keeper(keeper.store).restore().study.calendar
    assert (again.sample, again.options.date) == ("small-gtfs", datetime.date(2026, 3, 7))


def test_a_solve_that_ends_with_no_page_open_is_stored(store):
    session = (keeper := Keeper(store)).restore()
    session.apply(msg("Change"), lambda study: study.with_settings(layover=150), then_solve=True)
    assert session.tasks[plan].job.wait(120)
    keeper.save(session)
    again = Keeper(store).restore().study
    assert again.is_current and again.current.whole.figures.buses == 2


def test_a_failed_write_is_told_and_leaves_the_earlier_work(store, monkeypatch):
    def full(handle):
        raise OSError(28, "No space left on device")

    session = (keeper := Keeper(store)).restore()
    session.apply(msg("Change"), lambda study: study.with_settings(layover=8))
    monkeypatch.setattr(os, "fsync", full)
    keeper.save(session)
    assert keeper.failure == "No space left on device"
    assert_is_the_work(Keeper(store).restore())


@pytest.mark.parametrize("part", ["index", "upload", "results"])
def test_damage_is_told_and_new_work_replaces_it(store, part):
    saved = unpack(store.read_part(store.read_index()["now"]["study"]))
    upload, results = saved["calendar"]["files"][0][1], saved["plans"][0]
    name = {"index": "project.json", "upload": upload, "results": results}[part]
    (store.folder / name).write_bytes(b"null")
    session = (keeper := Keeper(store)).restore()
    assert "damaged" in str(keeper.damage)
    if part == "results":
        assert session.study.settings.layover == 7 and session.study.plan is None
    else:
        assert session is None
    keeper.save(worked_on())
    assert keeper.damage is None
    assert_is_the_work(Keeper(store).restore())


def test_a_damaged_earlier_state_is_passed_over_with_a_word(store):
    (store.folder / store.read_index()["past"][0]["study"]).write_bytes(b"null")
    session = Keeper(store).restore()
    session.undo()
    assert "damaged" in str(session.notice) and not session.history.past
    assert_is_the_work(session)


def test_a_later_format_is_left_as_it_is(store):
    (store.folder / "project.json").write_text(json.dumps({"format": 99}))
    keeper = Keeper(store)
    assert keeper.restore() is None
    assert "later release" in str(keeper.damage)
    keeper.save(session := Session("en"))
    session.stop_jobs()
    assert store.read_index() == {"format": 99}


def test_work_expires_unless_it_is_visited_and_other_folders_never_do(store, tmp_path):
    (left := Store(tmp_path, "left")).write({}, {}, set())
    (other := tmp_path / "photos").mkdir()
    for folder in store.folder, left.folder, other:
        os.utime(folder, (0, time.time() - (DAYS_KEPT + 1) * 24 * 3600))
    Keeper(store).restore()
    delete_expired(tmp_path)
    assert set(tmp_path.iterdir()) == {store.folder, other}
