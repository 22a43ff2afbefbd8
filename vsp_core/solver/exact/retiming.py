"""Choose the fewest and smallest moves in time that let a given fleet run the trips."""

import math
from dataclasses import replace
from itertools import groupby, pairwise, product

import numpy as np

from vsp_core.model.arrays import Ints
from vsp_core.model.connections import Connections
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.units import MINUTE
from vsp_core.model.weights import Weights, weights_for
from vsp_core.runtime.budget import Budget
from vsp_core.solver.exact.multi_commodity_flow import MultiCommodityFlow
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.network.runs import Runs
from vsp_core.solver.network.time_space import time_space_network


class RetimingModel:
    """A trip that may move is several runs, of which one is used. Rules on duties are left aside."""

    def __init__(self, timetable: Timetable, settings: Settings, leeway: Ints) -> None:
        connections = Connections(
            timetable, settings, Weights(park=weights_for(timetable, settings).park)
        )
        self.trips, self.runs = connections.timetable.trips, Runs.of(connections, leeway)
        problem = Problem.of(
            connections, time_space_network(connections, self.runs)
        ).counting_buses()
        # If every depot can serve every trip, any chain has a way home, and one copy will do.
        is_free = bool(np.isfinite(problem.pull_out + problem.pull_in).all())
        self.problem = replace(problem, any_depot=problem.any_depot or is_free)
        self.minutes = (self.runs.departure - connections.departure[self.runs.trip]).astype(
            np.int64
        ) // MINUTE
        # Moving one more trip outweighs moving several further.
        self.run_cost = 10.0 * leeway.max() * (self.minutes != 0) + np.abs(self.minutes)

    def fewest(self) -> float:
        """Return a proven floor, by letting each trip both start late and end early."""
        return FlowRelaxation(self.problem).bound

    def shifts(self, buses: int, budget: Budget) -> Ints | bool:
        """Return each trip's move in minutes; or else whether it is proven that none will do."""
        model = MultiCommodityFlow(replace(self.problem, bus_cost=0), 1, buses, self.run_cost)
        self._keep_order(model)
        program = model.program
        answer = program.solve_lp(budget.seconds_left)
        if answer.values is not None and not answer.is_integral:
            assert answer.duals is not None
            reduced_cost = program.cost - answer.duals @ program.matrix
            moves = np.isin(
                np.arange(program.columns), model.variables_of(np.flatnonzero(self.minutes))
            )
            # First branch only on the moves that the fractions use, or could use at little cost.
            for using in (answer.values > 1e-6) | ~moves, (reduced_cost < 1) | ~moves, None:
                found = program.solve_mip(
                    budget.seconds_left,
                    round(self.problem.params.exact.retiming_nodes * budget.effort),
                    using,
                )
                if found.values is not None or using is None:
                    answer = found
                    break
        if answer.values is None:
            return answer.bound == math.inf
        used = model.runs_used(answer.values)
        return self.minutes[used][np.argsort(self.runs.trip[used])]

    def _keep_order(self, model: MultiCommodityFlow) -> None:
        """If the first of two trips runs this late, the second can't run that early."""
        bounds = np.searchsorted(self.runs.trip, np.arange(len(self.trips) + 1))
        departure = self.runs.departure
        for first, second in in_order(self.trips):
            early, late = (np.arange(bounds[trip], bounds[trip + 1]) for trip in (first, second))
            for time in departure[early][departure[early] >= departure[late[0]]]:
                clash = np.r_[early[departure[early] >= time], late[departure[late] <= time]]
                model.program.put(model.program.add_rows(1, slack=1), model.variables_of(clash))


def in_order(trips: tuple[Trip, ...]) -> list[tuple[int, int]]:
    """Return the pairs of trips that follow each other on one route, in one direction."""
    lines: dict[tuple[str | None, ...], list[int]] = {}
    for number in sorted(range(len(trips)), key=lambda number: trips[number].departure):
        trip = trips[number]
        lines.setdefault((trip.route, trip.origin, trip.destination), []).append(number)
        if trip.direction is not None:
            lines.setdefault((trip.route, trip.direction), []).append(number)
    pairs: set[tuple[int, int]] = set()
    for line in lines.values():
        together = [list(same) for _, same in groupby(line, lambda number: trips[number].departure)]
        pairs.update(pair for a, b in pairwise(together) for pair in product(a, b))
    return sorted(pairs)
