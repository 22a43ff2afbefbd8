"""Anneal by segment exchanges, for what the network can't see: homes, mileage and duty rules."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.runtime.budget import Budget
from vsp_core.solver.instance.duty_terms import Duties, DutyTerm
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.solution import Solution, Weighted
from vsp_core.solver.search.depot_assignment import assign_depots
from vsp_core.solver.search.segment_exchange import SegmentExchange

_NOISE_DRAWN = 2**16


class BestDepot(DutyTerm):
    """What a duty would gain by moving to the depot that suits it best, as a negative cost."""

    def __init__(self, problem: Problem) -> None:
        self.depot = np.r_[np.zeros(problem.trips, np.int64), problem.homes.depot]
        homes = np.zeros((len(problem.pull_out), len(problem.homes)))
        self.out, self.back = np.c_[problem.pull_out, homes], np.c_[problem.pull_in, homes]

    def excess(self, duties: Duties) -> Floats:
        pulls = self.out.take(duties.first, axis=1) + self.back.take(duties.last, axis=1)
        own = np.take_along_axis(pulls, self.depot[duties.start][None], axis=0)[0]
        return pulls.min(axis=0) - own


class Annealer:
    """The state of one run. The fleet stays as it is."""

    def __init__(self, solution: Solution, seed: int) -> None:
        self.problem = problem = solution.problem
        self.params, self.tasks = problem.params.search, solution.tasks
        self.random = np.random.default_rng(seed)
        # Times are shares of the day, with the homes after all trips.
        since_first = problem.departure - problem.departure.min()
        self._when = np.r_[since_first / (since_first.max() or 1), np.full(len(problem.homes), 2.0)]
        self._noise = -self.random.gumbel(
            size=_NOISE_DRAWN
            + self.params.group_size * self.params.exchanges_at_once * problem.trips
        )
        links = problem.link_cost(solution.tasks[:, :-1], solution.tasks[:, 1:])
        self.link_scale = float(links[np.isfinite(links)].sum()) / problem.trips + problem.unit / 10
        self._penalties = np.full(len(problem.limits), 30 * self.link_scale)

    @property
    def solution(self) -> Solution:
        return Solution(self.problem, self.tasks.copy())

    @property
    def _may_change_depot(self) -> bool:
        """Whether each bus is free to take whichever depot suits its duty."""
        problem, homes = self.problem, self.tasks[:, 0] - self.problem.trips
        has_room = all(members[homes].sum() < most for members, most in problem.homes.limits)
        is_open = np.isfinite(problem.pull_out + problem.pull_in).all() and not problem.any_depot
        return len(problem.pull_out) > 1 and has_room and bool(is_open)

    def run(
        self,
        terms: Weighted,
        steps: int,
        noise: float,
        budget: Budget,
        penalty: float | None = None,
    ) -> None:
        """Take some steps. Rules may be broken at a penalty, which rises for as long as they are,
        unless it is given.
        """
        penalties = self._penalties if penalty is None else np.full_like(self._penalties, penalty)
        self._terms = [*terms, *zip(self.problem.limits, penalties, strict=True)]
        if self._may_change_depot:
            self._terms.append((BestDepot(self.problem), 1.0))
        self._load(self.tasks)
        self._has_barred_pulls = not np.isfinite(self.solution.duty_costs).all()
        at_once = max(
            1,
            self.params.exchanges_at_once
            * self.params.group_size
            // max(self.params.group_size, len(self.tasks)),
        )
        drawn = self._draw_times(steps - steps % at_once)
        for times in drawn.reshape(-1, at_once, 2, len(self.tasks)).transpose(0, 2, 1, 3):
            if not budget.seconds_left:
                return
            self._step(times, noise)
        solution = self.solution
        if len(self.problem.homes) > 1 and (
            housed := assign_depots(self.problem, solution.chains())
        ):
            self.tasks, solution = housed.tasks, housed
        if penalty is not None:
            return
        broken = [solution.excess(limit).any() for limit in self.problem.limits]
        self._penalties *= np.where(broken, 2.0, 0.85 if noise else 1.0)
        self._penalties = self._penalties.clip(self.link_scale, 1e5 * self.link_scale)

    def _draw_times(self, steps: int) -> Floats:
        """Return, for each step and duty, when its segment opens and closes, in terms of `_keys`."""
        random, buses = self.random, len(self.tasks)
        first = random.choice(self._when[: self.problem.trips], steps)
        reach = random.uniform(-1, 1, steps)
        length = np.sign(reach) * np.abs(reach) ** 1.8 * self.params.longest_segment
        to_an_end = random.random(steps) < self.params.open_ended
        length[to_an_end] = 3 * np.sign(reach[to_an_end])
        jitter = random.uniform(0, self.params.most_jitter, (steps, 1, 1)) * random.normal(
            size=(steps, 2, buses)
        )
        times = np.sort(np.c_[first, first + length][:, :, None] + jitter, axis=1)
        return times.clip(-0.5, 1.5) + 4 * np.arange(buses)

    def _step(self, times: Floats, noise: float) -> None:
        """Price several cuts at once, as most change nothing."""
        cuts = self._keys.ravel().searchsorted(times)
        rows = self._groups(cuts[0, 0])
        cuts = cuts[:, :, rows].reshape(2, -1, rows.shape[1])
        cut = SegmentExchange(
            self.tasks, self.problem.trips, np.tile(rows, (times.shape[1], 1)), cuts
        )
        costs = cut.joints(self._link_cost)
        cut.is_open = np.isfinite(costs)
        for term, weight in self._terms:
            costs += weight * term.excess(cut)
        if noise:
            start = self.random.integers(_NOISE_DRAWN)
            costs += noise * self._noise[start : start + costs.size].reshape(costs.shape)
        takers, donors = cut.best_exchange(costs)
        if len(takers):
            self._store(cut.rows.ravel()[takers], cut.spliced(takers, donors))

    def _link_cost(self, before: Ints, after: Ints) -> Floats:
        costs = self.problem.link_cost(before, after)
        if self._has_barred_pulls:
            # A schedule with a pull run that isn't allowed must be able to work its way out.
            is_pull = (before < self.problem.trips) != (after < self.problem.trips)
            costs[is_pull & np.isinf(costs)] = 1e7 * self.link_scale
        return costs

    def _groups(self, openings: Ints) -> Ints:
        """Deal a large fleet into groups, of buses that are in the same zone where that can be."""
        buses = len(openings)
        groups = math.ceil(buses / self.params.group_size)
        if groups == 1:
            return np.arange(buses)[None]
        order = self.random.permutation(buses)[: buses - buses % groups]
        zones = self.problem.zone[self.tasks.take(openings[order] - 1 + self.random.integers(2))]
        return order[self.random.random(zones.max() + 1)[zones].argsort(kind="stable")].reshape(
            groups, -1
        )

    def _load(self, tasks: Ints) -> None:
        """Take a schedule, with a little room for each duty to grow."""
        width = (tasks < self.problem.trips).sum(axis=1).max() + 4
        self.tasks = tasks[:, np.minimum(np.arange(width), tasks.shape[1] - 1)].copy()
        self._keys = np.empty(self.tasks.shape)
        self._keys[:, 0] = 4 * np.arange(len(tasks)) - 1
        self._store(np.arange(len(tasks)), self.tasks)

    def _store(self, rows: Ints, tasks: Ints) -> None:
        """Replace some duties, and their keys, by which a time is found in them."""
        width = self.tasks.shape[1]
        if tasks[:, width - 1].min() < self.problem.trips:
            wider = self.tasks[:, np.minimum(np.arange(tasks.shape[1]), width - 1)]
            wider[rows] = tasks
            self._load(wider)
            return
        self.tasks[rows] = tasks = tasks[:, :width]
        self._keys[rows, 1:] = self._when[tasks[:, 1:]] + 4 * rows[:, None]


def anneal(
    solution: Solution,
    steps: int,
    budget: Budget,
    noise: float,
    terms_at: Callable[[float], Weighted] = lambda heat: (),
) -> Iterator[tuple[Solution, float]]:
    """Yield the schedule after each round, with the share of the run that is done.

    The heat falls from 1 to 0. While it lasts, the terms may be eased, and costs are shaken by
    noise, which is a share of the mean cost of a link.
    """
    search = Annealer(solution, budget.seed)
    seconds = budget.seconds_left
    rounds = math.ceil(steps / search.params.round_steps)
    for finished in range(1, rounds + 1):
        # If the time limit is going to cut in, cool faster, so that the run still ends cold.
        done = max(finished / rounds, 1 - 1.1 * budget.seconds_left / seconds if seconds else 1)
        if done > finished / rounds:
            budget.note_hurry()
        heat = max(0.0, 1 - done / search.params.cooling)
        search.run(
            terms_at(heat),
            search.params.round_steps,
            noise * search.link_scale * (heat > 0),
            budget,
        )
        yield search.solution, done
        if not budget.seconds_left:
            return
