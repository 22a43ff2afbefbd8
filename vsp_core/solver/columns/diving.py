"""Turn shares of duties into a schedule: take the largest, price again, and so on."""

from collections.abc import Callable

import numpy as np

from vsp_core.model.arrays import Ints
from vsp_core.solver.columns.generation import ColumnGeneration
from vsp_core.solver.columns.graph import LinkNetwork
from vsp_core.solver.network.network import Chain


def dive(
    generation: ColumnGeneration, rounds: int, may_go_on: Callable[[float], bool]
) -> list[Chain] | None:
    """Return chains that run every trip with the fleet. The last few may break a rule.

    `may_go_on` is told the share of the fleet that is fixed. If it says no, the rest is only linked.
    """
    master, network, fleet = generation.master, generation.network, generation.buses
    fixed: list[Ints] = []
    is_left = np.ones(master.trip_count, bool)
    rest = _linked(network, np.flatnonzero(is_left), fleet)
    while generation.buses and may_go_on(len(fixed) / fleet):
        before = len(fixed)
        for key in master.keys[np.argsort(-master.share, kind="stable")[: generation.params.tried]]:
            if not len(columns := np.flatnonzero(master.keys == key)):
                continue
            if len(fixed) > before and master.share[columns[0]] < generation.params.sure_share:
                break
            trips = np.sort(master.trips_of(columns[0]))
            is_left[trips] = False
            if (others := _linked(network, np.flatnonzero(is_left), generation.buses - 1)) is None:
                is_left[trips] = True
                continue
            master.fix(columns[0])
            fixed, rest = [*fixed, trips], others
        if len(fixed) == before:
            break
        for _ in range(rounds if generation.buses else 0):
            generation.round()
            if generation.is_settled:
                break
    return None if rest is None else [network.trips[chain].tolist() for chain in (*fixed, *rest)]


def dive_freely(
    generation: ColumnGeneration, rounds: int, may_go_on: Callable[[float], bool]
) -> list[Chain] | None:
    """Return chains that run every trip, however many it takes. `may_go_on` is told the share done."""
    master, fixed, idle_rounds = generation.master, [], 0
    while (left := master.wanted[: master.trip_count]).any():
        if not may_go_on(1 - left.mean()) or idle_rounds > generation.params.tried:
            return None
        order = np.argsort(-master.share, kind="stable")
        sure = max(1, np.count_nonzero(master.share >= generation.params.sure_share))
        idle_rounds = 0 if len(order) else idle_rounds + 1
        for key in master.keys[order[:sure]]:
            for column in np.flatnonzero(master.keys == key).tolist():
                fixed.append(generation.network.trips[np.sort(master.trips_of(column))].tolist())
                master.fix(column)
        for _ in range(rounds):
            generation.round()
            if generation.is_settled:
                break
    return fixed


def _linked(network: LinkNetwork, trips: Ints, buses: int) -> list[Ints] | None:
    """Return the cheapest chains of some trips with so many buses, homes and rules aside."""
    from scipy.optimize import linear_sum_assignment

    count, problem = len(trips), network.problem
    costs = np.full((count + buses, count + buses), np.inf)
    costs[:count, :count] = network.cost[np.ix_(trips, trips)]
    costs[count:, :count] = problem.pull_out[:, network.trips[trips]].min(axis=0)
    costs[:count, count:] = problem.pull_in[:, network.trips[trips]].min(axis=0)[:, None]
    try:
        following = linear_sum_assignment(costs)[1].tolist()
    except ValueError:
        return None
    chains = [[first] for first in following[count:]]
    for chain in chains:
        while following[chain[-1]] < count:
            chain.append(following[chain[-1]])
    return [trips[chain] for chain in chains]
