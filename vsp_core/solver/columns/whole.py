"""Column generation on a whole timetable: a proven bound, and a dive for a schedule."""

import math
from collections.abc import Callable

import numpy as np

from vsp_core.i18n import msg
from vsp_core.model.arrays import Floats
from vsp_core.runtime.budget import Budget
from vsp_core.solver.columns.allowance import Allowance
from vsp_core.solver.columns.diving import dive
from vsp_core.solver.columns.generation import ColumnGeneration
from vsp_core.solver.columns.pricing import Grid
from vsp_core.solver.instance.solution import Solution
from vsp_core.solver.network.network import Chain
from vsp_core.solver.params import ColumnParams
from vsp_core.solver.search.depot_assignment import assign_depots

_Dive = Callable[[ColumnGeneration, int, Callable[[float], bool]], list[Chain] | None]


def work_of(params: ColumnParams, budget: Budget) -> float:
    return params.work * math.pow(budget.effort, 1.4)


def converge(generation: ColumnGeneration, rounds: float, work: float, budget: Budget) -> None:
    """Price as finely as so many rounds allow."""
    rounds = round(rounds * budget.effort**0.4)
    allowance = Allowance(work, lambda: generation.work, budget)
    for done in range(rounds):
        budget.report(msg("Raising the bound"), done / rounds)
        generation.work_per_round = allowance.left / (rounds - done)
        coarseness = generation.coarseness
        generation.round()
        is_at_finest = generation.coarseness >= coarseness
        if (generation.is_settled and is_at_finest) or not allowance.left:
            return


def bounds(generation: ColumnGeneration, work: float, budget: Budget) -> Floats | None:
    """Bound on finer and finer grids, for as long as the work allows."""
    params, best, last, enough = generation.params, None, 0.0, generation.work + work
    cost, level = params.bound_cells
    for coarseness in params.bound_grids if generation.network.is_complete else ():
        before, in_time = generation.work, budget.seconds_left * params.work_per_second
        most, grid = (
            min(enough - before, in_time),
            Grid(coarseness * cost * generation.scale, coarseness * level),
        )
        if (found := generation.bounds(grid, most) if most >= 1.5 * last else None) is None:
            if in_time < enough - before:
                budget.note_hurry()
            break
        best, last = found if best is None else np.maximum(best, found), generation.work - before
    return best


def dived(
    generation: ColumnGeneration, work: float, budget: Budget, how: _Dive = dive
) -> Solution | None:
    """Return a schedule, of which a few duties may break a rule."""
    fleet, allowance = generation.buses, Allowance(work, lambda: generation.work, budget)
    rounds = round(generation.params.dive_rounds * budget.effort**0.4)

    def may_go_on(done: float) -> bool:
        budget.report(msg("Choosing the duties"), done)
        # Rounds grow lighter as trips are taken, so the first ones get more.
        generation.work_per_round = 2 * allowance.left / (rounds * fleet * (1 - done))
        return bool(budget.seconds_left)

    chains = how(generation, rounds, may_go_on)
    return assign_depots(generation.problem, chains) if chains else None


def trip_duals(generation: ColumnGeneration) -> Floats:
    return generation.master.duals[np.argsort(generation.network.trips)]
