"""Steps over an upload, and what they save. The figures are worked by hand."""

from dataclasses import replace

import pytest

from tests.builders import make_timetable
from tests.studies import reopened, study_with
from vsp_core import Study
from vsp_core.analysis.editing import by_hand
from vsp_core.analysis.plan import plan
from vsp_core.analysis.route_costs import route_costs
from vsp_core.errors import InputError
from vsp_core.model import steps
from vsp_core.model.settings import Settings
from vsp_core.model.steps import revised
from vsp_core.model.timetable import Link
from vsp_core.model.units import clock, parse_clock
from vsp_core.readers.assembly import assemble
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.reading import read_files
from vsp_core.readers.samples import sample_files
from vsp_core.reporting import summary, what_if
from vsp_core.runtime.budget import Budget
from vsp_core.study import exports
from vsp_core.writers.gtfs import feed_with_blocks

MONEY = Settings(goal="money", bus_year=1000, per_hour=60, per_km=2, days=1)
# Route 2 needs a bus of its own. Today, route 1's two buses could be one.
TOWN = make_timetable(
    "A B 08:00 09:00 duty=X spread=0",
    "B A 08:50 09:50 duty=Y spread=0 route=2 km=30",
    "B A 09:10 10:10 duty=Y2 spread=0",
    depots="A",
    deadheads={"A B": 30},
)
EVERY_KIND = (
    steps.AddTrip("1", "A", "B", parse_clock("12:00")),
    steps.MoveTrips(("T3",), 5),
    steps.ChangeFrequency("1", 0, parse_clock("13:00"), 50),
    steps.RemoveTrips(("T1",)),
    steps.DropRoute("2"),
    steps.LengthenRunning(10),
    steps.CorrectDeadhead("A", "B", 25, 12),
    steps.OpenDepot("B"),
    steps.CloseDepot("A"),
    steps.FixLinks((None, "T3"), "keep"),
)


def planned(*taken, upload=TOWN, settings=MONEY):
    return plan(revised(upload, taken), settings, Budget.start(settings))


def departures(timetable):
    return sorted(clock(trip.departure) for trip in timetable.trips)


def test_dropping_a_route_keeps_the_service_and_the_scheduling_apart():
    result = planned(steps.DropRoute("2"))
    # Today is 2 buses: T1 and T3 with 10 idle minutes, and T2 after 30 minutes and 15 km empty.
    assert result.today.money.annual_cost == pytest.approx(2000 + 10 + 30 + 30)
    assert result.unchanged == pytest.approx((2, 2070))
    # Its bus, its empty run, and an hour and 30 km in service.
    assert result.saved == pytest.approx(1000 + 60 + 60 + 60)
    assert "service costs NT$ 1,180 less, and its scheduling no more" in str(
        summary.headline(result)
    )
    assert sum(map(result.ledger.saved, result.ledger.plan.lines)) == pytest.approx(1180)
    assert [row[1] for row in what_if.split(result)[1:]] == [2, 2, 1]


def test_added_trips_leave_today_as_the_baseline():
    result = planned(steps.AddTrip("1", "A", "B", parse_clock("10:10")))
    # The bus of T3 runs it at once, and comes home empty: an hour and 10 km, and 30 min and 15 km.
    assert result.saved == pytest.approx(-(60 + 20) - (30 + 30))
    assert len(result.today.timetable.trips) == 3
    assert not [each for each in result.warnings if "no current duty" in str(each)]


def test_a_corrected_empty_run_holds_for_today_too():
    result = planned(steps.CorrectDeadhead("B", "A", 40))
    assert result.today.money.annual_cost == pytest.approx(2080)
    assert result.saved == pytest.approx(0)
    assert not result.timetable.changes_service


@pytest.mark.parametrize(
    ("percent", "expected"),
    [
        (-50, "08:00 08:40 11:00"),
        (-100, "11:00"),
        (50, "08:00 08:20 08:40 09:00 09:20 09:40 11:00"),
    ],
)
def test_frequency_changes_only_between_its_times(percent, expected):
    times = "08:00", "08:20", "08:40", "09:20", "11:00"
    upload = make_timetable(*(f"A B {time} 12:00" for time in times))
    step = steps.ChangeFrequency("1", parse_clock("08:00"), parse_clock("10:00"), percent)
    assert departures(revised(upload, [step])) == expected.split()


def test_a_new_depots_runs_are_estimated_from_the_known_runs():
    places = (
        replace(TOWN.places[0], lat=24.0, lon=121.0),
        replace(TOWN.places[1], lat=24.1, lon=121.0),
    )
    moved = revised(replace(TOWN, places=places), [steps.OpenDepot("C", (24.1499, 121.0), "A")])
    assert [depot.id for depot in moved.depots] == ["C"]
    # Half as far as from A to B: 30 × 0.5 ** 0.6 = 19.8 minutes. Half as far again: 30 × 1.3.
    assert moved.deadhead("C", "B").seconds == 20 * 60
    assert moved.deadhead("A", "C").seconds == 39 * 60
    assert moved.deadhead("A", "C").estimated


@pytest.mark.parametrize(
    ("step", "said"),
    [
        (steps.DropRoute("9"), "no route 9"),
        (steps.RemoveTrips(("T1", "T2", "T3")), "No trip would be left"),
        (steps.MoveTrips(("T1",), -600), "before 00:00"),
        (steps.AddTrip("2", "A", "B", 0), "running time is unknown"),
        (steps.CloseDepot("A"), "only depot"),
        (steps.OpenDepot("C", (24, 121)), "Too few places have coordinates"),
    ],
)
def test_a_step_that_does_not_fit_is_refused_or_passed_over_with_a_word(step, said):
    with pytest.raises(InputError, match=said):
        step.applied(TOWN)
    timetable = revised(TOWN, [step])
    assert departures(timetable) == departures(TOWN)
    assert said in str(timetable.warnings[0])


def test_a_kept_link_that_can_no_longer_be_driven_is_given_up_with_a_word():
    upload = replace(TOWN, links=(Link("T1", "T3", "keep"),))
    assert revised(upload, [steps.LengthenRunning(10)]).links == upload.links
    slower = revised(upload, [steps.LengthenRunning(20)])
    assert (slower.links, "given up" in str(slower.warnings[0])) == ((), True)


@pytest.mark.parametrize("settings", [MONEY, Settings(), replace(MONEY, keep_layovers=5)])
def test_steps_are_saved_with_the_project_and_the_upload_stays_as_it_was(settings):
    study = Study.of(revised(TOWN, EVERY_KIND)).changed(settings=settings).solve()
    result, again = study.plan, reopened(study)
    assert not [each for each in result.timetable.warnings if "passed over" in str(each)]
    assert (again.steps, departures(again.timetable.upload)) == (EVERY_KIND, departures(TOWN))
    assert again.is_current
    assert again.plan.to_dict() == result.to_dict()
    assert again.plan.unchanged == result.unchanged
    assert "Drop route 2" in exports.report(again).decode()


def test_a_feed_is_not_written_for_other_trips_than_its_own():
    files = sample_files("small-gtfs")
    upload = assemble(read_files(files, ReadOptions()).draft, ReadOptions())
    result = planned(steps.DropRoute(upload.routes[0]), upload=upload)
    with pytest.raises(InputError, match="changed timetable"):
        feed_with_blocks(result, files, ReadOptions())


def test_each_route_and_peak_trip_costs_what_planning_without_it_frees():
    costs = route_costs(TOWN, MONEY, Budget.start(MONEY))
    # Without route 1: a bus, 10 idle minutes, and 2 hours and 20 km in service.
    assert [(each.cut.route, each.buses, round(each.annual_cost)) for each in costs.routes] == [
        ("2", 1, 1180),
        ("1", 1, 1170),
    ]
    # Without T1, T2 and T3 still overlap.
    assert [each.trips[0].id for each in costs.peak_trips] == ["T2"]


def test_an_edit_by_hand_counts_as_scheduling_and_not_as_service():
    result = planned(steps.DropRoute("2"))
    (duty,) = result.schedule
    apart = tuple(replace(duty, id=trip.id, trips=(trip,)) for trip in duty.trips)
    edited = by_hand(by_hand(result, apart[::-1]), apart)
    for each in edited, reopened(study_with(edited)).plan:
        # A bus, and two empty runs of 30 minutes and 15 km, less 10 idle minutes.
        assert "NT$ 1,180 less, and its scheduling NT$ 1,110 more" in str(summary.headline(each))
        assert [row[1] for row in what_if.split(each)[1:]] == [2, 2, 1, 2]


def test_a_first_depot_holds_for_today_too_and_a_second_is_a_change():
    no_depot = make_timetable(
        "A A 08:00 09:00 duty=X", "B B 08:00 09:00 duty=Y", deadheads={"A B": 30}
    )
    first = planned(steps.OpenDepot("A"), upload=no_depot)
    # On both sides, B's bus comes from A and goes back: an hour and 30 km.
    assert (first.today.money.annual_cost, first.saved) == (2000 + 60 + 60, 0)
    assert planned(steps.OpenDepot("A"), steps.OpenDepot("B"), upload=no_depot).saved == 120


def test_a_lock_that_longer_running_times_break_is_shown_as_given_up():
    link = steps.FixLinks(("T1", "T3"), "keep")
    duty = steps.FixLinks((None, "T1", "T3", None), "keep")

    def listed(lock, percent):
        return what_if.steps(revised(TOWN, [lock, steps.LengthenRunning(percent)]))[1][1]

    assert listed(link, 10) == "Lock the link from T1 to T3"
    assert listed(link, 30) == "Lock the link from T1 to T3 (given up)"
    assert listed(duty, 30).endswith("(given up at 1 of its 3 links)")
