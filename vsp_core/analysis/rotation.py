"""Deal a week's duties to the fewest buses, so that their km come out even.

A table has a row for each bus, and a column for each day. One step takes some of the days, and
deals the rows' duties on those days afresh, by an assignment problem.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.optimize import linear_sum_assignment

from vsp_core.analysis.nights import DAYS, Pool
from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.week import Line

_OFF = -1
_MOST_ROUNDS, _LEAST_GAIN = 8, 0.01
"""A round tries every set of days. One that gains less than this share is the last."""
_EVEN_ENOUGH = 1e-4
"""A share of the mean."""
# To deal the other days afresh is the same step, so no set holds the first day.
_DAY_SETS = [days for size in range(1, DAYS) for days in combinations(range(1, DAYS), size)]


def rotation(pools: Sequence[Pool], by_km: bool) -> tuple[Line, ...]:
    """Without distances, the hours in service are evened out."""
    lines: list[Line] = []
    for pool in pools:
        duties = [outing.duty for outing in pool.outings]
        work = [
            duty.km if by_km else sum(trip.arrival - trip.departure for trip in duty.trips)
            for duty in duties
        ]
        table = _Dealer(pool, np.array(work, float)).evened(_first_table(pool))
        lines += _lines(pool, table, len(lines))
    return tuple(lines)


def _first_table(pool: Pool) -> Ints:
    """Cut the chains of outings wherever a new week begins."""
    ends_week = pool.weeks[np.arange(len(pool.outings)), pool.successors] > 0
    firsts = np.sort(pool.successors[ends_week])
    table = np.full((len(firsts), DAYS), _OFF)
    for row, outing in zip(table, firsts, strict=True):
        row[pool.outings[outing].day] = outing
        while not ends_week[outing]:
            outing = pool.successors[outing]
            row[pool.outings[outing].day] = outing
    return table


def _ends(table: Ints) -> tuple[Ints, Ints]:
    """Return each row's first outing, and its last."""
    rows, works = np.arange(len(table)), table != _OFF
    return table[rows, works.argmax(1)], table[rows, DAYS - 1 - works[:, ::-1].argmax(1)]


def _handover(pool: Pool, table: Ints) -> tuple[Ints, Floats]:
    """Return the row that each row's bus runs next, its own if it can, and how many weeks later."""
    first, last = _ends(table)
    weeks = pool.weeks[np.ix_(last, first)].clip(1, pool.buses + 1)
    rows, following = linear_sum_assignment(weeks * (len(table) + 1) - np.eye(len(table)))
    return following, weeks[rows, following]


class _Dealer:
    def __init__(self, pool: Pool, work: Floats) -> None:
        self._pool = pool
        # A last row and column stand for a day off, which goes with anything.
        self._weeks = np.pad(pool.weeks.clip(max=pool.buses + 1).astype(np.int32), (0, 1))
        self._work = np.append(work / (work.sum() / pool.buses or 1), 0)
        self._not_repeating = float(pool.buses) ** 2 + 1
        """The cost of a row that one bus can't run week after week. It outweighs any unevenness."""

    def evened(self, table: Ints) -> Ints:
        handover, cost = _handover(self._pool, table), self._cost(table)
        for _ in range(_MOST_ROUNDS):
            before = cost
            for days in _DAY_SETS:
                if cost < len(table) * _EVEN_ENOUGH**2:
                    return table
                dealt = self._dealt(table, days, *handover)
                if (new_cost := self._cost(dealt)) < cost - 1e-12:
                    following, weeks = _handover(self._pool, dealt)
                    if weeks.sum() <= self._pool.buses:
                        table, handover, cost = dealt, (following, weeks), new_cost
            if before - cost <= _LEAST_GAIN * (cost % self._not_repeating):
                break
        return table

    def _cost(self, table: Ints) -> float:
        return float(self._row_costs(self._work[table].sum(1), *_ends(table)).sum())

    def _row_costs(self, work: Floats, first: Ints, last: Ints) -> Floats:
        return (work - 1) ** 2 + self._not_repeating * (self._weeks[last, first] > 1)

    def _dealt(self, table: Ints, days: tuple[int, ...], following: Ints, weeks: Floats) -> Ints:
        """Each matrix is of a row that keeps its other days, by the row whose `days` it takes."""
        shape = len(table), len(table)
        first, last = np.full(shape, _OFF), np.full(shape, _OFF)
        work, is_drivable = np.zeros(shape), np.ones(shape, bool)
        for day in range(DAYS):
            outing = table[None, :, day] if day in days else table[:, None, day]
            is_drivable &= self._weeks[last, outing] == 0
            first, last = (
                np.where(first == _OFF, outing, first),
                np.where(outing == _OFF, last, outing),
            )
            work += self._work[outing]
        # Each row must still fit between the weeks before and after it. Its last day leads on.
        firsts, lasts = _ends(table)
        preceding = np.argsort(following)
        leads_on = np.s_[None, :] if DAYS - 1 in days else np.s_[:, None]
        is_drivable &= self._weeks[lasts[preceding, None], first] <= weeks[preceding, None]
        is_drivable &= self._weeks[last, firsts[following][leads_on]] <= weeks[leads_on]
        costs = np.where(is_drivable & (first != _OFF), self._row_costs(work, first, last), np.inf)
        dealt = table.copy()
        dealt[:, days] = table[linear_sum_assignment(costs)[1]][:, days]
        return dealt


def _lines(pool: Pool, table: Ints, offset: int) -> list[Line]:
    """A bus that can only take its next row after more than a week has empty lines in between."""
    table = table[np.lexsort(np.where(table == _OFF, len(pool.outings), table).T[::-1])]
    lines, empty = list[Line](), list[Line]()
    for row, following, weeks in zip(table, *_handover(pool, table), strict=True):
        next_week = offset + int(following)
        for _ in range(int(weeks) - 1):
            empty.append(Line((None,) * DAYS, next_week))
            next_week = offset + len(table) + len(empty) - 1
        duties = tuple(None if at == _OFF else pool.outings[at].duty for at in row)
        lines.append(Line(duties, next_week))
    return lines + empty
