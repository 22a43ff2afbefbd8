"""Rules on whole duties. Each file has a `DutyRule`, and `rules_of`, which yields those in force."""

from dataclasses import replace

from vsp_core.solver.links import Links
from vsp_core.solver.problem import Problem
from vsp_core.solver.rules import breaks, distance, span

_KINDS = (breaks.rules_of, distance.rules_of, span.rules_of)


def ruled_problem(links: Links) -> Problem:
    rules = tuple(rule for rules_of in _KINDS for rule in rules_of(links))
    return replace(Problem.of(links), rules=rules)
