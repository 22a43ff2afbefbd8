"""The way from today's buses to the plan, in steps that can each be taken on their own.

Laid over each other, the two schedules' links differ in paths and circles that touch nowhere. Each
of those is an exchange: it keeps every trip with one predecessor and one successor at most.
"""

import math
from dataclasses import replace

from vsp_core import solver
from vsp_core.model.checker import violations
from vsp_core.model.connections import Connections
from vsp_core.model.result import Change, Result
from vsp_core.model.rules import RULES, lifted
from vsp_core.model.schedule import carried_over, successors
from vsp_core.model.weights import money_weights

Links = dict[str, str | None]
"""Trips, each with its successor."""


def with_changes(result: Result) -> Result:
    """Add the changes, best first. Each step can be driven, and keeps the rules that today keeps.

    Any change of service comes first. An exchange that can't be made alone is made together with
    the next ones.
    """
    if not (result.today and result.today.money and result.saved is not None):
        return result
    today, linked, days = result.today.money, _as_today_is_run(result), result.settings.days or 1
    state = todays_links(result)
    waiting = _best_first(linked, state, _exchanges(state, successors(result.schedule)))
    if result.timetable.changes_service:
        waiting.insert(0, dict(sorted(state.items() - successors(today.schedule).items())))

    changes: list[Change] = []
    money, buses, pending = today.annual_cost, len(today.schedule), Links()
    for done, exchange in enumerate(waiting, start=1):
        pending |= exchange
        is_last = done == len(waiting)
        cost = result.money.annual_cost / days if is_last else linked.cost(state | pending)
        if cost is None:
            continue
        state |= pending
        new_money, new_buses = cost * days + result.service_cost, list(state.values()).count(None)
        is_of_service = result.timetable.changes_service and not changes
        links = tuple(pending.items())
        changes.append(Change(links, new_buses - buses, money - new_money, is_of_service))
        money, buses, pending = new_money, new_buses, {}
    if not waiting and abs(result.saved) > 0.005:
        changes.append(Change((), 0, result.saved))  # Only the depots differ.
    return replace(result, changes=tuple(changes))


def todays_links(result: Result) -> Links:
    """Return today's links among the plan's trips. A trip that is new has a bus of its own."""
    assert result.today and result.today.money
    kept = successors(carried_over(result.timetable, result.today.money.schedule))
    return dict.fromkeys(result.timetable.trip_index) | kept


def _as_today_is_run(result: Result) -> solver.LinkedTrips:
    """Price links in money, under only those rules that today's buses keep."""
    assert result.today and result.today.money
    settings = replace(result.settings, buses=None)
    buses = carried_over(result.timetable, result.today.money.schedule)
    broken = {each.rule for each in violations(result.timetable, settings, buses)}
    timetable, settings = lifted(result.timetable, settings, [r for r in RULES if r in broken])
    return solver.LinkedTrips(Connections(timetable, settings, money_weights(settings)))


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
