"""The fleet at each of many β, from flows alone, which is quick enough to follow a slider."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from vsp_core.model.connections import Connections
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.weights import beta_floor, weights_for
from vsp_core.runtime.budget import Budget
from vsp_core.solver.flow.maximum_flow import MaximumFlow
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.network import size
from vsp_core.solver.params import DEFAULT_PARAMS
from vsp_core.solver.rules import ruled_problem

_NUDGE = 1e-3


class FleetPreview(NamedTuple):
    buses: int
    certainty: Literal["exactly", "about", "at least"]


def preview_fleets(
    timetable: Timetable, settings: Settings, budget: Budget, betas: Sequence[float]
) -> Iterator[FleetPreview | None]:
    """Yield stage 1's fleet for each β, or None if there is no schedule."""
    connections = Connections(timetable, settings, weights_for(timetable, settings))
    if not size.fits(connections, DEFAULT_PARAMS.flow):
        floor = MaximumFlow(connections, DEFAULT_PARAMS.flow, budget).floor
        yield from [FleetPreview(floor, "at least")] * len(betas)
        return
    problem = ruled_problem(connections)
    for beta in betas:
        # Where two fleets tie, a solve may take either.
        more, fewer = (
            FlowRelaxation(problem.with_bus_cost(max(0, beta + nudge)), settings.buses).fleet
            for nudge in (-_NUDGE, _NUDGE)
        )
        if fewer is None or problem.rules_floor > (settings.buses or problem.trips):
            yield None
            continue
        is_final = not connections.weights.balance or beta > beta_floor(timetable, settings).value
        is_exact = is_final and problem.is_one_flow and more == fewer and beta > 0
        yield FleetPreview(
            max(fewer, round(problem.rules_floor)), "exactly" if is_exact else "about"
        )
