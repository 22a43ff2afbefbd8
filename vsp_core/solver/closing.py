"""The way into column generation. Numba is slow to import, so nothing else may import that package."""

import importlib.util
from collections.abc import Callable

from vsp_core.model.arrays import Floats
from vsp_core.runtime.budget import Budget
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Outcome
from vsp_core.solver.stage_one import polish

_SECONDS_TO_COMPILE = 30


def can_generate_columns(problem: Problem, budget: Budget) -> bool:
    """Without Numba, or the time to compile, the search has the last word."""
    params = problem.params
    is_wanted = (
        problem.trips > params.exact.enumerate_up_to
        and budget.effort >= params.columns.least_effort
    )
    if not is_wanted or importlib.util.find_spec("numba") is None:
        return False
    if budget.seconds_left < _SECONDS_TO_COMPILE:
        from vsp_core.solver.columns import compiled, labelling

        if not compiled.is_cached(labelling.label):
            budget.note_hurry()
            return False
    return True


def close_gap(
    outcome: Outcome,
    km: Floats,
    weight: float,
    fewest: int | None,
    show: Callable[[Outcome], None],
    budget: Budget,
) -> Outcome:
    """Improve the schedule at its fleet, and the bound. `weight` is μ, and may be 0.

    The bound holds for every fleet from `fewest` up; or, if that is None, for this one alone.
    """
    from vsp_core.solver.columns.gap_closer import GapCloser

    return GapCloser(outcome, km, weight, fewest, show).run(budget)


def fewer_buses(
    outcome: Outcome, floor: int, may_change: bool, budget: Budget
) -> tuple[Outcome, int]:
    """Raise the floor of the fleet under the rules, and look for a schedule that meets it."""
    from vsp_core.solver.columns.fleet import fewest_duties

    assert outcome.solution is not None
    problem = outcome.solution.problem
    if not problem.is_priced_whole or not budget.seconds_left:
        return outcome, floor
    found, floor = fewest_duties(outcome.solution, floor, may_change, budget.with_time_share(0.9))
    if found is not outcome.solution:
        outcome = outcome.with_incumbent(
            polish(found, Outcome().with_incumbent(found), budget).solution
        )
    return outcome.bounded(min(outcome.cost, floor * problem.home_cost.min())), floor
