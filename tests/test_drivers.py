"""Drivers' hours, on duties and on shifts, against brute force and cases worked out by hand."""

import math
from dataclasses import replace
from itertools import combinations, pairwise
from random import Random

import pytest
from hypothesis import given, settings

from tests.brute_force import costs_by_fleet, keeps_hours, paid_by_drivers
from tests.builders import make_timetable
from tests.strategies import RULES, random_settings, random_timetable, seeds
from vsp_core import NoScheduleError, Settings, solve, solver
from vsp_core.analysis.drivers import both_ways, plan_drivers
from vsp_core.analysis.shortage import with_fewer_drivers
from vsp_core.i18n import msg
from vsp_core.model.driving import PRESETS
from vsp_core.model.rules import rules_in_force
from vsp_core.model.schedule import EMPTY_RUNS, movements
from vsp_core.model.shift_checker import shift_faults
from vsp_core.model.shifts import Shift, work_of
from vsp_core.reporting import tables
from vsp_core.reporting.drivers import of_floor
from vsp_core.runtime.budget import Budget
from vsp_core.solver.params import ColumnParams, ExactParams, SolverParams

TAIWAN = Settings(**PRESETS["taiwan"], mu=0)
AS_IF_LARGE = SolverParams(
    exact=ExactParams(enumerate_up_to=0), columns=ColumnParams(least_effort=0, work=2e7)
)


def drivers_of(timetable, chosen=TAIWAN):
    return plan_drivers(timetable, chosen, Budget.start(chosen))


def with_reliefs(timetable, names):
    places = tuple(replace(place, is_relief=place.id in names) for place in timetable.places)
    return replace(timetable, places=places)


def loops(*times, more=""):
    return [f"A A {each.replace('-', ' ')} {more}" for each in times]


@pytest.mark.parametrize(
    ("times", "drivers"),
    [
        (["06:00-08:00", "08:00-10:00"], 1),
        (["06:00-08:00", "08:29-10:30"], 2),
        (["06:00-08:00", "08:30-12:30"], 1),
        pytest.param(["06:00-08:00", "08:15-10:15", "10:30-14:30"], 1, id="a split break"),
        pytest.param(["06:00-08:00", "08:14-10:14", "10:40-10:50"], 2, id="too short to count"),
        pytest.param(
            ["06:00-06:10", "06:25-06:35", "06:50-10:10", "10:25-11:25"], 2, id="counted once"
        ),
        pytest.param(["06:00-07:00", "07:30-13:30", "14:15-15:00"], 1, id="a long trip"),
        pytest.param(["06:00-12:00", "12:44-13:00"], 2, id="too little after it"),
        pytest.param(["06:00-06:10", "06:30-11:00"], 2, id="not begun fresh"),
        pytest.param(["06:00-10:00", "10:30-14:30", "15:00-17:01"], 2, id="over 10 hours"),
        pytest.param(["06:00-07:00", "19:30-20:01"], 2, id="over 14 hours"),
    ],
)
def test_taiwans_rules_both_ways(times, drivers):
    timetable = make_timetable(*loops(*times))
    together, apart = solve(timetable, TAIWAN), drivers_of(timetable)
    assert (together.figures.buses, together.min_buses) == (drivers, drivers)
    assert (apart.result.figures.buses, len(apart.crew), apart.crew.fewest) == (1, drivers, drivers)


@pytest.mark.parametrize(
    ("first", "second", "order"),
    [
        ("06:00 09:50", "10:50 11:30", ["Trip", "Pause", "Deadhead", "Trip"]),
        ("06:00 07:00", "08:00 12:00", ["Trip", "Deadhead", "Pause", "Trip"]),
    ],
)
def test_the_wait_falls_on_the_side_of_the_empty_run_where_the_driver_needs_it(
    first, second, order
):
    timetable = make_timetable(f"A B {first}", f"A B {second}", deadheads={"A B": 30})
    sheet = tables.running_sheet(timetable, solve(timetable, TAIWAN).schedule, TAIWAN)
    assert [row[:2] for row in sheet[1:]] == [["1", activity] for activity in order]


@pytest.mark.parametrize("way", [solve, drivers_of])
def test_every_trip_of_over_six_hours_is_named(way):
    timetable = make_timetable(*loops("06:00-12:01", "07:00-13:00", "08:00-14:15"))
    with pytest.raises(NoScheduleError, match=r"T1 \(6.02 h\), T3 \(6.25 h\).*second driver"):
        way(timetable, TAIWAN)


def test_the_rules_are_priced_only_where_they_bind_buses():
    timetable, own = (
        make_timetable(*loops("06:00-07:00")),
        {"max_span", "max_driving", "driving_break"},
    )
    assert set(rules_in_force(timetable, TAIWAN)) == own
    assert not rules_in_force(timetable, replace(TAIWAN, drivers_apart=True))


@given(seed=seeds)
def test_one_driver_to_a_bus_is_optimal_and_its_running_sheets_keep_the_hours(seed):
    random = Random(seed)
    timetable = random_timetable(random, 6, hours=5)
    others = random.sample(["max_driving", "park", "breaks"], seed % 3)
    chosen = random_settings(
        random, ["driving_break", *others], mu=0, beta=500, link_deadheads=True
    )
    if not (costs := costs_by_fleet(timetable, chosen, 500)):
        with pytest.raises(NoScheduleError):
            solve(timetable, chosen)
        return
    result = solve(timetable, chosen)
    assert (result.min_buses, result.status) == (min(costs), "optimal")
    assert result.figures.total_cost == pytest.approx(min(costs.values()))
    for duty in result.schedule:
        moves = movements(timetable, duty, chosen)
        driven = (m for m in moves if m.trip or (m.activity in EMPTY_RUNS and m.seconds))
        assert keeps_hours(chosen, [(m.start, m.end, bool(m.trip)) for m in driven])


def draw_work(seed):
    random = Random(seed)
    timetable = random_timetable(random, 7, hours=4, depots=seed % 2)
    trips = (
        replace(trip, arrival=max(trip.arrival, trip.departure + 600)) for trip in timetable.trips
    )
    timetable = replace(timetable, trips=tuple(trips))
    if random.random() < 0.4:
        timetable = with_reliefs(timetable, random.sample("ABC", 2))
    names = ["driving_break", *random.sample(["max_driving", "max_span"], random.randint(0, 2))]
    chosen = Settings(
        mu=0,
        drivers_apart=True,
        effort="quick",
        change_minutes=random.choice([0, 5, 25]),
        least_pause=random.choice([15, 15, 10]),
        **{name: random.choice(RULES[name]) for name in names},
    )
    try:
        return timetable, chosen, work_of(timetable, solve(timetable, chosen).schedule, chosen)[:10]
    except NoScheduleError:
        return timetable, chosen, []


@pytest.mark.parametrize("params", [SolverParams(), AS_IF_LARGE], ids=["exact", "as if large"])
@given(seed=seeds)
def test_shifts_keep_the_rules_and_their_floor_is_never_above_the_optimum(params, seed):
    timetable, chosen, work = draw_work(seed)
    paid, is_exact = paid_by_drivers(timetable, chosen, work), params is not AS_IF_LARGE
    try:
        crew = solver.cover_with_shifts(timetable, chosen, work, Budget.start(chosen), params)
    except NoScheduleError as error:
        assert not paid or (error.status == "unknown" and not is_exact)
        return
    assert crew.fewest <= min(paid) <= len(crew)
    for shift in crew.shifts:
        assert 1 in paid_by_drivers(timetable, chosen, shift.work)
    if is_exact:
        assert (crew.fewest, len(crew)) == (min(paid), min(paid))
        assert crew.paid_hours * 3600 == pytest.approx(paid[len(crew)])


SHUTTLE = ["A B 06:00 08:00", "B C 08:05 10:00", "C A 10:05 12:00"]
TRIANGLE = {"A B": 60, "B C": 60, "A C": 60}


@pytest.mark.parametrize(
    ("reliefs", "said"),
    [
        (
            "A",
            "bus 1 from A at 06:00 to A at 12:00.*Allow reliefs at one of B, C, or send a second",
        ),
        ("BC", "no shift may start or end at A. Make it a relief place"),
    ],
)
def test_the_stretch_that_no_driver_can_cover_is_named(reliefs, said):
    with pytest.raises(NoScheduleError, match=said) as raised:
        drivers_of(with_reliefs(make_timetable(*SHUTTLE, deadheads=TRIANGLE), reliefs))
    assert raised.value.status == "infeasible"


def test_a_shift_that_ends_away_is_paid_for_the_way_back():
    found = drivers_of(with_reliefs(make_timetable(*SHUTTLE, deadheads=TRIANGLE), "AC"))
    assert [[each.move.trip.id for each in s.work] for s in found.crew.shifts] == [
        ["T1", "T2"],
        ["T3"],
    ]
    assert found.crew.paid_hours == pytest.approx(4 + 1 + 115 / 60 + 1)


def test_the_checker_refuses_each_kind_of_bad_shift():
    timetable = make_timetable(*SHUTTLE, "B A 08:03 09:00", deadheads=TRIANGLE)
    loose = Settings(mu=0, layover=4)
    work = work_of(timetable, solve(timetable, loose).schedule, loose)
    by_trip = {each.move.trip.id: each for each in work}

    def faults(*shifts, chosen=TAIWAN):
        made = [Shift.of("", [by_trip[f"T{n}"] for n in each], timetable) for each in shifts]
        return set(shift_faults(timetable, chosen, work, made))

    assert faults("12", "3", "4") == set()
    assert faults("12", "3") == {"cover"}
    assert faults("123", "4") == {"driving_break"}
    assert faults("14", "23") == {"change_minutes"}
    assert faults("12", "43") == {"relief"}
    tight = replace(TAIWAN, max_span=4.5, max_driving=3.5)
    assert faults("12", "3", "4", chosen=tight) == {"max_span", "max_driving"}


def test_the_two_ways_stand_beside_todays_buses():
    timetable = make_timetable(
        *loops("06:00-09:00", "09:05-12:00", more="duty=X"), "A A 12:05 13:00 duty=Y"
    )
    apart, together = both_ways(timetable, TAIWAN, Budget.start(TAIWAN), solve(timetable))
    assert (apart.staffed.buses, len(apart.crew), len(apart.today.crew)) == (1, 2, 2)
    assert (together.staffed.buses, len(together.crew), apart.todays_breaches) == (2, 2, 1)
    # A bus, and on 250 days 30 km and 6 hours and 55 minutes.
    assert apart.staffed.ledger.total == pytest.approx(800_000 + 250 * (30 * 12 + 415 * 5))


@settings(max_examples=20)
@given(seed=seeds)
def test_with_too_few_drivers_the_floor_of_the_km_to_drop_holds(seed):
    random, times = Random(seed), []
    for _ in range(6):
        start, hours = random.randint(6, 14), random.randint(1, 3)
        times.append(f"A A {start}:00 {start + hours}:00 km={random.randint(1, 40)}")
    timetable = make_timetable(*times)
    found = drivers_of(timetable)
    available, work = max(1, len(found.crew) - 1), work_of(timetable, found.result.schedule, TAIWAN)
    most = max(
        sum(each.move.trip.km for each in kept)
        for size in range(1, 7)
        for kept in combinations(work, size)
        if min(paid_by_drivers(timetable, TAIWAN, kept), default=math.inf) <= available
    )
    shortage = with_fewer_drivers(timetable, TAIWAN, Budget.start(TAIWAN), found, available)
    assert shortage.least_loss - 1e-6 <= timetable.total_km - most <= shortage.loss + 1e-6
    assert len(shortage.crew) <= available
    assert len(shortage.dropped) + sum(len(shift.work) for shift in shortage.crew.shifts) == 6


def test_a_bus_skips_a_whole_round_trip_and_never_half_of_one():
    rounds = [
        "A B 06:00 07:00 km=1",
        "B A 07:00 08:00 km=30",
        "A B 06:30 07:30 km=9",
        "B A 07:30 08:30 km=8",
    ]
    timetable = make_timetable(*rounds, depots="A", deadheads={"A B": 60})
    shortage = with_fewer_drivers(timetable, TAIWAN, Budget.start(TAIWAN), drivers_of(timetable), 1)
    assert ([trip.id for trip in shortage.dropped], shortage.is_proven) == (["T4", "T3"], True)


def test_drivers_stay_with_their_buses_where_changing_gains_nothing():
    times = [
        f"{hour}:{minute} {hour + 1}:{minute - 10:02}"
        for hour in range(6, 10)
        for minute in (10, 15, 20)
    ]
    found = drivers_of(make_timetable(*(f"A A {each}" for each in times)))
    assert [len({each.duty for each in shift.work}) for shift in found.crew.shifts] == [1, 1, 1]


def test_a_deadhead_of_no_time_is_no_driving():
    timetable = make_timetable("A B 06:00 11:00", "C A 12:00 13:00", deadheads={"B C": 0})
    assert len(drivers_of(timetable).crew) == 1


def test_todays_overlapping_trips_get_a_driver_each():
    trips = "C C 09:00 11:00 duty=Y", "B C 14:00 14:30 duty=Y", "A B 14:00 18:00 duty=Y"
    found = drivers_of(make_timetable(*trips, deadheads=TRIANGLE))
    for shift in found.today.crew.shifts:
        assert all(a.move.end <= b.move.start for a, b in pairwise(shift.work))
    assert len(found.today.crew) >= 2


def dropped_for_one(timetable, chosen):
    shortage = with_fewer_drivers(
        timetable, chosen, Budget.start(chosen), drivers_of(timetable, chosen), 1
    )
    return [trip.id for trip in shortage.dropped]


def test_a_driver_can_wait_out_a_dropped_round_away_from_any_relief():
    trips = (
        "A B 06:00 07:00 km=99",
        "B B 07:00 09:00 km=5",
        "B A 09:00 10:00 km=99",
        "A A 10:00 12:00 km=80",
    )
    timetable = with_reliefs(make_timetable(*trips), "A")
    assert dropped_for_one(timetable, Settings(max_driving=4, mu=0)) == ["T2"]


def test_one_trip_is_dropped_where_only_the_break_is_in_the_way():
    timetable = make_timetable(*loops("06:00-08:00", "08:00-10:00", "10:00-12:00"))
    assert len(dropped_for_one(timetable, TAIWAN)) == 1


def test_a_doubtful_reading_is_never_called_proven():
    timetable = replace(make_timetable(*loops("06:00-07:00")), doubts=(msg("Way back"),))
    assert str(of_floor(drivers_of(timetable))).startswith("If the timetable was read rightly")
