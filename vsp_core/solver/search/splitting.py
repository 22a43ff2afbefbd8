"""Add buses to a solution by cutting duties in two."""

import numpy as np

from vsp_core.solver.instance.solution import Solution
from vsp_core.solver.search.depot_assignment import assign_depots


def split_cheaply(solution: Solution, buses: int) -> Solution | None:
    """Reach this fleet by cutting the links whose pull runs cost the least more than they do."""
    problem, cuts = solution.problem, buses - len(solution)
    if cuts < 0 or buses > problem.trips:
        return None
    trips = solution.tasks[solution.tasks < problem.trips]
    is_last = np.isin(trips, solution.last)
    links = np.flatnonzero(~is_last)
    before, after = trips[links], trips[links + 1]
    pulls = (problem.pull_in[:, before] + problem.pull_out[:, after]).min(axis=0)
    is_last[links[np.argsort(pulls - problem.link_cost(before, after), kind="stable")[:cuts]]] = (
        True
    )
    chains = np.split(trips, np.flatnonzero(is_last)[:-1] + 1)
    return assign_depots(problem, [chain.tolist() for chain in chains])
