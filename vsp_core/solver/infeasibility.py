"""Say why there is no schedule, in a manager's words, and what to change."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, listing, msg
from vsp_core.model.arrays import Bools, Ints
from vsp_core.model.connections import Connections
from vsp_core.model.rules import RULES, lifted, rules_in_force
from vsp_core.model.timetable import Trip
from vsp_core.model.units import clock
from vsp_core.model.weights import Weights
from vsp_core.runtime.budget import Budget
from vsp_core.solver.flow.min_cost_flow import reachable
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.kept_links import fixed_links, impossible_links
from vsp_core.solver.rules import ruled_problem
from vsp_core.solver.stage_one import minimise


def no_schedule(
    connections: Connections, problem: Problem, proven: bool, budget: Budget
) -> NoScheduleError:
    obstacles = list(dict.fromkeys(filter(None, (rule.obstacle() for rule in problem.rules))))
    if obstacles := obstacles or list(impossible_links(connections)):
        return NoScheduleError(listing(obstacles, separator=" "))
    for find_cause in (_imbalance, _out_of_reach, _too_few_feeders):
        if cause := find_cause(connections, problem):
            remedy = _links_to_lift(connections, budget) or _route_rules_to_lift(
                connections, budget
            )
            remedy = remedy or _remedy(connections)
            return NoScheduleError(msg("{cause} {remedy}", cause=cause, remedy=remedy))
    if cause := _wrong_fleet(connections, problem):
        links = _links_to_lift(connections, budget)
        return NoScheduleError(
            msg("{cause} {remedy}", cause=cause, remedy=links) if links else cause
        )
    if proven:
        cause = msg("The trips can be linked, but not so that all the rules are kept at once.")
    else:
        cause = msg("No schedule was found, but one may exist. Raise the time limit or the effort.")
    remedy = _rules_to_lift(connections, budget)
    return NoScheduleError(msg("{cause} {remedy}", cause=cause, remedy=remedy), proven)


def _wrong_fleet(connections: Connections, problem: Problem) -> Message | None:
    """Compare the buses that the trips need with those that are asked for, housed and owned."""
    timetable, homes, asked = connections.timetable, problem.homes, connections.settings.buses
    chains = FlowRelaxation(_unlimited(problem).counting_buses()).chains()
    if chains is None or problem.network.has_choices:
        return None
    needed = (
        len(chains)
        if math.isinf(problem.rules_floor)
        else max(len(chains), round(problem.rules_floor))
    )
    if asked is not None and not needed <= asked <= problem.trips:
        return msg(
            "These trips need at least {least} buses, and can use at most {most}, not {asked}.",
            least=needed,
            most=problem.trips,
            asked=asked,
        )
    first = np.array([chain[0] for chain in chains])
    names = np.array([kind.id for kind in timetable.vehicle_types] or [""], object)
    needed = asked or needed
    limits = [
        (
            needed,
            homes.capacity.sum(),
            msg("the depots ({names}) hold", names=listing(d.label for d in timetable.depots)),
        ),
        (needed, homes.available.sum(), msg("the fleet has")),
    ]
    for pool in np.unique(homes.kind_pool):
        kinds = homes.kind_pool == pool
        owner = msg("the fleet of type {names} has", names=listing(names[kinds]))
        limits.append(
            (int((homes.trip_pool[first] == pool).sum()), homes.available[kinds].sum(), owner)
        )
    for least, most, owner in limits:
        if least > most:
            return msg(
                "At least {least} buses are needed, and {owner} only {most}. Raise that by {short} or more.",
                least=least,
                owner=owner,
                most=int(most),
                short=int(least - most),
            )
    return None


def _unlimited(problem: Problem) -> Problem:
    homes = problem.homes
    homes = replace(homes, capacity=homes.capacity + np.inf, available=homes.available + np.inf)
    return replace(problem, homes=homes)


def _has_schedule_without(rule: str, connections: Connections, budget: Budget) -> bool:
    if not budget.seconds_left:
        return False
    timetable, settings = lifted(connections.timetable, connections.settings, [rule])
    weights = Weights(bus=1, park=connections.weights.park)
    problem = ruled_problem(Connections(timetable, settings, weights))
    found = minimise(FlowRelaxation(problem, settings.buses), replace(budget, effort=0.2))
    return found.solution is not None


def _links_to_lift(connections: Connections, budget: Budget) -> Message | None:
    """Fixed links can strand a trip, or call for more buses, and are then the thing to change."""
    if not (connections.timetable.links and _has_schedule_without("links", connections, budget)):
        return None
    links = fixed_links(connections.timetable)
    return msg("There is a schedule without these: {links}.", links=links)


def _route_rules_to_lift(connections: Connections, budget: Budget) -> Message | None:
    """So can a route's group or its depots."""
    for name in ("groups", "route_depots") if connections.timetable.route_rules else ():
        if _has_schedule_without(name, connections, budget):
            rules = RULES[name].label
            return msg("There is a schedule if any one of these is lifted: {rules}.", rules=rules)
    return None


def _rules_to_lift(connections: Connections, budget: Budget) -> Message:
    """Lift each rule in turn, and name those without which there is a schedule."""
    names = rules_in_force(connections.timetable, connections.settings)
    enough = [
        name
        for name in names
        if _has_schedule_without(name, connections, budget.with_time_share(1 / len(names)))
    ]

    def label(name: str) -> Message:
        return fixed_links(connections.timetable) if name == "links" else RULES[name].label

    if enough:
        rules = listing(map(label, enough), most=len(RULES))
        return msg("There is a schedule if any one of these is lifted: {rules}.", rules=rules)
    if connections.settings.buses is not None:
        return msg("Try another number of buses.")
    if names:
        rules = listing(map(label, names), most=len(RULES))
        return msg("Ease some of these: {rules}.", rules=rules)
    return _remedy(connections)


def _remedy(connections: Connections) -> Message:
    if not connections.settings.pull_deadheads:
        return msg(
            "Let buses run empty to and from their depot, or change the depots or the trips."
        )
    return msg(
        "Add the missing runs to and from a depot to the deadheads table, "
        "or have them estimated (--fill-deadheads)."
    )


def _imbalance(connections: Connections, problem: Problem) -> Message | None:
    timetable, settings = connections.timetable, connections.settings
    if settings.pull_deadheads or settings.link_deadheads or not timetable.depots:
        return None
    departures = Counter(trip.origin for trip in timetable.trips)
    arrivals = Counter(trip.destination for trip in timetable.trips)
    uneven = [place for place in timetable.places if departures[place.id] != arrivals[place.id]]
    if not uneven:
        return None
    uneven.sort(key=lambda place: arrivals[place.id] - departures[place.id])
    counts = (
        msg(
            "{place} (departures: {departures}, arrivals: {arrivals})",
            place=place.label,
            departures=departures[place.id],
            arrivals=arrivals[place.id],
        )
        for place in uneven
    )
    return msg(
        "With no empty running, each place needs as many departures as arrivals. "
        "These places don't have that: {places}.",
        places=listing(counts),
    )


def _out_of_reach(connections: Connections, problem: Problem) -> Message | None:
    network = problem.network
    tail, head = np.r_[network.tail, network.run_tail], np.r_[network.head, network.run_head]

    def reached(source: Ints, target: Ints, run_nodes: Ints, pulls: Bools) -> Bools:
        """By trip: whether it lies on a path from one of a depot's pull runs."""
        nodes = reachable(source, target, run_nodes[pulls[network.run_trip]], network.nodes)
        return np.isin(np.arange(problem.trips), network.run_trip[nodes[run_nodes]])

    out = np.array([reached(tail, head, network.run_tail, p) for p in problem.pull_out < np.inf])
    back = np.array([reached(head, tail, network.run_head, p) for p in problem.pull_in < np.inf])
    if (stuck := ~out.any(axis=0)).any():
        return msg(
            "No bus can get from a depot to the start of {trips}.", trips=_name(connections, stuck)
        )
    if (stuck := ~back.any(axis=0)).any():
        return msg("No bus can get back to a depot after {trips}.", trips=_name(connections, stuck))
    if (stuck := ~(out & back).any(axis=0)).any() and not problem.any_depot:
        return msg(
            "A bus that runs {trips} can't end its day at the depot that it left.",
            trips=_name(connections, stuck),
        )
    return None


def _too_few_feeders(connections: Connections, problem: Problem) -> Message | None:
    """Allow the barred pull runs at a price, and name the few trips that turn out to need one."""
    if problem.network.has_choices:
        return None
    barred_out, barred_in = np.isinf(problem.pull_out), np.isinf(problem.pull_in)
    free = _unlimited(problem).counting_buses()
    priced = replace(free, bus_cost=0.0, pull_out=1.0 * barred_out, pull_in=1.0 * barred_in)
    chains = FlowRelaxation(priced).chains() or []
    trips = np.arange(problem.trips)
    if (stuck := np.isin(trips, [c[0] for c in chains]) & barred_out.all(axis=0)).any():
        return msg(
            "Too few buses reach the start of {trips} in time, and none can come from a depot.",
            trips=_name(connections, stuck),
        )
    if (stuck := np.isin(trips, [c[-1] for c in chains]) & barred_in.all(axis=0)).any():
        return msg(
            "Too few later trips lead back to a depot, so a bus is stranded after {trips}.",
            trips=_name(connections, stuck),
        )
    return None


def _name(connections: Connections, chosen: Bools | np.bool_) -> Message:
    def describe(trip: Trip) -> Message:
        return msg(
            "trip {trip} ({time} from {origin} to {destination})",
            trip=trip.id,
            time=clock(trip.departure),
            origin=connections.timetable.place(trip.origin).label,
            destination=connections.timetable.place(trip.destination).label,
        )

    return listing(
        (describe(connections.timetable.trips[i]) for i in np.flatnonzero(chosen)), most=3
    )
