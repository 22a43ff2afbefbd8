"""A bound that knows of mileage.

Deviations from the mean add up to twice the shortfalls below it. A duty that ends early in the day
can't have gathered the mean, whatever came before, and so its pull-in can be charged for what it
must lack. The same goes for the pull-out of one that starts late. That is still a flow.
"""

from dataclasses import replace

import numpy as np

from vsp_core.model.arrays import Floats
from vsp_core.runtime.budget import Budget
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.problem import Problem


class ShortfallBound:
    def __init__(self, problem: Problem, km: Floats, weight: float) -> None:
        self.problem, self.weight, self.total = problem, weight, float(km.sum())
        network = problem.network
        anywhere = np.zeros((network.nodes, 1))
        free = replace(network, cost=np.zeros_like(network.cost))
        up_to, onward = free.shortest_paths(-km[network.run_trip, None], anywhere, anywhere)
        self._most_km = np.zeros((2, problem.trips))
        np.maximum.at(self._most_km[0], network.run_trip, -onward[network.run_tail, 0])
        np.maximum.at(self._most_km[1], network.run_trip, -up_to[network.run_head, 0])

    def best_flow(self, plain: FlowRelaxation, buses: int) -> FlowRelaxation:
        """Return a flow whose bound holds for this fleet, with μ. `plain` is one that holds without."""
        problem, chains = self.problem, plain.chains()
        lacking = np.maximum(self.total / buses - self._most_km, 0)
        out, back = np.floor(2 * self.weight * lacking / problem.unit + 1e-9) * problem.unit
        # One duty could be charged at both ends, so only one end is: the one that costs more now.
        charges = (
            sum(out[chain[0]] for chain in chains or ()),
            sum(back[chain[-1]] for chain in chains or ()),
        )
        if not any(charges):
            return plain
        if charges[0] > charges[1]:
            return FlowRelaxation(
                replace(problem, pull_out=problem.pull_out + out, charges_pulls=True), plain.buses
            )
        return FlowRelaxation(
            replace(problem, pull_in=problem.pull_in + back, charges_pulls=True), plain.buses
        )

    def bound_elsewhere(self, buses: int, fewest: int, enough: float, budget: Budget) -> float:
        """Return a bound for all other fleets. There is no need to look higher than `enough`."""
        problem = self.problem
        for fleets in range(buses + 1, problem.trips + 1), range(buses - 1, fewest - 1, -1):
            before = (
                FlowRelaxation(problem, buses).bound
                if fleets and not _too_dear(problem, fleets, enough)
                else 0
            )
            for at, fleet in enumerate(fleets):
                if _too_dear(problem, fleets[at:], enough):
                    break
                if not budget.seconds_left:
                    return 0
                plain = FlowRelaxation(problem, fleet)
                # The plain bound is convex in the fleet, so once it rises past this, it stays there.
                if plain.bound >= max(enough, before):
                    break
                before, enough = plain.bound, min(enough, self.best_flow(plain, fleet).bound)
        return enough


def _too_dear(problem: Problem, fleets: range, enough: float) -> bool:
    return min(fleets[0], fleets[-1]) * problem.home_cost.min() >= enough
