"""Read the links table: pairs of trips to keep on one bus, or to keep apart."""

from collections.abc import Mapping, Sequence
from typing import Literal

from vsp_core.i18n import msg
from vsp_core.model.timetable import Link, Trip
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.tables.table import Row

_KINDS: dict[str, Literal["keep", "avoid"]] = {
    "keep": "keep",
    "保留": "keep",
    "avoid": "avoid",
    "避免": "avoid",
}


def read_links(
    rows: list[Row], known: Sequence[Link], trips: Sequence[Trip], findings: Findings
) -> tuple[Link, ...]:
    """Return the links that a feed gave, and then those of the rows."""
    by_id = {trip.id: trip for trip in trips}
    links = {(link.from_trip, link.to_trip): link for link in known}
    kept = {end: link for link in known for end in _fixed_ends(link)}
    for row in rows:
        with findings.row(row.table.file, row.number):
            link = _read_link(row, by_id)
            pair, ends = (link.from_trip, link.to_trip), _fixed_ends(link)
            for rival in (links.get(pair), *map(kept.get, ends)):
                if rival and rival.contradicts(link):
                    cause = msg(
                        "This link contradicts another: {kind}, from {before} to {after}.",
                        kind=rival.kind,
                        before=rival.from_trip or msg("the depot"),
                        after=rival.to_trip or msg("the depot"),
                    )
                    raise BadRowError(cause, msg("Remove one of the two links."))
            links[pair] = link
            kept |= dict.fromkeys(ends, link)
    return tuple(links.values())


def _fixed_ends(link: Link) -> list[tuple[str, str]]:
    """A trip has only one trip after it, and one before."""
    ends = ("after", link.from_trip), ("before", link.to_trip)
    return [(side, trip) for side, trip in ends if trip and link.kind == "keep"]


def _read_link(row: Row, trips: Mapping[str, Trip]) -> Link:
    if not (kind := _KINDS.get(row.required("kind").casefold())):
        cause = msg('"{value}" is not a kind of link.', value=row.text("kind")[:60])
        raise BadRowError(cause, msg("Choose one of: {choices}.", choices="keep, avoid"))
    before, after = row.text("from_trip"), row.text("to_trip")
    if not (before or after) or (kind == "avoid" and not (before and after)):
        raise row.blank("to_trip" if before else "from_trip")
    for trip in filter(None, (before, after)):
        if trip not in trips:
            cause = msg('The trip "{trip}" is not among the trips to plan.', trip=trip)
            raise BadRowError(cause, msg("Correct its id, or remove the row."))
    is_pair = kind == "keep" and before and after
    if is_pair and (before == after or trips[after].departure < trips[before].arrival):
        cause = msg(
            "Trip {after} leaves before trip {before} arrives, so it can't follow it.",
            before=before,
            after=after,
        )
        raise BadRowError(cause, msg("Correct its id, or remove the row."))
    return Link(before or None, after or None, kind)
