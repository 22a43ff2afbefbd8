"""What today's empty runs tell: where the depots are, and how long the deadheads take."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median_high

import numpy as np

from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.estimates import Estimator
from vsp_core.model.timetable import Place, Trip, current_duties
from vsp_core.readers.draft import Draft, ListedDeadhead
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.empty_runs import EmptyRun
from vsp_core.readers.pull_runs import with_pull_runs

_Driven = dict[tuple[str, str], ListedDeadhead]


def with_empty_runs(
    draft: Draft,
    runs: Sequence[EmptyRun],
    stops: Mapping[str, Place],
    garages: Collection[str],
    findings: Findings,
) -> Draft:
    """Add the runs' depots and times, given the place of each stop, and those that are garages."""
    runs = [
        run._replace(origin=stops[run.origin].id, destination=stops[run.destination].id)
        for run in runs
    ]
    depots = _depots(runs, draft, {stops[garage].id for garage in garages})
    places = {**draft.places, **{each: replace(stops[each], is_depot=True) for each in depots}}
    driven = _times([r for r in runs if {r.origin, r.destination} <= places.keys()], draft.trips)
    note = nmsg(
        "{n} empty run of the feed is not planned as a trip, but tells how long a deadhead takes.",
        "{n} empty runs of the feed are not planned as trips, but tell how long deadheads take.",
        len(runs),
    )
    findings.warnings.append(note)
    if depots:
        names = listing(places[depot].label for depot in depots)
        findings.warnings.append(msg("The empty runs show these depots: {names}.", names=names))
    driven = _beyond(driven, draft.trips, places) | driven
    trips = with_pull_runs(draft.trips, ((r.block, r.origin, r.destination) for r in runs), depots)
    return replace(draft, trips=trips, places=places, driven=driven)


def _depots(runs: Sequence[EmptyRun], draft: Draft, garages: set[str]) -> list[str]:
    """Return the places that buses come from before their first trip, or go to after their last."""
    duties = current_duties(draft.trips)
    by_block = defaultdict(list)
    for run in sorted(runs, key=lambda run: (run.departure, run.arrival)):
        by_block[run.block].append(run)
    starts, ends = set(), set()
    for block, own in by_block.items():
        first, last = own[0], own[-1]
        if block in duties and first.departure < duties[block][0].departure:
            starts.add(first.origin)
        if block in duties and last.arrival > duties[block][-1].arrival:
            ends.add(last.destination)
    # A block may also be a piece of a bus's day, which starts or ends at a terminal.
    depots = (starts & ends) | ((starts | ends) - draft.places.keys())
    loose = by_block[""]
    depots |= ({r.origin for r in loose} & {r.destination for r in loose}) - draft.places.keys()
    for run in runs:
        kind = "".join(filter(str.isalpha, run.kind.lower()))
        depots |= {run.origin, run.destination} & garages
        if run is by_block[run.block][0] and kind == "pullout":
            depots.add(run.origin)
        if run is by_block[run.block][-1] and kind in ("pullback", "pullin"):
            depots.add(run.destination)
    return sorted(depots)


def _times(runs: Sequence[EmptyRun], trips: Sequence[Trip]) -> _Driven:
    """Return the median time of each pair, or the least that today's duties allow if that is less."""
    lengths = defaultdict(list)
    for run in runs:
        # A run without length is bookkeeping, and says nothing about the road.
        if run.origin != run.destination and run.arrival > run.departure:
            lengths[run.origin, run.destination].append(run.arrival - run.departure)
    seconds = {pair: median_high(each) for pair, each in lengths.items()}
    for duty in current_duties(trips).values():
        for before, after in pairwise(duty):
            pair, allowed = (before.destination, after.origin), after.departure - before.arrival
            if pair in seconds and allowed >= min(lengths[pair]):
                seconds[pair] = min(seconds[pair], allowed)
    return {pair: ListedDeadhead(each) for pair, each in seconds.items()}


def _beyond(driven: _Driven, trips: Sequence[Trip], places: Mapping[str, Place]) -> _Driven:
    """Estimate the other runs of a depot without coordinates, by way of those that are driven."""
    ends = {end for trip in trips for end in (trip.origin, trip.destination)}
    unplaced = [each for each, place in places.items() if place.lat is None and each not in ends]
    if not unplaced:
        return {}
    estimator = Estimator(trips, list(places.values()))
    between, _ = estimator.deadheads()
    np.fill_diagonal(between, 0)
    estimates: _Driven = {}
    for depot in unplaced:
        seconds = np.full(len(places), np.inf)
        for pair, run in driven.items():
            if depot in pair:
                other = pair[pair[0] == depot]
                seconds = np.minimum(seconds, run.seconds + between[estimator.index[other]])
        for place, each in zip(places, seconds, strict=True):
            if np.isfinite(each) and driven.keys().isdisjoint({(depot, place), (place, depot)}):
                estimates[depot, place] = ListedDeadhead(int(each), estimated=True)
    return estimates
