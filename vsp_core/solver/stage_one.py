"""Stage 1: the least cost without μ. Each phase is tried only if the last left a gap."""

import math
from collections.abc import Callable, Iterable, Sequence

from vsp_core.i18n import msg
from vsp_core.runtime.budget import Budget
from vsp_core.solver.exact.reduced_cost_fixing import ReducedCostFixing, largest_lp
from vsp_core.solver.exact.set_partitioning import solve_exactly
from vsp_core.solver.flow.relaxation import FlowRelaxation, bound_over
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Outcome, Solution, Weighted
from vsp_core.solver.network.network import Chain
from vsp_core.solver.params import Shares
from vsp_core.solver.pipeline import Phase, Search, run
from vsp_core.solver.search.annealing import anneal
from vsp_core.solver.search.depot_assignment import assign_depots
from vsp_core.solver.search.repair import repair, repair_among_ties


def minimise(relaxation: FlowRelaxation, budget: Budget, known: Solution | None = None) -> Outcome:
    """Find the cheapest schedule, starting from its flow. It is no dearer than a known one."""
    return _outcome_of(STAGE_ONE, relaxation, budget, known)


def link_trips(search: Search, budget: Budget) -> None:
    """All of stage 1, as one phase of a longer pipeline."""
    search.outcome = minimise(search.relaxation, budget, search.outcome.solution or search.known)


def prove_fleet_floor(search: Search, budget: Budget) -> None:
    search.floor = fewest_buses(search.relaxation, len(search.incumbent), budget)


def repair_start(search: Search, budget: Budget) -> None:
    """Price broken rules ever higher, and add buses if that is not enough and they may be added."""
    assert search.start is not None
    search.offer(repair(search.start, search.buses is None, budget))


def polish(search: Search, budget: Budget) -> None:
    """Exchange segments between the incumbent's duties, under falling noise."""
    params = search.problem.params.search
    steps = min(params.polish_steps, 10 * search.problem.trips) * max(budget.effort, 0.2)
    for solution, done in anneal(
        search.incumbent, round(steps), budget, params.polish_noise, lambda _: search.terms
    ):
        budget.report(msg("Improving the duties"), done)
        search.offer(solution)
        if not search.has_gap:
            break


def enumerate_duties(search: Search, budget: Budget) -> None:
    """Finish a small timetable exactly."""
    fleets = [search.buses] if search.buses else range(1, search.problem.trips + 1)
    search.outcome = solve_by_enumeration(
        search.problem, fleets, lambda _: search.terms, search.outcome, budget
    )


def _take_flow(search: Search, budget: Budget) -> None:
    budget.report(msg("Linking trips"))
    _start_from(search, search.relaxation.chains(), search.relaxation.bound)


def _link_without_rules(search: Search, budget: Budget) -> None:
    loose = _with_enough_buses(search.relaxation, budget)
    _start_from(search, loose.solution.chains() if loose.solution else None, loose.bound)


def _start_from(search: Search, chains: list[Chain] | None, bound: float) -> None:
    search.start = assign_depots(search.problem, chains) if chains else None
    search.outcome = Outcome(bound=bound).with_incumbent(search.start).with_incumbent(search.known)


def _is_worth_proving(search: Search) -> bool:
    problem = search.problem
    if problem.rules or not (search.has_gap and search.budget.seconds_left):
        return False
    return not search.is_solved or problem.network.nodes < largest_lp(problem, search.budget)


def _prove_depots(search: Search, budget: Budget) -> None:
    budget.report(msg("Proving the best use of the depots"), 0.2)
    search.outcome = ReducedCostFixing(search.relaxation, search.outcome, budget).run()


def _walk_among_ties(search: Search, budget: Budget) -> None:
    assert search.start is not None
    search.start = repair_among_ties(search.start, budget)
    search.offer(search.start)


def _needs_repair(search: Search) -> bool:
    return bool(search.start and search.has_gap and (search.problem.rules or not search.is_solved))


_BY_FLOW_AND_SEARCH: list[Phase[Search]] = [
    Phase(_take_flow, lambda search: not search.problem.rules, Shares.flow),
    Phase(_link_without_rules, lambda search: search.problem.rules, Shares.without_rules),
    Phase(_prove_depots, _is_worth_proving, Shares.depots),
    Phase(
        _walk_among_ties,
        lambda search: search.problem.rules and _needs_repair(search),
        Shares.among_ties,
    ),
    Phase(repair_start, _needs_repair, Shares.repair),
    Phase(polish, lambda search: search.is_solved and search.has_gap),
]
STAGE_ONE: list[Phase[Search]] = [
    *_BY_FLOW_AND_SEARCH,
    Phase(enumerate_duties, lambda search: search.is_small and search.has_gap),
]


def _outcome_of(
    phases: Sequence[Phase[Search]],
    relaxation: FlowRelaxation,
    budget: Budget,
    known: Solution | None = None,
) -> Outcome:
    search = Search(relaxation.problem, budget, relaxation.buses, known)
    search.relaxation = relaxation
    run(phases, search)
    return search.outcome


def _with_enough_buses(relaxation: FlowRelaxation, budget: Budget) -> Outcome:
    """Solve without the rules on duties, but with as many buses as they are known to need."""
    problem, floor = relaxation.problem, relaxation.problem.rules_floor
    if floor > (relaxation.buses or problem.trips):
        return Outcome(bound=math.inf)
    if relaxation.buses or len(relaxation.chains() or ()) >= floor or math.isinf(relaxation.bound):
        return _outcome_of(_BY_FLOW_AND_SEARCH, relaxation.without_rules(), budget)
    buses = round(floor)
    found = _outcome_of(_BY_FLOW_AND_SEARCH, FlowRelaxation(problem, buses).without_rules(), budget)
    bound = min(found.bound, bound_over(problem, range(buses + 1, problem.trips + 1)))
    return Outcome(found.solution, found.cost, max(bound, relaxation.bound))


def solve_by_enumeration(
    problem: Problem,
    fleets: Iterable[int],
    terms: Callable[[int], Weighted],
    outcome: Outcome,
    budget: Budget,
) -> Outcome:
    """Solve a small timetable exactly for each of some fleets. The bound holds for them alone."""
    budget.report(msg("Proving the optimum"), 1)
    bound = math.inf
    for buses in (buses for buses in fleets if buses >= problem.rules_floor):
        found = solve_exactly(FlowRelaxation(problem, buses), terms(buses), outcome.cost, budget)
        outcome, bound = (
            outcome.with_incumbent(found.solution, terms(buses)),
            min(bound, found.bound),
        )
    return outcome.bounded(min(bound, outcome.cost))


def fewest_buses(relaxation: FlowRelaxation, found: int, budget: Budget) -> int:
    """Return a proven floor for the fleet, given a schedule of `found` buses."""
    problem = relaxation.problem
    free = relaxation if relaxation.buses is None else FlowRelaxation(problem)
    floor = max(free.fewest, round(problem.rules_floor))
    flow_is_exact = len(problem.homes) == 1 and not problem.network.has_choices
    is_small = problem.trips <= problem.params.exact.enumerate_up_to
    if floor == found or (flow_is_exact and not (problem.rules and is_small)):
        return floor
    counting = FlowRelaxation(problem.counting_buses())
    bound = minimise(counting if is_small else counting.without_rules(), budget).bound
    return max(floor, math.ceil(bound - 1e-6))
