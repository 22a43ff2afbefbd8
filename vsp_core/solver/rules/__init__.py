"""Rules on whole duties. Each file has a `DutyRule`, and `rules_of`, which yields those in force."""

from dataclasses import replace

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.solver import size
from vsp_core.solver.links import Links
from vsp_core.solver.network import Network
from vsp_core.solver.problem import Problem
from vsp_core.solver.rules import breaks, distance, span

_KINDS = (breaks.rules_of, distance.rules_of, span.rules_of)


def ruled_problem(links: Links, network: Network | None = None) -> Problem:
    if network is None and not size.fits(links):
        cause = msg("The timetable is too large to work this out within the time limit.")
        raise InputError(
            Fault(cause, msg("Raise the time limit, or plan a smaller part of the network."))
        )
    rules = tuple(rule for rules_of in _KINDS for rule in rules_of(links))
    return replace(Problem.of(links, network), rules=rules)
