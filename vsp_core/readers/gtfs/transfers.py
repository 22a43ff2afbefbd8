"""Linked trips: transfers.txt says that one bus must run both."""

from collections.abc import Collection, Iterator, Sequence

from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.timetable import Link, Trip
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.feed import Feed

SAME_BUS = ("4", "5")
"""The transfer types of linked trips. Passengers stay on board in the first, and not the second."""


def kept_links(
    feed: Feed, trips: Sequence[Trip], running: Collection[str], findings: Findings
) -> tuple[Link, ...]:
    """Return the links between the trips, which are in order of time, that any plan can keep.

    `running` has the id of each trip of the day, planned or not.
    """
    order = {trip.id: at for at, trip in enumerate(trips)}
    planned = {*order, *(trip.id.rpartition("@")[0] for trip in trips)}
    pairs = [
        (before, after)
        for before, after in dict.fromkeys(_linked(feed))
        if before in running and after in running and (before in planned or after in planned)
    ]
    possible = [
        (trips[order[before]], trips[order[after]])
        for before, after in pairs
        if order.get(before, len(trips)) < order.get(after, -1)
    ]
    following: dict[str, str] = {}
    followed = set()
    for first, second in sorted(filter(_is_seamless, possible), key=_precedence):
        if first.id not in following and second.id not in followed:
            following[first.id] = second.id
            followed.add(second.id)
    if following:
        note = nmsg(
            "{n} same-bus transfer is kept: its two trips stay on one bus.",
            "{n} same-bus transfers are kept: the two trips of each stay on one bus.",
            len(following),
        )
        findings.warnings.append(note)
    if lost := [f"{before} → {after}" for before, after in pairs if following.get(before) != after]:
        note = nmsg(
            "The same-bus transfer {links} is not kept. Its trips must both be planned, meet at one "
            "place in order of time, and have no other such transfer there.",
            "{n} same-bus transfers are not kept: {links}. Their trips must both be planned, meet at "
            "one place in order of time, and have no other such transfer there.",
            len(lost),
            links=listing(lost, most=30),
        )
        findings.warnings.append(note)
    return tuple(Link(before, after, "keep") for before, after in following.items())


def _linked(feed: Feed) -> Iterator[tuple[str, str]]:
    with feed.dispensable(msg("Same-bus transfers may not be kept.")):
        columns = ["from_trip_id", "to_trip_id", "transfer_type"]
        for _, (before, after, kind) in feed.optional_records("transfers.txt", [], columns):
            if kind.removesuffix(".0") in SAME_BUS:
                yield before, after


def _is_seamless(pair: tuple[Trip, Trip]) -> bool:
    """A link that needed a deadhead could be barred by the settings, and leave no plan at all."""
    before, after = pair
    return (
        before.destination == after.origin
        and before.arrival <= after.departure
        and before.vehicle_types == after.vehicle_types
    )


def _precedence(pair: tuple[Trip, Trip]) -> tuple[bool, int]:
    """Of links that contradict each other, today's wins, and then the one with the shortest wait."""
    before, after = pair
    is_todays = before.current_duty is not None and before.current_duty == after.current_duty
    return not is_todays, after.departure - before.arrival
