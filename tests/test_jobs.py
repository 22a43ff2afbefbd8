import os
import signal
import time

import psutil
import pytest

from tests.builders import make_timetable
from vsp_core.analysis.plan import plan
from vsp_core.errors import NoScheduleError
from vsp_core.model.settings import Settings
from vsp_core.runtime import jobs
from vsp_core.runtime.jobs import Job, JobRequest

TIMETABLE = make_timetable("A B 08:00 09:00", "A B 08:30 09:30")
PATIENCE = 120


def tell_pid_and_stall(timetable, settings, budget, show):
    show(os.getpid())
    time.sleep(10 * PATIENCE)


def crash(timetable, settings, budget):
    raise KeyError("a detail for the log")


@pytest.fixture
def start(monkeypatch):
    monkeypatch.setattr(jobs, "AT_ONCE", 1)
    started = []

    def begin(function, **settings):
        started.append(Job(JobRequest(function, TIMETABLE, Settings(**settings))))
        return started[-1]

    yield begin
    for job in started:
        job.cancel()
        job.wait(PATIENCE)


def pid_of(job):
    while job.answer is None:
        assert not job.wait(0.02)
    return job.answer


def test_jobs_wait_in_order_and_move_up_when_one_is_cancelled(start):
    first, second, third = start(tell_pid_and_stall), start(plan), start(plan)
    assert [job.place_in_queue for job in (first, second, third)] == [0, 1, 2]
    second.cancel()
    assert second.wait(PATIENCE)
    assert (second.answer, second.error, third.place_in_queue) == (None, None, 1)
    first.cancel()
    assert third.wait(PATIENCE)
    assert third.answer.figures.buses == 2


def test_cancel_ends_the_process_and_keeps_the_best_so_far(start):
    pid = pid_of(job := start(tell_pid_and_stall))
    job.cancel()
    assert job.wait(PATIENCE)
    assert (job.answer, job.error, job.is_complete) == (pid, None, False)
    assert not psutil.pid_exists(pid)


def test_killed_job_says_so_and_the_next_one_runs(start):
    killed, following = start(tell_pid_and_stall), start(plan)
    os.kill(pid_of(killed), signal.SIGTERM)
    assert following.wait(PATIENCE)
    assert "stopped from outside" in str(killed.error)
    assert following.is_complete


def test_job_that_hangs_is_ended_and_says_so(start, monkeypatch):
    monkeypatch.setattr(jobs, "GRACE_SECONDS", 0)
    assert (job := start(tell_pid_and_stall, time_limit=0.01)).wait(PATIENCE)
    assert "far past its time limit" in str(job.error)


def test_job_does_not_read_the_caches_that_pages_may_be_filling(start, monkeypatch):
    monkeypatch.setitem(vars(TIMETABLE), "routes", lambda: "This can't be pickled.")
    assert (job := start(plan)).wait(PATIENCE)
    assert job.is_complete


def test_crash_is_logged_and_its_details_stay_off_the_page(start, caplog):
    assert (job := start(crash)).wait(PATIENCE)
    assert job.error == jobs.FAILED
    assert "a detail for the log" in caplog.text


def test_reason_for_no_schedule_comes_back_from_the_process(start):
    assert (job := start(plan, buses=1)).wait(PATIENCE)
    assert isinstance(job.error, NoScheduleError)
