"""Stage 1 for a timetable too large for one minimum-cost flow in the time.

A maximum flow finds the fewest buses. The costs come from solving the timetable in parts, whose
duties the maximum flow then joins, down to that fleet.
"""

from dataclasses import replace

import numpy as np

from vsp_core.i18n import msg
from vsp_core.model.arrays import Ints
from vsp_core.model.connections import Connections
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Deadheads, Link, Timetable
from vsp_core.model.weights import Weights
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.worker import WorkerProcess
from vsp_core.solver.flow.maximum_flow import MaximumFlow
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Outcome
from vsp_core.solver.network import size
from vsp_core.solver.network.network import Chain
from vsp_core.solver.params import Shares, SolverParams
from vsp_core.solver.pipeline import Search
from vsp_core.solver.search.depot_assignment import assign_depots

IN_PARTS = msg(
    "The timetable is too large to solve whole within the time limit, so it was solved in parts. "
    "A longer limit may lower the cost."
)


def link_in_parts(connections: Connections, search: Search, budget: Budget) -> None:
    """Give a search its floor, its bound and a start."""
    problem = search.problem
    budget.report(msg("Finding the fewest buses"))
    fewest = MaximumFlow(connections, problem.params.flow, budget.share(Shares.maximum_flow))
    chains = _chains_in_parts(connections, problem, budget.share(Shares.parts))
    search.floor, search.start = fewest.floor, assign_depots(problem, fewest.joined(chains))
    search.outcome = Outcome(bound=fewest.floor * problem.home_cost.min())
    # Where β is low, the parts' own fleet may be the cheaper.
    for solution in search.known, search.start, assign_depots(problem, chains):
        search.offer(solution)


def _chains_in_parts(connections: Connections, problem: Problem, budget: Budget) -> list[Chain]:
    parts, chains = size.parts(connections, problem.params.flow), []
    shared = connections.settings, connections.weights, problem.params
    quiet = replace(budget, listener=None)
    with WorkerProcess(shared, budget, is_worth_it=budget.seconds_left > 3) as worker:
        solved = worker.map(_chains, [(_part_of(connections, part), quiet) for part in parts])
        for done, (part, found) in enumerate(zip(parts, solved, strict=True)):
            budget.report(msg("Linking trips"), done / len(parts))
            chains += [part[chain].tolist() for chain in found]
    return chains


def _part_of(connections: Connections, trips: Ints) -> Timetable:
    """Keep only the places that these trips need. Limits on the fleet are for the whole to meet."""
    timetable, runs = connections.timetable, connections.timetable.deadheads
    depots = np.flatnonzero([place.is_depot for place in timetable.places])
    kept = np.unique(np.r_[connections.origin[trips], connections.destination[trips], depots])
    with_delays = timetable.trips_with_delays if connections.weights.delay else timetable.trips
    ids = {None, *(timetable.trips[trip].id for trip in trips)}
    return replace(
        timetable,
        trips=tuple(with_delays[trip] for trip in trips),
        links=tuple(_inside(link, ids) for link in timetable.links if _binds(link, ids)),
        places=tuple(replace(timetable.places[place], capacity=None) for place in kept),
        deadheads=Deadheads(*(matrix[np.ix_(kept, kept)] for matrix in vars(runs).values())),
        vehicle_types=tuple(replace(kind, available=None) for kind in timetable.vehicle_types),
    )


def _binds(link: Link, ids: set[str | None]) -> bool:
    ends = {link.from_trip, link.to_trip} - {None}
    return bool(ends & ids) if link.kind == "keep" else ends <= ids


def _inside(link: Link, ids: set[str | None]) -> Link:
    """A kept link that leaves the part ends a chain there. The maximum flow can join it again."""
    before, after = (end if end in ids else None for end in (link.from_trip, link.to_trip))
    return replace(link, from_trip=before, to_trip=after)


def _chains(
    shared: tuple[Settings, Weights, SolverParams], part: Timetable, budget: Budget
) -> list[Chain]:
    settings, weights, params = shared
    settings = replace(settings, pull_deadheads=True)
    if not budget.seconds_left:
        # With no empty runs or routes to choose among, the flow takes next to no time.
        settings, weights = replace(settings, link_deadheads=False), Weights(bus=1)
    problem = Problem.of(Connections(part, settings, weights), params=params)
    return FlowRelaxation(problem).chains() or [[trip] for trip in range(problem.trips)]
