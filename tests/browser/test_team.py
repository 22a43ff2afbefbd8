"""Several visitors on one server, and what their jobs leave behind."""

import contextlib
import threading
import time

import psutil
from playwright.sync_api import expect

from tests.browser.harness import PATIENCE, dashboard


def jobs_of(server, role="solver"):
    found = []
    for child in psutil.Process(server.pid).children():
        with contextlib.suppress(psutil.Error):
            found += [child] * (child.cmdline()[-1:] == [role])
    return found


def wait_until(is_so):
    deadline = time.monotonic() + PATIENCE / 1000
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def start_held(visitor, server):
    """Solve, and freeze the job while it starts, so that it lasts as long as the test needs."""
    before, held = jobs_of(server), []

    def hold():
        wait_until(lambda: held.extend(job for job in jobs_of(server) if job not in before) or held)
        held[0].suspend()

    (watcher := threading.Thread(target=hold)).start()
    visitor.press("Solve", wait=False)
    watcher.join()
    return held[0]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_eight_visitors_queue_and_get_their_own_answers_though_one_job_is_killed(visit, tmp_path):
    with dashboard("--no-base-map", VSP_JOBS="2") as server:
        visitors = {}
        for buses in range(2, 10):
            rows = [f"1,A,A,08:0{at},09:00" for at in range(buses)]
            (file := tmp_path / f"{buses}.csv").write_text(
                "\n".join(["route,origin,destination,departure,arrival", *rows])
            )
            visitors[buses] = visit(on=server, charts=False)
            visitors[buses].upload(file)
        wait_until(lambda: not jobs_of(server))
        unlucky, lucky, *waiting = visitors.values()
        doomed, spared = start_held(unlucky, server), start_held(lucky, server)
        for place, visitor in enumerate(waiting, start=1):
            visitor.press("Solve", wait=False)
            expect(visitor.main).to_contain_text(f"Your place in the queue: {place}")

        doomed.kill()
        spared.resume()
        expect(unlucky.main).to_contain_text("The work was stopped from outside")
        unlucky.press("Solve", wait=False)
        for buses, visitor in visitors.items():
            expect(visitor.answer).to_have_text(f"{buses} buses can run the {buses} trips.")
        wait_until(lambda: psutil.Process(server.pid).children() == jobs_of(server, "file"))


def test_no_process_outlives_cancel_a_closed_tab_or_the_server(visit, tmp_path):
    (file := tmp_path / "one.csv").write_text(
        "origin,destination,departure,arrival\nA,A,08:00,09:00"
    )
    with dashboard("--no-base-map", VSP_JOBS="2") as server:
        leaver, stayer = (visit(on=server, charts=False, wait=False) for _ in range(2))
        for visitor in leaver, stayer:
            visitor.upload(file)
        wait_until(lambda: not jobs_of(server))
        abandoned = start_held(leaver, server)
        leaver.page.close()

        cancelled = start_held(stayer, server)
        stayer.press("Cancel")
        expect(stayer.main).to_contain_text("Cancelled.")
        wait_until(lambda: has_ended(cancelled))

        last = start_held(stayer, server)
        wait_until(lambda: has_ended(abandoned))
        assert not has_ended(last)
    wait_until(lambda: has_ended(last))
