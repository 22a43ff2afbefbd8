"""The way from today's buses to the plan, in steps that can each be taken on their own.

Laid over each other, the two schedules' links differ in paths and circles that touch nowhere. Each
of those is an exchange: it keeps every trip with one predecessor and one successor at most.
"""

import math
from collections.abc import Collection
from dataclasses import replace

from vsp_core import solver
from vsp_core.analysis.money_goal import rescheduled
from vsp_core.model.checker import violations
from vsp_core.model.connections import Connections
from vsp_core.model.result import Change, Result
from vsp_core.model.rules import RULES, lifted
from vsp_core.model.schedule import on_trips_of, successors
from vsp_core.model.weights import money_weights

Links = dict[str, str | None]
"""Trips, each with its successor."""


def with_changes(result: Result) -> Result:
    """Add the changes, best first. Each step can be driven, and keeps the rules that today keeps.

    An exchange that can't be made alone is made together with the next ones.
    """
    if not (result.today and result.today.money and result.saved is not None):
        return result
    if result.timetable.changes_service:  # Today's links are of other trips.
        return replace(result, changes=())
    today, settings = result.today.money, replace(result.settings, buses=None)
    state, planned = successors(today.schedule), successors(result.schedule)
    broken = {
        each.rule
        for each in violations(
            result.timetable, settings, on_trips_of(result.timetable, today.schedule)
        )
    }
    timetable, settings = lifted(
        result.timetable, settings, [name for name in RULES if name in broken]
    )
    linked = solver.LinkedTrips(Connections(timetable, settings, money_weights(settings)))
    days = settings.days or 1

    changes, money, pending = [], today.annual_cost, Links()
    waiting = _best_first(linked, state, _exchanges(state, planned))
    for left, exchange in zip(range(len(waiting) - 1, -1, -1), waiting, strict=True):
        pending |= exchange
        cost = linked.cost(state | pending) if left else result.money.annual_cost / days
        if cost is not None:
            buses = sum(
                (after is None) - (state[before] is None) for before, after in pending.items()
            )
            changes.append(Change(tuple(pending.items()), buses, money - cost * days))
            state, money, pending = state | pending, cost * days, {}
    if not waiting and abs(result.saved) > 0.005:
        changes.append(Change((), 0, result.saved))  # Only the depots differ.
    return replace(result, changes=tuple(changes))


def without_changes(result: Result, skipped: Collection[int]) -> Result | None:
    """Return the plan less some of its changes, by position; or None if that would break a rule."""
    assert result.today and result.today.money and result.changes is not None
    links = successors(result.today.money.schedule)
    for at, change in enumerate(result.changes):
        links |= {} if at in skipped else dict(change.links)
    connections = Connections(result.timetable, result.settings, money_weights(result.settings))
    schedule = solver.LinkedTrips(connections).schedule(links)
    return rescheduled(result, schedule) if schedule else None


def _exchanges(today: Links, planned: Links) -> list[Links]:
    """Two trips are in one exchange if one's successor today is the other's in the plan."""
    differing = {trip: after for trip, after in planned.items() if after != today[trip]}
    gives_up = {today[trip]: trip for trip in differing}
    takes = {after: trip for trip, after in differing.items()}
    exchanges = []
    while differing:
        exchange, reached = Links(), [next(iter(differing))]
        for trip in reached:
            if trip in differing:
                exchange[trip] = differing.pop(trip)
                partners = (gives_up, planned[trip]), (takes, today[trip])
                reached += [
                    by[after] for by, after in partners if after is not None and after in by
                ]
        exchanges.append(exchange)
    return exchanges


def _best_first(linked: solver.LinkedTrips, today: Links, exchanges: list[Links]) -> list[Links]:
    """Order them by what each saves alone. Those that today can't be driven without come first."""
    planned = today | {trip: after for exchange in exchanges for trip, after in exchange.items()}
    if linked.cost(today) is not None:
        alone = [linked.cost(today | exchange) for exchange in exchanges]
        keys = [math.inf if cost is None else cost for cost in alone]
    else:
        undone = [linked.cost(planned | {trip: today[trip] for trip in each}) for each in exchanges]
        keys = [-math.inf if cost is None else -cost for cost in undone]
    return [exchanges[at] for at in sorted(range(len(exchanges)), key=keys.__getitem__)]
