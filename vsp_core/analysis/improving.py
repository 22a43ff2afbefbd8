"""Go on from a plan with a thorough search, and note how its cost and its bound close in."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import replace

from vsp_core import solver
from vsp_core.analysis.changes import with_changes
from vsp_core.analysis.money_goal import is_better
from vsp_core.errors import NoScheduleError
from vsp_core.model.result import Result, Standing
from vsp_core.runtime.budget import EFFORT_FACTORS, Budget


def improved(start: Result, budget: Budget, show: Callable[[Result], None] | None = None) -> Result:
    """Return a plan that is no worse, with a bound that is no lower."""
    best, began = (
        start,
        time.monotonic() - (start.convergence[-1].seconds if start.convergence else 0),
    )

    def offer(found: Result) -> None:
        nonlocal best
        other = replace(best, schedule=found.schedule, figures=found.figures, changes=None)
        if other.figures.total_cost < best.figures.total_cost and is_better(other, best):
            best = other
        cost, bound = best.figures.total_cost, max(best.lower_bound, found.lower_bound)
        of_buses = cost - best.figures.operating_cost
        now = Standing(time.monotonic() - began, cost - of_buses, max(0.0, bound - of_buses))
        best = replace(
            best,
            # The two may be sums of the same costs in another order.
            lower_bound=cost if bound >= cost - 1e-6 else bound,
            min_buses=max(best.min_buses, found.min_buses),
            convergence=(*best.convergence, now),
        )
        if show:
            show(best)

    offer(start)
    # Another seed each time, or a second go would repeat the first.
    anew = replace(
        budget, effort=EFFORT_FACTORS["thorough"], seed=budget.seed + len(best.convergence)
    )
    with contextlib.suppress(NoScheduleError):
        offer(solver.solve(start.timetable, start.settings_used, anew, start.schedule, offer))
    return with_changes(best) if best.settings.goal == "money" else best
