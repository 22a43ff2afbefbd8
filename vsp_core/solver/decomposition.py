"""Stage 1 for a timetable too large for one flow in the time: solve it in parts, and re-match across them."""

from dataclasses import replace

import numpy as np

from vsp_core.i18n import msg
from vsp_core.model.arrays import Ints
from vsp_core.model.connections import Connections
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Deadheads, Timetable
from vsp_core.model.weights import Weights
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.partner import Partner
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Outcome, Solution
from vsp_core.solver.network import size
from vsp_core.solver.network.network import Chain
from vsp_core.solver.search.depot_assignment import assign_depots
from vsp_core.solver.search.repair import repair
from vsp_core.solver.stage_one import polish

IN_PARTS = msg(
    "The timetable is too large to solve whole within the time limit, so it was solved in parts. "
    "A longer limit may save buses."
)


def minimise_in_parts(
    connections: Connections, problem: Problem, budget: Budget, known: Solution | None
) -> tuple[Outcome, int]:
    """Return the outcome, and a floor for the fleet: the most trips under way at once."""
    parts, chains = size.parts(connections), []
    with Partner(None, budget, is_worth_it=budget.seconds_left > 5) as partner:
        brief = replace(budget.within(0.6), listener=None)
        solved = partner.map(
            _chains,
            [
                (_part_of(connections, part), connections.settings, connections.weights, brief)
                for part in parts
            ],
        )
        for done, (part, found) in enumerate(zip(parts, solved, strict=True)):
            budget.report(msg("Linking trips"), 0.7 * done / len(parts))
            chains += [part[chain].tolist() for chain in found]
    departures, ready = (
        np.sort(connections.departure[: connections.trips]),
        np.sort(connections.ready[: connections.trips]),
    )
    floor = max(
        1,
        int((np.arange(1, connections.trips + 1) - ready.searchsorted(departures, "right")).max()),
    )

    start = assign_depots(problem, chains)
    outcome = Outcome(bound=floor * problem.home_cost.min()).offered(known)
    outcome = outcome.offered(start and repair(start, True, budget.within(0.7).part(0.7, 0.8)))
    if outcome.solution and not connections.weights.balance:
        outcome = polish(outcome.solution, outcome, budget.scaled(0.3).part(0.8, 1))
    return outcome, floor


def _part_of(connections: Connections, trips: Ints) -> Timetable:
    """Keep only the places that these trips need. Limits on the fleet are for the whole to meet."""
    timetable, runs = connections.timetable, connections.timetable.deadheads
    depots = np.flatnonzero([place.is_depot for place in timetable.places])
    kept = np.unique(np.r_[connections.origin[trips], connections.destination[trips], depots])
    return replace(
        timetable,
        trips=tuple(timetable.trips[trip] for trip in trips),
        places=tuple(replace(timetable.places[place], capacity=None) for place in kept),
        deadheads=Deadheads(*(matrix[np.ix_(kept, kept)] for matrix in vars(runs).values())),
        vehicle_types=tuple(replace(kind, available=None) for kind in timetable.vehicle_types),
    )


def _chains(
    _: None, part: Timetable, settings: Settings, weights: Weights, budget: Budget
) -> list[Chain]:
    settings = replace(settings, pull_deadheads=True)
    if not budget.seconds_left:
        # With no empty runs or routes to choose among, the flow takes next to no time.
        settings, weights = replace(settings, link_deadheads=False), Weights(bus=1)
    connections = Connections(part, settings, weights)
    return FlowRelaxation(Problem.of(connections)).chains() or [
        [trip] for trip in range(connections.trips)
    ]
