"""The one driver. It runs a list of phases on a search, which has one incumbent and one bound."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar

from vsp_core.runtime.budget import Budget, Share
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Outcome, Solution, Weighted

_MOST_PROGRESS = 0.7
"""Of what is left of the progress bar, for a phase that another may follow."""


@dataclass(eq=False)
class Search:
    """What the phases share, and change."""

    problem: Problem
    budget: Budget
    buses: int | None = None
    """The size of the fleet, if it is fixed."""
    known: Solution | None = None
    """A schedule to beat."""
    outcome: Outcome = field(default_factory=Outcome)
    start: Solution | None = None
    """A schedule to repair, which may still break rules."""
    terms: Weighted = ()
    """Costs of whole duties, beside the network's."""
    floor: int = 1
    """No valid schedule has fewer buses."""
    may_use_columns: bool = False

    @cached_property
    def relaxation(self) -> FlowRelaxation:
        return FlowRelaxation(self.problem, self.buses)

    @property
    def incumbent(self) -> Solution:
        """Ask only once there is one."""
        assert self.outcome.solution is not None
        return self.outcome.solution

    @property
    def is_solved(self) -> bool:
        """Whether there is a valid schedule."""
        return self.outcome.solution is not None

    @property
    def has_gap(self) -> bool:
        """Whether a cheaper schedule than the incumbent, or a first one, may exist."""
        return not self.outcome.is_proven

    @property
    def is_small(self) -> bool:
        """Whether all of its duties can be listed."""
        return self.problem.trips <= self.problem.params.exact.enumerate_up_to

    def offer(self, solution: Solution | None) -> None:
        """Make a schedule the incumbent, if it is valid and cheaper."""
        self.outcome = self.outcome.with_incumbent(solution, self.terms)


AnySearch = TypeVar("AnySearch", bound=Search, contravariant=True)


@dataclass(frozen=True)
class Phase(Generic[AnySearch]):
    """A method, with when it applies and what it may take. Its name is its function's."""

    run: Callable[[AnySearch, Budget], None]
    when: Callable[[AnySearch], object] = lambda _search: True
    share: Share | Callable[[AnySearch], Share] = field(default_factory=Share)


def run(phases: Sequence[Phase[AnySearch]], search: AnySearch) -> None:
    """Run each phase that applies, in order."""
    done = 0.0
    for phase in phases:
        if phase.when(search):
            share = phase.share if isinstance(phase.share, Share) else phase.share(search)
            progress = 1 if phase is phases[-1] else min(share.time * share.effort, _MOST_PROGRESS)
            began, done = done, done + (1 - done) * progress
            phase.run(search, search.budget.share(share).with_progress_range(began, done))
