"""The dashboard's own pages, drawn without a browser, with each job done at once."""

import html
import re
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

from streamlit.testing.v1 import AppTest

from pages.ui import session as sessions
from pages.ui import shell
from pages.ui.history import History, Version
from vsp_core import InputError, NoScheduleError
from vsp_core.runtime.budget import Budget

APP = str(Path(__file__).parent.parent / "app.py")


class InlineJob:
    is_done, is_cancelled = True, False

    def __init__(self, request):
        self.request, self.answer, self.error = request, None, None
        try:
            self.answer = request.run(Budget.start(request.settings))
        except (InputError, NoScheduleError) as error:
            self.error = error
        self.is_complete = self.error is None

    def wait(self, seconds):
        return True

    def cancel(self):
        pass


def inline_jobs():
    return mock.patch.object(sessions, "Job", InlineJob)


def session_of(study, language="en"):
    return sessions.Session(language, History(Version.of(study, None)))


class Page:
    """One page of a session. Use it inside `inline_jobs`."""

    def __init__(self, session, name):
        self._session = session
        self.app = AppTest.from_file(APP, default_timeout=120).switch_page(f"pages/{name}.py")
        self.run()

    def run(self):
        with mock.patch.multiple(
            shell,
            current_session=lambda: self._session,
            current_visitor=lambda: SimpleNamespace(keeper=None),
            remember_browser=lambda: None,
        ):
            self.app.run()
        assert not self.app.exception and "The planner itself failed" not in self.text
        return self

    def press(self, label):
        next(each for each in self.app.button if each.label.replace("\\", "") == label).click()
        return self.run()

    @property
    def text(self):
        return _text(self.app.main)

    @property
    def sidebar(self):
        return _text(self.app.sidebar)


def _text(block):
    bodies = (each.proto.body for each in block.get("html"))
    return html.unescape(re.sub(r"(?s)<(style|script).*?</\1>|<[^>]+>", " ", " ".join(bodies)))
