"""The plan for a week: its fleet against brute force, its money, and its files."""

import io
import json
import random
from dataclasses import replace
from functools import cache
from itertools import pairwise, permutations, product

import openpyxl
import pytest

import vsp_core as vsp
from tests.builders import make_timetable
from tests.readers.helpers import (
    FEED,
    MONDAY,
    SATURDAY,
    as_files,
    calls,
    content,
    feed,
    read,
)
from tests.readers.test_days import TICKED, by_type, days_in
from tests.test_gtfs_export import REPEATING, YARD, duties
from vsp_core.analysis import week as weeks
from vsp_core.analysis.nights import DutiesOfDay, pools
from vsp_core.analysis.rotation import rotation
from vsp_core.analysis.week import compare_mileage, plan_week, week_around
from vsp_core.cli import main
from vsp_core.model.night_checker import rotation_faults
from vsp_core.model.schedule import Duty
from vsp_core.model.steps import DropRoute, RemoveTrips, revised
from vsp_core.model.timetable import current_duties
from vsp_core.model.units import DAY, clock
from vsp_core.model.week import Day, Line
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.samples import sample_files
from vsp_core.readers.week import Days
from vsp_core.reporting.planned_day import of_planned_day
from vsp_core.reporting.week import headline, money
from vsp_core.runtime.budget import Budget
from vsp_core.writers.week_feed import feed_with_week

PLAIN = vsp.Settings(mu=0, effort="quick")
RUNS = {"A B": 240, "A C": 60, "B C": 300}


def planned(days, settings=PLAIN):
    """Take `Days`, or the timetables from Monday on."""
    if not isinstance(days, Days):
        seven = tuple(Day(at, None, each) for at, each in enumerate([*days, *[None] * 7][:7]))
        days = Days(seven, days[0], None)
    return plan_week(days, settings, Budget.start(settings))


def test_a_depot_serves_every_day_though_its_terminal_goes_by_another_stop():
    files = feed(stops=["A2,Alder east,50.0005,8"])
    files["stop_times.txt"] = files["stop_times.txt"].replace("23:50:00,A,", "23:50:00,A2,")
    week = planned(days_in(files, depot=["A"]))
    assert week.fleet.buses == 1
    assert week.plans[5].schedule[0].trips[0].origin == "A"


def random_week(seed, depots, any_depot):
    """Duties of one trip each, some of which last far into the next day."""
    dice = random.Random(seed)
    days = [dice.choice([0, 0, 1, 2, 5, 6, 6]) for _ in range(6)]
    week = []
    for day in range(7):
        texts = []
        for _ in range(days.count(day)):
            start, hours = dice.randrange(5, 24), dice.choice([2, 8, 20, 30])
            ends = " ".join(dice.choices("ABC", k=2))
            texts.append(f"{ends} {clock(start * 3600)} {clock((start + hours) * 3600)} km={hours}")
        timetable = make_timetable(*texts, depots="A B C", deadheads=RUNS)
        homes = [dice.choice(depots) for _ in texts]
        returns = dice.sample(homes, len(homes)) if any_depot else homes
        ways = zip(timetable.trips, homes, returns, strict=True)
        schedule = [Duty(each.id, (each,), home, back) for each, home, back in ways]
        week.append(DutiesOfDay(timetable, tuple(schedule)) if texts else None)
    return week


def can_follow(day, duty, later_day, later):
    def seconds(*ends):
        return 60 * RUNS.get(" ".join(sorted(ends)), 0)

    last, first = duty.trips[-1], later.trips[0]
    driving = seconds(last.destination, first.origin)
    if duty.depot:
        driving = seconds(last.destination, later.depot) + seconds(later.depot, first.origin)
    in_time = day * DAY + last.arrival + driving <= later_day * DAY + first.departure
    return duty.end_depot == later.depot and later_day > day and in_time


def fewest_buses(week):
    """Try every way of handing buses on. One that is handed on k weeks later ties up k buses."""
    outings = [(at, duty) for at, day in enumerate(week) if day for duty in day.schedule]

    @cache
    def weeks(one, other):
        day, duty = outings[other]
        return next((k for k in range(4) if can_follow(*outings[one], day + 7 * k, duty)), 99)

    return min(sum(map(weeks, range(len(o)), o)) for o in permutations(range(len(outings))))


@pytest.mark.parametrize(
    ("depots", "any_depot"), [([None], False), ("A", False), ("AB", False), ("AB", True)]
)
def test_the_fleet_is_the_least_and_every_night_of_five_weeks_can_be_driven(depots, any_depot):
    for seed in range(40):
        week = random_week(seed, depots, any_depot)
        dealt = rotation(pools(week), by_km=True)
        assert len(dealt) == fewest_buses(week), seed
        assert sorted(line.next_week for line in dealt) == list(range(len(dealt)))
        for at, day in enumerate(week):
            run = [line.duties[at] for line in dealt if line.duties[at]]
            assert sorted(run, key=lambda duty: duty.id) == list(day.schedule if day else ())
        for line in dealt:
            worked = []
            for first_day in range(0, 35, 7):
                worked += [(first_day + at, duty) for at, duty in enumerate(line.duties) if duty]
                line = dealt[line.next_week]
            assert all(can_follow(*a, *b) for a, b in pairwise(worked)), seed


def test_km_are_about_as_even_as_brute_force_makes_them():
    excess = []
    for seed in range(25):
        dice = random.Random(seed)
        km = [[dice.randrange(50, 300) for _ in range(count)] for count in (3, 3, 3, 2, 1)]
        days = [make_timetable(*(f"A A 08:00 18:00 km={each}" for each in day)) for day in km]
        week = [DutiesOfDay(day, tuple(Duty(t.id, (t,)) for t in day.trips)) for day in days]
        total = sum(map(sum, km))
        deals = product([km[0]], *(permutations([*day, 0, 0][:3]) for day in km[1:]))
        least = min(
            sum(abs(sum(bus) - total / 3) for bus in zip(*deal, strict=True)) for deal in deals
        )
        dealt = rotation(pools([*week, None, None]), by_km=True)
        excess.append((sum(abs(line.km - total / 3) for line in dealt) - least) / total)
    assert min(excess) > -1e-9
    assert sum(excess) / len(excess) < 0.005


def test_a_day_of_over_24_hours_takes_two_buses_that_swap_each_week():
    week = planned([make_timetable("A B 06:00 18:00", "B A 18:15 30:15")] * 7)
    assert week.plans[0] is week.plans[6]
    assert (week.fleet.buses, [line.next_week for line in week.rotation]) == (2, [1, 0])
    assert "no day takes more than 1" in str(headline(week))
    staying = tuple(Line(line.duties, at) for at, line in enumerate(week.rotation))
    assert rotation_faults(replace(week, rotation=staying)) == ["Bus 1 can't go on after day 7."]


def test_a_light_day_is_run_from_the_depots_where_the_buses_are():
    depots = {"depots": "A B", "deadheads": {"A B": 30}}
    monday = make_timetable("A A 08:00 09:00", "A A 08:00 09:00", **depots)
    week = planned([monday, make_timetable("B B 08:00 09:00", **depots)])
    assert (week.fleet.buses, week.plans[1].schedule[0].depot) == (2, "A")


def test_a_year_counts_each_bus_once_and_each_day_as_often_as_it_runs():
    weekday = make_timetable(
        "A B 08:00 09:00 duty=x", "B A 09:30 10:00 duty=x", "A A 08:00 09:00 duty=y"
    )
    saturday = make_timetable("A A 08:00 09:00 duty=x", "A A 09:10 10:00 duty=y")
    week = planned([weekday] * 5 + [saturday], replace(PLAIN, bus_year=1000, per_hour=60))
    # The plan's weekday has the same wait of 30 minutes as today's, and Saturday has one of 10.
    year = 2 * 1000 + 52.18 * (5 * 30 + 10)
    assert week.to_dict()["money"] == pytest.approx({"plan": year, "today": year, "saved": 0})


def test_a_light_day_does_not_pay_to_free_a_bus_that_the_week_has_anyway():
    monday = make_timetable(*(f"A A 08:00 09:00 duty={each}" for each in "xyz"))
    light = make_timetable(
        "A A 08:00 09:00 duty=x", "A A 10:00 11:00 duty=y", "A A 12:00 13:00 duty=x"
    )
    settings = replace(PLAIN, goal="money")
    assert vsp.solve(light, settings).figures.buses == 1
    week = planned([monday, light], settings)
    assert (week.plans[1].figures.buses, week.saved) == (2, 0)


def test_a_day_without_a_schedule_is_named():
    days = [make_timetable("A A 08:00 09:00"), make_timetable("A A 08:00 19:00")]
    with pytest.raises(vsp.NoScheduleError, match=r"^Tuesday: "):
        planned(days, replace(PLAIN, max_span=5))


def test_the_planned_day_keeps_its_plan_and_steps_reach_the_days_that_they_fit():
    files = feed(
        routes=["s,a,2,3"],
        trips=["s,wk,x", "s,we,y"],
        stop_times=[
            *calls("x", "A", "B", "12:00", "12:30"),
            *calls("y", "A", "B", "12:00", "12:30"),
        ],
    )
    options = ReadOptions(date="2027-03-03")
    timetable = revised(read(files, date=options.date), [DropRoute("2"), RemoveTrips(("back",))])
    result = vsp.solve(timetable, PLAIN)
    calendar = ServiceCalendar(tuple(as_files(files)), options)
    week = week_around(timetable, PLAIN, Budget.start(PLAIN), result=result, calendar=calendar)
    assert str(week.days[0].date) == MONDAY
    assert [plan is result for plan in week.plans] == [True] * 5 + [False] * 2
    assert [trip.id for trip in week.plans[5].timetable.trips] == ["late"]
    assert not [note for note in week.warnings if "passed over" in str(note)]
    km = read(files, date=MONDAY).trips[0].km
    assert week.service_cost == pytest.approx(-52.18 * 12 * (0.5 * 300 + km * 12))


def test_evening_out_each_day_is_set_beside_the_rotation():
    trips = "A A 08:00 09:00 km=90", "A A 08:00 08:30 km=10", "A A 09:00 10:00 km=90"
    day = make_timetable(*trips, "A A 09:30 10:00 km=10", "A A 10:00 11:00 km=0")
    week = planned([day] * 2, settings := replace(PLAIN, lambda_=0))
    rotating, within_day = compare_mileage(day, settings, Budget.start(settings), week=week)
    assert rotating is week
    assert (rotating.weekly_spread, within_day.daily_spread) == (0, 0)
    assert within_day.idle_hours >= rotating.idle_hours


@pytest.mark.parametrize(
    "files", [FEED | YARD, REPEATING, {file.name: file.data for file in sample_files("small-gtfs")}]
)
def test_one_feed_holds_the_plan_of_every_day_and_leaves_the_next_week_alone(files):
    week = planned(days_in(files, date=MONDAY))
    exported = {"week.zip": feed_with_week(week, as_files(files), ReadOptions())}
    exported |= {name: files[name] for name in YARD if name in files}
    for day, plan in zip(week.days, week.plans, strict=True):
        blocks = current_duties(read(exported, date=day.date).trips)
        assert duties(blocks.values()) == duties(duty.trips for duty in plan.schedule)
        assert all(block.startswith(f"{day.date:%Y%m%d}-") for block in blocks)
    for date in "2027-03-08", "2027-03-13":
        assert content(read(exported, date=date)) == content(read(files, date=date))


def test_the_command_prints_the_promised_keys_and_writes_a_workbook_that_opens(tmp_path, capfd):
    (table := tmp_path / "trips.csv").write_text(by_type("Weekday", "Weekday", "Saturday"))
    book = tmp_path / "week.xlsx"
    with pytest.raises(SystemExit, match="0"):
        main(["week", str(table), "--json", "--out", str(book)])
    found = json.loads(capfd.readouterr().out)
    assert found.keys() >= {"buses", "km_deviation", "money", "days", "rotation"}
    assert found["days"][6].items() >= {"day": "Sunday", "trips": 0, "duties": []}.items()
    sheet = openpyxl.load_workbook(io.BytesIO(book.read_bytes()))["Rotation"]
    assert [list(row[3:10]) for row in sheet.values][1:] == [b["duties"] for b in found["rotation"]]
    assert len(vsp.read_timetable(book).trips) == 2


@pytest.mark.parametrize(
    ("files", "options", "is_remarked"),
    [
        (FEED, {}, False),
        (FEED, {"date": SATURDAY}, True),
        (by_type("Weekday", "Saturday"), {"where": ["day_type=Weekday"]}, False),
        (by_type("Weekday", "Saturday"), {"where": ["day_type=Saturday"]}, True),
        (TICKED, {"where": ["Sat=1"]}, True),
        ({f.name: f.data for f in sample_files("small-gtfs")}, {"date": "2027-04-05"}, True),
    ],
)
def test_a_day_that_is_no_ordinary_weekday_is_remarked_on(files, options, is_remarked):
    remarks = of_planned_day(ServiceCalendar(tuple(as_files(files)), ReadOptions(**options)), PLAIN)
    assert ["250 times" in str(remark) for remark in remarks] == [True] * is_remarked


def test_the_same_trips_under_other_ids_are_solved_once(monkeypatch):
    def day(prefix, last="11:00"):
        trips = make_timetable("A A 08:00 09:00", f"A A 10:00 {last}", depots="A")
        named = (replace(t, id=prefix + t.id, current_duty=prefix + t.id) for t in trips.trips)
        return replace(trips, trips=tuple(named))

    solved, solve = [], weeks.plan_once
    monkeypatch.setattr(weeks, "plan_once", lambda *case: solved.append(case[0]) or solve(*case))
    days = [day("a"), day("b"), day("c", "11:30")]
    week = planned(days)
    assert solved == [days[0], days[2]]
    assert [trip.id for trip in week.plans[1].schedule[0].trips] == ["bT1", "bT2"]
    assert week.plans[1].today.schedule[0].id == "bT1 + bT2"
    assert week.plans[1].figures == solve(days[1], PLAIN, Budget.start(PLAIN), None).figures


def test_a_changed_service_shows_its_whole_cost():
    day = make_timetable("A A 08:00 09:00 duty=X", "A A 09:00 11:00 duty=X route=2", depots="A")
    settings = vsp.Settings(goal="money", bus_year=1000, per_hour=100, per_km=0)
    week = planned([revised(day, [DropRoute("2")])], settings)
    assert str(headline(week)).endswith("This is for a changed service.")
    _headers, _buses, service, *_, total = money(week)
    # Three hours today and one in the plan, on 52.18 days.
    assert service == ["Hours in service", "NT$ 15,654", "NT$ 5,218", "NT$ 10,436"]
    assert total[1:] == ["NT$ 16,654", "NT$ 6,218", "NT$ 10,436"]
