"""Name what can be read but is probably wrong. Nothing is changed."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from itertools import pairwise

import numpy as np

from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.geography import straight_km
from vsp_core.model.timetable import Timetable, current_duties
from vsp_core.model.units import HOUR, MINUTE
from vsp_core.readers.common_sense import common_sense

FASTEST_BUS, SLOWEST_BUS = 140.0, 1.0
"""km/h"""
_FAR_KM, _NEAR_KM = 1000.0, 500.0
_LONG_TRIP = 20 * HOUR
_ASTRAY = 10
"""How many times farther out than the usual place a place must be, to look misplaced."""
_MANY = 0.1
"""A share of the trips that points at a misread column, and not at a slip."""


def doubts_and_notes(timetable: Timetable) -> tuple[list[Message], list[Message]]:
    """Return what may make the fleet wrong, and what else looks odd."""
    doubts = [*_place_spellings(timetable), *_long_trips(timetable)]
    notes = [*_route_spellings(timetable), *_overlaps(timetable)]
    for check in _speeds, _instant_trips, _brief_trips:
        for warning in check(timetable):
            is_common = (warning.count or 0) > _MANY * len(timetable.trips)
            (doubts if is_common else notes).append(warning)
    (doubts if timetable.deadheads.estimated.any() else notes).extend(_coordinates(timetable))
    senseless, odd = common_sense(timetable)
    return doubts + senseless, notes + odd


def _place_spellings(timetable: Timetable) -> Iterator[Message]:
    pairs = [*_alike(place.id for place in timetable.places), *_slips(timetable)]
    if pairs:
        yield msg(
            "These look like one place under two spellings, but are planned as two places: "
            "{names}. If they are one, spell them alike.",
            names=_pairs(pairs),
        )


def _route_spellings(timetable: Timetable) -> Iterator[Message]:
    if pairs := list(_alike(timetable.routes)):
        yield msg(
            "These look like one route under two spellings, but are planned as two routes: {names}.",
            names=_pairs(pairs),
        )


def _pairs(pairs: list[tuple[str, str]]) -> Message:
    return listing(f'"{one}" / "{other}"' for one, other in dict.fromkeys(pairs))


def _alike(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    seen: dict[str, str] = {}
    for name in names:
        letters = unicodedata.normalize("NFKD", name).casefold().replace("臺", "台")
        bare = re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", letters)
        if bare and (first := seen.setdefault(bare, name)) != name:
            yield first, name


def _slips(timetable: Timetable) -> Iterator[tuple[str, str]]:
    """Pair a name that is used just once with a common one that is a letter or so away."""
    ends = [end for trip in timetable.trips for end in (trip.origin, trip.destination)]
    uses = Counter(ends)
    words = [p.id for p in timetable.places if p.id in uses and not re.search(r"\d", p.id)]
    common = [name for name in words if uses[name] > 2]
    for name in [name for name in words if uses[name] == 1][:50]:
        if timetable.place(name).lat is None:
            yield from ((match, name) for match in get_close_matches(name, common, 1, 0.8))


def _speeds(timetable: Timetable) -> Iterator[Message]:
    odd = []
    for trip in timetable.trips:
        # Times are rounded to the minute, which makes very short trips look fast.
        hours = (trip.arrival - trip.departure + MINUTE) / HOUR
        if trip.km and not SLOWEST_BUS * (hours > 0.25) <= trip.km / hours <= FASTEST_BUS:
            minutes = (trip.arrival - trip.departure) / MINUTE
            odd.append(
                msg(
                    "{trip} ({km:g} km in {minutes:.0f} min)",
                    trip=trip.id,
                    km=trip.km,
                    minutes=minutes,
                )
            )
    if odd:
        yield nmsg(
            "Trip {trips} has an impossible speed. Check its times, and the unit of its distance.",
            "{n} trips have an impossible speed: {trips}. Check their times, and the unit of distance.",
            len(odd),
            trips=listing(odd, most=3),
        )


def _long_trips(timetable: Timetable) -> Iterator[Message]:
    if long := [trip.id for trip in timetable.trips if trip.arrival - trip.departure >= _LONG_TRIP]:
        yield nmsg(
            "Trip {trips} takes 20 hours or more. Check its times.",
            "{n} trips take 20 hours or more: {trips}. Check their times.",
            len(long),
            trips=listing(long),
        )


def _instant_trips(timetable: Timetable) -> Iterator[Message]:
    between_places = (trip for trip in timetable.trips if trip.origin != trip.destination)
    if instant := [trip.id for trip in between_places if trip.arrival == trip.departure]:
        yield nmsg(
            "Trip {trips} takes no time between two places. Check its arrival.",
            "{n} trips take no time between two places: {trips}. Check their arrivals.",
            len(instant),
            trips=listing(instant),
        )


def _brief_trips(timetable: Timetable) -> Iterator[Message]:
    if brief := [trip.id for trip in timetable.trips if 0 < trip.arrival - trip.departure < 30]:
        yield nmsg(
            "Trip {trips} takes only seconds. Check the unit of its run time.",
            "{n} trips take only seconds: {trips}. Check the unit of their run times.",
            len(brief),
            trips=listing(brief),
        )


def _coordinates(timetable: Timetable) -> Iterator[Message]:
    placed = [place for place in timetable.places if place.lat is not None]
    if len(placed) < 3:
        return
    lat, lon = np.array([(place.lat, place.lon) for place in placed]).T
    middle = np.median(lat), np.median(lon)
    away = straight_km(lat, lon, *middle)
    far = away > _FAR_KM
    swapped = far & (straight_km(lon, lat, *middle) < _NEAR_KM)
    nowhere = far & (lat == 0) & (lon == 0)
    astray = far & (away > _ASTRAY * np.median(away)) & ~swapped & ~nowhere
    for suspects, warn in ((swapped, _swapped), (nowhere, _nowhere), (astray, _astray)):
        if suspects.any():
            yield warn(listing(placed[index].label for index in np.flatnonzero(suspects)))


def _swapped(places: Message) -> Message:
    return msg("Latitude and longitude look swapped for {places}. Swap them back.", places=places)


def _astray(places: Message) -> Message:
    return msg(
        "The coordinates of {places} are far from all the others. Check them.", places=places
    )


def _nowhere(places: Message) -> Message:
    return msg(
        "The coordinates of {places} are 0, 0. Correct them, or leave them blank.", places=places
    )


def _overlaps(timetable: Timetable) -> Iterator[Message]:
    overlaps = [
        msg("{before} and {after} in duty {duty}", before=before.id, after=after.id, duty=duty)
        for duty, trips in current_duties(timetable.trips).items()
        for before, after in pairwise(trips)
        if after.departure < before.arrival
    ]
    if overlaps:
        yield nmsg(
            "Two trips overlap in today's duties: {trips}.",
            "{n} pairs of trips overlap in today's duties: {trips}.",
            len(overlaps),
            trips=listing(overlaps, most=3),
        )
