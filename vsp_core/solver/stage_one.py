"""Stage 1: the least cost without μ. Each method is tried only if the last left a gap."""

import math
from collections.abc import Callable, Iterable

from vsp_core.i18n import msg
from vsp_core.solver import exact
from vsp_core.solver.flow import Relaxation, bound_over
from vsp_core.solver.housing import house
from vsp_core.solver.problem import Problem
from vsp_core.solver.proof import Proof, largest_linear
from vsp_core.solver.repair import repair
from vsp_core.solver.roster import Outcome, Roster, Weighted
from vsp_core.solver.search import anneal
from vsp_core.solver.work import Work

POLISH_STEPS = 3000


def minimise(relaxation: Relaxation, work: Work, known: Roster | None = None) -> Outcome:
    """Find the cheapest schedule, starting from its flow. It is no dearer than a known one."""
    problem = relaxation.problem
    keep = _keep_rules if problem.rules else _link
    outcome = keep(relaxation, work, known)
    if problem.trips <= exact.MOST_TRIPS and not outcome.is_proven:
        fleets = [relaxation.buses] if relaxation.buses else range(1, problem.trips + 1)
        outcome = settle(problem, fleets, lambda buses: (), outcome, work)
    return outcome


def _keep_rules(relaxation: Relaxation, work: Work, known: Roster | None) -> Outcome:
    problem = relaxation.problem
    loose = _link_enough_buses(relaxation, work.scaled(0.02).within(0.3).part(0, 0.3))
    start = loose.roster and house(problem, loose.roster.chains())
    outcome = Outcome(bound=loose.bound).offered(start).offered(known)
    if start and not outcome.is_proven:
        outcome = outcome.offered(
            repair(start, relaxation.buses is None, work.within(0.7).part(0.3, 0.6))
        )
    if outcome.roster and not outcome.is_proven:
        outcome = polish(outcome.roster, outcome, work.part(0.6, 1))
    return outcome


def settle(
    problem: Problem,
    fleets: Iterable[int],
    terms: Callable[[int], Weighted],
    outcome: Outcome,
    work: Work,
) -> Outcome:
    """Solve a small timetable exactly for each of some fleets. The bound holds for them alone."""
    work.report(msg("Proving the optimum"), 1)
    bound = math.inf
    for buses in (buses for buses in fleets if buses >= problem.rules_floor):
        found = exact.solve_exactly(Relaxation(problem, buses), terms(buses), outcome.cost, work)
        outcome, bound = outcome.offered(found.roster, terms(buses)), min(bound, found.bound)
    return outcome.bounded(min(bound, outcome.cost))


def fewest_buses(relaxation: Relaxation, found: int, work: Work) -> int:
    """Return a proven floor for the fleet, given a schedule of `found` buses."""
    problem = relaxation.problem
    free = relaxation if relaxation.buses is None else Relaxation(problem)
    floor = max(free.fewest, round(problem.rules_floor))
    flow_is_exact = len(problem.homes) == 1 and not problem.network.has_choices
    is_small = problem.trips <= exact.MOST_TRIPS
    if floor == found or (flow_is_exact and not (problem.rules and is_small)):
        return floor
    counting = Relaxation(problem.counting_buses())
    bound = minimise(counting if is_small else counting.without_rules(), work).bound
    return max(floor, math.ceil(bound - 1e-6))


def _link(relaxation: Relaxation, work: Work, known: Roster | None = None) -> Outcome:
    """Solve all that the network can express."""
    problem = relaxation.problem
    work.report(msg("Linking trips"))
    chains = relaxation.chains()
    start = house(problem, chains) if chains else None
    outcome = Outcome(bound=relaxation.bound).offered(start).offered(known)
    worth_proving = outcome.roster is None or problem.network.nodes < largest_linear(work)
    if not outcome.is_proven and work.seconds_left and worth_proving:
        work.report(msg("Proving the best use of the depots"), 0.2)
        outcome = Proof(relaxation, outcome, work.within(0.85)).run()
    if start and not outcome.roster and not outcome.is_proven:
        outcome = outcome.offered(repair(start, relaxation.buses is None, work))
    if outcome.roster and not outcome.is_proven:
        outcome = polish(outcome.roster, outcome, work.part(0.7, 1))
    return outcome


def _link_enough_buses(relaxation: Relaxation, work: Work) -> Outcome:
    """Solve without the rules on duties, but with as many buses as they are known to need."""
    problem, floor = relaxation.problem, relaxation.problem.rules_floor
    if floor > (relaxation.buses or problem.trips):
        return Outcome(bound=math.inf)
    if relaxation.buses or len(relaxation.chains() or ()) >= floor or math.isinf(relaxation.bound):
        return _link(relaxation.without_rules(), work)
    buses = round(floor)
    found = _link(Relaxation(problem, buses).without_rules(), work)
    bound = min(found.bound, bound_over(problem, range(buses + 1, problem.trips + 1)))
    return Outcome(found.roster, found.cost, max(bound, relaxation.bound))


def polish(start: Roster, outcome: Outcome, work: Work) -> Outcome:
    steps = min(POLISH_STEPS, 10 * start.problem.trips) * max(work.effort, 0.2)
    for roster, done in anneal(start, round(steps), work):
        work.report(msg("Improving the duties"), done)
        if (outcome := outcome.offered(roster)).is_proven:
            break
    return outcome
