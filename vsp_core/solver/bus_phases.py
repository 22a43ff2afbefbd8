"""The pipelines for buses, after the paper's two stages: the least cost without μ, and then with it."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from vsp_core.model.connections import Connections
from vsp_core.model.result import Result
from vsp_core.model.weights import keeps_fleet
from vsp_core.runtime.budget import Budget, Share
from vsp_core.solver.closing import close_gap, may_need_fewer, seek_fewer_buses
from vsp_core.solver.decomposition import link_in_parts
from vsp_core.solver.instance.solution import Outcome
from vsp_core.solver.params import Shares
from vsp_core.solver.pipeline import Phase, Search
from vsp_core.solver.results import checked_result
from vsp_core.solver.stage_one import link_trips, polish, prove_fleet_floor, repair_start
from vsp_core.solver.stage_two import StageTwo


@dataclass(eq=False, kw_only=True)
class BusSearch(Search):
    """A search for a timetable's duties, which shows the better ones as it finds them."""

    connections: Connections
    show: Callable[[Result], None] | None
    gained_by_columns: float = math.inf
    _shown_gap: float = math.inf
    _next_showing: float = 0.0

    @property
    def mu(self) -> float:
        return self.connections.weights.balance

    @cached_property
    def stage_two(self) -> StageTwo:
        return StageTwo(self.connections.km, self.mu, self.show_if_better)

    def show_if_better(self, outcome: Outcome) -> None:
        """Pass an outcome on, but seldom enough that checking it doesn't slow the search."""
        gap, began = outcome.cost - outcome.bound, time.monotonic()
        if self.show and gap < self._shown_gap and began > self._next_showing:
            self.show(checked_result(self.connections, outcome, self.floor))
            self._shown_gap = gap
            self._next_showing = began + max(0.5, 10 * (time.monotonic() - began))


def _share_of_stage_one(search: BusSearch) -> Share:
    if search.may_use_columns:
        return Shares.before_both if search.mu else Shares.before_columns
    return Shares.before_mileage if search.mu else Share()


def _needs_second_try(search: BusSearch) -> bool:
    """Stage 1 was spared effort for column generation, which needs a schedule to start from."""
    return search.may_use_columns and not search.is_solved and search.has_gap


def _has_mileage(search: BusSearch) -> bool:
    return search.is_solved and bool(search.mu)


def _share_of_mileage(search: BusSearch) -> Share:
    return Shares.mileage_before_columns if search.may_use_columns else Share()


def _even_out_mileage(search: BusSearch, budget: Budget) -> None:
    problem, connections = search.problem, search.connections
    if search.may_use_columns:
        # It need only give a first schedule, but for a city, where groups can only polish it.
        is_whole = problem.is_priced_whole
        effort = problem.params.balance.before_columns if is_whole else budget.effort**0.3
        budget = replace(budget, effort=effort)
    may_change = search.buses is None and not keeps_fleet(
        connections.timetable, connections.settings
    )
    search.outcome = search.stage_two.balance(
        search.relaxation, search.outcome, search.known, search.floor, may_change, budget
    )


def _even_out_same_fleet(search: BusSearch, budget: Budget) -> None:
    search.outcome = search.stage_two.same_fleet(search.incumbent, search.outcome.bound, budget)


def _is_worth_columns(search: BusSearch) -> bool:
    has_time = search.may_use_columns and search.budget.seconds_left
    return bool(search.is_solved and search.has_gap and has_time)


def _generate_columns(search: BusSearch, budget: Budget) -> None:
    before, floor = search.outcome, None if search.buses else search.floor
    search.outcome = close_gap(
        before, search.connections.km, search.mu, floor, search.show_if_better, budget
    )
    search.gained_by_columns = before.cost - search.outcome.cost


def _has_dived_badly(search: BusSearch) -> bool:
    """A dive does badly where many links tie. The search then gets the effort that it was spared."""
    if not (_has_mileage(search) and search.problem.is_priced_whole):
        return False
    return search.gained_by_columns < search.outcome.cost - search.outcome.bound


def _link_in_parts(search: BusSearch, budget: Budget) -> None:
    link_in_parts(search.connections, search, budget)


BUSES: list[Phase[BusSearch]] = [
    Phase(link_trips, share=_share_of_stage_one),
    Phase(link_trips, _needs_second_try, Shares.second_try),
    Phase(prove_fleet_floor, lambda search: search.is_solved, Shares.fleet_floor),
    Phase(
        seek_fewer_buses,
        lambda search: search.has_gap and may_need_fewer(search),
        Shares.fewer_buses,
    ),
    Phase(_even_out_mileage, _has_mileage, _share_of_mileage),
    Phase(_generate_columns, _is_worth_columns),
    Phase(_even_out_same_fleet, _has_dived_badly),
]
CITY: list[Phase[BusSearch]] = [
    Phase(_link_in_parts),
    Phase(repair_start, lambda search: search.start and not search.start.is_valid, Shares.repair),
    Phase(polish, lambda search: search.is_solved and not search.mu, Shares.city_polish),
    Phase(_even_out_same_fleet, _has_mileage),
]
"""For a timetable that is too large for one minimum-cost flow in the time."""
