"""Anneal towards even mileage. Which parameters do best depends on the timetable."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from vsp_core.model.arrays import Ints
from vsp_core.runtime.budget import Budget
from vsp_core.solver.instance.duty_terms import MileageBalance
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Solution, Weighted
from vsp_core.solver.params import AnnealingParams, Pair
from vsp_core.solver.search.annealing import Annealer, anneal


def opening_params(start: Solution, term: tuple[MileageBalance, float], budget: Budget) -> Pair:
    """Choose two, after a short trial. A large fleet would never recover from a hard shake."""
    params = start.problem.params.balance
    if len(start) > start.problem.params.search.group_size:
        return params.opening
    search, forceful = Annealer(start, budget.seed), params.opening[1]
    for steps in 300, 200:
        search.run(_eased(term, forceful, 1), steps, forceful.noise * search.link_scale, budget)
    is_stiff = search.activity < params.stiff_below
    return (params.when_stiff, params.when_stiff) if is_stiff else params.opening


def even_out(
    problem: Problem,
    tasks: Ints,
    term: tuple[MileageBalance, float],
    params: AnnealingParams,
    steps: int,
    budget: Budget,
    watch: Callable[[Solution, float], bool] | None,
) -> Ints:
    """Return the best schedule found. `watch` sees each round, and may end the search."""
    terms_at = partial(_eased, term, params)
    best, runs = Solution(problem, tasks), math.ceil(steps / params.longest_run)
    least = best.cost([term])
    for run in range(runs):
        turn = replace(budget, seed=budget.seed + 7919 * run)
        for solution, done in anneal(best, steps // runs, turn, params.noise, terms_at):
            if (cost := solution.cost([term])) < least:
                best, least = solution, cost
            if watch and watch(solution, (run + done) / runs):
                return best.tasks
    return best.tasks


def _eased(term: tuple[MileageBalance, float], params: AnnealingParams, heat: float) -> Weighted:
    balance, weight = term
    blur = params.blur * balance.mean * 0.02 ** (1 - heat) if heat else 0
    return [(replace(balance, blur=blur), weight * params.weight**heat)]
