"""Checking anyone's duties, edits by hand, and locks, against brute force."""

from dataclasses import replace
from itertools import pairwise, product
from random import Random

import hypothesis
import pytest
from hypothesis import given

from tests import brute_force
from tests.builders import make_timetable, trips_of
from tests.strategies import random_settings, random_timetable, seeds, with_random_links
from tests.test_against_brute_force import EVERY_RULE, assert_optimal, draw
from vsp_core import InputError, NoScheduleError, Settings, solve
from vsp_core.analysis.checking import ListedDuty, as_listed, check
from vsp_core.analysis.editing import after, by_hand, edits_of
from vsp_core.analysis.locks import locked, plan_without_locks
from vsp_core.model.steps import FixLinks, revised
from vsp_core.model.timetable import Link, VehicleType
from vsp_core.model.weights import weights_for
from vsp_core.reporting import edits, summary
from vsp_core.runtime.budget import Budget

RULES = [rule for rule in EVERY_RULE if rule not in ("delta", "kappa")]


def least_cost(timetable, settings, chains):
    """Return the cost of these duties at their best homes, or None if they break a rule at all."""
    beta = weights_for(timetable, settings).bus
    options = [list(brute_force._ways_to_run(timetable, settings, beta, each)) for each in chains]
    fitting = (ways for ways in product(*options) if brute_force._fleet_fits(timetable, ways))
    return min((sum(way[0] for way in ways) for ways in fitting), default=None)


def random_case(random, trips, count):
    rules = random.sample([*RULES, "links"], count)
    timetable = random_timetable(random, trips, "capacity" in rules, "types" in rules)
    timetable = with_random_links(random, timetable) if "links" in rules else timetable
    return timetable, random_settings(random, rules, mu=0)


def solved_case(seed):
    """Return a random case's optimum, drawing again until there is one."""
    random = Random(seed)
    while True:
        try:
            return solve(*random_case(random, 5, random.randrange(4)))
        except NoScheduleError:
            continue


@pytest.mark.parametrize("count", [0, 1, 3])
@given(seed=seeds)
def test_check_passes_just_the_duties_that_some_depots_and_types_make_valid(seed, count):
    random = Random(seed)
    (timetable, settings), chains = random_case(random, 4, count), {}
    for trip in sorted(timetable.trips, key=lambda trip: (trip.departure, trip.arrival)):
        chains.setdefault(random.choice("WXYZ"), []).append(trip)
    listed = [ListedDuty(name, tuple(trip.id for trip in each)) for name, each in chains.items()]
    found = check(timetable, settings, listed)
    cost = least_cost(timetable, settings, chains.values())
    assert (not found.violations) == (cost is not None)
    assert found.figures.buses == len(chains)
    if cost is not None:
        assert found.figures.total_cost == pytest.approx(cost)


@given(seed=seeds)
def test_each_edit_is_judged_and_priced_as_its_whole_schedule_is(seed):
    result = solved_case(seed)
    timetable, trip = result.timetable, Random(seed).choice(result.timetable.trips)
    found = edits_of(result, result.schedule, trip)
    for edit in found:
        schedule = after(result.schedule, edit.changed)
        assert sorted(t.id for duty in schedule for t in duty.trips) == sorted(timetable.trip_index)
        assert trip in next(duty for duty in schedule if duty.id == edit.bus).trips
        edited = by_hand(result, schedule)
        assert (edited is None) == bool(edit.broken)
        if edited:
            assert least_cost(timetable, result.settings, [d.trips for d in schedule]) is not None
            assert edit.annual_cost == pytest.approx(
                edited.annual_cost - result.annual_cost, abs=1e-3
            )
            is_dearer = edited.figures.total_cost > result.figures.total_cost + 1e-3
            assert not (is_dearer and edited.status == "optimal")
    prices = [round(edit.annual_cost, 2) for edit in found if not edit.broken]
    assert prices == sorted(prices)
    assert all(edit.broken for edit in found[len(prices) :])


@hypothesis.settings(max_examples=25)
@given(seed=seeds)
def test_a_locked_duty_stays_and_the_rest_is_the_optimum(seed):
    result = solved_case(seed)
    random, upload, settings = Random(seed), result.timetable, result.settings
    found = edits_of(result, result.schedule, random.choice(upload.trips))
    if valid := [edit for edit in found if not edit.broken]:
        result = by_hand(result, after(result.schedule, random.choice(valid).changed))
    duty = random.choice(result.schedule)
    timetable = revised(upload, [FixLinks.of_duty(duty)])
    costs = brute_force.costs_by_fleet(timetable, settings, weights_for(timetable, settings).bus)
    assert_optimal(timetable, settings, costs)
    assert [trip.id for trip in duty.trips] in trips_of(solve(timetable, settings))
    if kept := locked(result, upload, FixLinks.of_duty(duty)):
        assert kept.timetable == timetable
        assert kept.lower_bound <= min(costs.values()) + 1e-4


@pytest.mark.parametrize("count", [0, 2])
@given(seed=seeds)
def test_links_that_leave_no_schedule_are_named(seed, count):
    timetable, settings, costs = draw(seed, ["links", *Random(seed).sample(RULES, count)])
    beta = weights_for(timetable, settings).bus
    if costs or not brute_force.costs_by_fleet(replace(timetable, links=()), settings, beta):
        return
    with pytest.raises(NoScheduleError) as raised:
        solve(timetable, settings)
    fixed = [link for link in timetable.links if link.kind != "price"]
    ends = [list(filter(None, (link.from_trip, link.to_trip))) for link in fixed]
    reason = str(raised.value)
    assert "links" in reason and any(all(trip in reason for trip in each) for each in ends)


DAY = "A A 08:00 09:00", "B B 09:10 10:00", "A A 10:30 14:30"


@pytest.mark.parametrize(
    ("minutes", "settings", "trips", "cause"),
    [
        (17, {}, ("T1", "T2"), "7 min late"),
        (None, {}, ("T1", "T2"), "no deadhead joins"),
        (5, {"link_deadheads": False}, ("T1", "T2"), "runs empty in between"),
        (5, {"max_span": 6}, ("T1", "T2", "T3"), "lasts 6.5 hours"),
        (5, {"breaks": ["40@08:30-11:00"]}, ("T1", "T2", "T3"), "no time for the break"),
    ],
)
def test_a_kept_link_that_a_rule_forbids_is_named_with_its_cause(minutes, settings, trips, cause):
    upload = make_timetable(*DAY, deadheads=minutes and {"A B": minutes})
    with pytest.raises(NoScheduleError, match=f"locked links of {', '.join(trips)} .*{cause}"):
        solve(revised(upload, [FixLinks(trips, "keep")]), Settings(**settings))


def test_kept_trips_of_two_types_or_in_a_circle_are_named():
    kinds = [VehicleType("big"), VehicleType("small")]
    mixed = make_timetable("A A 08:00 09:00 types=big", "A A 10:00 11:00 types=small", types=kinds)
    with pytest.raises(NoScheduleError, match=r"T1, T2 .* wrong type"):
        solve(revised(mixed, [FixLinks(("T1", "T2"), "keep")]))
    instant = make_timetable("A A 08:00 08:00", "A A 08:00 08:00")
    with pytest.raises(NoScheduleError, match=r"T1, T2 .* circle"):
        solve(revised(instant, [FixLinks(("T1", "T2", "T1"), "keep")]))


@pytest.mark.parametrize(
    ("trips", "kind", "named"),
    [
        (("T1", "T2"), "avoid", "barred link from T1 to T2"),
        (("T1", "T3"), "keep", "locked link from T1 to T3"),
        ((None, "T2"), "keep", "locked link from the depot to T2"),
    ],
)
def test_contradictory_links_are_both_named(trips, kind, named):
    timetable = replace(make_timetable(*DAY), links=(Link("T1", "T2", "keep"),))
    with pytest.raises(InputError, match=f"{named}.*locked link from T1 to T2"):
        FixLinks(trips, kind).applied(timetable)


def test_a_bus_that_cannot_take_a_trip_says_why_and_a_draft_can_be_mended():
    timetable = make_timetable(*DAY, deadheads={"A B": 17})
    result = solve(timetable, Settings(mu=0))
    assert trips_of(result) == [["T1", "T3"], ["T2"]]
    forced = next(e for e in edits_of(result, result.schedule, timetable.trips[1]) if e.broken)
    (why,) = forced.broken
    assert (why.trips, "7 min late" in str(why.detail)) == (("T1", "T2"), True)
    draft = check(timetable, result.settings, as_listed(after(result.schedule, forced.changed)))
    assert [each.trips for each in draft.violations] == [("T1", "T2")]
    mend = edits_of(result, draft.schedule, timetable.trips[1])[0]
    assert by_hand(result, after(draft.schedule, mend.changed)).figures.buses == 2


def test_what_a_lock_costs():
    """Barring the one link takes a second bus, and spares an hour's wait."""
    settings = Settings(goal="money", bus_year=100_000, per_hour=10, days=200)
    upload = make_timetable("A A 08:00 09:00", "A A 10:00 11:00")
    timetable = revised(upload, [FixLinks(("T1", "T2"), "avoid")])
    barred = solve(timetable, settings)
    free = plan_without_locks(timetable, settings, Budget.start(settings))
    assert str(edits.of_locks(barred, free)).startswith(
        "The locks cost NT$ 98,000 a year, against the plan found without them. That has 1 bus against 2"
    )


def test_editing_back_to_today_does_not_claim_that_nothing_is_better():
    timetable = make_timetable(
        "A A 08:00 09:00 duty=X", "A A 13:00 14:00 duty=X", "A A 07:00 08:00 duty=Y",
        "A A 08:30 13:00 duty=Y",
    )  # fmt: skip
    result = solve(timetable, Settings(goal="money"))
    edited = by_hand(result, result.today.schedule)
    assert edited.is_today
    assert "Nothing is worth" not in str(summary.headline(edited))
    assert all(
        a.current_duty == b.current_duty for d in edited.schedule for a, b in pairwise(d.trips)
    )
