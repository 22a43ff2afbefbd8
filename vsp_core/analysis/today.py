"""Today's operation: its duties joined into buses, and priced by the same code as the plan."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vsp_core import solver
from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.connections import Connections
from vsp_core.model.result import Result
from vsp_core.model.rules import RULES
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import RouteRule, Timetable, Trip, VehicleType
from vsp_core.model.today import Today
from vsp_core.model.weights import Weights, money_weights
from vsp_core.runtime.budget import Budget


def todays_buses(timetable: Timetable, deadline: float = math.inf) -> Schedule | None:
    """Join today's duties, unbroken: the fewest buses, then the least deadhead, then the least idle.

    No setting has a say in this. Return None unless every trip has a duty.
    """
    if not timetable.has_current_duties:
        return None
    blocks = _as_blocks(timetable)
    return _joined(timetable, blocks, Weights(idle=1, deadhead=_outweighs_idle(blocks)), deadline)


def todays_cheapest_buses(
    timetable: Timetable, settings: Settings, deadline: float = math.inf
) -> Schedule:
    """Join them into the fewest buses at the least money, so that joining them better is no saving."""
    return _joined(timetable, _as_blocks(timetable), money_weights(settings), deadline)


def todays_buses_for(timetable: Timetable, settings: Settings, deadline: float) -> Schedule | None:
    """The money goal has one today: the one that its saving is counted from."""
    if settings.goal == "money" and timetable.has_current_duties:
        return todays_cheapest_buses(timetable, settings, deadline)
    return todays_buses(timetable, deadline)


def _as_blocks(timetable: Timetable) -> Timetable:
    kinds = sorted(timetable.vehicle_types, key=lambda kind: kind.cost_factor)
    depots_of = {
        name: _shared([timetable.rule_of(trip.route).depots for trip in trips])
        for name, trips in timetable.current_duties.items()
    }
    # A block's depots are its routes'. Groups have no say, so that they can only lower a saving.
    rules = {own: RouteRule(str(own), depots=own) for own in depots_of.values() if own}
    return Timetable(
        trips=tuple(_as_one_trip(timetable, name, str(own)) for name, own in depots_of.items()),
        route_rules=tuple(rules.values()),
        places=tuple(replace(place, capacity=None) for place in timetable.places),
        deadheads=timetable.deadheads,
        # Of the types that may run a bus's trips, the first is taken, so put the cheapest first.
        vehicle_types=tuple(VehicleType(kind.id, cost_factor=kind.cost_factor) for kind in kinds),
    )


def _joined(timetable: Timetable, blocks: Timetable, weights: Weights, deadline: float) -> Schedule:
    budget, duties = Budget(effort=1, seed=0, deadline=deadline), timetable.current_duties
    joined = _join(blocks, weights, budget) or _join_without_depots(blocks, weights, budget)
    return tuple(
        replace(
            bus,
            parked=(),
            id=" + ".join(block.id for block in bus.trips),
            trips=tuple(trip for block in bus.trips for trip in duties[block.id]),
        )
        for bus in joined
    )


def with_today(result: Result, today: Today | None) -> Result:
    warnings = (*result.warnings, *_todays_warnings(result.timetable.baseline, today))
    return replace(result, today=result.today or today, warnings=warnings)


def _todays_warnings(timetable: Timetable, today: Today | None) -> Iterator[Message]:
    if today is not None and today.broken_rules:
        yield msg(
            "Today's duties break rules that the plan keeps, so the plan is held to more: {rules}.",
            rules=listing((RULES[name].label for name in today.broken_rules), most=len(RULES)),
        )
    if today is not None and (links := today.undrivable_links):
        yield nmsg(
            "{n} link in today's duties can't be driven, so an honest plan may need more buses. {links}",
            "{n} links in today's duties can't be driven, so an honest plan may need more buses. {links}",
            len(links),
            links=listing((link.detail for link in links), most=10, separator=" "),
        )
    unassigned = [trip.id for trip in timetable.trips if trip.current_duty is None]
    if 0 < len(unassigned) < len(timetable.trips):
        yield nmsg(
            "Trip {trips} has no current duty, so the plan is not compared with today.",
            "{n} trips have no current duty ({trips}), so the plan is not compared with today.",
            len(unassigned),
            trips=listing(unassigned),
        )


def _shared(by_trip: list[tuple[str, ...]]) -> tuple[str, ...]:
    """Return the types or depots that suit all of a block's trips, or else its first that has any."""
    choices = [each for each in by_trip if each] or [()]
    return tuple(name for name in choices[0] if all(name in each for each in choices)) or choices[0]


def _as_one_trip(timetable: Timetable, name: str, route: str) -> Trip:
    """A block includes the runs from and to a depot that its bus is known to make."""
    trips, places = timetable.current_duties[name], timetable.place_index
    first, last = trips[0], trips[-1]
    arrival = max(trip.arrival for trip in trips)
    kinds = _shared([trip.vehicle_types for trip in trips])
    block = Trip(
        name, route, first.origin, last.destination, first.departure, arrival, vehicle_types=kinds
    )
    comes_from, goes_to = first.current_pull_out or "", last.current_pull_in or ""
    if comes_from in places and (run := timetable.deadhead(comes_from, first.origin)):
        block = replace(block, origin=comes_from, departure=max(0, first.departure - run.seconds))
    if goes_to in places and (run := timetable.deadhead(last.destination, goes_to)):
        block = replace(block, destination=goes_to, arrival=arrival + run.seconds)
    return block


def _join(blocks: Timetable, weights: Weights, budget: Budget) -> Schedule | None:
    return solver.fewest_then_cheapest(Connections(blocks, Settings(), weights), budget)


def _outweighs_idle(blocks: Timetable) -> float:
    """Return a weight at which the least bit of deadhead costs more than re-linking can save in idle.

    Idle time depends only on which blocks start and end a bus's day, and one exchange alters at most
    one start and one end for each depot.
    """
    span = max(trip.arrival for trip in blocks.trips) - min(trip.departure for trip in blocks.trips)
    seconds = blocks.deadheads.seconds
    least_bit = int(np.gcd.reduce(seconds[np.isfinite(seconds)].astype(np.int64))) or 1
    return 2 * span * max(1, len(blocks.depots)) // least_bit + 2


def _join_without_depots(blocks: Timetable, weights: Weights, budget: Budget) -> Schedule:
    """Join blocks that no depot can serve. The pull runs that can't be driven are then listed."""
    places = tuple(replace(place, is_depot=False) for place in blocks.places)
    joined = _join(replace(blocks, places=places), weights, replace(budget, deadline=math.inf))
    assert joined is not None

    def housed(bus: Duty) -> Duty:
        def pull_seconds(depot: str) -> float:
            pulls = (depot, bus.trips[0].origin), (bus.trips[-1].destination, depot)
            return sum(run.seconds if (run := blocks.deadhead(*p)) else 1e9 for p in pulls)

        depot = min((depot.id for depot in blocks.depots), key=pull_seconds, default=None)
        return replace(bus, depot=depot, end_depot=depot)

    return tuple(map(housed, joined))
