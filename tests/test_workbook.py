import io
import re
from dataclasses import replace
from datetime import timedelta
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest

from tests.builders import make_timetable
from tests.studies import reopened, study_of
from vsp_core import InputError, Settings, Study, load_sample
from vsp_core.i18n import speaking
from vsp_core.model.steps import FixLinks, MoveTrips, RemoveTrips
from vsp_core.readers import packed
from vsp_core.study import exports
from vsp_core.study.codec import results
from vsp_core.study.saved_analyses import known_drivers, known_week, week_request
from vsp_core.writers import workbook
from vsp_core.writers.movements import movements_csv

AWKWARD = "<img src=x onerror=y> **a** [b](c) =1+1"


@pytest.fixture(scope="module")
def study():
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
    other = Study.of(replace(timetable, trips=timetable.trips[:40]))
    other = other.with_settings(mu=0, ignore_vehicle_types=True).solve().as_scenario("=A1")
    study = Study.of(timetable).changed(settings=settings, scenarios=other.scenarios)
    return study.with_settings(currency="€").solve()


def opened(data):
    study = study_of({"plan.xlsx": data})
    study.calendar.on()
    return study


def edited(data, sheet, cell, value):
    book, saved = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    book[sheet][cell] = value
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("language", ["en", "zh-TW"])
def test_a_workbook_restores_everything_whatever_language_it_was_saved_in(study, language):
    with speaking(language):
        data = exports.workbook(study)
    again = opened(data)
    assert (again.timetable, again.settings) == (study.timetable, study.settings)
    assert again.plan.to_dict() == study.plan.to_dict()
    assert again.scenarios["=A1"].plan.to_dict() == study.scenarios["=A1"].plan.to_dict()
    assert again.is_current


def test_deadheads_too_many_for_a_sheet_are_still_restored(study, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_DEADHEAD_ROWS", 1)
    data = exports.workbook(study)
    assert "deadheads" not in openpyxl.load_workbook(io.BytesIO(data)).sheetnames
    assert opened(data).timetable == study.timetable


def test_no_text_of_the_users_is_a_formula(study):
    book = openpyxl.load_workbook(io.BytesIO(exports.workbook(study)))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    for cell in (cell for cell in cells if cell.data_type == "f"):
        assert cell.parent.title == "Ledger" and re.fullmatch(r"=(SUM)?[A-F$\d*:()-]+", cell.value)
    assert {"=1+1", AWKWARD} <= {cell.value for cell in cells}
    assert b",'=1+1," in movements_csv(study.plan)


def test_an_edit_in_a_spreadsheet_is_read_and_makes_the_result_stale(study):
    again = opened(edited(exports.workbook(study), "trips", "B2", "new route"))
    assert again.timetable.trips[0].route == "new route"
    assert not again.is_current


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "said"),
    [
        ("vsp-project", "B1", "99", "later release, in format 99"),
        ("vsp-project", "A2", "abcd", "damaged"),
        ("settings", "B2", "lots", r"\[settings\], row 2: .*--alpha"),
        ("settings", "A2", "colour", 'no setting called "colour"'),
    ],
)
def test_a_workbook_that_cannot_be_opened_says_why(study, sheet, cell, value, said):
    with pytest.raises(InputError, match=said):
        opened(edited(exports.workbook(study), sheet, cell, value))


def test_a_schedule_that_is_priced_differently_now_is_no_longer_optimal(study, monkeypatch):
    data = exports.workbook(study)
    assert opened(data).scenarios["=A1"].plan.status == "optimal"
    weights_for = results.weights_for
    monkeypatch.setattr(results, "weights_for", lambda *case: replace(weights_for(*case), idle=0.5))
    again = opened(data).scenarios["=A1"].plan
    assert again.status == "feasible"
    assert "priced differently" in str(again.warnings[-1])


def money_study():
    """A plan with steps, a lock, parking, moved trips, an action left out, its week and its shifts.

    `saved/format-3.xlsx` was made so.
    """
    study = Study.open(sample="small-gtfs").with_settings(goal="money", alpha=4, per_km=9.5)
    first, last = study.timetable.trips[0].id, study.timetable.trips[-1].id
    for step in RemoveTrips((last,)), MoveTrips((first,), -2), FixLinks((None, first), "keep"):
        study = study.with_step(step)
    study = study.with_settings(company="=A1", effort="quick").solve().as_scenario("whole")
    study = study.with_actions(study.plan.changes[1:2], False)
    return study.with_week().with_drivers()


def test_a_plan_for_money_reopens_with_its_steps_ticks_week_and_shifts():
    saved = money_study()
    again = reopened(saved)
    for before, after in (saved, again), (saved.scenarios["whole"], again.scenarios["whole"]):
        assert after.is_current and after.plan.to_dict() == before.plan.to_dict()
        assert (after.steps, after.plan.unchanged) == (saved.steps, before.plan.unchanged)
    assert known_week(again).to_dict() == saved.week().to_dict()
    assert known_drivers(again).to_dict() == saved.drivers().to_dict()
    assert again.plan.shifts and any(duty.parked for duty in again.plan.schedule)
    ticked = again.with_actions(again.current.selection.unticked, True)
    assert ticked.plan.saved == saved.scenarios["whole"].plan.saved != again.plan.saved


@pytest.mark.parametrize(
    ("encoder", "spoil"),
    [
        ("results._pack_duties", lambda duties: [[*duties[0][:1], ["T1", "T2"], *duties[0][2:]]]),
        ("analyses._pack_crew", lambda crew: crew | {"shifts": {"1": crew["shifts"]["1"]}}),
    ],
)
def test_a_saved_plan_or_shift_that_breaks_a_rule_is_not_opened(monkeypatch, encoder, spoil):
    study = Study.of(make_timetable("A A 08:00 09:00", "A A 08:30 09:30")).solve()
    study = study.with_drivers() if "crew" in encoder else study
    module, name = encoder.split(".")
    encode = getattr(module := import_module(f"vsp_core.study.codec.{module}"), name)
    monkeypatch.setattr(module, name, lambda thing: spoil(encode(thing)))
    with pytest.raises(InputError, match="damaged"):
        reopened(study)


def test_a_saved_week_whose_buses_cannot_get_to_their_next_day_is_not_opened():
    study = Study.of(make_timetable("A B 06:00 18:00", "B A 18:15 30:15")).with_week()
    week = study.week()
    staying = tuple(replace(line, next_week=at) for at, line in enumerate(week.rotation))
    with pytest.raises(InputError, match="damaged"):
        reopened(study.with_analysis(week_request(study), replace(week, rotation=staying)))


def test_running_sheets_have_real_times_and_a_page_for_each_bus(study):
    sheet = openpyxl.load_workbook(io.BytesIO(exports.workbook(study)))["Running sheets"]
    assert sheet["C2"].value == timedelta(seconds=study.plan.schedule[0].trips[0].departure)
    duties = [cell.value for cell in sheet["A"]]
    starts = [duties.index(duty.id) for duty in study.plan.schedule[1:]]
    assert [each.id for each in sheet.row_breaks.brk] == starts


def test_a_saved_message_cannot_reach_into_objects():
    with pytest.raises(ValueError, match="__class__"):
        packed.unpack_text(["{a.__class__}", {"a": 1}, None, 1])


def test_a_workbook_of_format_1_opens_whole():
    """This file is never made again. It stands for what users have saved."""
    again = opened((Path(__file__).parent / "saved" / "format-1.xlsx").read_bytes())
    assert (len(again.timetable.trips), again.plan.figures.buses) == (112, 11)
    assert (again.settings.max_span, len(again.settings.breaks), again.settings.currency) == (
        15,
        2,
        "€",
    )
    assert again.scenarios["=A1"].plan.settings.ignore_vehicle_types
    assert (
        again.settings.days,
        again.settings.is_given("alpha"),
        again.settings.is_given("mu"),
    ) == (300, False, True)
    assert again.scenarios["=A1"].plan.status == "optimal"
    assert again.plan.saved is not None
    assert again.is_current


def test_a_workbook_of_format_2_opens_whole():
    """This file is never made again either."""
    again = opened((Path(__file__).parent / "saved" / "format-2.xlsx").read_bytes())
    plan = again.plan
    assert (again.settings.goal, again.settings.per_km, again.carrier.company) == (
        "money",
        9.5,
        "=A1",
    )
    assert (plan.figures.buses, len(plan.shifts), plan.saved) == (52, 21, 9_695_612.5)
    assert any(duty.parked for duty in plan.schedule)
    assert again.scenarios["unmoved"].plan.figures.buses == 53
    assert again.steps[:2] == (RemoveTrips(("T526",)), FixLinks((None, "T1"), "keep"))
    assert sum(len(step.trips) for step in again.steps[2:]) == 21
    assert (len(again.timetable.upload.trips), len(again.timetable.trips)) == (526, 525)
    assert plan.timetable.kept_pairs == {(None, "T1")} and plan.unchanged == (53, 50_137_500)
    assert again.is_current and again.at_scenario("unmoved").is_current
    assert reopened(again).plan.to_dict() == plan.to_dict()
