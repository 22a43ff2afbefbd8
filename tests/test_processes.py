"""Child processes, and the second core."""

import os
import subprocess
import sys
import threading
import time
import traceback
from pathlib import Path

import psutil
import pytest

from vsp_core import Settings
from vsp_core.runtime import worker
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.process import Child, ChildLostError, ChildOverdueError
from vsp_core.runtime.worker import WorkerProcess

PATIENCE = 120


@pytest.fixture
def child():
    started = Child()
    yield started
    started.close()


def lines_that_other_threads_are_on():
    time.sleep(0.3)
    frames = [f for ident, f in sys._current_frames().items() if ident != threading.get_ident()]
    return [step.line for frame in frames for step in traceback.extract_stack(frame)]


def test_no_thread_reads_standard_input_during_a_call(child):
    """On Windows, one that did would hang the first import of SciPy."""
    child.start(lines_that_other_threads_are_on)
    lines = child.result(PATIENCE)
    assert lines, "The thread that watches the parent was seen."
    assert not [line for line in lines if "stdin" in line or "read" in line or "load" in line]


def test_a_child_that_does_not_answer_is_not_waited_for(child):
    child.start(time.sleep, 10 * PATIENCE)
    child.start(len, bytes(10**7))  # More than the pipe holds.
    with pytest.raises(ChildOverdueError):
        child.result(0.1)


def test_a_child_that_dies_is_lost_for_good(child):
    child.start(os._exit, 1)
    for _ in range(2):
        with pytest.raises(ChildLostError):
            child.result(PATIENCE)


def test_a_busy_child_ends_with_its_parent():
    program = (
        "import os, time; from vsp_core.runtime.process import Child; child = Child();"
        "child.start(os.getpid); print(child.result(120), flush=True);"
        "child.start(time.sleep, 1200); time.sleep(0.5); os._exit(0)"
    )
    root = Path(__file__).parent.parent
    with subprocess.Popen(
        [sys.executable, "-c", program], cwd=root, stdout=subprocess.PIPE
    ) as parent:
        orphan = psutil.Process(int(parent.stdout.readline()))

    def is_running():
        try:
            return orphan.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + PATIENCE
    while is_running():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def count_up(parent, start, fate):
    for number in range(start, start + 3):
        if number == 11 and os.getpid() != parent:
            fate()
        yield number


def die():
    os._exit(1)


def stall():
    time.sleep(10 * PATIENCE)


@pytest.mark.parametrize("fate", [int, die, stall])
def test_the_work_of_a_worker_that_dies_or_stalls_is_still_done_once(monkeypatch, fate):
    monkeypatch.setattr(worker, "_GRACE_SECONDS", 2)
    with WorkerProcess(os.getpid(), Budget.start(Settings(time_limit=0.001)), True) as pair:
        assert sorted(pair.merge(count_up, (0, fate), (10, fate))) == [0, 1, 2, 10, 11, 12]
