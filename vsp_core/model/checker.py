"""Check a schedule against the rules, in plain loops that share nothing with the solver."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from vsp_core.i18n import Message, msg
from vsp_core.model.driving import DrivingClock, times_to_leave
from vsp_core.model.schedule import Duty, Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Deadhead, Timetable, Trip
from vsp_core.model.units import HOUR, MINUTE, clock, number

_SLACK = 1e-6
"""For rounding errors in sums."""
_Breach = tuple[str, Message, Sequence[Trip]]
"""A rule, how a duty breaks it, and with which trips."""


@dataclass(frozen=True)
class Violation:
    rule: str
    """A key of `rules.RULES`, or "cover", "drivable", "depot" or "buses"."""
    detail: Message
    duty: str | None = None
    trips: tuple[str, ...] = ()
    """Empty for a rule on the whole fleet."""


def violations(timetable: Timetable, settings: Settings, schedule: Schedule) -> list[Violation]:
    return [
        *_check_cover(timetable, schedule),
        *fleet_violations(timetable, settings, schedule),
        *duty_violations(timetable, settings, schedule),
    ]


def duty_violations(timetable: Timetable, settings: Settings, duties: Schedule) -> list[Violation]:
    """Check some duties, whatever the other buses do."""
    found = list(_check_listed_links(timetable, duties))
    for duty in duties:
        for check in _CHECKS:
            broken = check(timetable, settings, duty) if duty.trips else ()
            found += [
                Violation(rule, detail, duty.id, tuple(trip.id for trip in trips))
                for rule, detail, trips in broken
            ]
    return found


def _check_cover(timetable: Timetable, schedule: Schedule) -> Iterator[Violation]:
    waiting = {trip.id: trip for trip in timetable.trips}
    wrong = [
        trip.id
        for duty in schedule
        for trip in duty.trips
        if (timetabled := waiting.pop(trip.id, None)) is not trip and timetabled != trip
    ]
    for trip_id in dict.fromkeys([*wrong, *waiting]):
        detail = msg("Trip {trip} is not run exactly once, as timetabled.", trip=trip_id)
        yield Violation("cover", detail, trips=(trip_id,))
    for duty in schedule:
        if not duty.trips:
            yield Violation("cover", msg("The duty has no trips."), duty.id)


def fleet_violations(
    timetable: Timetable, settings: Settings, schedule: Schedule
) -> Iterator[Violation]:
    if settings.buses not in (None, len(schedule)):
        yield Violation("buses", msg("The fleet is not of the size that was asked for."))
    sent = Counter((duty.depot, duty.vehicle_type) for duty in schedule)
    if sent != Counter((duty.end_depot, duty.vehicle_type) for duty in schedule):
        yield Violation("depot", msg("A depot does not get back the buses that it sent out."))
    at_depot = Counter(duty.depot for duty in schedule)
    of_type = Counter(duty.vehicle_type for duty in schedule)
    limits = [("capacity", d.label, at_depot[d.id], d.capacity) for d in timetable.depots]
    limits += [("vehicle_types", k.id, of_type[k.id], k.available) for k in timetable.vehicle_types]
    for rule, name, used, most in limits:
        if most is not None and used > most:
            detail = msg(
                "{name} has {used} buses, and the limit is {most}.", name=name, used=used, most=most
            )
            yield Violation(rule, detail)


def _check_listed_links(timetable: Timetable, schedule: Schedule) -> Iterator[Violation]:
    made: set[tuple[str | None, str | None]] = set()
    duty_of: dict[str, str] = {}
    for duty in schedule if timetable.links else ():
        made.update(pairwise([None, *(trip.id for trip in duty.trips), None]))
        duty_of |= {trip.id: duty.id for trip in duty.trips}
    for link in timetable.links:
        trips = tuple(filter(None, (link.from_trip, link.to_trip)))
        if not (holders := [duty_of[trip] for trip in trips if trip in duty_of]):
            continue
        is_made = (link.from_trip, link.to_trip) in made
        ends = {"before": link.from_trip or msg("Depot"), "after": link.to_trip or msg("Depot")}
        if link.kind == "keep" and not is_made:
            detail = msg("The link from {before} to {after} is not kept.", **ends)
            yield Violation("links", detail, holders[0], trips)
        if link.kind == "avoid" and is_made:
            detail = msg("The link from {before} to {after} is barred.", **ends)
            yield Violation("links", detail, holders[0], trips)


def _check_links(timetable: Timetable, settings: Settings, duty: Duty) -> Iterator[_Breach]:
    least_rest = round(settings.layover * MINUTE)
    for before, after in pairwise(duty.trips):
        gap = after.departure - before.arrival
        is_rested = gap >= before.layover and gap >= least_rest
        if is_rested and before.destination == after.origin and not duty.parked:
            continue  # As most links do.
        is_kept = (before.id, after.id) in timetable.kept_pairs
        owed = 0 if is_kept else max(before.layover, least_rest)
        link, legs = partial(_describe_link, timetable, before, after), _legs(duty, before, after)
        pair = before, after
        if any(timetable.deadhead(*leg) is None for leg in legs):
            yield (
                "drivable",
                msg("{link}, and no deadhead joins the two places.", link=link()),
                pair,
            )
            continue
        driving = sum(_driven(timetable, *leg).seconds for leg in legs)
        if (rest := gap - driving) < 0:
            late = number(-rest / MINUTE)
            yield (
                "drivable",
                msg("{link}: the bus would be {late} min late.", link=link(), late=late),
                pair,
            )
        elif rest < owed:
            minutes = number(rest / MINUTE)
            yield (
                "layover",
                msg("{link}: the rest is only {rest} min.", link=link(), rest=minutes),
                pair,
            )
        switch = "link_deadheads" if len(legs) == 1 else "pull_deadheads"
        if any(here != there for here, there in legs) and not getattr(settings, switch):
            yield switch, msg("{link}: the bus runs empty in between.", link=link()), pair
        longest_run = math.inf if settings.max_deadhead is None else settings.max_deadhead * MINUTE
        if len(legs) == 1 and driving > longest_run + _SLACK:
            minutes = number(driving / MINUTE)
            detail = msg("{link}: the empty run takes {minutes} min.", link=link(), minutes=minutes)
            yield "max_deadhead", detail, pair


def _legs(duty: Duty, before: Trip, after: Trip) -> list[tuple[str, str]]:
    """Return the places that the bus drives from and to between two trips."""
    for stay in duty.parked:
        if stay.after == before.id and stay.depot is not None:
            return [(before.destination, stay.depot), (stay.depot, after.origin)]
    return [(before.destination, after.origin)]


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


def _check_depots(timetable: Timetable, settings: Settings, duty: Duty) -> Iterator[_Breach]:
    depots: set[str | None] = {depot.id for depot in timetable.depots} or {None}
    if duty.depot not in depots or duty.end_depot not in (
        depots if settings.any_depot else {duty.depot}
    ):
        yield "depot", msg("The duty does not start and end at one depot."), duty.trips
    elif duty.depot is not None and duty.end_depot is not None:
        pulls = (duty.depot, duty.trips[0].origin), (duty.trips[-1].destination, duty.end_depot)
        for pull, trips in zip(pulls, (duty.trips[:1], duty.trips[-1:]), strict=True):
            here, there = (timetable.place(place).label for place in pull)
            run = msg("The bus runs empty from {here} to {there}", here=here, there=there)
            if timetable.deadhead(*pull) is None:
                yield (
                    "drivable",
                    msg("{link}, and no deadhead joins the two places.", link=run),
                    trips,
                )
            elif pull[0] != pull[1] and not settings.pull_deadheads:
                yield "pull_deadheads", msg("{link}, to or from its depot.", link=run), trips


def _check_type(timetable: Timetable, settings: Settings, duty: Duty) -> Iterator[_Breach]:
    kinds = [kind.id for kind in timetable.vehicle_types]
    for trip in duty.trips if kinds else ():
        if duty.vehicle_type not in (trip.vehicle_types or kinds):
            yield (
                "vehicle_types",
                msg("Trip {trip} is run by the wrong type of bus.", trip=trip.id),
                [trip],
            )


def _check_routes(timetable: Timetable, settings: Settings, duty: Duty) -> Iterator[_Breach]:
    if not timetable.route_rules:
        return
    for before, after in pairwise(duty.trips):
        one, other = (timetable.rule_of(trip.route).group for trip in (before, after))
        if one is not None and other is not None and one != other:
            detail = msg(
                "Trip {before} is of the group {one}, and trip {after} of the group {other}.",
                before=before.id,
                after=after.id,
                one=one,
                other=other,
            )
            yield "groups", detail, (before, after)
    for trip in duty.trips:
        if (depots := timetable.rule_of(trip.route).depots) and duty.depot not in depots:
            detail = msg(
                "Trip {trip} is run from a depot that route {route} doesn't use.",
                trip=trip.id,
                route=trip.route,
            )
            yield "route_depots", detail, [trip]


def _check_breaks(timetable: Timetable, settings: Settings, duty: Duty) -> Iterator[_Breach]:
    for rest in settings.breaks:
        if duty.trips[0].departure >= rest.opens or duty.trips[-1].arrival <= rest.closes:
            continue
        stands = []
        for before, after in pairwise(duty.trips):
            legs = [_driven(timetable, *leg).seconds for leg in _legs(duty, before, after)]
            if len(legs) == 2:
                stands.append((before.arrival + legs[0], after.departure - legs[1]))
            else:
                stands.append((before.arrival, after.departure - legs[0]))
                stands.append((before.arrival + legs[0], after.departure))
        if all(
            min(end, rest.closes) - max(start, rest.opens) < rest.seconds for start, end in stands
        ):
            yield (
                "breaks",
                msg("There is no time for the break {rest}.", rest=str(rest)),
                duty.trips,
            )


def _check_limits(timetable: Timetable, settings: Settings, duty: Duty) -> Iterator[_Breach]:
    first, last = duty.trips[0], duty.trips[-1]
    out = _driven(timetable, duty.depot, first.origin)
    back = _driven(timetable, last.destination, duty.end_depot)
    hours = (last.arrival + back.seconds - first.departure + out.seconds) / HOUR
    if hours > (settings.duty_rules.most_span + _SLACK) / HOUR:
        yield "max_span", msg("The duty lasts {hours} hours.", hours=number(hours, 2)), duty.trips
    ranges = [("max_km", settings.max_km)]
    ranges += [
        ("vehicle_types", k.max_km) for k in timetable.vehicle_types if k.id == duty.vehicle_type
    ]
    for rule, most in ranges:
        if most is not None:
            legs = (leg for link in pairwise(duty.trips) for leg in _legs(duty, *link))
            runs = out, *(_driven(timetable, *leg) for leg in legs), back
            if (km := duty.km + sum(run.km or 0 for run in runs)) > most + _SLACK:
                yield rule, msg("The bus drives {km} km.", km=number(km)), duty.trips


def _check_driving(timetable: Timetable, settings: Settings, duty: Duty) -> Iterator[_Breach]:
    """Follow every way of placing the waits."""
    rules, counts, total = settings.duty_rules, {DrivingClock()}, 0
    for ways, trip in _drives(timetable, settings, duty) if rules.limits_driving else ():
        total += ways[0][1] - ways[0][0]
        after = {count.after(rules, *way, trip is not None) for count in counts for way in ways}
        if counts and after == {None}:
            detail = msg("The driver has no break in time, by {time}.", time=clock(ways[0][1]))
            yield "driving_break", detail, duty.trips
        counts = {count for count in after if count is not None}
    if total > rules.most_driving:
        hours = number(total / HOUR, 2)
        yield "max_driving", msg("The driver drives {hours} hours.", hours=hours), duty.trips


def _drives(
    timetable: Timetable, settings: Settings, duty: Duty
) -> Iterator[tuple[list[tuple[int, int]], Trip | None]]:
    """Yield the times at which each trip and each empty run may start and end."""
    first, last = duty.trips[0], duty.trips[-1]
    if out := _driven(timetable, duty.depot, first.origin).seconds:
        yield [(first.departure - out, first.departure)], None
    yield [(first.departure, first.arrival)], first
    for before, after in pairwise(duty.trips):
        runs = [_driven(timetable, *leg).seconds for leg in _legs(duty, before, after)]
        free, due = before.arrival, after.departure
        starts = (
            [times_to_leave(free, due, runs[0], settings.breaks)]
            if len(runs) == 1
            else [[free], [due - runs[1]]]
        )
        for seconds, times in zip(runs, starts, strict=True):
            if seconds:
                yield [(time, time + seconds) for time in times], None
        yield [(due, after.arrival)], after
    if back := _driven(timetable, last.destination, duty.end_depot).seconds:
        yield [(last.arrival, last.arrival + back)], None


_CHECKS = (
    _check_links,
    _check_depots,
    _check_type,
    _check_routes,
    _check_breaks,
    _check_limits,
    _check_driving,
)


def _driven(timetable: Timetable, origin: str | None, destination: str | None) -> Deadhead:
    """A run that can't be driven is reported by another check, and counts for nothing here."""
    known = (
        None if origin is None or destination is None else timetable.deadhead(origin, destination)
    )
    return known or Deadhead(0, 0.0, False)
