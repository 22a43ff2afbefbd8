"""The solver's front. Nothing outside it imports from deeper in, and CI checks that."""

from vsp_core.solver.closing import must_compile
from vsp_core.solver.exact.program import exit_without_waiting
from vsp_core.solver.exact.retiming import RetimingModel
from vsp_core.solver.fleet_preview import FleetPreview, preview_fleets
from vsp_core.solver.fleet_sizes import FleetSizes
from vsp_core.solver.flow.antichain import maximum_antichain
from vsp_core.solver.linked_trips import LinkedTrips
from vsp_core.solver.params import DEFAULT_PARAMS, TRIAL_PARAMS, SolverParams
from vsp_core.solver.results import CUT_SHORT
from vsp_core.solver.shifts.cancelling import least_to_cancel
from vsp_core.solver.shifts.cover import cover_with_shifts
from vsp_core.solver.solving import WarmStart, fewest_then_cheapest, solve

__all__ = [
    "CUT_SHORT",
    "DEFAULT_PARAMS",
    "TRIAL_PARAMS",
    "FleetPreview",
    "FleetSizes",
    "LinkedTrips",
    "RetimingModel",
    "SolverParams",
    "WarmStart",
    "cover_with_shifts",
    "exit_without_waiting",
    "fewest_then_cheapest",
    "least_to_cancel",
    "maximum_antichain",
    "must_compile",
    "preview_fleets",
    "solve",
]
