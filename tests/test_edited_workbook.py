"""`vsp check`, and duties that were edited in a workbook or on screen."""

import io
import json
from pathlib import Path

import openpyxl
import pytest

from pages.views.edit_status import draft_of
from tests.builders import trips_of
from tests.studies import study_of
from vsp_core.analysis.editing import after, edits_of
from vsp_core.i18n import speaking
from vsp_core.study import exports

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
def study():
    made = study_of(FILES).solve()
    assert trips_of(made.plan) == PLAN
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
        return study_of({"plan.xlsx": self.data()})


@pytest.fixture(params=["en", "zh-TW"])
def book(study, request):
    with speaking(request.param):
        return Book(exports.workbook(study))


def notes_of(study):
    return " ".join(map(str, study.sheet_edits.notes))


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
    assert not book.opened().sheet_edits.has_edits


def test_valid_edits_become_the_plan(book):
    book.row("c")[DUTY].value = 9
    book.duties["B2"] = "Douliu"
    study = book.opened()
    homes = {duty.trips[0].id: (duty.id, duty.depot) for duty in study.plan.schedule}
    assert homes == {"007": ("1", "B"), "b": ("2", "B"), "c": ("9", "A")}
    assert (study.is_current, study.plan.status, notes_of(study)) == (True, "feasible", "")


def test_broken_edits_become_a_draft_whose_breaches_have_rows(book, vsp, tmp_path):
    book.row("b")[DUTY].value = 1
    book.row("c")[TRIP].value = "see"
    rows = [book.row(trip)[DUTY].row for trip in ("007", "b", "see")]
    study = book.opened()
    assert trips_of(study.plan) == PLAN
    unknown, missing, late = (str(each.detail) for each in draft_of(study).violations)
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
    study = book.opened()
    draft = draft_of(study)
    assert [each.trips for each in draft.violations] == [("c",)]
    best = edits_of(study.plan, draft.schedule, study.timetable.trips[2])[0]
    study = study.with_duties(after(draft.schedule, best.changed))
    assert (draft_of(study), trips_of(study.plan)) == (None, PLAN)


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
def test_an_edit_that_is_not_used_is_named(study, edit, note):
    edit(book := Book(exports.workbook(study)))
    study = book.opened()
    assert note in notes_of(study)
    assert (trips_of(study.plan), study.current.draft) == (PLAN, None)


@pytest.mark.parametrize("name", ["format-1.xlsx", "format-2.xlsx"])
def test_each_saved_format_is_read_back(name):
    book = Book((SAVED / name).read_bytes())
    assert not book.opened().sheet_edits.has_edits
    row = next(row for row in list(book.running.rows)[1:] if row[TRIP].value)
    row[DUTY].value = "spare"
    study = book.opened()
    assert [trip.id for trip in study.plan.schedule[0].trips] == [row[TRIP].value]
    assert draft_of(study) is None
