"""Timetables written in a line or two."""

import numpy as np

from vsp_core import solver
from vsp_core.model.timetable import Deadheads, Place, Timetable, Trip
from vsp_core.model.units import parse_clock
from vsp_core.runtime.budget import Budget
from vsp_core.solver.params import ExactParams, SolverParams


def make_trip(number, text):
    """Read "A B 08:00 09:00", with any of route=1, km=5, duty=X, types=a|b, overrun=2, spread=3."""
    origin, destination, departure, arrival, *rest = text.split()
    more = dict(each.split("=") for each in rest)
    return Trip(
        id=f"T{number}",
        route=more.get("route", "1"),
        origin=origin,
        destination=destination,
        departure=parse_clock(departure),
        arrival=parse_clock(arrival),
        km=float(more.get("km", 10)),
        current_duty=more.get("duty"),
        overrun=float(more["overrun"]) if "overrun" in more else None,
        spread=float(more["spread"]) if "spread" in more else None,
        vehicle_types=tuple(filter(None, more.get("types", "").split("|"))),
    )


def make_timetable(*trips, depots="", deadheads=None, capacity=None, types=()):
    """Deadheads are minutes by pair, as {"A B": 30}, both ways, at 1 km for every 2 minutes."""
    made = tuple(make_trip(number, text) for number, text in enumerate(trips, start=1))
    ids = sorted(
        {end for trip in made for end in (trip.origin, trip.destination)} | {*depots.split()}
    )
    seconds = np.where(np.eye(len(ids)), 0, np.inf)
    for pair, minutes in (deadheads or {}).items():
        a, b = map(ids.index, pair.split())
        seconds[a, b] = seconds[b, a] = 60 * minutes
    places = tuple(
        Place(each, is_depot=each in depots.split(), capacity=(capacity or {}).get(each))
        for each in ids
    )
    return Timetable(made, places, make_deadheads(seconds), tuple(types))


def make_deadheads(seconds):
    known = np.zeros(seconds.shape, bool)
    return Deadheads(seconds, np.where(np.isinf(seconds), np.nan, seconds / 120), known, known)


def trips_of(result):
    return sorted([trip.id for trip in duty.trips] for duty in result.schedule)


def solve_without_enumeration(timetable, settings):
    """Solve a tiny timetable by the methods that serve large ones."""
    params = SolverParams(exact=ExactParams(enumerate_up_to=0))
    return solver.solve(timetable, settings, Budget.start(settings), params=params)
