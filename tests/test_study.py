"""One study for the command, the pages and programs: its figures are current, and nothing is lost."""

import io
import json
import re
from dataclasses import FrozenInstanceError
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import vsp_core as vsp
from tests.builders import make_timetable, trips_of
from tests.readers.helpers import FEED, SATURDAY, as_files
from tests.studies import MONEY, reopened, study_of
from tests.test_any_actions import FILES
from tests.test_gtfs_export import YARD
from vsp_core import Study
from vsp_core.analysis.editing import after, edits_of
from vsp_core.analysis.moves import freeing_moves
from vsp_core.reporting import actions, summary
from vsp_core.reporting import week as week_words
from vsp_core.runtime.budget import Budget
from vsp_core.study import exports
from vsp_core.study.opening import with_files, with_upload, without_file
from vsp_core.study.saved_analyses import known_week

ROOT = Path(__file__).parent.parent


@pytest.fixture(name="command")
def the_command(vsp):
    return lambda *arguments: json.loads(vsp(*arguments, "--json")[1])


@pytest.fixture(scope="module")
def weekday():
    return study_of(FILES, where="Day=Weekday").solve()


def solved(*trips, **settings):
    return Study.of(make_timetable(*trips)).with_settings(goal="money", **settings).solve()


def test_a_study_cannot_be_changed_and_knows_whether_its_plan_is_current(weekday):
    later = weekday.with_settings(layover=5)
    assert (weekday.is_current, later.is_current, later.plan) == (True, False, weekday.plan)
    assert later.with_settings(layover=0).is_current
    assert weekday.with_settings(change_minutes=9, company="Hill").is_current
    with pytest.raises(FrozenInstanceError):
        weekday.settings = later.settings
    with pytest.raises(vsp.InputError, match=r'nothing called "busyear"(.|\n)*bus_year'):
        weekday.with_settings(busyear=1)


@pytest.mark.parametrize(
    ("arguments", "analysis"),
    [
        (["solve"], lambda study: study.solve().plan),
        (["frontier", "--up-to", 5], lambda study: study.frontier(up_to=5)),
        (["retime", "--max-shift", 3], lambda study: study.retime(max_shift=3)),
        (["check"], Study.check),
        (["drivers"], Study.drivers),
        (["week"], Study.week),
    ],
)
def test_each_analysis_gives_the_commands_json(command, tmp_path, arguments, analysis):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    study = Study.open(tmp_path, where="Day=Weekday").with_settings(goal="money", per_km=7)
    flags = "--where", "Day=Weekday", "--goal", "money", "--per-km", 7
    assert analysis(study).to_dict() == command(*arguments, tmp_path, *flags)


@pytest.mark.parametrize("name", ["format-1.xlsx", "format-2.xlsx", "format-3.xlsx"])
def test_the_command_python_and_the_dashboard_open_a_workbook_alike(command, name):
    path = ROOT / "tests" / "saved" / name
    in_python = Study.open(path)
    uploaded = with_upload(Study.open(sample="small-gtfs"), as_files({name: path.read_bytes()}))
    assert in_python.is_current and in_python.timetable == vsp.read_timetable(path)
    assert (uploaded.settings, uploaded.steps) == (in_python.settings, in_python.steps)
    assert uploaded.plan.to_dict() == in_python.plan.to_dict()
    assert command("check", path) == in_python.check().to_dict()


def test_the_manuals_example_runs(tmp_path, monkeypatch, capsys):
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    code, printed = re.search(r"```python\n(.*?)```.*?```text\n(.*?)```", manual, re.S).groups()
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out == printed


def test_pandas_tables_go_in_with_the_flags_for_reading():
    trips = pd.DataFrame({"from": "A", "to": "A", "departure": ["08:00"], "arrival": ["09:00"]})
    study = Study.of(vsp.Timetable.from_frames(trips, depot="A")).solve()
    assert study.plan.to_frames()["duties"].depot.tolist() == ["A"]


def test_an_old_plan_keeps_its_rates_and_its_currency_and_is_marked_in_every_file(weekday):
    study = weekday.with_settings(currency="US$").with_settings(bus_year=25_000)
    report = exports.report(study).decode().partition("<body>")[2]
    assert "saves NT$ " in report and "US$" not in report and "Out of date" in report
    assert (
        "Out of date"
        in openpyxl.load_workbook(io.BytesIO(exports.workbook(study)))["Summary"]["A2"].value
    )
    assert (reopened(study).settings.currency, reopened(study).plan.settings.currency) == (
        "US$",
        "NT$",
    )


def test_a_row_shows_what_its_tick_would_change_now_though_depots_make_actions_interact():
    study = Study.open(sample="three-depots").with_settings(goal="money", delta=100, effort="quick")
    study, differing = study.solve(), 0
    for _ in range(2):
        for row in (rows := actions.listed(study.current.selection, 8)):
            other = study.with_actions(row.changes, not row.is_ticked)
            assert abs(other.plan.saved - study.plan.saved) == pytest.approx(abs(row.saved))
            differing += abs(row.saved - sum(change.saved for change in row.changes)) > 1
        study = study.with_actions(rows[0].changes, False)
    assert differing


def test_unticked_actions_and_a_move_of_trips_both_stand_and_add_up():
    pairs = [
        f"{p} {p} {t} duty={p}{d}"
        for p in "AB"
        for t, d in (("08:00 09:00", 1), ("11:00 12:00", 2), ("14:00 15:00", 1))
    ]
    tight = "C C 08:00 11:12 duty=X spread=0 route=2", "C C 11:20 15:00 duty=Y route=3"
    study = solved(*pairs, *tight, "C C 11:20 15:00 duty=Z route=4", layover=10)
    study = study.with_actions([each for each in study.plan.changes if each.buses < 0], False)
    before, alone = study.plan, study.current.selection.links_left_alone()
    request = study.request(freeing_moves, plan=before, left_alone=alone)
    (moved,) = request.run(Budget.start(MONEY))
    study = study.with_moved_trips(moved)
    rows = actions.listed(study.current.selection, 8)
    assert (before.figures.buses, study.plan.figures.buses) == (7, 6)
    assert [row.is_ticked for row in rows].count(False) == 2
    assert sum(row.saved for row in rows if row.is_ticked) == pytest.approx(study.plan.saved)
    assert {type(step) for step in study.steps} == {vsp.MoveTrips}
    assert (
        reopened(study).with_actions(study.current.selection.unticked, True).plan.figures.buses == 4
    )
    assert study.without_steps(study.steps).plan.schedule == before.schedule


def test_a_plan_that_is_todays_gives_the_true_reason(weekday):
    unticked = weekday.with_actions(weekday.plan.changes, False)
    assert str(summary.headline(unticked.plan)).startswith("No action is ticked")
    assert str(summary.headline(reopened(unticked).plan)).startswith("No action is ticked")
    steered = weekday.with_settings(kappa=1e6).solve()
    assert str(summary.headline(steered.plan)).startswith("With the weights that you set")


def test_a_point_of_the_frontier_leaves_no_setting_behind(weekday):
    study = weekday.with_settings(alpha=2)
    for point in study.frontier(up_to=4).points[1:]:
        taken = study.with_result(point.plan, summary.count_buses(point.buses))
        assert taken.is_current and taken.settings == study.settings
        assert f"{point.buses} buses" in str(exports.cautions(taken)[0])
        assert taken.solve().plan.settings == study.settings


def test_a_saved_week_stays_when_the_feed_is_added_and_in_a_scenario():
    study = reopened(study_of(FEED).solve().with_week().as_scenario("A"))
    week = known_week(study).to_dict()
    assert known_week(with_upload(study, as_files(FEED))).to_dict() == week
    assert known_week(study.with_settings(layover=1).at_scenario("A")).to_dict() == week


def test_a_table_is_laid_over_a_timetable_that_came_without_files():
    study = Study.of(make_timetable("A A 08:00 09:00"))
    depots = as_files({"places.csv": "place_id,is_depot\nA,1\n"})
    for joined in with_files(study, depots), with_upload(study, depots):
        assert joined.timetable.trips == study.timetable.trips
        assert joined.solve().plan.schedule[0].depot == "A"


def test_an_unknown_kind_of_file_is_refused_with_the_choices(weekday, tmp_path):
    with pytest.raises(vsp.InputError, match="plan, shifts, week"):
        weekday.save(tmp_path / "plan.xlsx", of="drivers")


def test_the_plan_on_screen_is_a_candidate_when_the_rest_is_solved_again():
    """The weights keep today's links, so the solver alone would undo the edit that saves a bus."""
    study = study_of(FILES, where="Day=Weekday").with_settings(kappa=1e6).solve()
    b, d = (study.timetable.trips[study.timetable.trip_index[name]] for name in "bd")
    freeing = next(e for e in edits_of(study.plan, study.plan.schedule, b) if e.frees_a_bus)
    edited = study.with_duties(after(study.plan.schedule, freeing.changed))
    locked = edited.with_step(vsp.FixLinks((None, d.id), "keep"))
    assert (study.plan.figures.buses, locked.solve().plan.figures.buses) == (4, 3)


def test_a_scenario_is_of_the_present_settings_or_is_refused(weekday):
    for study in weekday.with_settings(layover=5), weekday.with_step(vsp.DropRoute("2")):
        with pytest.raises(vsp.InputError, match="Solve first"):
            study.as_scenario("new")


def test_the_workbook_has_the_weeks_own_answer_and_money(weekday):
    study = weekday.with_week()
    sheet = openpyxl.load_workbook(io.BytesIO(exports.workbook(study)))["The week"]
    rows = [[cell for cell in row if cell is not None] for row in sheet.values]
    assert rows[0] == [str(week_words.headline(study.week()))]
    assert week_words.money(study.week())[-1] in rows


def test_a_garage_joins_the_feed_and_a_day_gets_its_plan_back():
    feed = study_of(FEED, date=SATURDAY).solve()
    housed = with_upload(feed, as_files({"places.csv": YARD["places.csv"]}))
    assert (housed.key, housed.calendar.options) == (feed.key, feed.calendar.options)
    assert len(housed.timetable.depots) == 1 and not housed.is_current
    assert without_file(housed, "places.csv").is_current
    weekday = feed.with_options(date="2027-03-03")
    assert weekday.plan is None and weekday.solve().with_options(date=SATURDAY).plan == feed.plan


def test_another_timetable_starts_another_study_and_a_corrected_one_does_not(weekday):
    corrected = with_upload(weekday, as_files(FILES["trips.csv"].replace("15:00", "15:05")))
    assert (corrected.key, len(corrected.calendar.files)) == (weekday.key, 2)
    assert corrected.plan == weekday.plan and not corrected.is_current
    for files in FEED, {"notes.csv": "Ask Lin,about Monday"}, "from,to,dep,arr\nC,C,8:00,9:00":
        other = with_upload(weekday, as_files(files))
        assert other.key != weekday.key and other.calendar.files == tuple(as_files(files))


@pytest.mark.parametrize("knows_its_day", [True, False])
def test_a_reopened_workbook_takes_its_feed_and_keeps_the_garage_the_day_and_the_plan(
    knows_its_day,
):
    study = study_of(FEED | YARD, date=SATURDAY).solve()
    saved = study if knows_its_day else Study.of(study.timetable).changed(settings=MONEY).solve()
    together = study_of(FEED | {"plan.xlsx": exports.workbook(saved)})
    for again in with_upload(reopened(saved), as_files(FEED)), together:
        assert again.is_current and again.plan.to_dict() == study.plan.to_dict()
        assert again.calendar.findings.feed.date.weekday() >= 5
        assert exports.feed(again).startswith(b"PK")
        weekday = again.with_options(date="2027-03-03").timetable
        assert (len(weekday.trips), weekday.depots) == (2, study.timetable.depots)


@pytest.mark.parametrize("join", [with_upload, with_files])
def test_a_workbook_is_restored_though_notes_were_uploaded_first(weekday, join):
    saved = weekday.with_settings(per_km=3).solve()
    notes = study_of({"notes.csv": "Ask Lin,about Monday"})
    again = join(notes, as_files({"plan.xlsx": exports.workbook(saved)}))
    assert again.is_current and again.settings.per_km == 3


def test_retiming_a_workbook_keeps_its_input_and_settings_and_adds_the_moves_as_steps(
    command, tmp_path
):
    trips = (
        "A A 08:00 09:02 duty=X",
        "A A 09:00 10:00 duty=Y route=2",
        "A A 09:00 11:00 duty=Z route=3",
    )
    study = Study.of(make_timetable(*trips)).with_settings(goal="money", keep_layovers=2)
    study.with_step(vsp.DropRoute("3")).solve().save(path := tmp_path / "c.xlsx")
    found = command("retime", path, "--max-shift", 3, "--out", path)
    again = Study.open(path)
    assert (again.settings, again.timetable.upload) == (study.settings, study.timetable)
    assert again.steps[0] == vsp.DropRoute("3") and again.is_current
    assert again.plan.shifts == {each["trip"]: each["minutes"] for each in found["shifts"]} != {}
    assert trips_of(again.plan) == [["T1", "T2"]]
