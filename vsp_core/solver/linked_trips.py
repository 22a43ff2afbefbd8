"""Make a schedule of chains of trips that were chosen elsewhere, by giving them their best homes."""

from collections.abc import Mapping
from dataclasses import replace

from vsp_core.model.connections import Connections
from vsp_core.model.schedule import Schedule
from vsp_core.solver.instance.solution import Solution
from vsp_core.solver.network.network import NO_NETWORK
from vsp_core.solver.results import as_schedule, as_solution
from vsp_core.solver.rules import ruled_problem
from vsp_core.solver.search.depot_assignment import assign_depots

Successors = Mapping[str, str | None]
"""The id of the trip after each trip; None for the last of a duty."""


class LinkedTrips:
    def __init__(self, connections: Connections) -> None:
        self._connections, self._problem = connections, ruled_problem(connections, NO_NETWORK)

    def cost(self, successors: Successors) -> float | None:
        """Return the total cost without μ, or None if these links make no valid schedule."""
        solution = self._solution(successors)
        return None if solution is None else solution.cost()

    def schedule(self, successors: Successors) -> Schedule | None:
        solution = self._solution(successors)
        return None if solution is None else as_schedule(self._connections, solution)

    def housed(self, duties: Schedule) -> Schedule | None:
        """Return the duties at the homes where they break the fewest rules; None without room."""
        solution = as_solution(self._connections, self._problem, duties)
        if solution is None:
            return None
        by_trips = {duty.trips: duty for duty in as_schedule(self._connections, solution)}
        return tuple(replace(by_trips[duty.trips], id=duty.id) for duty in duties)

    def _solution(self, successors: Successors) -> Solution | None:
        number, chains = self._connections.timetable.trip_index, []
        has_previous = set(successors.values())
        for first in (trip for trip in successors if trip not in has_previous):
            chains.append(chain := [number[first]])
            trip = successors[first]
            while trip is not None:
                chain.append(number[trip])
                trip = successors[trip]
        if sum(map(len, chains)) < len(number):
            return None  # Trips without length follow each other in a circle.
        solution = assign_depots(self._problem, chains)
        return solution if solution and solution.is_valid else None
