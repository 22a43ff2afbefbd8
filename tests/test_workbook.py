import io
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest

from vsp_core import InputError, Settings, load_sample, solve
from vsp_core.analysis.moves import freeing_moves
from vsp_core.analysis.plan import completed, is_current
from vsp_core.i18n import speaking
from vsp_core.model.money import Carrier
from vsp_core.model.project import Project
from vsp_core.model.steps import FixLinks, RemoveTrips, revised
from vsp_core.readers import record
from vsp_core.readers.assembly import assemble
from vsp_core.readers.files import InputFile
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.reading import read_files
from vsp_core.runtime.budget import Budget
from vsp_core.writers import workbook
from vsp_core.writers.movements import movements_csv

AWKWARD = "<img src=x onerror=y> **a** [b](c) =1+1"


@pytest.fixture(scope="module")
def project():
    sample = load_sample("small-gtfs")
    names = dict(zip(sample.routes, ["=1+1", AWKWARD, "007", "路線"], strict=True))
    timetable = replace(
        sample, trips=tuple(replace(trip, route=names[trip.route]) for trip in sample.trips)
    )
    settings = Settings(
        mu=0.25,
        keep_layovers=5,
        breaks=["20@11:00-14:00", "20@17:00-20:00"],
        max_span=15,
        effort="quick",
        days=300,
    )
    other = solve(
        replace(timetable, trips=timetable.trips[:40]), Settings(mu=0, ignore_vehicle_types=True)
    )
    return Project(
        timetable,
        settings,
        Carrier(currency="€"),
        solve(timetable, settings),
        {"=A1": other},
    )


def opened(data):
    draft = read_files([InputFile("plan.xlsx", data)], ReadOptions()).draft
    return replace(draft.saved, timetable=assemble(draft, ReadOptions()))


def edited(data, sheet, cell, value):
    book, saved = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    book[sheet][cell] = value
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("language", ["en", "zh-TW"])
def test_a_workbook_restores_everything_whatever_language_it_was_saved_in(project, language):
    with speaking(language):
        data = workbook.project_workbook(project)
    again = opened(data)
    assert replace(again, result=None, scenarios={}) == replace(project, result=None, scenarios={})
    assert again.result.to_dict() == project.result.to_dict()
    assert again.scenarios["=A1"].to_dict() == project.scenarios["=A1"].to_dict()
    assert is_current(again.result, again.timetable, again.settings)


def test_deadheads_too_many_for_a_sheet_are_still_restored(project, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_DEADHEAD_ROWS", 1)
    data = workbook.project_workbook(project)
    assert "deadheads" not in openpyxl.load_workbook(io.BytesIO(data)).sheetnames
    assert opened(data).timetable == project.timetable


def test_no_cell_is_a_formula(project):
    book = openpyxl.load_workbook(io.BytesIO(workbook.project_workbook(project)))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" for cell in cells)
    assert {"=1+1", AWKWARD} <= {cell.value for cell in cells}
    assert b",'=1+1," in movements_csv(project.result)


def test_an_edit_in_a_spreadsheet_is_read_and_makes_the_result_stale(project):
    again = opened(edited(workbook.project_workbook(project), "trips", "B2", "new route"))
    assert again.timetable.trips[0].route == "new route"
    assert not is_current(again.result, again.timetable, again.settings)


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "said"),
    [
        ("vsp-project", "B1", "99", "later release, in format 99"),
        ("vsp-project", "A2", "abcd", "damaged"),
        ("settings", "B2", "lots", r"\[settings\], row 2: .*--alpha"),
        ("settings", "A2", "colour", 'no setting called "colour"'),
    ],
)
def test_a_workbook_that_cannot_be_opened_says_why(project, sheet, cell, value, said):
    with pytest.raises(InputError, match=said):
        opened(edited(workbook.project_workbook(project), sheet, cell, value))


def test_a_schedule_that_is_priced_differently_now_is_no_longer_optimal(project, monkeypatch):
    data = workbook.project_workbook(project)
    assert opened(data).scenarios["=A1"].status == "optimal"
    weights_for = record.weights_for
    monkeypatch.setattr(record, "weights_for", lambda *case: replace(weights_for(*case), idle=0.5))
    again = opened(data).scenarios["=A1"]
    assert again.status == "feasible"
    assert "priced differently" in str(again.warnings[-1])


def money_project():
    """A plan for money with steps, a lock, parking and moved trips, as in `saved/format-2.xlsx`."""
    settings = Settings(goal="money", alpha=4, per_km=9.5)
    upload = load_sample("single-depot")
    first, last = upload.trips[0].id, upload.trips[-1].id
    timetable = revised(upload, [RemoveTrips((last,)), FixLinks((None, first), "keep")])
    result = solve(timetable, settings)
    moved = freeing_moves(timetable, settings, Budget.start(settings), plan=result)[0]
    return Project(timetable, settings, Carrier(company="=A1"), moved, {"unmoved": result})


def test_a_plan_for_money_reopens_with_its_weights_parking_moves_and_saving():
    saved = money_project()
    again = opened(workbook.project_workbook(saved))
    for before, after in (
        (saved.result, again.result),
        (saved.scenarios["unmoved"], again.scenarios["unmoved"]),
    ):
        assert completed(after).to_dict() == before.to_dict()
        assert (after.timetable.steps, after.unchanged) == (saved.timetable.steps, before.unchanged)
        assert is_current(after, again.timetable, again.settings)
    assert again.result.shifts
    assert any(duty.parked for duty in again.result.schedule)


def test_running_sheets_have_real_times_and_a_page_for_each_bus(project):
    sheet = openpyxl.load_workbook(io.BytesIO(workbook.project_workbook(project)))["Running sheets"]
    assert sheet["C2"].value == timedelta(seconds=project.result.schedule[0].trips[0].departure)
    duties = [cell.value for cell in sheet["A"]]
    starts = [duties.index(duty.id) for duty in project.result.schedule[1:]]
    assert [each.id for each in sheet.row_breaks.brk] == starts


def test_a_saved_message_cannot_reach_into_objects():
    with pytest.raises(ValueError, match="__class__"):
        record._unpack_text(["{a.__class__}", {"a": 1}, None, 1])


def test_a_workbook_of_format_1_opens_whole():
    """This file is never made again. It stands for what users have saved."""
    again = opened((Path(__file__).parent / "saved" / "format-1.xlsx").read_bytes())
    assert (len(again.timetable.trips), again.result.figures.buses) == (112, 11)
    assert (again.settings.max_span, len(again.settings.breaks), again.carrier.currency) == (
        15,
        2,
        "€",
    )
    assert again.scenarios["=A1"].settings.ignore_vehicle_types
    assert (
        again.settings.days,
        again.settings.is_given("alpha"),
        again.settings.is_given("mu"),
    ) == (300, False, True)
    assert again.scenarios["=A1"].status == "optimal"
    assert completed(again.result).saved is not None
    assert is_current(again.result, again.timetable, again.settings)


def test_a_workbook_of_format_2_opens_whole():
    """This file is never made again either."""
    again = opened((Path(__file__).parent / "saved" / "format-2.xlsx").read_bytes())
    plan = completed(again.result)
    assert (again.settings.goal, again.settings.per_km, again.carrier.company) == (
        "money",
        9.5,
        "=A1",
    )
    assert (plan.figures.buses, len(plan.shifts), plan.saved) == (52, 21, 9_695_612.5)
    assert any(duty.parked for duty in plan.schedule)
    assert again.scenarios["unmoved"].figures.buses == 53
    assert again.timetable.steps == (RemoveTrips(("T526",)), FixLinks((None, "T1"), "keep"))
    assert (len(again.timetable.upload.trips), len(again.timetable.trips)) == (526, 525)
    assert plan.timetable.kept_pairs == {(None, "T1")} and plan.unchanged == (53, 50_137_500)
    for result in plan, again.scenarios["unmoved"]:
        assert is_current(result, again.timetable, again.settings)
