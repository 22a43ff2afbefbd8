"""Why not fewer buses: the largest set of trips, no two of which one bus can run."""

from dataclasses import dataclass, replace

import numpy as np

from vsp_core.analysis.profile import under_way
from vsp_core.analysis.variants import fleet_first, lift_each, solve_variants
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import msg
from vsp_core.model.connections import Connections
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.weights import Weights
from vsp_core.runtime.budget import Budget
from vsp_core.solver.flow.min_cost_flow import MinCostFlow
from vsp_core.solver.instance.problem import Problem


@dataclass(frozen=True)
class Bottleneck:
    trips: tuple[Trip, ...]
    moment: int
    """When the most of them are under way."""
    buses: int
    min_buses: int
    rules: tuple[str, ...]
    """If the fleet is larger than the set: the rules without each of which it would be smaller."""


def bottleneck(timetable: Timetable, settings: Settings, budget: Budget) -> Bottleneck:
    timetable, settings = fleet_first(timetable, settings, budget)
    # Only the number of buses matters here.
    settings, budget = replace(settings, lambda_=0), budget.scaled(0.02)
    trips = exclusive_trips(timetable, settings)
    (solved,) = solve_variants(
        [(msg("All the rules"), timetable, settings)], budget.within(0.4).part(0, 0.3)
    )
    if isinstance(result := solved.outcome, NoScheduleError):
        raise result
    buses, rules = result.figures.buses, []
    if buses > len(trips):
        lifted = lift_each(timetable, settings, result, budget.part(0.3, 1))
        rules = [
            name for name, each in lifted.items() if each.figures and each.figures.buses < buses
        ]
    times, counts = under_way(trips)
    return Bottleneck(trips, int(times[counts.argmax()]), buses, result.min_buses, tuple(rules))


def exclusive_trips(timetable: Timetable, settings: Settings) -> tuple[Trip, ...]:
    """By Dilworth's theorem, they cross the tightest cut of a flow in which trips may be run twice."""
    network = Problem.of(Connections(timetable, settings, Weights())).network
    starts, ends = network.loosest_ends
    source, sink = network.nodes, network.nodes + 1
    first, last = np.unique(starts), np.unique(ends)
    tail = np.r_[network.tail, network.run_tail, np.full_like(first, source), last, sink]
    head = np.r_[network.head, network.run_head, first, np.full_like(last, sink), source]
    is_bus = np.arange(len(tail)) == len(tail) - 1
    supply = np.bincount(ends, minlength=sink + 1) - np.bincount(starts, minlength=sink + 1)
    graph = MinCostFlow(tail, head, 1.0 * is_bus, np.full(len(tail), len(starts) + 1), supply, 1)
    later = graph.rerouted_from(np.array([sink]), ~is_bus)
    crossing = np.flatnonzero(later[ends] & ~later[starts])
    return tuple(timetable.trips[at] for at in crossing) or timetable.trips[:1]
