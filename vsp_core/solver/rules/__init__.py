"""Rules on whole duties. Each file has a `DutyRule`, and `rules_of`, which yields those in force."""

from dataclasses import replace

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.model.connections import Connections
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.network import size
from vsp_core.solver.network.network import Network
from vsp_core.solver.params import DEFAULT_PARAMS, SolverParams
from vsp_core.solver.rules import breaks, distance, driving, span

_KINDS = (breaks.rules_of, distance.rules_of, driving.rules_of, span.rules_of)


def ruled_problem(
    connections: Connections, network: Network | None = None, params: SolverParams = DEFAULT_PARAMS
) -> Problem:
    if network is None and not size.fits(connections, params.flow):
        cause = msg("The timetable is too large to work this out within the time limit.")
        remedy = msg("Raise the time limit, or plan a smaller part of the network.")
        raise InputError(Fault(cause, remedy))
    rules = tuple(rule for rules_of in _KINDS for rule in rules_of(connections))
    return replace(Problem.of(connections, network, params), rules=rules)
