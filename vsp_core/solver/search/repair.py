"""Make a schedule keep the rules on whole duties, adding buses only when the search is stuck."""

import math

import numpy as np

from vsp_core.i18n import msg
from vsp_core.runtime.budget import Budget
from vsp_core.solver.instance.solution import Solution
from vsp_core.solver.search.annealing import Annealer
from vsp_core.solver.search.depot_assignment import assign_depots


def repair_among_ties(solution: Solution, budget: Budget) -> Solution:
    """Walk among the solutions that cost no more than this one, towards keeping the rules.

    Penalty and noise are both too small to pay for a dearer link, so they only settle ties.
    """
    problem, params = solution.problem, solution.problem.params.repair
    search, best, stalled = Annealer(solution, budget.seed), solution, 0
    penalty = problem.unit / 100
    patience = params.patience_among_ties * max(1, budget.effort) * _size(solution)
    while stalled < patience and budget.seconds_left:
        if not (least := best.faults.sum()):
            break
        budget.report(msg("Fitting the duties to the rules"))
        search.run((), params.round_steps, penalty / 6, budget, penalty)
        # Where most duties break a rule, no tie will keep it, so only real progress buys more time.
        excess = search.solution.faults.sum()
        best = search.solution if excess < least else best
        stalled = (
            0 if excess < 0.9 * least else stalled + max(1, int(np.count_nonzero(best.faults)) // 3)
        )
    return best


def repair(solution: Solution, may_add: bool, budget: Budget) -> Solution | None:
    """Return a valid schedule, or None if none was found."""
    params, seconds = solution.problem.params.repair, budget.seconds_left
    search = Annealer(solution, budget.seed)
    least, stalled = math.inf, 0
    while not search.solution.is_valid:
        budget.report(msg("Fitting the duties to the rules"))
        # When time runs short, give up on saving buses, and split whatever still breaks a rule.
        hurried = budget.seconds_left <= 0.2 * seconds
        if not hurried:
            search.run((), params.round_steps, search.link_scale / 6, budget)
        excess = search.solution.faults
        broken = np.count_nonzero(excess)
        least, stalled = (excess.sum(), 0) if excess.sum() < 0.98 * least else (least, stalled + 1)
        patience = (
            params.patience
            * _size(solution)
            * max(1, budget.effort) ** 0.7
            * (1 if may_add else 3)
            / max(1, broken / 3)
        )
        if broken and (hurried or stalled > max(2, patience)):
            worst = np.argsort(-excess)[
                : broken if hurried else max(1, min(broken // 6, int(excess.sum() / 4)))
            ]
            if not may_add or (larger := _split(search.solution, worst.tolist())) is None:
                return None
            search.tasks, least, stalled = larger.tasks, math.inf, 0
    return search.solution


def _size(solution: Solution) -> float:
    return min(1.0, solution.problem.trips / solution.problem.params.repair.patient_from)


def _split(solution: Solution, duties: list[int]) -> Solution | None:
    """Cut some duties in two, near their middle, where the depots can be reached."""
    problem, chains = solution.problem, solution.chains()
    for duty in duties:
        if len(chain := chains[duty]) > 1:
            pulls = (problem.pull_in[:, chain[:-1]] + problem.pull_out[:, chain[1:]]).min(axis=0)
            off_centre = np.abs(np.arange(1, len(chain)) - len(chain) / 2)
            at = 1 + int((off_centre + len(chain) * np.isinf(pulls)).argmin())
            chains[duty] = chain[:at]
            chains.append(chain[at:])
    return assign_depots(problem, chains) if len(chains) > len(solution) else None
