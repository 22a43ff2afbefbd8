"""Whatever a user does, in whatever order: every figure agrees, and Undo restores everything."""

import io
import re
import tempfile
from pathlib import Path

import hypothesis
import openpyxl
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from pages.ui.keeping import Keeper
from tests.dashboard import Page, inline_jobs, session_of
from tests.readers.helpers import as_files
from tests.studies import reopened, study_of
from vsp_core import DropRoute, FixLinks, LengthenRunning, MoveTrips, Study
from vsp_core.analysis.editing import after, edits_of
from vsp_core.i18n import msg
from vsp_core.runtime.store import Store
from vsp_core.study import exports
from vsp_core.study.opening import with_upload
from vsp_core.study.saved_analyses import known_drivers, known_week

# On weekdays, today's four buses could be two, by two separate changes.
TRIPS = """trip_id,route,origin,destination,departure,arrival,distance_km,current_duty,Day
a,1,A,A,08:00,09:00,10,1,Weekday
b,1,A,A,11:00,12:00,10,2,Weekday
c,1,A,A,14:00,15:00,10,1,Weekday
d,2,B,B,08:00,09:00,10,3,Weekday
e,2,B,B,11:00,12:00,10,4,Weekday
f,2,B,B,14:00,15:00,10,3,Weekday
g,1,A,A,12:00,13:00,10,1,Sunday
h,2,B,B,12:30,13:00,10,2,Sunday
"""
FILES = {"trips.csv": TRIPS, "deadheads.csv": "origin,destination,minutes,km\nA,B,40,20\n"}
UPLOADS = [
    {"places.csv": "place_id,is_depot\nA,1\nB,1\n"},
    {"notes.csv": "Ask Lin,about Monday\n"},
    {"other.csv": "origin,destination,departure,arrival\nC,C,08:00,09:00\n"},
]
SETTINGS = [{"layover": 130}, {"currency": "US$"}, {"bus_year": 30_000}, {"goal": "paper", "mu": 0}]
STEPS = [DropRoute("2"), LengthenRunning(30), MoveTrips(("b",), 5), FixLinks(("a", "b"), "avoid")]
ACTION = msg("Solve")


def all_about(study):
    """Return all that a user could see of a study."""
    week, drivers, calendar = known_week(study), known_drivers(study), study.calendar
    return {
        "input": (calendar.files, calendar.options, calendar.edits),
        "choices": (study.settings, study.steps, list(study.scenarios)),
        "plan": study.plan and (study.plan.to_dict(), study.plan.settings, study.shown.draft),
        "is_current": study.is_current,
        "week": week and week.to_dict(),
        "drivers": drivers and drivers.to_dict(),
    }


def money_in(text):
    """Return the first saving or extra cost that a text states: currency, amount and precision."""
    found = re.search(r"(saves?|It costs) ([A-Z]+\$) ([\d,.]+)( million)? a year", text)
    if found is None:
        return None, 0, 0
    amount = float(found[3].replace(",", "")) * (1e6 if found[4] else 1)
    is_cost = found[1] == "It costs" and not text[found.end() :].startswith(" less")
    return found[2], -amount if is_cost else amount, 50_000 if found[4] else 500


class Visit(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.jobs, self.folder = inline_jobs(), tempfile.TemporaryDirectory()
        self.jobs.start()
        self.keeper = Keeper(Store(Path(self.folder.name), "key"))
        self.session = session_of(study_of(FILES, where="Day=Weekday").solve())
        self.past, self.future, self.checked = [], [], None

    def teardown(self):
        self.jobs.stop()
        self.folder.cleanup()

    @property
    def study(self):
        return self.session.study

    def act(self, change, then_solve=False):
        before = all_about(self.study)
        if self.session.apply(ACTION, change, then_solve):
            self.past, self.future = [*self.past, before], []
        else:
            assert all_about(self.study) == before
        self.session.collect()

    @rule(values=st.sampled_from(SETTINGS), then_solve=st.booleans())
    def change_settings(self, values, then_solve):
        self.act(lambda study: study.with_settings(**values), then_solve)

    @rule(day=st.sampled_from(["Weekday", "Sunday"]))
    def choose_day(self, day):
        self.act(lambda study: study.with_options(where=f"Day={day}"), then_solve=True)

    @rule(files=st.sampled_from(UPLOADS))
    def upload(self, files):
        self.act(lambda study: with_upload(study, as_files(files)))

    @rule(step=st.sampled_from(STEPS))
    def take_step(self, step):
        self.act(lambda study: study.with_step(step), then_solve=True)

    @precondition(lambda self: self.study.is_current and self.study.current.selection.changes)
    @rule(data=st.data())
    def tick(self, data):
        selection, before = self.study.current.selection, self.study.plan
        change = data.draw(st.sampled_from(selection.changes))
        effect, is_ticked = selection.effect((change,)), selection.is_ticked(change)
        worth = effect and effect.money
        self.act(lambda study: study.with_actions([change], not is_ticked))
        if worth is not None and not change.is_of_service:
            assert (
                abs(self.study.plan.saved - before.saved + (worth if is_ticked else -worth)) < 0.01
            )

    @precondition(lambda self: self.study.is_current)
    @rule(data=st.data())
    def edit_by_hand(self, data):
        result = self.study.plan
        trip = data.draw(st.sampled_from(result.timetable.trips))
        for edit in edits_of(result, result.schedule, trip)[data.draw(st.integers(0, 3)) :][:1]:
            self.act(lambda study, e=edit: study.with_duties(after(result.schedule, e.changed)))

    @precondition(lambda self: self.study.is_current)
    @rule(analysis=st.sampled_from([Study.with_week, Study.with_drivers]))
    def plan_more(self, analysis):
        self.act(analysis)

    @rule(name=st.sampled_from("xy"))
    def keep_or_go_back_to_scenario(self, name):
        way = Study.at_scenario if name in self.study.scenarios else Study.as_scenario
        self.act(lambda study: way(study, name))

    @precondition(lambda self: self.past)
    @rule()
    def undo(self):
        self.future.append(all_about(self.study))
        self.session.undo()
        assert all_about(self.study) == self.past.pop()

    @precondition(lambda self: self.future)
    @rule()
    def redo(self):
        self.past.append(all_about(self.study))
        self.session.redo()
        assert all_about(self.study) == self.future.pop()

    @rule()
    def restart(self):
        before = all_about(self.study)
        self.keeper.save(self.session)
        self.keeper = Keeper(self.keeper.store)
        self.session = self.keeper.restore()
        assert all_about(self.study) == before

    @precondition(lambda self: self.study.calendar.is_readable)
    @rule()
    def save_and_upload_the_workbook(self):
        before, again = all_about(self.study), reopened(self.study)
        assert all_about(again) | {"input": None} == before | {"input": None}
        self.act(lambda _study: again)

    @invariant()
    def the_sidebar_the_pages_and_the_files_agree(self):
        if self.study.plan is None or self.study is self.checked:
            return
        self.session.view["savings"] = "ledger"
        page = Page(self.session, "savings")
        self.session.collect()
        study = self.checked = self.study
        book = openpyxl.load_workbook(io.BytesIO(exports.workbook(study)))
        summary = " ".join(str(row[0]) for row in book["Summary"].values)
        report = exports.report(study, appendix=False).decode().partition("<body>")[2]
        saved = round(study.plan.saved or 0)
        for text in page.sidebar, page.text, summary, report:
            currency, amount, precision = money_in(text)
            assert abs(amount - saved) <= precision, text
            assert not saved or currency == study.plan.settings.currency
            assert ("Out of date" in text) != study.is_current
        total = str(study.plan.settings.amount(study.plan.ledger.plan.total))
        assert total in page.text and total in report
        assert book["Duties"].max_row - 1 == study.plan.figures.buses
        assert f"has {study.plan.figures.buses} bus" in page.sidebar


TestAnyActions = Visit.TestCase
TestAnyActions.settings = hypothesis.settings(max_examples=3, stateful_step_count=14)
