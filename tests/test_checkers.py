"""Each check refuses a schedule that was broken by hand in just its way, and passes one at its limit."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import make_deadheads, make_timetable
from vsp_core import Settings
from vsp_core.model.checker import violations
from vsp_core.model.connections import Connections
from vsp_core.model.night_checker import rotation_faults
from vsp_core.model.result import Result
from vsp_core.model.schedule import Activity, Duty, Movement, Parking
from vsp_core.model.shift_checker import shift_faults
from vsp_core.model.shifts import Shift, Work
from vsp_core.model.timetable import Link, VehicleType
from vsp_core.model.units import MINUTE
from vsp_core.model.week import Fleet, Line, Week
from vsp_core.model.weights import weights_for
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Outcome, Solution
from vsp_core.solver.results import checked_result

TWO_LOOPS = "A A 08:00 09:00", "A A 09:10 10:00"
ACROSS = "A A 08:00 09:00", "B B 09:30 10:00"
"""With half an hour to get from A to B."""
VIA_DEPOT = (Parking("T1", "D", 0),)


def duty_of(timetable, numbers=None, depots="", **more):
    """`numbers` picks trips, as "13" for T1 and T3. `depots` is "D", or "D E" to end at E."""
    trips = tuple(timetable.trips[int(n) - 1] for n in numbers) if numbers else timetable.trips
    start, *_, end = (depots.split() or [None]) * 2
    return Duty(numbers or "all", trips, start, end, **more)


def broken(timetable, *duties, **settings):
    """Return the rules that these duties break, or that one bus does by running every trip."""
    schedule = duties or (duty_of(timetable),)
    return [each.rule for each in violations(timetable, Settings(**settings), schedule)]


def with_layover(timetable, minutes):
    """Give the first trip a layover of its own."""
    first, *others = timetable.trips
    return replace(timetable, trips=(replace(first, layover=minutes * MINUTE), *others))


def one_way(timetable, origin, destination):
    """Keep the deadhead from one place to another, and take away the one back."""
    seconds = timetable.deadheads.seconds.copy()
    seconds[timetable.place_index[destination], timetable.place_index[origin]] = np.inf
    return replace(timetable, deadheads=make_deadheads(seconds))


class TestTheFleet:
    def test_each_trip_is_run_once_as_timetabled(self):
        timetable = make_timetable(*TWO_LOOPS)
        first, second = timetable.trips
        both = Duty("1", (first, second))
        assert broken(timetable, Duty("1", (first, replace(second)))) == []
        assert broken(timetable, Duty("1", (first,))) == ["cover"]
        assert broken(timetable, both, Duty("2", (second,))) == ["cover"]
        assert broken(timetable, both, Duty("2", (replace(second, id="T9"),))) == ["cover"]
        moved = replace(second, departure=second.departure + MINUTE)
        assert broken(timetable, Duty("1", (first, moved))) == ["cover"]

    def test_each_duty_has_a_trip(self):
        timetable = make_timetable(*TWO_LOOPS)
        assert broken(timetable, duty_of(timetable), Duty("2", ())) == ["cover"]

    @pytest.mark.parametrize(("buses", "rules"), [(1, ["buses"]), (2, []), (3, ["buses"])])
    def test_a_fixed_fleet_has_its_size(self, buses, rules):
        timetable = make_timetable(*TWO_LOOPS)
        duties = duty_of(timetable, "1"), duty_of(timetable, "2")
        assert broken(timetable, *duties, buses=buses) == rules

    @pytest.mark.parametrize(
        ("depots", "kind", "rules"),
        [("E D", "big", []), ("E", "big", ["depot"]), ("E D", "small", ["depot"])],
    )
    def test_depots_get_back_the_types_that_they_sent_out(self, depots, kind, rules):
        kinds = VehicleType("big"), VehicleType("small")
        runs = {"A D": 5, "A E": 5}
        timetable = make_timetable(*TWO_LOOPS, depots="D E", deadheads=runs, types=kinds)
        there = duty_of(timetable, "1", "D E", vehicle_type="big")
        back = duty_of(timetable, "2", depots, vehicle_type=kind)
        assert broken(timetable, there, back, any_depot=True) == rules

    @pytest.mark.parametrize(
        ("capacity", "available", "rules"),
        [(2, 2, []), (1, 2, ["capacity"]), (0, None, ["capacity"]), (2, 1, ["vehicle_types"])],
    )
    def test_depots_and_types_have_only_so_many_buses(self, capacity, available, rules):
        kinds = [VehicleType("big", available)]
        timetable = make_timetable(*TWO_LOOPS, depots="A", capacity={"A": capacity}, types=kinds)
        duties = (duty_of(timetable, number, "A", vehicle_type="big") for number in "12")
        assert broken(timetable, *duties) == rules

    @pytest.mark.parametrize(
        ("link", "if_joined", "if_apart"),
        [
            (Link("T1", "T2", "keep"), [], ["links"]),
            (Link(None, "T2", "keep"), ["links"], []),
            (Link("T1", None, "keep"), ["links"], []),
            (Link("T1", "T2", "avoid"), ["links"], []),
            (Link("T1", "T2", "price", 5), [], []),
            (Link("T8", "T9", "keep"), [], []),
        ],
    )
    def test_listed_links_are_kept_or_avoided(self, link, if_joined, if_apart):
        timetable = replace(make_timetable(*TWO_LOOPS), links=(link,))
        assert broken(timetable) == if_joined
        assert broken(timetable, duty_of(timetable, "1"), duty_of(timetable, "2")) == if_apart

    def test_a_violation_names_its_duty_and_its_trips(self):
        links = Link("T1", None, "keep"), Link(None, "T2", "keep")
        timetable = replace(make_timetable(*TWO_LOOPS), links=links)
        found = violations(timetable, Settings(layover=11), (duty_of(timetable),))
        assert [(each.duty, each.trips) for each in found] == [
            ("all", ("T1",)),
            ("all", ("T2",)),
            ("all", ("T1", "T2")),
        ]
        assert [str(each.detail) for each in found[:2]] == [
            "The link from T1 to Depot is not kept.",
            "The link from Depot to T2 is not kept.",
        ]


class TestConnections:
    def test_the_bus_gets_to_its_next_trip_in_time(self):
        assert broken(make_timetable(*ACROSS, deadheads={"A B": 30})) == []
        assert broken(make_timetable(*ACROSS, deadheads={"A B": 31})) == ["drivable"]
        assert broken(make_timetable(*ACROSS), layover=40) == ["drivable"]
        assert broken(make_timetable("A A 08:00 09:00", "A A 08:59 10:00")) == ["drivable"]

    @pytest.mark.parametrize(("minutes", "rules"), [(10, []), (11, ["layover"])])
    @pytest.mark.parametrize(("trips", "runs"), [(TWO_LOOPS, {}), (ACROSS, {"A B": 20})])
    def test_the_bus_rests_for_its_layover(self, trips, runs, minutes, rules):
        timetable = make_timetable(*trips, deadheads=runs)
        assert broken(timetable, layover=minutes) == rules
        assert broken(with_layover(timetable, minutes)) == rules
        kept = replace(timetable, links=(Link("T1", "T2", "keep"),))
        assert broken(kept, layover=minutes) == []

    def test_empty_runs_between_trips_may_be_barred_or_limited(self):
        timetable = make_timetable(*ACROSS, deadheads={"A B": 20})
        assert broken(timetable, max_deadhead=20, pull_deadheads=False) == []
        assert broken(timetable, max_deadhead=19) == ["max_deadhead"]
        assert broken(timetable, link_deadheads=False) == ["link_deadheads"]

    def test_a_parked_bus_drives_to_the_depot_and_back(self):
        def parked(runs, **settings):
            trips = "D A 08:00 09:00", "A D 09:30 10:00"
            timetable = make_timetable(*trips, depots="D", deadheads=runs)
            return broken(timetable, duty_of(timetable, depots="D", parked=VIA_DEPOT), **settings)

        assert parked({"A D": 15}, link_deadheads=False, max_deadhead=0) == []
        assert parked({"A D": 16}) == ["drivable"]
        assert parked({}) == ["drivable"]
        assert parked({"A D": 15}, pull_deadheads=False) == ["pull_deadheads"]

    def test_parking_drives_nowhere_without_a_depot_or_at_it(self):
        timetable = make_timetable(*TWO_LOOPS)
        duty = duty_of(timetable, parked=(Parking("T1", None, 0),))
        assert broken(timetable, duty, link_deadheads=False, pull_deadheads=False) == []
        timetable = make_timetable(
            "D D 06:00 07:00", "D A 08:00 09:00", "A D 09:00 10:00", depots="D"
        )
        duty = duty_of(timetable, depots="D", parked=VIA_DEPOT)
        assert broken(timetable, duty, pull_deadheads=False) == []


class TestWholeDuties:
    def test_a_duty_starts_and_ends_at_one_depot(self):
        runs = {"A D": 5, "A E": 5}
        timetable = make_timetable(*TWO_LOOPS, depots="D E", deadheads=runs)
        assert broken(timetable, duty_of(timetable, depots="D")) == []
        assert broken(timetable, duty_of(timetable, depots="A")) == ["depot"]
        assert broken(timetable, duty_of(timetable)) == ["depot"]
        swapped = duty_of(timetable, "1", "D E"), duty_of(timetable, "2", "E D")
        assert broken(timetable, *swapped) == ["depot", "depot"]
        astray = duty_of(timetable, "1", "D A"), duty_of(timetable, "2", "A D")
        assert broken(timetable, *astray, any_depot=True) == ["depot", "depot"]

    @pytest.mark.parametrize("trip", ["A D 08:00 09:00", "D A 08:00 09:00"])
    def test_both_pull_runs_can_be_driven_and_are_allowed(self, trip):
        timetable = make_timetable(trip, depots="D", deadheads={"A D": 5})
        duty = duty_of(timetable, depots="D")
        assert broken(timetable, duty) == []
        assert broken(timetable, duty, pull_deadheads=False) == ["pull_deadheads"]
        assert broken(make_timetable(trip, depots="D"), duty) == ["drivable"]

    @pytest.mark.parametrize(
        ("allowed", "kind", "rules"),
        [
            ("big", "big", []),
            ("", "small", []),
            ("big", "small", ["vehicle_types"]),
            ("", None, ["vehicle_types"]),
        ],
    )
    def test_a_trip_gets_a_type_that_may_run_it(self, allowed, kind, rules):
        kinds = VehicleType("big"), VehicleType("small")
        timetable = make_timetable(f"A A 08:00 09:00 types={allowed}", types=kinds)
        assert broken(timetable, duty_of(timetable, vehicle_type=kind)) == rules

    @pytest.mark.parametrize(
        ("rest", "rules"),
        [
            ("40@09:00-11:00", []),
            ("41@09:00-11:00", ["breaks"]),
            ("40@08:30-09:40", []),  # Before the empty run.
            ("40@08:30-09:39", ["breaks"]),
            ("40@09:20-11:00", []),  # After it.
            ("40@09:21-11:00", ["breaks"]),
            ("90@08:00-11:00", []),  # The duty doesn't start before the window.
            ("90@09:00-12:00", []),  # It doesn't end after it.
        ],
    )
    def test_a_meal_break_fits_beside_the_empty_run(self, rest, rules):
        timetable = make_timetable("A A 08:00 09:00", "B B 10:00 12:00", deadheads={"A B": 20})
        assert broken(timetable, breaks=[rest]) == rules

    @pytest.mark.parametrize(("minutes", "rules"), [(40, []), (41, ["breaks"])])
    def test_a_parked_bus_has_its_meal_break_at_the_depot(self, minutes, rules):
        trips = "A A 08:00 09:00", "A A 10:00 12:00"
        timetable = make_timetable(*trips, depots="D", deadheads={"A D": 10})
        duty = duty_of(timetable, depots="D", parked=VIA_DEPOT)
        assert broken(timetable, duty, breaks=[f"{minutes}@09:00-11:00"]) == rules

    @pytest.mark.parametrize(
        ("rule", "enough", "too_little"),
        [("max_span", 2.5, 2.49), ("max_km", 50, 49.9), ("max_driving", 2.5, 2.49)],
    )
    def test_limits_count_every_trip_and_empty_run(self, rule, enough, too_little):
        """The bus drives without a stop from 07:50 to 10:20: 20 km in service, and 30 km empty."""
        runs = {"D A": 10, "A B": 30, "B D": 20}
        timetable = make_timetable(*ACROSS, depots="D", deadheads=runs)
        duty = duty_of(timetable, depots="D")
        assert broken(timetable, duty, **{rule: enough}) == []
        assert broken(timetable, duty, **{rule: too_little}) == [rule]

    @pytest.mark.parametrize(("kind", "rules"), [("far", []), ("near", ["vehicle_types"])])
    def test_each_type_has_its_own_range(self, kind, rules):
        kinds = VehicleType("far", max_km=20), VehicleType("near", max_km=19)
        timetable = make_timetable(*TWO_LOOPS, types=kinds)
        assert broken(timetable, duty_of(timetable, vehicle_type=kind)) == rules

    def test_neither_rounding_nor_an_unknown_distance_breaks_the_range(self):
        trips = "A A 08:00 09:00 km=0.1", "B B 09:30 10:00 km=0.2"
        timetable = make_timetable(*trips, deadheads={"A B": 30})
        unmeasured = replace(timetable.deadheads, km=np.full((2, 2), np.nan))
        assert broken(replace(timetable, deadheads=unmeasured), max_km=0.3) == []

    def test_the_driver_has_a_break_in_time(self):
        timetable = make_timetable(*TWO_LOOPS, "A A 10:00 10:05")
        assert broken(timetable, driving_break="10/1", least_pause=10) == []
        assert broken(timetable, driving_break="11/1", least_pause=10) == ["driving_break"]
        assert broken(timetable, driving_break="11/1", drivers_apart=True) == []

    def test_only_a_trip_may_be_longer_than_the_driving_between_breaks(self):
        assert broken(make_timetable("A A 08:00 10:00"), driving_break="30/1") == []
        trips = "A A 08:00 09:00", "B B 14:00 15:00"
        timetable = make_timetable(*trips, deadheads={"A B": 120})
        assert broken(timetable, driving_break="30/1") == ["driving_break"]

    @pytest.mark.parametrize(
        "trips", [("A A 08:00 09:00", "B B 10:00 10:30"), ("A A 08:30 09:00", "B B 10:00 11:00")]
    )
    def test_the_driver_may_pause_before_an_empty_run_or_after_it(self, trips):
        timetable = make_timetable(*trips, deadheads={"A B": 30})
        assert broken(timetable, driving_break="30/1") == []
        assert broken(timetable, driving_break="31/1") == ["driving_break"]

    def test_a_parked_driver_pauses_between_the_two_runs(self):
        trips = "D A 08:00 08:50", "A D 09:40 10:30"
        timetable = make_timetable(*trips, depots="D", deadheads={"A D": 10})
        duty = duty_of(timetable, depots="D", parked=VIA_DEPOT)
        assert broken(timetable, duty, driving_break="30/1") == []
        assert broken(timetable, duty, driving_break="31/1") == ["driving_break"]


def plan_of(timetable, *duties, **settings):
    """The night checker reads only a plan's timetable, settings and duties."""
    return Result(timetable, Settings(**settings), duties or (duty_of(timetable),), None, 0, 0)


def week_of(plans, *lines):
    """`plans` are by day, from 0. A line is its duties by day, and the line that follows it."""
    rotation = tuple(Line(tuple(map(duties.get, range(7))), after) for duties, after in lines)
    fleet = Fleet(len(lines), len(lines))
    return Week((), tuple(map(plans.get, range(7))), rotation, fleet, None)


def one_bus_faults(plans):
    duties = {day: plan.schedule[0] for day, plan in plans.items()}
    return rotation_faults(week_of(plans, (duties, 0)))


STUCK_ON_MONDAY = ["Bus 1 can't go on after day 1."]
STUCK_ON_TUESDAY = ["Bus 1 can't go on after day 2."]


class TestRotations:
    def test_each_duty_is_dealt_once(self):
        plans = {1: plan_of(make_timetable("A A 08:00 09:00"))}
        [duty] = plans[1].schedule
        wrong = ["The duties of day 2 are not each dealt once."]
        assert rotation_faults(week_of(plans, ({1: duty}, 0), ({}, 1))) == []
        assert rotation_faults(week_of(plans, ({}, 0))) == wrong
        assert rotation_faults(week_of(plans, ({1: duty}, 0), ({1: duty}, 1))) == wrong
        assert rotation_faults(week_of({}, ({1: duty}, 0), ({}, 0)))[:1] == wrong

    def test_each_line_gets_one_bus_in_the_week_after(self):
        assert rotation_faults(week_of({}, ({}, 1), ({}, 0))) == []
        assert rotation_faults(week_of({}, ({}, 1), ({}, 1))) == [
            "Not every line has one bus in the week after."
        ]

    @pytest.mark.parametrize(
        ("depots", "kind", "faults"),
        [
            ("D", "big", []),
            ("E D", "big", STUCK_ON_MONDAY),
            ("D E", "big", STUCK_ON_TUESDAY),
            ("D", "small", STUCK_ON_MONDAY + STUCK_ON_TUESDAY),
        ],
    )
    def test_a_bus_keeps_its_type_and_starts_where_it_spent_the_night(self, depots, kind, faults):
        timetable = make_timetable("A A 08:00 09:00", depots="D E", deadheads={"A D": 5, "A E": 5})
        monday = plan_of(timetable, duty_of(timetable, depots="D", vehicle_type="big"))
        tuesday = plan_of(timetable, duty_of(timetable, depots=depots, vehicle_type=kind))
        assert one_bus_faults({0: monday, 1: tuesday}) == faults

    @pytest.mark.parametrize(("leaves", "faults"), [("05:00", []), ("04:59", STUCK_ON_MONDAY)])
    @pytest.mark.parametrize(("own_layover", "layover"), [(15, 5), (5, 15)])
    @pytest.mark.parametrize(
        ("depot", "runs"), [("", {"A B": 45}), ("D", {"A B": 1, "A D": 20, "D B": 25})]
    )
    def test_the_night_is_long_enough_to_rest_and_to_drive(
        self, depot, runs, own_layover, layover, leaves, faults
    ):
        """Monday ends at 04:00 on Tuesday, and the bus needs an hour."""
        late = make_timetable("B A 27:00 28:00", depots=depot, deadheads=runs)
        late = with_layover(late, own_layover)
        early = make_timetable(f"B A {leaves} 06:00", depots=depot, deadheads=runs)
        plans = {
            day: plan_of(timetable, duty_of(timetable, depots=depot), layover=layover)
            for day, timetable in enumerate([late, early])
        }
        assert one_bus_faults(plans) == faults

    def test_a_place_that_the_day_before_does_not_know_takes_no_driving(self):
        late, early = make_timetable("A A 27:00 28:00"), make_timetable("B B 04:00 05:00")
        assert one_bus_faults({0: plan_of(late), 1: plan_of(early)}) == []

    def test_sunday_night_leads_into_the_next_line_that_has_work(self):
        monday = plan_of(make_timetable("A A 03:00 04:00"))
        sunday = plan_of(make_timetable("A A 27:00 28:00"))
        plans, early, late = (
            {0: monday, 6: sunday},
            {0: monday.schedule[0]},
            {6: sunday.schedule[0]},
        )
        stuck = ["Bus 1 can't go on after day 7."]
        assert rotation_faults(week_of(plans, (late, 0), (early, 1))) == []
        assert rotation_faults(week_of(plans, (late, 1), (early, 0))) == stuck
        assert rotation_faults(week_of(plans, (early | late, 0))) == stuck
        assert rotation_faults(week_of(plans, (early, 1), (late, 0))) == [
            "Bus 2 can't go on after day 7."
        ]
        assert rotation_faults(week_of(plans, (early | late, 1), ({}, 0))) == []


def shifts_break(timetable, duties, shifts, relief=None, **settings):
    """Duties and shifts are written as "12 3": T1 and T2 together, and T3 alone."""
    work = {}
    for duty in duties.split():
        for number, trip in zip(duty, duty_of(timetable, duty).trips, strict=True):
            ends = trip.origin, trip.destination, trip.departure, trip.arrival
            work[number] = Work(duty, Movement(Activity.TRIP, *ends, trip.km, trip))
    if relief is not None:
        places = tuple(replace(place, is_relief=place.id in relief) for place in timetable.places)
        timetable = replace(timetable, places=places)
    made = [Shift(each, tuple(work[number] for number in each), 0) for each in shifts.split()]
    return list(shift_faults(timetable, Settings(**settings), list(work.values()), made))


class TestShifts:
    OUT_AND_BACK = make_timetable("A B 08:00 09:00", "B A 09:10 10:00", deadheads={"A B": 30})

    @pytest.mark.parametrize(
        ("shifts", "rules"), [("12", []), ("1", ["cover"]), ("12 2", ["cover"])]
    )
    def test_all_work_is_driven_once(self, shifts, rules):
        assert shifts_break(self.OUT_AND_BACK, "12", shifts) == rules

    def test_a_shift_starts_and_ends_at_relief_places(self):
        timetable = make_timetable("A B 08:00 09:00", deadheads={"A B": 30})
        assert shifts_break(timetable, "1", "1", relief="AB") == []
        assert shifts_break(timetable, "1", "1", relief="A") == ["relief"]
        assert shifts_break(timetable, "1", "1", relief="B") == ["relief"]

    def test_a_driver_changes_buses_only_at_a_relief_place(self):
        assert shifts_break(self.OUT_AND_BACK, "12", "12", relief="A") == []
        assert shifts_break(self.OUT_AND_BACK, "1 2", "12", relief="AB") == []
        assert shifts_break(self.OUT_AND_BACK, "1 2", "12", relief="A") == ["relief"]

    def test_the_next_bus_is_where_the_driver_is(self):
        timetable = make_timetable(*ACROSS, deadheads={"A B": 5})
        assert shifts_break(timetable, "1 2", "12") == ["relief"]

    def test_changing_buses_takes_time(self):
        assert shifts_break(self.OUT_AND_BACK, "1 2", "12", change_minutes=10) == []
        assert shifts_break(self.OUT_AND_BACK, "1 2", "12", change_minutes=11) == ["change_minutes"]

    def test_going_back_to_the_same_bus_takes_no_time(self):
        timetable = make_timetable("A A 08:00 09:00", "A A 09:00 09:02", "A A 09:02 10:00")
        assert shifts_break(timetable, "123", "13 2", change_minutes=5) == []

    def test_one_driver_cannot_run_overlapping_trips_of_one_bus(self):
        overlapping = make_timetable("A B 08:00 09:00", "B A 08:59 10:00")
        assert shifts_break(overlapping, "12", "12") == ["change_minutes"]
        touching = make_timetable("A B 08:00 09:00", "B A 09:00 10:00")
        assert shifts_break(touching, "12", "12", relief="A") == []

    @pytest.mark.parametrize(
        ("rule", "enough", "too_little"),
        [("max_driving", 2, 1.99), ("driving_break", "30/1", "31/1"), ("max_span", 3, 2.99)],
    )
    def test_a_driver_keeps_each_limit(self, rule, enough, too_little):
        """Two hours' driving, with half an hour's pause, and half an hour's way back."""
        timetable = make_timetable("A A 08:00 09:00", "A B 09:30 10:30", deadheads={"A B": 30})
        assert shifts_break(timetable, "12", "12", **{rule: enough}) == []
        assert shifts_break(timetable, "12", "12", **{rule: too_little}) == [rule]

    def test_a_missed_break_is_not_made_good_by_a_later_one(self):
        timetable = make_timetable(*TWO_LOOPS, "A A 12:00 14:00")
        assert shifts_break(timetable, "123", "1 23", driving_break="30/1") == []
        assert shifts_break(timetable, "123", "123", driving_break="30/1") == ["driving_break"]

    def test_a_driver_has_a_way_back(self):
        timetable = make_timetable("A B 08:00 09:00", deadheads={"A B": 30})
        assert shifts_break(one_way(timetable, "B", "A"), "1", "1") == []
        assert shifts_break(one_way(timetable, "A", "B"), "1", "1") == ["way_back"]


class TestTheSolversGate:
    """One bus runs both loops. It costs 100, and 10 more for its idle minutes."""

    def hand_over(self, cost=110, bound=0, fewest=1, **rules):
        timetable, settings = make_timetable(*TWO_LOOPS), Settings(beta=100, mu=0, **rules)
        connections = Connections(timetable, settings, weights_for(timetable, settings))
        home = np.zeros(1, int)
        solution = Solution.of(Problem.of(connections), [[0, 1]], home, home)
        return checked_result(connections, Outcome(solution, cost, bound), fewest)

    @pytest.mark.parametrize(("bound", "status"), [(110, "optimal"), (109, "feasible")])
    def test_a_sound_schedule_passes_with_no_more_than_its_proof(self, bound, status):
        result = self.hand_over(bound=bound)
        assert (result.figures.total_cost, result.lower_bound, result.status) == (
            110,
            bound,
            status,
        )

    def test_a_schedule_that_breaks_a_rule_is_stopped(self):
        with pytest.raises(AssertionError, match=r"checker refused .* lasts 2 hours"):
            self.hand_over(max_span=1.5)

    @pytest.mark.parametrize("cost", [109.99, 110.01])
    def test_a_cost_that_the_figures_do_not_bear_out_is_stopped(self, cost):
        with pytest.raises(AssertionError, match=f"cost is {cost}, not 110"):
            self.hand_over(cost=cost)

    def test_a_floor_above_the_fleet_is_stopped(self):
        with pytest.raises(ArithmeticError, match="floor of 2 buses"):
            self.hand_over(fewest=2)
