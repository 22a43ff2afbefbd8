"""Why not fewer buses: the largest set of trips, no two of which one bus can run."""

from dataclasses import dataclass, replace

from vsp_core import solver
from vsp_core.analysis.profile import under_way
from vsp_core.analysis.variants import fleet_first, lift_each, solve_variants
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import msg
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.runtime.budget import Budget


@dataclass(frozen=True)
class Bottleneck:
    trips: tuple[Trip, ...]
    moment: int
    """When the most of them are under way."""
    buses: int
    min_buses: int
    rules: tuple[str, ...]
    """The rules without each of which a schedule was found with fewer than `min_buses`."""


def bottleneck(timetable: Timetable, settings: Settings, budget: Budget) -> Bottleneck:
    timetable, settings = fleet_first(timetable, settings, budget)
    # Only the number of buses matters here.
    settings, budget = replace(settings, lambda_=0), budget.scaled(0.02)
    trips = solver.maximum_antichain(timetable, settings)
    (solved,) = solve_variants(
        [(msg("All the rules"), timetable, settings)],
        budget.with_time_share(0.4).with_progress_range(0, 0.3),
    )
    if isinstance(result := solved.outcome, NoScheduleError):
        raise result
    buses, rules = result.figures.buses, []
    if result.min_buses > len(trips):
        lifted = lift_each(timetable, settings, result, budget.with_progress_range(0.3, 1))
        rules = [
            name
            for name, each in lifted.items()
            if each.figures and each.figures.buses < result.min_buses
        ]
    times, counts = under_way(trips)
    floor = max(result.min_buses, len(trips))
    return Bottleneck(trips, int(times[counts.argmax()]), buses, floor, tuple(rules))
