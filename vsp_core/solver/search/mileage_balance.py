"""Anneal towards even mileage."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from vsp_core.model.arrays import Ints
from vsp_core.runtime.budget import Budget
from vsp_core.solver.instance.duty_terms import MileageBalance
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Solution, Weighted
from vsp_core.solver.params import AnnealingParams
from vsp_core.solver.search.annealing import anneal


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
