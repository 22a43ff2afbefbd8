"""The fewest duties under the rules: column generation in which each costs 1, and nothing else does."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from vsp_core.runtime.budget import Budget
from vsp_core.solver.columns import whole
from vsp_core.solver.columns.diving import dive_freely
from vsp_core.solver.columns.generation import ColumnGeneration
from vsp_core.solver.columns.pricing import Shortfall
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Solution
from vsp_core.solver.params import Shares
from vsp_core.solver.search.repair import repair


def fewest_duties(
    best: Solution, floor: int, may_change: bool, budget: Budget
) -> tuple[Solution, int]:
    problem, params = best.problem, best.problem.params.columns
    no_mileage = Shortfall(np.zeros(len(problem.zone)), 0.0, 0.0)
    work, duals = whole.work_of(params, budget), np.full(problem.trips, floor / problem.trips)
    with ThreadPoolExecutor(2) as threads:
        start, every = best.under(_one_for_each_duty(problem)), np.arange(len(best))
        root = ColumnGeneration(start, every, no_mileage, duals, budget.seed, threads.map)
        root.free_the_fleet()
        root.round()  # The first one may compile, which no later share of the time should pay for.
        whole.converge(root, params.rounds, 0.5 * work, budget.share(Shares.counting_root))
        if (
            bounds := whole.bounds(root, 0.5 * work, budget.share(Shares.counting_bound))
        ) is not None:
            # No schedule has a fleet whose bound is above its own size.
            floor += int((bounds <= np.arange(len(bounds)) + 1e-6)[floor:].argmax())
        if may_change and floor < len(best):
            dived = whole.dived(root, 0.5 * work, budget.share(Shares.counting_dive), dive_freely)
            if dived and len(dived) < len(best):
                best = min(best, repair(dived.under(problem), True, budget) or best, key=len)
    return best, floor


def _one_for_each_duty(problem: Problem) -> Problem:
    counting, columns = problem.counting_buses(), problem.params.columns
    return replace(
        counting,
        params=replace(
            problem.params,
            columns=replace(
                columns, first_step=columns.counting_step, bound_grids=columns.bound_grids[-2:]
            ),
        ),
        bus_cost=0.0,
        idle_rate=0.0,
        link_cost=lambda before, after: (
            counting.link_cost(before, after) + (before >= problem.trips)
        ),
    )
