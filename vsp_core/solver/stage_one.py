"""Stage 1: the least cost without μ. Each method is tried only if the last left a gap."""

import math
from collections.abc import Callable, Iterable

from vsp_core.i18n import msg
from vsp_core.runtime.budget import Budget
from vsp_core.solver.exact.reduced_cost_fixing import ReducedCostFixing, largest_lp
from vsp_core.solver.exact.set_partitioning import solve_exactly
from vsp_core.solver.flow.relaxation import FlowRelaxation, bound_over
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Outcome, Solution, Weighted
from vsp_core.solver.search.annealing import anneal
from vsp_core.solver.search.depot_assignment import assign_depots
from vsp_core.solver.search.repair import repair, repair_among_ties


def minimise(relaxation: FlowRelaxation, budget: Budget, known: Solution | None = None) -> Outcome:
    """Find the cheapest schedule, starting from its flow. It is no dearer than a known one."""
    problem = relaxation.problem
    keep = _keep_rules if problem.rules else _link
    outcome = keep(relaxation, budget, known)
    if problem.trips <= problem.params.exact.enumerate_up_to and not outcome.is_proven:
        fleets = [relaxation.buses] if relaxation.buses else range(1, problem.trips + 1)
        outcome = solve_by_enumeration(problem, fleets, lambda buses: (), outcome, budget)
    return outcome


def _keep_rules(relaxation: FlowRelaxation, budget: Budget, known: Solution | None) -> Outcome:
    problem = relaxation.problem
    loose = _link_enough_buses(
        relaxation, budget.scaled(0.2).with_time_share(0.3).with_progress_range(0, 0.3)
    )
    start = loose.solution and assign_depots(problem, loose.solution.chains())
    outcome = Outcome(bound=loose.bound).with_incumbent(start).with_incumbent(known)
    if start and not outcome.is_proven:
        start = repair_among_ties(start, budget.with_time_share(0.3).with_progress_range(0.3, 0.3))
        outcome = outcome.with_incumbent(start)
    if start and not outcome.is_proven:
        outcome = outcome.with_incumbent(
            repair(
                start,
                relaxation.buses is None,
                budget.with_time_share(0.7).with_progress_range(0.3, 0.6),
            )
        )
    if outcome.solution and not outcome.is_proven:
        outcome = polish(outcome.solution, outcome, budget.with_progress_range(0.6, 1))
    return outcome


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


def _link(relaxation: FlowRelaxation, budget: Budget, known: Solution | None = None) -> Outcome:
    """Solve all that the network can express."""
    problem = relaxation.problem
    budget.report(msg("Linking trips"))
    chains = relaxation.chains()
    start = assign_depots(problem, chains) if chains else None
    outcome = Outcome(bound=relaxation.bound).with_incumbent(start).with_incumbent(known)
    worth_proving = outcome.solution is None or problem.network.nodes < largest_lp(problem, budget)
    if not outcome.is_proven and budget.seconds_left and worth_proving:
        budget.report(msg("Proving the best use of the depots"), 0.2)
        outcome = ReducedCostFixing(relaxation, outcome, budget.with_time_share(0.85)).run()
    if start and not outcome.solution and not outcome.is_proven:
        outcome = outcome.with_incumbent(repair(start, relaxation.buses is None, budget))
    if outcome.solution and not outcome.is_proven:
        outcome = polish(outcome.solution, outcome, budget.with_progress_range(0.7, 1))
    return outcome


def _link_enough_buses(relaxation: FlowRelaxation, budget: Budget) -> Outcome:
    """Solve without the rules on duties, but with as many buses as they are known to need."""
    problem, floor = relaxation.problem, relaxation.problem.rules_floor
    if floor > (relaxation.buses or problem.trips):
        return Outcome(bound=math.inf)
    if relaxation.buses or len(relaxation.chains() or ()) >= floor or math.isinf(relaxation.bound):
        return _link(relaxation.without_rules(), budget)
    buses = round(floor)
    found = _link(FlowRelaxation(problem, buses).without_rules(), budget)
    bound = min(found.bound, bound_over(problem, range(buses + 1, problem.trips + 1)))
    return Outcome(found.solution, found.cost, max(bound, relaxation.bound))


def polish(start: Solution, outcome: Outcome, budget: Budget, terms: Weighted = ()) -> Outcome:
    params = start.problem.params.search
    steps = min(params.polish_steps, 10 * start.problem.trips) * max(budget.effort, 0.2)
    for solution, done in anneal(start, round(steps), budget, params.polish_noise, lambda _: terms):
        budget.report(msg("Improving the duties"), done)
        if (outcome := outcome.with_incumbent(solution, terms)).is_proven:
            break
    return outcome
