"""`vsp check`, and duties that were edited in a workbook or on screen."""

import io
import json
from pathlib import Path

import openpyxl
import pytest

from pages.ui.editor import Editor, edited_workbook
from pages.ui.keeping import Keeper
from pages.ui.session import Session
from tests.builders import trips_of
from vsp_core import solve
from vsp_core.i18n import speaking
from vsp_core.model.steps import FixLinks
from vsp_core.readers.files import InputFile
from vsp_core.runtime.store import Store
from vsp_core.writers.completing import completed_workbook

SAVED = Path(__file__).parent / "saved"
FILES = {
    "trips.csv": """trip_id,origin,destination,departure,arrival,distance_km,current_duty
007,A,A,08:00,09:00,10,X
b,B,B,09:10,10:00,10,X
c,A,A,23:30,24:40:30,10,Y
""",
    "places.csv": "place_id,name,is_depot\nA,Huwei,1\nB,Douliu,1\n",
    "deadheads.csv": "origin,destination,minutes\nA,B,17\n",
}
PLAN = [["007", "c"], ["b"]]
DUTY, STARTS, TRIP = 0, 2, 7


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.fixture
def session():
    made = Session("en", files=[InputFile(name, text.encode()) for name, text in FILES.items()])
    made.adopt(solve(made.timetable, made.settings))
    assert trips_of(made.result) == PLAN
    return made


class Book:
    def __init__(self, data):
        self.book = openpyxl.load_workbook(io.BytesIO(data))
        self.duties, self.running = (
            next(sheet for sheet in self.book if sheet.title in titles)
            for titles in (("Duties", "勤務"), ("Running sheets", "行車表"))
        )

    def row(self, trip):
        return next(row for row in self.running.rows if row[TRIP].value == trip)

    def data(self):
        self.book.save(saved := io.BytesIO())
        return saved.getvalue()

    def opened(self):
        session = Session("en", files=[InputFile("trips.csv", FILES["trips.csv"].encode())])
        session.open_files([InputFile("plan.xlsx", self.data())])
        return session


@pytest.fixture(params=["en", "zh-TW"])
def book(session, request):
    with speaking(request.param):
        return Book(completed_workbook(session.project))


def notes_of(session):
    return " ".join(map(str, edited_workbook(session).notes))


def test_check_lists_each_breach_with_its_trips_and_exits_by_validity(vsp, folder):
    code, out, _ = vsp("check", folder, "--json", "--max-span", 2)
    found = json.loads(out)
    assert (code, found["valid"], found["buses"]) == (1, False, 2)
    assert [(each["rule"], each["trips"]) for each in found["violations"]] == [
        ("drivable", ["007", "b"]),
        ("max_span", ["007", "b"]),
    ]
    assert "7 min late" in found["violations"][0]["detail"]

    (folder / "deadheads.csv").write_text("origin,destination,minutes\nA,B,4\n")
    code, out, _ = vsp("check", folder, "--json")
    found = json.loads(out)
    assert (code, found["valid"], found["violations"]) == (0, True, [])
    assert (found["idle_minutes"], found["deadhead_minutes"], found["deadheads"]) == (6, 8, 2)

    (folder / "trips.csv").write_text(FILES["trips.csv"].replace(",Y", ","))
    code, out, _ = vsp("check", folder)
    assert (code, "Trip c is not run" in out) == (1, True)
    (folder / "trips.csv").write_text(FILES["trips.csv"].replace(",Y", ",").replace(",X", ","))
    code, _, err = vsp("check", folder)
    assert (code, "nothing to check" in err) == (2, True)


def test_a_workbook_that_was_only_saved_again_has_no_edits(book):
    assert edited_workbook(book.opened()) is None


def test_valid_edits_become_the_plan(book):
    book.row("c")[DUTY].value = 9
    book.duties["B2"] = "Douliu"
    session = book.opened()
    homes = {duty.trips[0].id: (duty.id, duty.depot) for duty in session.result.schedule}
    assert homes == {"007": ("1", "B"), "b": ("2", "B"), "c": ("9", "A")}
    assert (session.is_solved, session.result.status, notes_of(session)) == (True, "feasible", "")


def test_broken_edits_become_a_draft_whose_breaches_have_rows(book, vsp, tmp_path):
    book.row("b")[DUTY].value = 1
    book.row("c")[TRIP].value = "see"
    rows = [book.row(trip)[DUTY].row for trip in ("007", "b", "see")]
    session = book.opened()
    assert trips_of(session.result) == PLAN
    unknown, missing, late = (str(each.detail) for each in Editor(session).draft.violations)
    assert f'row {rows[2]}: The trip "see"' in unknown
    assert "Trip c is not run" in missing
    assert f"row {rows[0]}, {rows[1]}: Trip 007" in late

    (path := tmp_path / "plan.xlsx").write_bytes(book.data())
    code, out, _ = vsp("check", path)
    assert (code, late in out) == (1, True)
    code, _, err = vsp("solve", path)
    assert (code, "edited by hand" in err, "break the rules in 3" in err) == (0, True, True)
    assert vsp("solve", path, "--out", path)[0] == 2


def test_a_trip_that_stands_twice_is_mended_by_moving_it(book):
    book.running.append([2, *(cell.value for cell in book.row("c")[1:])])
    editor = Editor(book.opened())
    assert [each.trips for each in editor.draft.violations] == [("c",)]
    best = editor.edits_of(editor.result.timetable.trips[2])[0]
    editor.take(editor.outcome(best))
    assert (editor.draft, trips_of(editor.result)) == (None, PLAN)


@pytest.mark.parametrize(
    ("edit", "note"),
    [
        (lambda book: setattr(book.row("007")[STARTS], "value", "08:05"), "row 2: Some edits"),
        (lambda book: book.running.cell(3, 1, "2"), "row 3: Some edits"),
        (lambda book: book.running.cell(2, 20, "Ask Lin"), "row 2: Some edits"),
        (lambda book: book.running.delete_cols(TRIP + 1), "no row has the headers"),
        (lambda book: book.running.delete_rows(3), "rows were added or deleted"),
        (lambda book: book.duties.cell(2, 1, "seven"), "row 2: Some edits"),
        (lambda book: book.duties.cell(3, 2, "Taipei"), 'row 3: "Taipei" is not known'),
        (lambda book: book.duties.delete_rows(2), "rows were added or deleted"),
    ],
)
def test_an_edit_that_is_not_used_is_named(session, edit, note):
    edit(book := Book(completed_workbook(session.project)))
    session = book.opened()
    assert note in notes_of(session)
    assert (trips_of(session.result), session.ticks.draft) == (PLAN, None)


@pytest.mark.parametrize("name", ["format-1.xlsx", "format-2.xlsx"])
def test_each_saved_format_is_read_back(name):
    book = Book((SAVED / name).read_bytes())
    assert edited_workbook(book.opened()) is None
    row = next(row for row in list(book.running.rows)[1:] if row[TRIP].value)
    row[DUTY].value = "spare"
    editor = Editor(book.opened())
    assert [trip.id for trip in editor.schedule[0].trips] == [row[TRIP].value]
    assert editor.draft is None


def test_edits_drafts_and_locks_can_be_undone_and_outlive_a_restart(session, tmp_path):
    def restarted():
        Keeper(Store(tmp_path, "key")).save(session)
        return Keeper(Store(tmp_path, "key")).restore()

    editor, (_, b, c) = Editor(session), session.result.timetable.trips
    editor.take(editor.outcome(next(e for e in editor.edits_of(c) if e.kind == "new")))
    editor.lock(FixLinks.of_duty(editor.schedule[-1]))
    editor.take(editor.outcome(next(e for e in editor.edits_of(b) if e.bus == "1" and e.broken)))
    for each in session, restarted():
        assert (each.is_solved, trips_of(each.result)) == (True, [["007"], ["b"], ["c"]])
        assert each.history.now == (FixLinks((None, "c", None), "keep"),)
        assert [v.trips for v in Editor(each).draft.violations] == [("007", "b")]
    assert not session.jobs

    for _ in range(3):
        editor.go_to(editor.history.undone())
    assert (trips_of(session.result), session.history.now, editor.draft) == (PLAN, (), None)
    assert session.is_solved and session.result.status == "optimal"
    editor.go_to(editor.history.redone())
    assert trips_of(restarted().result) == [["007"], ["b"], ["c"]]
