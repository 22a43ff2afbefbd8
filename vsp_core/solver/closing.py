"""The way into column generation. Numba is slow to import, so nothing else may import that package."""

import importlib.util
from collections.abc import Callable

from vsp_core.model.arrays import Floats
from vsp_core.runtime.budget import Budget
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Outcome
from vsp_core.solver.params import Shares
from vsp_core.solver.pipeline import Search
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
    if budget.seconds_left < _SECONDS_TO_COMPILE and must_compile():
        budget.note_hurry()
        return False
    return True


def must_compile() -> bool:
    """Tell whether the first use of column generation would wait for the compiler."""
    if importlib.util.find_spec("numba") is None:
        return False
    from vsp_core.solver.columns import compiled, labelling

    return not compiled.is_cached(labelling.label)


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


def may_need_fewer(search: Search) -> bool:
    """Whether column generation may find a smaller fleet under the rules, or a higher floor."""
    if not (search.may_use_columns and search.problem.rules and search.is_solved):
        return False
    has_room = search.floor < len(search.incumbent)
    return has_room and search.problem.is_priced_whole and bool(search.budget.seconds_left)


def seek_fewer_buses(search: Search, budget: Budget) -> None:
    """Raise the floor of the fleet under the rules, and look for a schedule that meets it."""
    from vsp_core.solver.columns.fleet import fewest_duties

    found, search.floor = fewest_duties(
        search.incumbent, search.floor, search.buses is None, budget.share(Shares.counting)
    )
    if found is not search.incumbent:
        smaller = Search(search.problem, budget, outcome=Outcome().with_incumbent(found))
        polish(smaller, budget)
        search.offer(smaller.incumbent)
    buses_alone = search.floor * search.problem.home_cost.min()
    search.outcome = search.outcome.bounded(min(search.outcome.cost, buses_alone))
