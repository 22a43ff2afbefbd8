"""The master problem: shares of duties that run each trip once, with the fleet and within the limits.

It is solved roughly, by an augmented Lagrangian and coordinate descent. That restarts at no cost,
and moves the duals only a little from round to round, so they need no other stabilising.
"""

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints, ranges
from vsp_core.solver.columns.compiled import compiled


class Master:
    """The rows are the trips, and then the side rows. A column is a duty between a pair of homes."""

    def __init__(self, duals: Floats, side: Floats, wanted: Floats, is_limit: Bools) -> None:
        """`side` is by pair of homes and side row."""
        self.trip_count, self.side, self.is_limit = len(duals), side, is_limit
        self.duals = np.r_[duals, np.zeros(len(wanted))]
        self.wanted = np.r_[np.ones(len(duals)), wanted]
        self.starts, self.trips = np.zeros(1, np.int64), np.zeros(0, np.int64)
        self.pair, self.keys = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self.cost, self.share, self.reduced_cost = np.zeros((3, 0))
        self.slack = np.zeros(len(wanted))
        self.fixed_cost = 0.0
        self.missing = 1.0 * self.wanted
        self._trip_keys = np.random.default_rng(0).integers(2**56, size=len(duals))

    def add(self, starts: Ints, trips: Ints, pair: Ints, cost: Floats, share: float = 0.0) -> int:
        """Add the duties that are new, and return how many those are."""
        keys = np.add.reduceat(self._trip_keys[trips], starts[:-1]) + pair
        new = np.unique(np.r_[self.keys, keys], return_index=True)[1] - len(self.keys)
        new = np.sort(new[new >= 0])
        lengths = np.diff(starts)[new]
        self.starts = np.r_[self.starts, self.starts[-1] + lengths.cumsum()]
        self.trips = np.r_[self.trips, trips[ranges(starts[new], lengths)]]
        self.pair, self.keys = np.r_[self.pair, pair[new]], np.r_[self.keys, keys[new]]
        self.cost = np.r_[self.cost, cost[new]]
        self.share = np.r_[self.share, np.full(len(new), share)]
        self.reduced_cost = np.r_[self.reduced_cost, np.zeros(len(new))]
        return len(new)

    def keep(self, columns: Ints) -> None:
        lengths = np.diff(self.starts)[columns]
        self.trips = self.trips[ranges(self.starts[columns], lengths)]
        self.starts = np.r_[0, lengths.cumsum()]
        self.pair, self.keys, self.cost = self.pair[columns], self.keys[columns], self.cost[columns]
        self.share, self.reduced_cost = self.share[columns], self.reduced_cost[columns]

    def trips_of(self, column: int) -> Ints:
        return self.trips[self.starts[column] : self.starts[column + 1]]

    def fix(self, column: int) -> None:
        """Take a duty, and drop every column that shares a trip with it."""
        self.fixed_cost += float(self.cost[column])
        self.wanted[self.trips_of(column)] = 0
        self.wanted[self.trip_count :] -= self.side[self.pair[column]]
        self.keep(np.flatnonzero(np.minimum.reduceat(self.wanted[self.trips], self.starts[:-1])))

    def improve(self, step: float, sweeps: int) -> None:
        """Move the duals by `step` times what each row is missing, and fit the shares anew."""
        _descend(
            *(self.starts, self.trips, self.pair, self.cost, self.side, self.is_limit, self.wanted),
            *(self.share, self.slack, self.duals, self.missing, self.reduced_cost),
            *(step, sweeps),
        )


@compiled
def _descend(
    starts: Ints,
    trips: Ints,
    pair: Ints,
    cost: Floats,
    side: Floats,
    is_limit: Bools,
    wanted: Floats,
    share: Floats,
    slack: Floats,
    duals: Floats,
    missing: Floats,
    reduced_cost: Floats,
    step: float,
    sweeps: int,
) -> None:
    sides = len(slack)
    first_side = len(wanted) - sides
    active, count = np.arange(len(cost)), len(cost)
    for row in range(len(wanted)):
        missing[row] = wanted[row]
    for row in range(sides):
        missing[first_side + row] -= slack[row]
    for column in range(len(cost)):
        if share[column] > 0:
            for at in range(starts[column], starts[column + 1]):
                missing[trips[at]] -= share[column]
            for row in range(sides):
                missing[first_side + row] -= share[column] * side[pair[column], row]
    for row in range(len(wanted)):
        duals[row] += step * missing[row]

    for sweep in range(sweeps):
        # Most columns stay at 0, so most sweeps pass them over.
        is_full, kept = sweep % 5 == 0, 0
        for turn in range(len(cost) if is_full else count):
            column = turn if is_full else active[turn]
            gain, size = -cost[column], 1.0 * (starts[column + 1] - starts[column])
            for at in range(starts[column], starts[column + 1]):
                gain += duals[trips[at]]
            for row in range(sides):
                gain += duals[first_side + row] * side[pair[column], row]
                size += side[pair[column], row] ** 2
            reduced_cost[column] = -gain
            change = max(-share[column], gain / (step * size))
            if change != 0:
                share[column] += change
                for at in range(starts[column], starts[column + 1]):
                    duals[trips[at]] -= step * change
                for row in range(sides):
                    duals[first_side + row] -= step * change * side[pair[column], row]
                active[kept] = column
                kept += 1
        count = kept
        for row in range(sides):
            if is_limit[row]:
                change = max(-slack[row], duals[first_side + row] / step)
                slack[row] += change
                duals[first_side + row] -= step * change
