"""Stage 2: add μ, the cost of uneven mileage."""

from collections.abc import Callable
from dataclasses import replace

from vsp_core.i18n import msg
from vsp_core.model.arrays import Floats
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.worker import WorkerProcess
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.duty_terms import MileageBalance
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Outcome, Solution, Weighted
from vsp_core.solver.params import Pair, Shares
from vsp_core.solver.search.mileage_balance import even_out
from vsp_core.solver.stage_one import minimise, solve_by_enumeration

_WORTH_A_PROCESS = 400_000
"""Steps times trips."""


class StageTwo:
    def __init__(self, km: Floats, weight: float, show: Callable[[Outcome], None]) -> None:
        self.km, self.weight, self.show = km, weight, show

    def terms(self, buses: int) -> Weighted:
        return [self._term(buses)]

    def _term(self, buses: int) -> tuple[MileageBalance, float]:
        return MileageBalance(self.km, float(self.km.sum()) / buses), self.weight

    def balance(
        self,
        plain: FlowRelaxation,
        linked: Outcome,
        known: Solution | None,
        fewest: int,
        may_change: bool,
        budget: Budget,
    ) -> Outcome:
        """Go on from stage 1's outcome, or from a known schedule if that is cheaper with μ."""
        assert linked.solution is not None
        problem, start, bound = plain.problem, linked.solution, linked.bound
        if known and (may_change or len(known) == len(start)):
            start = min(start, known, key=lambda each: each.cost(self.terms(len(each))))
        if may_change:
            found = self._any_fleet(start, bound, fewest, budget)
        else:
            found = self.same_fleet(start, bound, budget)
        if problem.trips <= problem.params.exact.enumerate_up_to and not found.is_proven:
            return self._settle(found, plain.buses is not None, may_change, budget)
        return found

    def same_fleet(self, start: Solution, bound: float, budget: Budget) -> Outcome:
        """The paper's model a."""
        problem, term = start.problem, self._term(len(start))
        outcome = Outcome(bound=bound).with_incumbent(start, [term])
        self.show(outcome)
        if outcome.is_proven or not budget.seconds_left:
            return outcome
        params, groups = problem.params.balance, len(start) / problem.params.search.group_size
        steps = min(params.steps, params.steps_per_trip * problem.trips) / max(1, groups) ** 0.3
        # Rules make each step slower.
        steps /= 1 + 0.7 * len(problem.rules)
        steps = round(steps * budget.effort)
        is_long = steps * problem.trips > _WORTH_A_PROCESS
        with WorkerProcess(
            problem.for_search, budget, is_long and budget.seconds_left > 3
        ) as worker:
            opening = budget.with_progress_range(0, params.opening_share).with_time_share(
                params.opening_share
            )
            outcome = self._search_twice(worker, outcome, params.opening, steps, opening)
            if outcome.is_proven:
                return outcome
            steps = round(steps / params.opening_share) - steps
            return self._search_twice(
                worker,
                outcome,
                params.polishing,
                steps,
                budget.with_progress_range(params.opening_share, 1),
            )

    def _search_twice(
        self,
        worker: WorkerProcess[Problem],
        outcome: Outcome,
        pair: Pair,
        steps: int,
        budget: Budget,
    ) -> Outcome:
        """Search from the outcome's schedule in each of two ways, and keep the best."""
        assert outcome.solution is not None
        problem, tasks = outcome.solution.problem, outcome.solution.tasks
        term = self._term(len(outcome.solution))

        def watch(solution: Solution, done: float) -> bool:
            nonlocal outcome
            self.show(outcome := outcome.with_incumbent(solution.under(problem), [term]))
            budget.report(msg("Evening out the mileage"), done)
            return outcome.is_proven

        quiet = replace(budget, listener=None)
        first = quiet if worker.is_parallel else quiet.with_time_share(0.5)
        calls = [
            (tasks, term, pair[0], steps, first, watch),
            (tasks, term, pair[1], steps, replace(quiet, seed=budget.seed + 1), None),
        ]
        for found in worker.map(even_out, calls):
            if (outcome := outcome.with_incumbent(Solution(problem, found), [term])).is_proven:
                break
        return outcome

    def _any_fleet(self, start: Solution, bound: float, fewest: int, budget: Budget) -> Outcome:
        """The paper's model b: add buses, and then take them away, while the total falls."""
        problem = start.problem
        best = self.same_fleet(
            start, bound, budget.share(Shares.first_fleet).with_progress_range(0, 0.4)
        )
        done = 0.4
        for fleets in (
            range(len(start) + 1, problem.trips + 1),
            range(len(start) - 1, fewest - 1, -1),
        ):
            for buses in fleets:
                if best.is_proven or not budget.seconds_left:
                    return best
                part = budget.share(Shares.each_other_fleet).with_progress_range(
                    done, done := (1 + 2 * done) / 3
                )
                linked = minimise(FlowRelaxation(problem, buses), part.with_progress_range(0, 0.1))
                if linked.solution is None or linked.bound >= best.cost:
                    break
                balanced = self.same_fleet(linked.solution, bound, part.with_progress_range(0.1, 1))
                if balanced.cost >= best.cost:
                    break
                best = balanced
        return best

    def _settle(self, outcome: Outcome, fixed: bool, may_change: bool, budget: Budget) -> Outcome:
        """Finish a small timetable exactly. Even if the fleet is to stay, others bound the cost."""
        assert outcome.solution is not None
        problem, buses = outcome.solution.problem, len(outcome.solution)
        unbounded = Outcome(outcome.solution, outcome.cost)
        best = solve_by_enumeration(problem, [buses], self.terms, unbounded, budget)
        if fixed:
            return best.bounded(outcome.bound)
        fleets = [fleet for fleet in range(1, problem.trips + 1) if fleet != buses]
        other = solve_by_enumeration(
            problem, fleets, self.terms, Outcome(best.solution, best.cost), budget
        )
        kept = other if may_change else best
        return Outcome(kept.solution, kept.cost, max(outcome.bound, min(best.bound, other.bound)))
