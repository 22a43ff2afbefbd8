"""Give each trip its share of its route's revenue."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from vsp_core.model.timetable import Trip

_DECIMALS = 6
"""Few enough for a share to be written to a table and read back exactly."""


def with_route_revenue(
    trips: Sequence[Trip], routes: Sequence[str], revenue: Mapping[str, float]
) -> list[Trip]:
    """Share each route's revenue equally over its trips. `routes` has the route of each trip."""
    counts = Counter(routes)
    return [
        replace(trip, revenue=round(revenue[route] / counts[route], _DECIMALS))
        if route in revenue
        else trip
        for trip, route in zip(trips, routes, strict=True)
    ]


def earning_like(trips: Iterable[Trip], planned: Iterable[Trip]) -> tuple[Trip, ...]:
    """Let another day's trips earn what a trip of their route earns on the planned day.

    So a Sunday with half the trips earns half. Trips of any other route stay as they are.
    """
    shares: dict[str, list[float]] = {}
    for trip in planned:
        if trip.revenue is not None:
            shares.setdefault(trip.route, []).append(trip.revenue)
    mean = {route: round(fmean(each), _DECIMALS) for route, each in shares.items()}
    return tuple(
        replace(trip, revenue=mean[trip.route]) if trip.route in mean else trip for trip in trips
    )
