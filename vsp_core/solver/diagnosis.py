"""Say why there is no schedule, in a manager's words, and what to change."""

from collections import Counter
from dataclasses import replace

import numpy as np

from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, listing, msg
from vsp_core.model.arrays import Bools, Ints
from vsp_core.model.timetable import Trip
from vsp_core.model.units import clock
from vsp_core.solver.flow import Relaxation
from vsp_core.solver.graph import reachable
from vsp_core.solver.links import Links
from vsp_core.solver.problem import Problem


def no_schedule(links: Links, problem: Problem, proven: bool) -> NoScheduleError:
    if not proven:
        reason = msg(
            "No schedule was found, but one may exist. "
            "Raise the time limit or the effort, or ease a rule."
        )
        return NoScheduleError(reason, proven=False)
    for find_cause in (_imbalance, _out_of_reach, _too_few_feeders):
        if cause := find_cause(links, problem):
            break
    else:
        cause = msg("The trips can be linked, but not so that every bus ends at its own depot.")
    return NoScheduleError(msg("{cause} {remedy}", cause=cause, remedy=_remedy(links)))


def _remedy(links: Links) -> Message:
    if not links.settings.pull_deadheads:
        return msg(
            "Let buses run empty to and from their depot, or change the depots or the trips."
        )
    return msg(
        "Add the missing runs to and from a depot to the deadheads table, "
        "or have them estimated (--fill-deadheads)."
    )


def _imbalance(links: Links, problem: Problem) -> Message | None:
    timetable, settings = links.timetable, links.settings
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


def _out_of_reach(links: Links, problem: Problem) -> Message | None:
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
            "No bus can get from a depot to the start of {trips}.", trips=_name(links, stuck)
        )
    if (stuck := ~back.any(axis=0)).any():
        return msg("No bus can get back to a depot after {trips}.", trips=_name(links, stuck))
    if (stuck := ~(out & back).any(axis=0)).any() and not problem.any_depot:
        return msg(
            "A bus that runs {trips} can't end its day at the depot that it left.",
            trips=_name(links, stuck),
        )
    return None


def _too_few_feeders(links: Links, problem: Problem) -> Message | None:
    """Allow the barred pull runs at a price, and name the few trips that turn out to need one."""
    barred_out, barred_in = np.isinf(problem.pull_out), np.isinf(problem.pull_in)
    free = problem.counting_buses()
    priced = replace(free, bus_cost=0.0, pull_out=1.0 * barred_out, pull_in=1.0 * barred_in)
    chains = Relaxation(priced).chains() or []
    trips = np.arange(problem.trips)
    if (stuck := np.isin(trips, [c[0] for c in chains]) & barred_out.all(axis=0)).any():
        return msg(
            "Too few buses reach the start of {trips} in time, and none can come from a depot.",
            trips=_name(links, stuck),
        )
    if (stuck := np.isin(trips, [c[-1] for c in chains]) & barred_in.all(axis=0)).any():
        return msg(
            "Too few later trips lead back to a depot, so a bus is stranded after {trips}.",
            trips=_name(links, stuck),
        )
    return None


def _name(links: Links, chosen: Bools | np.bool_) -> Message:
    def describe(trip: Trip) -> Message:
        return msg(
            "trip {trip} ({time} from {origin} to {destination})",
            trip=trip.id,
            time=clock(trip.departure),
            origin=links.timetable.place(trip.origin).label,
            destination=links.timetable.place(trip.destination).label,
        )

    return listing((describe(links.timetable.trips[i]) for i in np.flatnonzero(chosen)), most=3)
