"""Name the kept links that no schedule can keep."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from vsp_core.i18n import Message, listing, msg
from vsp_core.model.checker import duty_violations
from vsp_core.model.connections import Connections
from vsp_core.model.rules import RULES
from vsp_core.model.schedule import Duty
from vsp_core.model.timetable import Timetable

_MOST_NAMED = 12


def impossible_links(connections: Connections) -> Iterator[Message]:
    """Kept links tie trips into chains. A chain that breaks a rule does so in every schedule."""
    kept = connections.timetable.kept_pairs
    next_of = {before: after for before, after in kept if before and after}
    unvisited = {trip for pair in kept for trip in pair if trip}
    for first in sorted(unvisited - set(next_of.values())):
        chain = [first]
        while chain[-1] in next_of and next_of[chain[-1]] not in chain:
            chain.append(next_of[chain[-1]])
        unvisited -= set(chain)
        if cause := _why_not(connections, chain):
            yield _cannot_keep(chain, cause)
    if unvisited:
        yield _cannot_keep(sorted(unvisited), msg("They lead round in a circle."))


def fixed_links(timetable: Timetable) -> Message:
    """The rule's name, with the links that it stands for."""
    links = (
        msg(
            "{before} → {after}",
            before=link.from_trip or msg("the depot"),
            after=link.to_trip or msg("the depot"),
        )
        for link in timetable.links
        if link.kind != "price"
    )
    return msg("{rule} ({links})", rule=RULES["links"].label, links=listing(links, _MOST_NAMED))


def _cannot_keep(trips: list[str], cause: Message) -> Message:
    return msg(
        "The locked links of {trips} can't be kept. {cause} Remove one of them, or ease the rule.",
        trips=listing(trips, _MOST_NAMED),
        cause=cause,
    )


def _why_not(connections: Connections, chain: list[str]) -> Message | None:
    timetable, settings = connections.timetable, connections.settings
    numbers = [timetable.trip_index[trip] for trip in chain]
    trips = tuple(timetable.trips[number] for number in numbers)
    starts_duty = (None, chain[0]) in timetable.kept_pairs
    ends_duty = (chain[-1], None) in timetable.kept_pairs
    out, back = connections.pulls(connections.run_seconds)
    if starts_duty and np.isinf(out[:, numbers[0]]).all():
        return msg("No bus can get from a depot to the start of {trips}.", trips=chain[0])
    if ends_duty and np.isinf(back[:, numbers[-1]]).all():
        return msg("No bus can get back to a depot after {trips}.", trips=chain[-1])

    # Only a whole duty is known to run from and to a depot.
    depots: list[str | None] = [depot.id for depot in timetable.depots if starts_duty and ends_duty]
    kinds: list[str | None] = [kind.id for kind in timetable.vehicle_types]
    by_home = []
    for start, end, kind in product(depots or [None], depots or [None], kinds or [None]):
        if start == end or settings.any_depot:
            duty = connections.connected((Duty("", trips, start, end, kind),))
            broken = duty_violations(timetable, settings, duty)
            by_home.append([each.detail for each in broken if each.rule != "depot"])
    fewest = min(by_home, key=len)
    return fewest[0] if fewest else None
