"""The parts of the local search, on cases small enough to see through."""

from tests.builders import make_timetable
from vsp_core import Settings
from vsp_core.model.connections import Connections
from vsp_core.model.weights import weights_for
from vsp_core.runtime.budget import Budget
from vsp_core.solver.rules import ruled_problem
from vsp_core.solver.search.annealing import Annealer
from vsp_core.solver.search.depot_assignment import assign_depots
from vsp_core.solver.search.repair import repair, repair_among_ties
from vsp_core.solver.search.splitting import split_cheaply


def solution_of(timetable, chains, **chosen):
    settings = Settings(mu=0, beta=0, **chosen)
    connections = Connections(timetable, settings, weights_for(timetable, settings))
    return assign_depots(ruled_problem(connections), chains)


def budget():
    return Budget.start(Settings(time_limit=600))


def test_a_full_depot_keeps_the_duty_that_would_lose_most_elsewhere():
    deadheads = {"A B": 30, "A C": 10, "B C": 25}
    trips = "C C 08:00 09:00", "A A 08:00 09:00"
    timetable = make_timetable(*trips, depots="A B", deadheads=deadheads, capacity={"A": 1})
    solution = solution_of(timetable, [[0], [1]])
    assert ((solution.start - 2).tolist(), solution.cost()) == ([1, 0], 20 * 50)


def test_an_exchange_uncrosses_two_duties():
    trips = "A A 08:00 09:00", "B B 08:00 09:00", "A A 10:00 11:00", "B B 10:00 11:00"
    search = Annealer(
        solution_of(make_timetable(*trips, deadheads={"A B": 30}), [[0, 3], [1, 2]]), 0
    )
    search.run((), 50, 0, budget())
    assert sorted(search.solution.chains()) == [[0, 2], [1, 3]]


def test_a_duty_is_split_at_its_longest_wait():
    timetable = make_timetable("A A 08:00 09:00", "A A 09:10 10:00", "A A 15:00 16:00")
    assert split_cheaply(solution_of(timetable, [[0, 1, 2]]), 2).chains() == [[0, 1], [2]]


def test_a_tie_that_keeps_the_rule_is_found_at_no_cost():
    trips = "A A 06:00 09:00", "A A 08:00 09:00", "A A 10:00 11:00", "A A 10:00 13:00"
    start = solution_of(make_timetable(*trips), [[0, 3], [1, 2]], max_span=5)
    found = repair_among_ties(start, budget())
    assert (start.is_valid, sorted(found.chains()), found.cost()) == (False, [[0, 2], [1, 3]], 120)


def test_a_bus_is_added_only_if_that_is_allowed():
    start = solution_of(make_timetable("A A 06:00 07:00", "A A 20:00 21:00"), [[0, 1]], max_span=8)
    assert repair(start, False, budget()) is None
    assert repair(start, True, budget()).chains() == [[0], [1]]
