"""A dashboard on loopback, and a browser that may reach nothing else."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parent.parent.parent
PATIENCE = 60_000
expect.set_options(timeout=PATIENCE)
# A page that waits for a slow server looks finished. Only the traffic tells them apart.
_WATCH_TRAFFIC = """
    window.traffic = {isOwed: true, last: 0};
    const note = isOwed => window.traffic = {isOwed, last: performance.now()};
    for (const kind of ["click", "keydown"])
        addEventListener(kind, () => note(traffic.isOwed), true);
    window.WebSocket = class extends WebSocket {
        constructor(...all) {
            super(...all);
            this.addEventListener("message", ({data}) => {
                // A run's last message ends in field 6. Its value is 2 if another run follows.
                const [field, value] = new Uint8Array(data).slice(-2);
                if (field === 6 << 3) window.isRerunning = value === 2;
                note(false);
            });
        }
        send(data) {
            note(true);
            window.sendAgain = () => this.send(data);
            super.send(data);
        }
    };"""
_QUIET = """charts => {
    const has = selector => !!document.querySelector(selector);
    const isBusy = traffic.isOwed || window.isRerunning
        || !has('[data-test-script-state="notRunning"]')
        || has('[class*="st-key-job-"], [data-stale="true"]')
        || charts && has('[data-testid$="Skeleton"], [data-testid="stPlotlyChart"]:not(:has(.main-svg))');
    if (isBusy) traffic.last = performance.now();
    return performance.now() - traffic.last > 300;
}"""


@contextlib.contextmanager
def dashboard(*flags, command=(sys.executable, "-m", "vsp_core"), cwd=ROOT, **environment):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    data = tempfile.TemporaryDirectory()
    server = subprocess.Popen(
        [*command, "--no-browser", "--port", str(port), *flags],
        cwd=cwd,
        env=os.environ | {"VSP_DATA": data.name} | environment,
    )
    server.url = f"http://127.0.0.1:{port}"
    try:
        for _ in range(600):
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.1)
        yield server
    finally:
        server.terminate()
        server.wait(30)
        data.cleanup()


@contextlib.contextmanager
def chromium():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    flags = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-quic",
        # Only the map needs a graphics card. Emulating one for the whole page is slow.
        "--enable-unsafe-swiftshader",
        "--disable-gpu-compositing",
        "--disable-gpu-rasterization",
        "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup",
    ]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=flags)


class Visitor:
    def __init__(
        self, browser, server, path="", size=(1366, 768), charts=True, wait=True, **context
    ):
        """Without `charts`, charts and grids are never loaded, which takes most of the time.

        Without `wait`, the sample may still be being solved.
        """
        self.context = browser.new_context(
            viewport={"width": size[0], "height": size[1]},
            **{"locale": "en-GB", "reduced_motion": "reduce"} | context,
        )
        self.context.set_default_timeout(PATIENCE)
        self.blocked = []
        self.context.route(
            re.compile(f"^(?!{re.escape(server.url)}/|file:|blob:|data:)"), self._block
        )
        self.charts = charts
        if not charts:
            self.context.route(
                re.compile(r"/(PlotlyChart|DataFrame)\.[^/]*js$"), lambda route: None
            )
        self.context.add_init_script(_WATCH_TRAFFIC)
        self.page = self.context.new_page()
        self.url = server.url
        self.main = self.page.get_by_test_id("stMain")
        self.answer = self.main.locator("h2.answer").first
        self.load(path, wait)

    def load(self, path, wait=True):
        """Go to an address, as from a bookmark."""
        self.page.goto(f"{self.url}/{path}")
        expect(self.answer).to_be_visible()
        if wait:
            self.settle()

    def _block(self, route):
        self.blocked.append(route.request.url)
        route.abort()

    def settle(self):
        """Wait until the page has been drawn, and no job is running."""
        self.page.wait_for_function(_QUIET, arg=self.charts, polling=50)
        assert not self.page.get_by_test_id("stException").count()

    def go(self, name):
        self.page.get_by_test_id("stSidebar").locator(f'a[href$="{name}"]').click()
        self.page.wait_for_url(f"**/{name}")
        self.settle()

    def press(self, label, wait=True):
        self.click(self.button(label), wait)

    def button(self, label):
        has_label = self.page.get_by_text(label, exact=True)
        return self.page.locator("button:visible").filter(has=has_label).first

    def point_at(self, mark, click=False):
        """Charts lay a sheet over their marks, which Playwright's own hover would refuse."""
        mark.scroll_into_view_if_needed()
        box = mark.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x - 1, y)
        self.page.wait_for_timeout(150)
        self.page.mouse.move(x, y)
        if click:
            self.page.mouse.click(x, y)
            self.settle()

    def open(self, file):
        page = self.context.new_page()
        page.goto(file.as_uri())
        return page

    def click(self, control, wait=True):
        control.click()
        if wait:
            self.settle()

    def enter(self, key, value):
        box = self.widget(key).locator("input")
        box.fill(str(value))
        box.press("Enter")
        self.settle()

    def select(self, key, label):
        self.widget(key).scroll_into_view_if_needed()
        self.page.wait_for_timeout(150)  # Scrolling closes an open list.
        self.widget(key).locator("input").click()
        self.page.get_by_role("option").filter(has_text=label).first.click()
        self.page.keyboard.press("Escape")
        self.settle()

    def widget(self, key):
        name = f"st-key-{re.sub('[. ]', '-', key)}"
        return self.page.locator(f'.{name}, [class*="{name}--"]')

    def upload(self, *paths):
        self.page.locator("input[type=file]").set_input_files(paths)
        expect(self.page.get_by_test_id("stSidebar")).to_contain_text(Path(paths[0]).name)
        self.settle()

    def download(self, label, folder):
        return self.save(self.button(label), folder)

    def download_more(self, name, folder):
        """Save one of the rarer files, by its name."""
        self.click(self.widget("more_files").locator("button:visible"))
        path = self.save(self.widget(f"file.{name}").locator("button:visible"), folder)
        self.click(self.widget("more_files").locator("button:visible"))
        return path

    def plan_the_week(self):
        """The tests of a saving may have planned it already."""
        self.go("duties")
        self.press("The week")
        if self.button("Plan the week").count():
            self.press("Plan the week")

    def save(self, button, folder):
        with self.page.expect_download() as started:
            button.click()
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path
