"""Ways to anneal towards even mileage. Which does best depends on the timetable."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from vsp_core.model.arrays import Ints
from vsp_core.runtime.budget import Budget
from vsp_core.solver.instance.duty_terms import MileageBalance
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Solution, Weighted
from vsp_core.solver.search.annealing import GROUP_SIZE, Annealer, anneal


class Temper(NamedTuple):
    weight: float
    """The multiple of μ that a run starts at."""
    blur: float
    """The share of the mean that the term's corner is rounded off by, at the start."""
    noise: float
    longest_run: int
    """In steps. More steps are spent on more runs, each from the best schedule so far."""


GENTLE = Temper(weight=0.02, blur=0.1, noise=0.027, longest_run=100_000)
"""Keeps stage 1's good links, and lets the mileage in slowly."""
FORCEFUL = Temper(weight=2.5, blur=1, noise=0.04, longest_run=18_000)
"""Evens out the mileage at any price, and then wins the cost back."""
VIOLENT = Temper(weight=5, blur=1, noise=0.11, longest_run=6000)
"""For a stiff timetable, whose result depends much on luck: several short, hard shakes."""
FINE = Temper(weight=0.3, blur=0.02, noise=0.012, longest_run=6000)
"""Polishes a schedule that is already even, and loosens it only a little."""
WARM = Temper(weight=0.2, blur=0.01, noise=0.04, longest_run=12_000)
"""Polishes too, with enough noise to leave a shallow dip."""
_STIFF = 0.026
"""A timetable is stiff if a forceful cut changes less than this share of its duties."""


def tempers_for(
    start: Solution, term: tuple[MileageBalance, float], budget: Budget
) -> tuple[Temper, Temper]:
    """Choose two, after a short trial. A large fleet would never recover from a hard shake."""
    if len(start) > GROUP_SIZE:
        return GENTLE, FORCEFUL
    search = Annealer(start, budget.seed)
    for steps in 300, 200:
        search.run(_eased(term, FORCEFUL, 1), steps, FORCEFUL.noise * search.link_scale, budget)
    return (VIOLENT, VIOLENT) if search.activity < _STIFF else (GENTLE, FORCEFUL)


def even_out(
    problem: Problem,
    tasks: Ints,
    term: tuple[MileageBalance, float],
    temper: Temper,
    steps: int,
    budget: Budget,
    watch: Callable[[Solution, float], bool] | None,
) -> Ints:
    """Return the best schedule found. `watch` sees each round, and may end the search."""
    terms_at = partial(_eased, term, temper)
    best, runs = Solution(problem, tasks), math.ceil(steps / temper.longest_run)
    least = best.cost([term])
    for run in range(runs):
        turn = replace(budget, seed=budget.seed + 7919 * run)
        for solution, done in anneal(best, steps // runs, turn, terms_at, temper.noise):
            if (cost := solution.cost([term])) < least:
                best, least = solution, cost
            if watch and watch(solution, (run + done) / runs):
                return best.tasks
    return best.tasks


def _eased(term: tuple[MileageBalance, float], temper: Temper, heat: float) -> Weighted:
    balance, weight = term
    blur = temper.blur * balance.mean * 0.02 ** (1 - heat) if heat else 0
    return [(replace(balance, blur=blur), weight * temper.weight**heat)]
