"""The fewest buses under the rules on whole duties, by bisection between the floor and a schedule."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from vsp_core.runtime.budget import Budget
from vsp_core.solver.columns import whole
from vsp_core.solver.columns.generation import ColumnGeneration
from vsp_core.solver.columns.pricing import Shortfall
from vsp_core.solver.instance.solution import Outcome
from vsp_core.solver.search.repair import repair
from vsp_core.solver.stage_one import polish


def bisect_fleet(
    outcome: Outcome, floor: int, may_change: bool, budget: Budget
) -> tuple[Outcome, int]:
    assert outcome.solution is not None
    best, problem = outcome.solution, outcome.solution.problem
    params = problem.params.columns
    free = replace(problem.counting_buses(), idle_rate=0.0)
    no_mileage, zeros = Shortfall(np.zeros(len(problem.zone)), 0.0, 0.0), np.zeros(problem.trips)
    work, most = whole.work_of(params, budget) / 8, len(best)
    with ThreadPoolExecutor(2) as threads:
        while floor < most and problem.trips <= params.whole_up_to and budget.seconds_left:
            every = np.arange(len(best))
            generation = ColumnGeneration(
                best.under(free), every, no_mileage, zeros, budget.seed, threads.map
            )
            most = generation.buses = (floor + most - 1) // 2
            whole.converge(generation, params.rounds, work, budget.within(0.4))
            if (bounds := whole.bounds(generation, work, budget)) is not None:
                # Nothing costs anything here, so a fleet with a bound above 0 has no schedule.
                floor += int((bounds[floor : len(best) + 1] <= 1e-6).argmax())
            if floor > most:
                most = len(best)
                continue
            dived = whole.dived(generation, work, budget.within(0.5)) if may_change else None
            found = dived and repair(dived.under(problem), True, budget.within(0.7))
            if found and len(found) < len(best):
                best = found
                outcome = outcome.offered(polish(found, Outcome().offered(found), budget).solution)
    return outcome.bounded(min(outcome.cost, floor * problem.home_cost.min())), floor
