"""Two ways to anneal towards even mileage. Which does better depends on the timetable."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from vsp_core.model.arrays import Ints
from vsp_core.solver.problem import Problem
from vsp_core.solver.roster import Outcome, Roster, Weighted
from vsp_core.solver.search import anneal
from vsp_core.solver.terms import MileageBalance
from vsp_core.solver.work import Work


class Temper(NamedTuple):
    weight: float
    """The multiple of μ that a run starts at."""
    blur: float
    """The share of the mean that the term's corner is rounded off by, at the start."""
    noise: float
    longest_run: float
    """In steps. More steps are spent on more runs, each from the best schedule so far."""


GENTLE = Temper(weight=0.02, blur=0.1, noise=0.027, longest_run=math.inf)
"""Keeps stage 1's good links, and lets the mileage in slowly."""
FORCEFUL = Temper(weight=4, blur=1, noise=0.08, longest_run=5500)
"""Evens out the mileage at any price, and then wins the cost back."""


def even_out(
    problem: Problem,
    tasks: Ints,
    term: tuple[MileageBalance, float],
    temper: Temper,
    steps: int,
    work: Work,
    watch: Callable[[Roster, float], bool] | None,
) -> Ints:
    """Return the best schedule found. `watch` sees each round, and may end the search."""
    balance, weight = term

    def terms_at(heat: float) -> Weighted:
        blur = temper.blur * balance.mean * 0.02 ** (1 - heat) if heat else 0
        return [(replace(balance, blur=blur), weight * temper.weight**heat)]

    best, runs = (
        Outcome().offered(Roster(problem, tasks), [term]),
        max(1, math.ceil(steps / temper.longest_run)),
    )
    for run in range(runs):
        assert best.roster is not None
        turn = replace(work, seed=work.seed + 7919 * run)
        for roster, done in anneal(best.roster, steps // runs, turn, terms_at, temper.noise):
            best = best.offered(roster, [term])
            if watch and watch(roster, (run + done) / runs):
                return roster.tasks
    assert best.roster is not None
    return best.roster.tasks
