"""The least operating cost of each size of fleet, without μ: first its bounds, then its schedules."""

import copy
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from vsp_core.i18n import msg
from vsp_core.model.connections import Connections
from vsp_core.model.figures import Figures
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.weights import fleet_first_beta, weights_for
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.worker import WorkerProcess
from vsp_core.solver.critical_beta import critical_beta_of_mixed_fleet
from vsp_core.solver.exact.branch_and_bound import BranchAndBound
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.infeasibility import no_schedule
from vsp_core.solver.instance.problem import Problem, tolerance
from vsp_core.solver.instance.solution import Outcome, Solution
from vsp_core.solver.params import Shares
from vsp_core.solver.results import checked_result
from vsp_core.solver.rules import ruled_problem
from vsp_core.solver.search.depot_assignment import assign_depots
from vsp_core.solver.search.splitting import split_cheaply
from vsp_core.solver.stage_one import fewest_buses, minimise


class FleetSizes:
    """`survey` fills this in. At every step, what it holds is true."""

    def __init__(self, timetable: Timetable, settings: Settings) -> None:
        settings = replace(settings, mu=0, beta=None, buses=None)
        weights = weights_for(timetable, settings)
        self._connections = Connections(timetable, settings, replace(weights, bus=0))
        self._problem, self._fleet_first_beta = (
            ruled_problem(self._connections),
            fleet_first_beta(timetable, settings),
        )
        self._outcomes: dict[int, Outcome] = {}
        self.results: dict[int, Result] = {}
        """The best schedule found for each size. Buses cost nothing in it."""
        self.bounds: dict[int, float] = {}
        self.floor = 1
        self.critical_beta: float | None = 0.0
        """None if no β makes the fewest buses the cheapest, as cheaper types may take more."""
        self.is_beta_proven = False
        self.other_mixes: list[Figures] = []
        """Schedules that are the cheapest at some β because of their vehicle types."""

    def survey(self, budget: Budget, last_for: Callable[[int], int] | None) -> Iterator[None]:
        """Go from the fewest buses up to `last_for` them, or else to where the cost stops falling.

        It yields whenever there is more to see.
        """
        problem = self._problem
        fleet_first = FlowRelaxation(_alike_at(problem, self._fleet_first_beta))
        if math.isfinite(fleet_first.bound + problem.rules_floor) and not problem.is_one_flow:
            self.floor = max(fleet_first.fewest, round(problem.rules_floor))
            self._sketch(
                range(self.floor, self._last(self.floor, last_for) + 1), budget.share(Shares.sketch)
            )
            yield
        # If a sketched schedule meets the floor, the smallest fleet is just one more size to solve.
        is_sketched = self.floor in self.results
        first = self.floor if is_sketched else self._solve_smallest(fleet_first, budget)
        yield

        last = self._last(first, last_for)
        smaller = range(first - 1, max(self.floor, first - 2) - 1, -1)
        fleets = [*smaller, *range(first if is_sketched else first + 1, last + 1)]
        each = replace(budget, listener=None)
        each = each.share(Shares.each_fleet_under_rules) if problem.rules else each
        for done, (buses, outcome) in enumerate(self._solve(fleets, first, each), start=1):
            self._add(buses, outcome)
            budget.with_progress_range(0.1, 1).report(
                msg("Pricing each size of fleet"), done / len(fleets)
            )
            yield
        is_closed = self._look_beyond(last, last_for is not None, each)
        self._settle_beta(is_closed, each)

    def _solve_smallest(self, fleet_first: FlowRelaxation, budget: Budget) -> int:
        smallest = minimise(
            fleet_first, budget.share(Shares.smallest_fleet).with_progress_range(0, 0.1)
        )
        if smallest.solution is None:
            raise no_schedule(self._connections, self._problem, math.isinf(smallest.bound), budget)
        buses, start = (
            len(smallest.solution),
            Outcome().with_incumbent(smallest.solution.under(self._problem)),
        )
        self.floor = fewest_buses(
            fleet_first, buses, budget.share(Shares.frontier_floor).with_progress_range(0.1, 0.1)
        )
        self._add(buses, start.bounded(start.cost - (smallest.cost - smallest.bound)))
        return buses

    def _last(self, first: int, last_for: Callable[[int], int] | None) -> int:
        problem = self._problem
        if last_for:
            return max(first, min(last_for(first), problem.trips))
        # A bus at half a unit settles ties in favour of the smaller fleet.
        return max(first, FlowRelaxation(_alike_at(problem, problem.unit / 2)).fleet or 0)

    def _sketch(self, fleets: range, budget: Budget) -> None:
        """Take each size's bound from a flow, and its chains too where they make a valid schedule."""
        for buses in fleets:
            if budget.seconds_left:
                relaxation = FlowRelaxation(self._problem, buses)
                chains = relaxation.chains()
                solution = assign_depots(self._problem, chains) if chains else None
                self._add(buses, Outcome(bound=relaxation.bound).with_incumbent(solution))

    def _solve(
        self, fleets: list[int], first: int, budget: Budget
    ) -> Iterator[tuple[int, Outcome]]:
        problem, start = self._problem, self._outcomes[first].solution
        assert start is not None
        if problem.is_one_flow:
            yield from _in_turn(problem, fleets, None, budget)
            return
        # Each core takes every other size, with a simplex of its own.
        with WorkerProcess(
            problem, budget, is_worth_it=problem.trips * len(fleets) > 1000
        ) as worker:
            mine, theirs = (
                (fleets[turn::2], start.under(problem.for_search), budget) for turn in (0, 1)
            )
            yield from worker.merge(_in_turn_afresh, mine, theirs)

    def _add(self, buses: int, found: Outcome) -> None:
        known = self._outcomes.get(buses, Outcome())
        outcome = known.with_incumbent(found.solution).bounded(found.bound)
        self._outcomes[buses], self.bounds[buses] = outcome, outcome.bound
        if outcome.solution and outcome != known:
            self.results[buses] = checked_result(self._connections, outcome, self.floor)
            factor = float(self._problem.homes.cost_factor.max())
            self.critical_beta = self._steepest_saving() / factor if factor else 0.0

    def _steepest_saving(self) -> float:
        """Return the most that a larger fleet was found to save for each bus that it adds."""
        fewest = min(self.results)
        cost = {buses: result.figures.operating_cost for buses, result in self.results.items()}
        return max([0.0, *((cost[fewest] - cost[n]) / (n - fewest) for n in cost if n > fewest)])

    def _look_beyond(self, last: int, for_beta_alone: bool, budget: Budget) -> bool:
        """Solve larger fleets while they could change the answer. Tell if it is proven that no more can.

        The flow's bound is convex in the fleet, so if one size can't change it, nor can a larger.
        """
        for buses in range(last + 1, self._problem.trips + 1):
            costs = {
                n: round(result.figures.operating_cost, 6) for n, result in self.results.items()
            }
            cheapest = min(sorted(costs), key=costs.__getitem__)
            if not budget.seconds_left:
                return False
            relaxation = FlowRelaxation(self._problem, buses)
            to_beat = self._break_even(buses) if for_beta_alone else costs[cheapest]
            if relaxation.bound + tolerance(to_beat) >= to_beat:
                return True
            # Where the search leaves gaps, the bound would lead on for ever.
            is_proven = self._outcomes[max(costs)].is_proven
            if not is_proven and buses > max(cheapest, last if for_beta_alone else 0) + 2:
                return False
            self._add(buses, minimise(relaxation, budget))
        return True

    def _break_even(self, buses: int) -> float:
        """Return the operating cost below which this fleet would raise the critical β."""
        fewest = min(self.results)
        cost = self.results[fewest].figures.operating_cost
        return cost - self._steepest_saving() * (buses - fewest)

    def _settle_beta(self, is_closed: bool, budget: Budget) -> None:
        fewest, factors = min(self.results), self._problem.homes.cost_factor
        is_fewest = fewest == self.floor
        if np.ptp(factors) or not factors.max():
            self.critical_beta, is_proven, solutions = critical_beta_of_mixed_fleet(
                self._problem, fewest, budget
            )
            self.is_beta_proven = is_fewest and is_proven
            mixes = (Outcome().with_incumbent(each.under(self._problem)) for each in solutions)
            self.other_mixes = [checked_result(self._connections, m, 1).figures for m in mixes]
            return
        steepest = (n for n in self.results if self._outcomes[n].cost <= self._break_even(n) + 1e-6)
        self.is_beta_proven = (
            is_closed
            and is_fewest
            and all(self._outcomes[buses].is_proven for buses in steepest)
            and all(
                self.bounds.get(buses, 0) + 1e-6 >= self._break_even(buses)
                for buses in range(fewest, max(self.bounds) + 1)
            )
        )


def _in_turn_afresh(
    problem: Problem, fleets: Sequence[int], neighbour: Solution, budget: Budget
) -> Iterator[tuple[int, Outcome]]:
    return _in_turn(replace(problem, simplex=copy.copy(problem.simplex)), fleets, neighbour, budget)


def _in_turn(
    problem: Problem, fleets: Sequence[int], neighbour: Solution | None, budget: Budget
) -> Iterator[tuple[int, Outcome]]:
    """Each flow and LP restarts from the last. The last schedule, with duties split, is one to beat."""
    exact = BranchAndBound(problem) if neighbour and BranchAndBound.suits(problem) else None
    for buses in fleets:
        if not budget.seconds_left:
            return
        known = neighbour and split_cheaply(neighbour.under(problem), buses)
        relaxation = FlowRelaxation(problem, buses)
        outcome = Outcome(bound=relaxation.bound).with_incumbent(known)
        if exact and not outcome.is_proven:
            outcome = exact.solve(buses, outcome, budget)
        else:
            outcome = minimise(relaxation, budget, known)
        neighbour = neighbour and (outcome.solution or neighbour)
        # It may travel between processes, so it leaves its network behind.
        solution = outcome.solution and outcome.solution.under(problem.for_search)
        yield buses, replace(outcome, solution=solution)


def _alike_at(problem: Problem, cost: float) -> Problem:
    """Return the problem with one price for buses of every type, near this cost."""
    unit = problem.unit / 2
    homes = replace(problem.homes, cost_factor=np.ones_like(problem.homes.cost_factor))
    return replace(problem, homes=homes, bus_cost=math.ceil(cost / unit) * unit, unit=unit)
