"""Tie today's duties to the depots that the input shows them leaving and going back to."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from vsp_core.model.timetable import Trip, current_duties


def with_pull_runs(
    trips: Sequence[Trip], runs: Iterable[tuple[str, str, str]], depots: Collection[str]
) -> tuple[Trip, ...]:
    """Each empty run is its duty, its origin and its destination."""
    if not (runs := list(runs)):
        return tuple(trips)
    comes_from = {(duty, place): depot for duty, depot, place in runs if depot in depots}
    goes_to = {(duty, place): depot for duty, place, depot in runs if depot in depots}
    by_id = {trip.id: trip for trip in trips}
    for duty, own in current_duties(trips).items():
        first, last = own[0], own[-1]
        if depot := comes_from.get((duty, first.origin)):
            by_id[first.id] = replace(first, current_pull_out=depot)
        if depot := goes_to.get((duty, last.destination)):
            by_id[last.id] = replace(by_id[last.id], current_pull_in=depot)
    return tuple(by_id.values())
