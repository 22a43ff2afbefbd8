"""Complete a draft: add the user's changes and the estimates, and say what was estimated."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.estimates import Estimator
from vsp_core.model.geography import straight_km
from vsp_core.model.timetable import Deadheads, Place, RouteRule, Timetable, VehicleType
from vsp_core.readers import limits
from vsp_core.readers.draft import Draft
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.plausibility import doubts_and_notes
from vsp_core.readers.route_rules import with_route_rules

_SAME_SITE_KM = 0.2


@dataclass(frozen=True)
class Edits:
    """What the user changed or added after the files were read."""

    places: tuple[Place, ...] = ()
    vehicle_types: tuple[VehicleType, ...] = ()
    route_rules: tuple[RouteRule, ...] = ()


def assemble(draft: Draft, options: ReadOptions, edits: Edits | None = None) -> Timetable:
    """Return the timetable of a draft, or raise InputError."""
    edits = edits or Edits()
    by_id = {**draft.places, **{place.id: place for place in edits.places}}
    limits.PLACES.check(len(by_id))
    places = _with_depots(list(by_id.values()), options.depot)
    listed = _listed_deadheads(draft, places)
    estimator = Estimator(draft.trips, places, listed.known_seconds)
    # The deadheads table can't have known of a place that was added afterwards.
    everywhere = draft.deadheads is None or options.fill_deadheads
    unlisted = by_id.keys() if everywhere else by_id.keys() - draft.places.keys()
    kinds = {kind: VehicleType(kind) for trip in draft.trips for kind in trip.vehicle_types}
    kinds = {**draft.vehicle_types, **kinds, **draft.vehicle_types}
    kinds |= {kind.id: kind for kind in edits.vehicle_types if kind.id in kinds}
    moved = [place for place in edits.places if _is_moved(place, draft)]
    deadheads = _with_estimates(listed, estimator, unlisted, {place.id for place in moved})
    timetable = Timetable(
        estimator.trips, tuple(places), deadheads, tuple(kinds.values()), links=draft.links
    )
    timetable = with_route_rules(timetable, (*draft.route_rules, *edits.route_rules))
    implausible, odd = doubts_and_notes(timetable)
    moves = _describe_moves(timetable, moved, draft)
    doubts = tuple(dict.fromkeys((*draft.doubts, *implausible, *moves)))
    warnings = (
        *doubts,
        *draft.warnings,
        *odd,
        *timetable.warnings,
        *_describe_estimates(timetable, estimator),
    )
    return replace(timetable, warnings=tuple(dict.fromkeys(warnings)), doubts=doubts)


def _with_depots(places: list[Place], names: Sequence[str]) -> list[Place]:
    chosen = set()
    for name in names:
        matches = [p.id for p in places if p.id == name] or [
            p.id for p in places if name in (p.name, p.name_zh)
        ]
        if len(matches) != 1:
            cause = msg('The depot "{name}" is not the id or the name of one place.', name=name)
            ids = listing(matches or [place.id for place in places], most=20)
            raise InputError(Fault(cause, msg("Choose one of: {choices}.", choices=ids)))
        chosen.add(matches[0])
    return [replace(place, is_depot=True) if place.id in chosen else place for place in places]


def _is_moved(place: Place, draft: Draft) -> bool:
    read = draft.places.get(place.id, place)
    return place.lat is not None and (place.lat, place.lon) != (read.lat, read.lon)


def _listed_deadheads(draft: Draft, places: Sequence[Place]) -> Deadheads:
    """Return the empty runs that the files hold, and no others."""
    index = {place.id: at for at, place in enumerate(places)}
    table = np.full((len(index), len(index), 4), [np.inf, np.nan, 0, 0])
    for runs in filter(None, (draft.driven, draft.deadheads)):
        ends = np.array([index[end] for end in chain.from_iterable(runs)])
        origins, destinations = ends.reshape(-1, 2).T
        values = np.array(list(chain.from_iterable(runs.values())), float).reshape(len(runs), -1)
        # A pair that is listed one way serves both ways.
        table[destinations, origins] = values
        table[origins, destinations] = values
    return Deadheads(table[..., 0], table[..., 1], table[..., 2] > 0, table[..., 3] > 0)


def _with_estimates(
    listed: Deadheads, estimator: Estimator, to_estimate: Collection[str], moved: Collection[str]
) -> Deadheads:
    """Add the missing runs of some places, and renew the estimated runs of those that were moved."""
    index = estimator.index
    seconds, km = listed.seconds.copy(), listed.km.copy()
    estimated, km_estimated = listed.estimated.copy(), listed.km_estimated.copy()
    elsewhere = ~np.eye(len(index), dtype=bool)

    # A table's own estimates are of where a place used to be.
    is_moved = np.array([place in moved for place in index])
    is_outdated = (is_moved[:, None] | is_moved) & np.isfinite(estimator.road_km)
    km[is_outdated & km_estimated] = np.nan

    likely_km = estimator.road_km
    if (to_estimate or moved) and len(index) > 1:
        likely_seconds, likely_km = estimator.deadheads()
        open_place = np.array([place in to_estimate for place in index])
        fill = np.isinf(seconds) & np.isfinite(likely_seconds) & (open_place[:, None] | open_place)
        fill |= is_outdated & estimated
        seconds[fill], estimated[fill] = likely_seconds[fill], True
    fill = np.isnan(km) & np.isfinite(seconds) & np.isfinite(likely_km)
    km[fill], km_estimated[fill] = likely_km[fill], True
    seconds[~elsewhere] = km[~elsewhere] = 0
    return Deadheads(seconds, km, estimated & elsewhere, km_estimated & elsewhere)


def _describe_moves(timetable: Timetable, moved: list[Place], draft: Draft) -> Iterator[Message]:
    """Times that were given are never replaced by estimates, though a move may have spoilt them."""
    runs = timetable.deadheads
    for place in moved:
        read, at = draft.places[place.id], timetable.place_index[place.id]
        before, after = np.array([(read.lat, read.lon), (place.lat, place.lon)], float)
        is_given = np.delete(np.isfinite(runs.seconds[at]) & ~runs.estimated[at], at)
        if is_given.any() and straight_km(*before, *after) > _SAME_SITE_KM:
            yield msg(
                "{place} was moved, but the times that your files give for its empty runs still "
                "apply. To have them all estimated, remove the depot and add a new one.",
                place=place.label,
            )


def _describe_estimates(timetable: Timetable, estimator: Estimator) -> Iterator[Message]:
    if count := sum(trip.km_estimated for trip in timetable.trips):
        yield nmsg(
            "The distance of {n} trip is an estimate, from coordinates.",
            "The distances of {n} trips are estimates, from coordinates.",
            count,
        )
    deadheads = timetable.deadheads
    if count := int(deadheads.estimated.sum()):
        yield estimator.note(count)
    if count := int((deadheads.km_estimated & ~deadheads.estimated).sum()):
        yield nmsg(
            "The distance of {n} listed deadhead is an estimate.",
            "The distances of {n} listed deadheads are estimates.",
            count,
        )
    if count := int(np.isinf(deadheads.seconds).sum()) // 2:
        yield nmsg(
            "{n} pair of places has no deadhead, so no bus runs empty between them.",
            "{n} pairs of places have no deadhead, so no bus runs empty between them.",
            count,
        )
