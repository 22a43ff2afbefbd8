"""Anneal a schedule by re-matching, for what the network can't see: homes, mileage and duty rules."""

import math
from collections.abc import Iterator

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.solver.housing import house
from vsp_core.solver.rematch import Cut
from vsp_core.solver.roster import Roster, Weighted
from vsp_core.solver.work import Work

GROUP_SIZE = 48
ROUND = 100
"""Steps between two looks at the schedule as a whole."""
_COOLING = 0.9
"""The share of the run after which the weights are true and the noise is gone."""
_FIRST_WEIGHT = 0.1
_NOISE = 0.3
"""As a share of the mean cost of a link. It fades to a tenth."""
_TAILS = 0.3
"""The share of the steps whose slices run to the end of the day."""
_LONGEST_SLICE, _JITTER = 0.7, 0.025
"""As shares of the day."""


class Search:
    """The state of one run. The fleet stays as it is."""

    def __init__(self, roster: Roster, seed: int) -> None:
        self.problem = problem = roster.problem
        self.tasks = roster.tasks
        self.random = np.random.default_rng(seed)
        self.when = np.r_[problem.departure, np.full(len(problem.homes), np.inf)]
        self.day = float(np.ptp(problem.departure)) or 1.0
        links = problem.link_cost(roster.tasks[:, :-1], roster.tasks[:, 1:])
        self.link_scale = float(links[np.isfinite(links)].sum()) / problem.trips + problem.unit / 10
        pulls = problem.pull_out, problem.pull_in
        self._has_barred_pulls = any(np.isinf(costs).any() for costs in pulls)
        self._penalties = np.full(len(problem.limits), 30 * self.link_scale)

    @property
    def roster(self) -> Roster:
        return Roster(self.problem, self.tasks)

    def run(self, terms: Weighted, steps: int, noise: float, work: Work) -> None:
        """Take some steps. Rules may be broken at a price, which rises for as long as they are."""
        penalties = zip(self.problem.limits, self._penalties, strict=True)
        terms = [*terms, *penalties]
        for _ in range(steps):
            if not work.seconds_left:
                return
            self._step(terms, noise)
        self._rehouse()
        roster = self.roster
        broken = [roster.excess(limit).any() for limit in self.problem.limits]
        self._penalties *= np.where(broken, 2.0, 0.85 if noise else 1.0)
        self._penalties = self._penalties.clip(self.link_scale, 1e5 * self.link_scale)

    def _rehouse(self) -> None:
        if len(self.problem.homes) > 1 and (housed := house(self.problem, self.roster.chains())):
            self.tasks = housed.tasks

    def _step(self, terms: Weighted, noise: float) -> None:
        from scipy.optimize import linear_sum_assignment

        rows, opening, closing = self._choose_cuts()
        cut = Cut(self.problem, self.tasks[rows], opening, closing)
        costs = cut.costs(self._link_cost, terms)
        if noise:
            costs += noise * self.random.random(costs.shape)
        choice = np.array([linear_sum_assignment(matrix)[1] for matrix in costs])
        if (choice != np.arange(choice.shape[1])).any():
            self._replace(rows, cut.spliced(choice))

    def _link_cost(self, before: Ints, after: Ints) -> Floats:
        costs = self.problem.link_cost(before, after)
        if self._has_barred_pulls:
            # A schedule with a pull run that isn't allowed must be able to work its way out.
            is_pull = (before < self.problem.trips) != (after < self.problem.trips)
            costs[is_pull & np.isinf(costs)] = 1e7 * self.link_scale
        return costs

    def _choose_cuts(self) -> tuple[Ints, Ints, Ints]:
        """Return groups of duties, and in each duty the columns that open and close its slice."""
        random, buses = self.random, len(self.tasks)
        draw = random.random(4)
        first = self.when[int(draw[0] * self.problem.trips)]
        reach = 2 * draw[2] - 1
        length = np.inf if draw[1] < _TAILS else reach * abs(reach) * _LONGEST_SLICE * self.day
        times = np.array([first, first + length])[:, None]
        times = np.sort(
            times + random.normal(0, 2 * draw[3] * _JITTER * self.day, (2, buses)), axis=0
        )
        opening, closing = 1 + (self.when[self.tasks] < times[:, :, None]).sum(axis=-1)

        groups = math.ceil(buses / GROUP_SIZE)
        order = random.permutation(buses)[: buses - buses % groups]
        if groups > 1:
            zones = self.problem.zone[self.tasks[order, opening[order] - 1]]
            order = order[np.argsort(random.random(zones.max() + 1)[zones], kind="stable")]
        rows = order.reshape(groups, -1)
        return rows, opening[rows], closing[rows]

    def _replace(self, rows: Ints, spliced: Ints) -> None:
        columns = np.minimum(np.arange(spliced.shape[-1]), self.tasks.shape[1] - 1)
        tasks = self.tasks[:, columns]
        tasks[rows] = spliced
        self.tasks = tasks[:, : (tasks < self.problem.trips).sum(axis=1).max() + 2]


def anneal(
    roster: Roster, terms: Weighted, steps: int, work: Work
) -> Iterator[tuple[Roster, float]]:
    """Yield the schedule after each round, with the share of the run that is done."""
    search = Search(roster, work.seed)
    seconds = work.seconds_left
    rounds = math.ceil(steps / ROUND)
    for finished in range(1, rounds + 1):
        # If the time limit is going to cut in, cool faster, so that the run still ends cold.
        done = max(finished / rounds, 1 - 2.1 * work.seconds_left / seconds if seconds else 1)
        heat = max(0.0, 1 - done / _COOLING)
        eased = [(term, weight * _FIRST_WEIGHT**heat) for term, weight in terms]
        noise = _NOISE * search.link_scale * 0.1 ** (1 - heat) * (heat > 0)
        search.run(eased, ROUND, noise, work)
        yield search.roster, done
        if not work.seconds_left:
            return
