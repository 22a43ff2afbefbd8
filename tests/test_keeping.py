"""A visitor's work on disk."""

import datetime
import json
import os
import shutil
import time
from dataclasses import replace
from pathlib import Path

import pytest

from pages.ui.keeping import Keeper
from pages.ui.session import Session, history_of
from vsp_core import solve
from vsp_core.analysis.plan import plan
from vsp_core.model.steps import FixLinks, LengthenRunning
from vsp_core.model.timetable import Place
from vsp_core.readers.assembly import Edits
from vsp_core.readers.files import InputFile
from vsp_core.readers.samples import sample_files
from vsp_core.runtime.store import DAYS_KEPT, Store, delete_expired
from vsp_core.writers.completing import completed_workbook

# On weekdays, today's two buses could be one. On Sundays, one bus runs one trip.
TRIPS = b"""trip_id,origin,destination,departure,arrival,current_duty,Day
a,A,A,08:00,09:00,1,Weekday
b,A,A,11:00,12:00,2,Weekday
c,A,A,14:00,15:00,1,Weekday
e,A,A,12:00,13:00,1,Sunday
"""
LONGER = (LengthenRunning(50),)
LOCK = (FixLinks((None, "a"), "keep"),)


def solved(session):
    session.adopt(solve(session.timetable, session.settings))
    return session.result


def worked_on():
    session = Session("zh-TW", files=[InputFile("班表.csv", TRIPS)])
    session.edits = Edits((Place("A", "A", is_depot=True, capacity=9),))
    session.change("carrier", company="Hill Buses")
    session.change("options", where="Day=Sunday")
    session.history = history_of(LONGER)
    session.keep_scenario("Sunday", solved(session))
    session.change("options", where="Day=Weekday")
    session.change("settings", layover=7)
    session.history = history_of(LOCK)
    assert solved(session).figures.buses == 1
    session.ticks.skip(frozenset({0}))
    return session


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path, "key")
    Keeper(store).save(worked_on())
    return store


def assert_is_the_work(session):
    assert (session.language, session.carrier.company) == ("zh-TW", "Hill Buses")
    assert session.files == [InputFile("班表.csv", TRIPS)]
    assert session.timetable.place("A").capacity == 9
    assert session.is_solved and session.settings.layover == 7
    assert (session.ticks.solved.figures.buses, session.result.figures.buses) == (1, 2)
    assert session.history.now == session.result.timetable.steps == LOCK
    session.go_back_to("Sunday")
    assert [(trip.id, trip.arrival) for trip in session.timetable.trips] == [("e", 13.5 * 3600)]
    assert session.history.now == LONGER and session.result.unchanged.buses == 1
    assert session.is_solved and session.result.figures.buses == 1


def test_all_of_the_work_comes_back_and_only_for_its_key(store, tmp_path):
    assert_is_the_work(Keeper(store).restore())
    assert Keeper(Store(tmp_path, "another")).restore() is None
    assert Store(tmp_path, "../key").folder.parent == tmp_path


def test_moved_trips_stay_ticked(store):
    session = (keeper := Keeper(store)).restore()
    moved = solve(session.timetable.shifted({"b": 5}), session.settings)
    session.ticks.move(replace(moved, shifts={"b": 5}))
    session.ticks.skip(frozenset({0}))
    keeper.save(session)
    again = Keeper(store).restore().result
    assert (again.shifts, again.figures.buses) == ({"b": 5}, 2)


def test_format_1_still_opens(tmp_path):
    store = Store(tmp_path, "key")
    shutil.copytree(Path(__file__).parent / "saved" / "kept-1", store.folder)
    assert_is_the_work(Keeper(store).restore())


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes")
def test_only_its_user_can_read_it(store):
    assert not any(path.stat().st_mode & 0o077 for path in (store.folder, *store.folder.iterdir()))


def test_only_what_changed_is_written(store):
    session = (keeper := Keeper(store)).restore()
    for path in store.folder.iterdir():
        os.utime(path, (0, 0))

    def written():
        keeper.save(session)
        return [path.name for path in store.folder.iterdir() if path.stat().st_mtime]

    assert written() == []
    session.change("settings", layover=8)
    assert written() == ["project.json"]


def test_a_sample_is_stored_only_once_it_is_worked_on(tmp_path):
    session = Session("en", "small-gtfs", sample_files("small-gtfs"))
    (keeper := Keeper(Store(tmp_path, "key"))).save(session)
    assert not list(tmp_path.iterdir())
    session.change("options", date="2026-03-07")
    keeper.save(session)
    again = Keeper(keeper.store).restore()
    assert (again.sample, again.options.date) == ("small-gtfs", datetime.date(2026, 3, 7))


def test_a_solve_that_ends_with_no_page_open_is_stored(store):
    session = (keeper := Keeper(store)).restore()
    session.change("settings", layover=150)
    session.ask(session.question(plan))
    assert session.jobs[plan].wait(120)
    keeper.save(session)
    again = Keeper(store).restore()
    assert again.is_solved and again.ticks.solved.figures.buses == 2


def test_a_failed_write_is_told_and_leaves_the_earlier_work(store, monkeypatch):
    def full(handle):
        raise OSError(28, "No space left on device")

    session = (keeper := Keeper(store)).restore()
    session.open_files([InputFile("other.csv", TRIPS + b"\n")])
    monkeypatch.setattr(os, "fsync", full)
    keeper.save(session)
    assert keeper.failure == "No space left on device"
    assert_is_the_work(Keeper(store).restore())


@pytest.mark.parametrize("part", ["index", "upload", "results"])
def test_damage_is_told_and_new_work_replaces_it(store, part):
    index = store.read_index()
    names = {"index": "project.json", "upload": index["files"][0][1], "results": index["results"]}
    (store.folder / names[part]).write_bytes(b"null")
    session = (keeper := Keeper(store)).restore()
    assert "damaged" in str(keeper.damage)
    if part == "results":
        assert session.settings.layover == 7 and session.result is None
    else:
        assert session is None
    keeper.save(worked_on())
    assert keeper.damage is None
    assert_is_the_work(Keeper(store).restore())


def test_a_later_format_is_left_as_it_is(store):
    (store.folder / "project.json").write_text(json.dumps({"format": 99}))
    keeper = Keeper(store)
    assert keeper.restore() is None
    assert "later release" in str(keeper.damage)
    keeper.save(Session("en", "small-gtfs", sample_files("small-gtfs")))
    assert store.read_index() == {"format": 99}


def test_work_expires_unless_it_is_visited_and_other_folders_never_do(store, tmp_path):
    (left := Store(tmp_path, "left")).write({}, {})
    (other := tmp_path / "photos").mkdir()
    for folder in store.folder, left.folder, other:
        os.utime(folder, (0, time.time() - (DAYS_KEPT + 1) * 24 * 3600))
    Keeper(store).restore()
    delete_expired(tmp_path)
    assert set(tmp_path.iterdir()) == {store.folder, other}


def test_a_scenario_of_other_files_leaves_the_reading_options_alone():
    session = worked_on()
    session.open_files([InputFile("other.csv", TRIPS + b"\n")])
    session.go_back_to("Sunday")
    assert session.options.where == ()


def test_a_step_is_not_credited_with_what_an_unticked_scenario_left_out():
    session = worked_on()
    session.take_up(session.result)
    assert session.result.figures.buses == 2
    session.take_step(LengthenRunning(5))
    assert session.jobs[plan].wait(120)
    assert session.jobs[plan].answer.unchanged.buses == 1


def test_a_workbook_that_is_uploaded_twice_keeps_its_plan():
    session = worked_on()
    files = [InputFile("plan.xlsx", completed_workbook(session.project))]
    for _ in range(2):
        session.open_files(list(files))
        assert session.is_solved and session.result.figures.buses == 2
