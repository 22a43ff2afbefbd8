"""Give each chain of trips its cheapest home, within the depots' and the types' limits."""

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.exact.program import Program
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Solution
from vsp_core.solver.network.network import Chain

_NODES, _SECONDS = 200, 10
"""Limits on a program that is nearly a transportation problem, and takes milliseconds."""


def assign_depots(problem: Problem, chains: list[Chain]) -> Solution | None:
    """Return the chains as duties that break as few rules as can be, or None if there is no room."""
    homes = problem.homes
    starts, ends = homes.pairs(problem.any_depot)
    shape = Solution.of(problem, chains, *np.zeros((2, len(chains)), np.int64))
    if len(homes) == 1:
        return shape if all(len(chains) <= most for _, most in homes.limits) else None
    costs = np.array(
        [_costs_at(shape, *pair) for pair in zip(starts.tolist(), ends.tolist(), strict=True)]
    ).T
    if homes.limits or len(starts) > len(homes):
        choice = _assign(problem, costs, starts, ends)
    else:
        choice = costs.argmin(axis=1)
    return None if choice is None else Solution.of(problem, chains, starts[choice], ends[choice])


def _costs_at(shape: Solution, start: int, end: int) -> Floats:
    """Return each duty's cost at a home. One that can't live there costs more than all that can."""
    problem = shape.problem
    tasks = np.where(shape.tasks < problem.trips, shape.tasks, problem.trips + end)
    tasks[:, 0] = problem.trips + start
    solution = Solution(problem, tasks)
    out = problem.pull_out[problem.homes.depot[start], solution.first]
    back = problem.pull_in[problem.homes.depot[end], solution.last]
    wrong_kind = ~problem.homes.allowed[solution.first, problem.homes.kind[start]]
    faults = np.isinf(out) + 1.0 * np.isinf(back) + 4.0 * wrong_kind
    for rule in problem.limits:
        excess = solution.excess(rule)
        faults += (excess > 0) + excess / (1 + excess)
    extra = problem.home_cost[start] - problem.home_cost.min()
    pulls = np.nan_to_num(out, posinf=0) + np.nan_to_num(back, posinf=0)
    return extra + pulls + faults * len(shape) * _dearest_home(problem)


def _dearest_home(problem: Problem) -> float:
    pulls = problem.pull_out, problem.pull_in
    dearest = sum(costs.max(initial=0, where=np.isfinite(costs)) for costs in pulls)
    return float(1 + dearest + np.ptp(problem.home_cost))


def _assign(problem: Problem, costs: Floats, starts: Ints, ends: Ints) -> Ints | None:
    program = Program(len(costs))
    chosen = program.add_variables(costs.ravel(), integer_up_to=1).reshape(costs.shape)
    program.put(program.add_rows(np.ones(len(costs)))[:, None], chosen)
    returns = program.add_rows(np.zeros(len(problem.homes)))
    program.put(returns[starts], chosen, -1)
    program.put(returns[ends], chosen)
    for homes, most in problem.homes.limits:
        program.put(program.add_rows(most, slack=1), chosen[:, homes[starts]])
    values = program.solve_mip(_SECONDS, _NODES).values
    return None if values is None else values[chosen].argmax(axis=1)
