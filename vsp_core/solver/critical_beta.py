"""The critical β of a fleet whose types differ in cost, where it is no slope of the frontier.

Each schedule's total cost is a line in β, whose slope is the sum of its buses' cost factors.
"""

from typing import NamedTuple

from vsp_core.runtime.budget import Budget
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Solution
from vsp_core.solver.stage_one import minimise

_CLOSE = 1e-4
_HUGE_BETA = 1e8


class _Line(NamedTuple):
    operating_cost: float
    slope: float

    def at(self, beta: float) -> float:
        return self.operating_cost + beta * self.slope


def critical_beta_of_mixed_fleet(
    problem: Problem, fewest: int, budget: Budget
) -> tuple[float | None, bool, list[Solution]]:
    """Return the least β at which the fewest buses are the cheapest, or None if there is none; whether
    that is proven; and the solutions that were found on the way.

    While some rival is cheaper, β rises to the first point at which the fewest buses catch up with
    that rival's line. Newton's method finds that point from the right, as their cost is concave in β.
    """
    found: list[Solution] = []
    proofs: list[bool] = []

    def cheapest(beta: float, buses: int | None) -> _Line | None:
        outcome = minimise(FlowRelaxation(problem.with_bus_cost(beta), buses), budget)
        proofs.append(outcome.is_proven)
        if (solution := outcome.solution) is None:
            return None
        found.append(solution)
        slope = problem.homes.cost_factor[problem.homes.kind[solution.start - problem.trips]].sum()
        return _Line(solution.under(problem.with_bus_cost(0)).cost(), float(slope))

    beta, own, flattest = 0.0, cheapest(0, fewest), cheapest(_HUGE_BETA, fewest)
    while own and flattest and budget.seconds_left:
        rival = cheapest(beta, None)
        if rival is None or rival.at(beta) >= own.at(beta) - _CLOSE:
            return beta, all(proofs), found
        if flattest.slope >= rival.slope:
            return None, all(proofs), found
        own, lowest = flattest, beta
        while True:
            beta = max(
                lowest, (own.operating_cost - rival.operating_cost) / (rival.slope - own.slope)
            )
            better = cheapest(beta, fewest)
            if (
                not better
                or better.at(beta) >= own.at(beta) - _CLOSE
                or better.slope >= rival.slope
            ):
                break
            own = better
    return beta, False, found
