"""The ledger, the tests of the saving, and what the saving rests on. Answers are by hand."""

import io
import json
import math
import re
from dataclasses import replace

import openpyxl
import pytest

from tests.builders import make_timetable
from tests.dashboard import Page, inline_jobs, session_of
from tests.studies import MONEY, reopened, study_of, study_with
from tests.test_any_actions import FILES
from vsp_core import DropRoute, Settings, solve
from vsp_core.analysis.saving_tests import with_slow_empty_runs
from vsp_core.i18n import speaking
from vsp_core.model.amounts import Amount
from vsp_core.reporting import savings, summary
from vsp_core.study import exports
from vsp_core.study.saved_analyses import frontier_request, known_frontier, known_tests

RATES = Settings(goal="money", bus_year=1000, per_hour=60, per_km=2, days=10)
# One bus could run all three, with 20 minutes and 10 km empty, and 70 minutes idle.
THREE_TRIPS = make_timetable(
    "A A 08:00 09:00 duty=X spread=0",
    "A B 09:30 10:30 duty=X spread=0",
    "A A 11:30 12:30 duty=Y spread=0",
    deadheads={"A B": 20},
)
HEADERS = (
    "trip_id,route,origin,destination,departure,arrival,distance_km,current_duty,spread_minutes\n"
)
# Without its rest of 10 minutes, X could take Y's trip. There is no other way to save a bus.
RESTED = (
    HEADERS + "a,1,A,A,08:00,09:00,10,X,0\nb,1,A,A,09:04,10:00,10,Y,0\nc,1,A,A,10:10,11:00,10,X,0\n"
)
# One bus has 72 minutes for an empty run that is estimated at 60.
ESTIMATED = {
    "trips.csv": HEADERS
    + "a,1,A,B,08:00,09:00,10,X,0\nb,2,C,B,10:12,11:00,10,Y,0\nc,1,B,B,12:00,13:00,10,X,0\n",
    "deadheads.csv": "origin,destination,minutes,km,estimated\nB,C,60,5,1\n",
}


def test_each_line_is_a_years_quantity_at_its_rate():
    found = solve(THREE_TRIPS, RATES).to_dict()
    in_service = {"service_hours": 1800, "service_km": 600}
    assert found["ledger"] == {
        "today": {"buses": 1000, **in_service, "other_hours": 900, "empty_km": 200, "total": 4500},
        "plan": {"buses": 1000, **in_service, "other_hours": 900, "empty_km": 200, "total": 4500},
    }


def test_the_workbooks_formulas_give_the_ledger_and_follow_its_rates():
    study = study_of(FILES, where="Day=Weekday").solve()
    sheet = openpyxl.load_workbook(io.BytesIO(exports.workbook(study)))["Ledger"]

    def value(address):
        text = sheet[address.replace("$", "")].value
        if not isinstance(text, str):
            return text
        if summed := re.fullmatch(r"=SUM\((.+)\)", text):
            return sum(value(cell.coordinate) for (cell,) in sheet[summed[1]])
        if "-" in text:
            left, right = text[1:].split("-")
            return value(left) - value(right)
        return math.prod(map(value, text[1:].split("*")))

    total = next(cell.row for cell in sheet["A"] if cell.value == "Total")
    plan, today = study.plan.ledger
    assert [value(f"{column}{total}") for column in "BCD"] == pytest.approx(
        [today.total, plan.total, study.plan.saved]
    )
    sheet["B2"] = sheet["B2"].value + 100  # Two buses are saved.
    assert value(f"D{total}") == pytest.approx(study.plan.saved + 200)


def test_a_saving_that_needs_todays_rests_has_a_range_down_to_nothing(vsp, tmp_path):
    (path := tmp_path / "trips.csv").write_text(RESTED)
    found = json.loads(vsp("solve", path, "--goal", "money", "--test-saving", "--json")[1])
    assert (found["buses"], found["shortened_rests"]) == (1, {"count": 1, "minutes": 6})
    assert [(each["case"], each["buses"]) for each in found["tests"]] == [
        ("rests_kept", 2),
        ("slow_empty_runs", 1),
    ]
    assert found["tests"][1]["saved"] == found["money"]["saved"]
    assert json.loads(vsp("solve", path, "--json")[1])["tests"] is None


def test_a_slower_empty_run_loses_the_bus_and_the_run_is_listed_to_confirm():
    study = study_of(ESTIMATED).solve().with_tests()
    assert study.plan.to_dict()["runs_to_confirm"] == [
        {"origin": "B", "destination": "C", "minutes": 60, "allowed_minutes": 72, "times": 1}
    ]
    for each in study, reopened(study):
        assert str(savings.of_range(each.plan, known_tests(each))) == (
            "The saving falls to nothing if estimated empty runs take 25% longer."
        )


def test_a_slow_empty_run_is_no_longer_than_todays_duties_allow():
    driven = ESTIMATED | {"trips.csv": ESTIMATED["trips.csv"].replace(",Y,", ",X,")}
    slow = (with_slow_empty_runs(study_of(files).timetable) for files in (ESTIMATED, driven))
    assert [each.deadhead("B", "C").seconds / 60 for each in slow] == [75, 72]
    rested = with_slow_empty_runs(study_of(driven).timetable, layover_minutes=5)
    assert rested.deadhead("B", "C").seconds / 60 == 67
    assert study_of(driven).solve().plan.runs_to_confirm == ()


def test_the_first_screen_tests_the_saving_unasked_and_keeps_cash_apart():
    with inline_jobs():
        text = Page(session_of(study_of(ESTIMATED).solve()), "savings").run().text
    assert "The saving falls to nothing if estimated empty runs take 25% longer." in text
    # 72 minutes at 5, and 5 km at 12, on 250 days.
    assert "Buses save NT$ 800,000" in text and "the plan costs NT$ 105,000 more" in text


def test_the_pilot_saves_the_most_for_each_duty_that_it_touches():
    pairs = [
        f"{place} {place} {times} duty={place}{duty} spread=0"
        for place, middle in (("A", "09:30 13:30"), ("B", "11:00 12:00"))
        for times, duty in (("08:00 09:00", 1), (middle, 2), ("14:00 15:00", 1))
    ]
    pilot = study_with(solve(make_timetable(*pairs), MONEY)).current.selection.pilot
    # Either frees a bus. At A the two waits come to the one that is paid today, and at B to two.
    assert {trip for trip, _after in pilot.change.links} == {"T1", "T2"}
    assert (pilot.result.figures.buses, pilot.result.saved) == (3, 800_000)


def test_dropping_a_route_is_a_saving_only_once_its_revenue_is_known():
    def dropped(files):
        study = study_of(files, RATES, where="Day=Weekday").solve()
        return study.with_step(DropRoute("2")).solve().plan

    unknown, known = dropped(FILES), dropped(FILES | {"routes.csv": "route,revenue\n1,9\n2,30\n"})
    assert "saves" not in str(summary.headline(unknown))
    assert savings.of_capital(unknown) is None
    assert "It saves" in str(summary.headline(known))
    assert unknown.saved - known.saved == known.ledger.plan.cost("lost_revenue") == 300
    assert known.ledger.today.total - known.ledger.plan.total == pytest.approx(known.saved)


@pytest.mark.parametrize(
    ("value", "english", "chinese"),
    [
        (3_913_770, "3.9 million", "391 萬"),
        (999_700, "1 million", "100 萬"),
        (1_450_000, "1.5 million", "145 萬"),
        (157_771_530, "157.8 million", "1.58 億"),
        (1180, "1,180", "1,180"),
    ],
)
def test_money_is_rounded_as_people_say_it(value, english, chinese):
    for language, said in ("en", english), ("zh-TW", chinese):
        with speaking(language):
            assert str(Amount(value, "NT$").rounded) == f"NT$ {said}"
            assert str(Amount(value, "NT$")) == f"NT$ {value:,}"


def test_the_range_and_the_pilot_leave_an_unticked_action_out():
    elsewhere = (
        "d,2,B,B,08:00,09:00,10,V,0\ne,2,B,B,11:00,12:00,10,W,0\nf,2,B,B,14:00,15:00,10,V,0\n"
    )
    study = study_of(RESTED + elsewhere).solve()
    safe = [each for each in study.plan.changes if "d" in dict(each.links)]
    assert study.test_saving().worst.buses == 3
    risky = study.with_actions(safe, False).with_tests()
    assert (risky.plan.figures.buses, known_tests(risky).worst.buses) == (3, 4)
    assert "pilot" in exports.report(study).decode().partition("<body>")[2]
    assert "pilot" not in exports.report(risky).decode().partition("<body>")[2]


def test_a_day_without_a_schedule_is_a_test_that_failed():
    trips = FILES["trips.csv"].replace("12:00,13:00,10,1,Sunday", "12:00,13:00,300,1,Sunday")
    study = study_of(FILES | {"trips.csv": trips}, where="Day=Weekday")
    tests = study.with_settings(max_km=200).test_saving()
    assert tests.to_dict()["tests"][-1] == {"case": "week", "buses": None, "saved": None}
    assert str(savings.saving_range(study.solve().plan, tests)) == "A test found no schedule"


def test_no_bus_is_sold_that_another_day_needs():
    sunday = "i,1,A,A,12:00,13:00,10,3,Sunday\n"
    study = study_of(
        FILES | {"trips.csv": FILES["trips.csv"] + sunday}, where="Day=Weekday"
    ).solve()
    assert "sell 2 buses" in str(savings.decision(study.plan))
    assert "sell 1 bus," in str(savings.decision(study.plan, study.week()))


def test_an_edit_by_hand_does_not_take_the_best_plan_off_the_chart():
    study = study_of(FILES, where="Day=Weekday").solve()
    study = study.with_analysis(frontier_request(study), study.frontier(4))
    one, other = study.plan.schedule
    swapped = (
        replace(one, trips=(one.trips[0], *other.trips[1:])),
        replace(other, trips=(other.trips[0], *one.trips[1:])),
    )
    edited = study.with_duties(swapped)
    assert edited.plan.saved < known_frontier(edited).points[0].saved == study.plan.saved


def test_a_fleet_of_todays_that_was_worked_out_is_said_to_be():
    said = str(savings.of_todays_fleet(solve(THREE_TRIPS, RATES)))
    assert "1 bus" in said and "today's 2 duties" in said
    assert savings.of_todays_fleet(study_of(RESTED).solve().plan) is None
