"""Check a schedule against the rules, in plain loops that share nothing with the solver."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from vsp_core.i18n import Message, msg
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.model.units import MINUTE, clock, number


@dataclass(frozen=True)
class Violation:
    rule: str
    """The setting that is broken, or "cover", "drivable" or "depot"."""
    detail: Message
    duty: str | None = None


def violations(timetable: Timetable, settings: Settings, schedule: Schedule) -> list[Violation]:
    found = list(_check_cover(timetable, schedule))
    for duty in schedule:
        for check in (_check_links, _check_depots):
            broken = check(timetable, settings, duty) if duty.trips else ()
            found += [Violation(rule, detail, duty.id) for rule, detail in broken]
    return found


def _check_cover(timetable: Timetable, schedule: Schedule) -> Iterator[Violation]:
    runs = Counter(trip for duty in schedule for trip in duty.trips)
    runs.subtract(timetable.trips)
    for trip, surplus in runs.items():
        if surplus:
            detail = msg("Trip {trip} is not run exactly once, as timetabled.", trip=trip.id)
            yield Violation("cover", detail)
    for duty in schedule:
        if not duty.trips:
            yield Violation("cover", msg("The duty has no trips."), duty.id)


def _check_links(
    timetable: Timetable, settings: Settings, duty: Duty
) -> Iterator[tuple[str, Message]]:
    for before, after in pairwise(duty.trips):
        deadhead = timetable.deadhead(before.destination, after.origin)
        link = _describe_link(timetable, before, after)
        if deadhead is None:
            yield "drivable", msg("{link}, and no deadhead joins the two places.", link=link)
            continue
        rest = after.departure - before.arrival - deadhead.seconds
        if rest < 0:
            late = number(-rest / MINUTE)
            yield "drivable", msg("{link}: the bus would be {late} min late.", link=link, late=late)
        elif rest < max(before.layover, round(settings.layover * MINUTE)):
            minutes = number(rest / MINUTE)
            yield "layover", msg("{link}: the rest is only {rest} min.", link=link, rest=minutes)
        if before.destination != after.origin and not settings.link_deadheads:
            yield "link_deadheads", msg("{link}: the bus runs empty in between.", link=link)


def _describe_link(timetable: Timetable, before: Trip, after: Trip) -> Message:
    return msg(
        "Trip {before} reaches {here} at {arrival}, and trip {after} leaves {there} at {departure}",
        before=before.id,
        here=timetable.place(before.destination).label,
        arrival=clock(before.arrival),
        after=after.id,
        there=timetable.place(after.origin).label,
        departure=clock(after.departure),
    )


def _check_depots(
    timetable: Timetable, settings: Settings, duty: Duty
) -> Iterator[tuple[str, Message]]:
    depots: set[str | None] = {depot.id for depot in timetable.depots} or {None}
    if duty.depot not in depots or duty.end_depot != duty.depot:
        yield "depot", msg("The duty does not start and end at one depot.")
    elif duty.depot is not None and duty.end_depot is not None:
        pulls = (duty.depot, duty.trips[0].origin), (duty.trips[-1].destination, duty.end_depot)
        for pull in pulls:
            here, there = (timetable.place(place).label for place in pull)
            run = msg("The bus runs empty from {here} to {there}", here=here, there=there)
            if timetable.deadhead(*pull) is None:
                yield "drivable", msg("{link}, and no deadhead joins the two places.", link=run)
            elif pull[0] != pull[1] and not settings.pull_deadheads:
                yield "pull_deadheads", msg("{link}, to or from its depot.", link=run)
