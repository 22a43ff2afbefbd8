"""A result in words and in one table, for the command, the pages, the workbook and the report alike."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from vsp_core.analysis.profile import USUAL_REST, rests_after
from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.figures import TERM_LABELS, Figures
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import HOUR, MINUTE, clock, number


class Line(NamedTuple):
    label: Message
    today: float | None
    plan: float | None


def count_buses(count: int) -> Message:
    return nmsg("{n} bus", "{n} buses", count)


def count_trips(count: int) -> Message:
    return nmsg("{n} trip", "{n} trips", count)


def needed_buses(result: Result) -> Message:
    """Return the fleet, or the range that it lies in if the result is not proven the smallest."""
    if result.min_buses == result.figures.buses:
        return count_buses(result.min_buses)
    return msg(
        "{floor} to {buses}",
        floor=number(result.min_buses),
        buses=count_buses(result.figures.buses),
    )


def headline(result: Result) -> Message:
    buses = result.figures.buses
    values: dict[str, object] = {
        "buses": count_buses(buses),
        "trips": count_trips(len(result.timetable.trips)),
    }
    if result.today is None:
        return msg("{buses} can run the {trips}.", **values)
    today = result.today.figures.buses
    if today == buses:
        return msg("{buses} can run the {trips}, the same as today.", **values)
    values |= {"today": number(today), "change": number(abs(today - buses))}
    if rests_taken(result):
        return msg(
            "{buses} can run the {trips}, with shorter rests than today's {today} have.", **values
        )
    if buses < today:
        return msg("{buses} can run the {trips}: {change} fewer than today's {today}.", **values)
    return msg(
        "The plan runs the {trips} with {buses}: {change} more than today's {today}.", **values
    )


def fixed_fleet(settings: Settings) -> Message | None:
    if settings.buses is None:
        return None
    return msg(
        "The fleet is fixed at {buses} in the settings, so the plan may not be the smallest.",
        buses=count_buses(settings.buses),
    )


def fleet_certainty(result: Result) -> Message:
    if result.min_buses == result.figures.buses:
        return msg("Proven: no schedule under these rules has fewer buses.")
    floor = count_buses(result.min_buses)
    return msg("No schedule under these rules has fewer than {floor}.", floor=floor)


def cost_certainty(result: Result) -> Message:
    if result.status == "optimal":
        return msg("The cost is optimal: it is proven that no schedule is cheaper.")
    saving = number(result.figures.total_cost - result.lower_bound, 2)
    if result.gap is None:
        return msg(
            "The cost is not proven optimal. A better schedule could save at most {saving}.",
            saving=saving,
        )
    return msg(
        "The cost is not proven optimal. A better schedule could save at most {saving}, which is "
        "{gap} of the operating cost.",
        saving=saving,
        gap=percent_at_most(result.gap),
    )


def percent_at_most(share: float) -> str:
    return f"{math.ceil(share * 1000 - 1e-9) / 10:g}%"


def quantities(result: Result) -> list[Line]:
    labels = {
        "buses": msg("Buses"),
        "idle_minutes": msg("Idle minutes"),
        "deadhead_minutes": msg("Minutes run empty"),
        "deadheads": msg("Empty runs"),
        "route_changes": msg("Route changes"),
        "km_deviation": msg("Uneven mileage (km)"),
    }
    today = result.today and result.today.figures
    return [
        Line(label, getattr(today, name, None), getattr(result.figures, name))
        for name, label in labels.items()
    ]


def costs(result: Result) -> list[Line]:
    def amounts(figures: Figures) -> list[float]:
        terms = [figures.costs[term] for term in operating]
        return [*terms, figures.operating_cost, figures.costs["bus"], figures.total_cost]

    operating = [term for term in TERM_LABELS if term != "bus"]
    is_penalty = result.settings.beta is None
    labels = [TERM_LABELS[term] for term in operating]
    labels += [msg("Operating cost")]
    labels += [msg("Buses (a penalty, not money)") if is_penalty else TERM_LABELS["bus"]]
    labels += [msg("Total cost")]
    today = amounts(result.today.figures) if result.today else [None] * len(labels)
    return [Line(*line) for line in zip(labels, today, amounts(result.figures), strict=True)]


def rests_taken(result: Result) -> Message | None:
    """Warn if a smaller fleet comes with shorter rests than today's."""
    if result.today is None or result.figures.buses >= result.today.figures.buses:
        return None
    before, after = (
        rests_after(result.timetable, each) for each in (result.today.schedule, result.schedule)
    )
    usual = USUAL_REST * MINUTE
    if shortened := sum(rest < min(usual, before.get(trip, usual)) for trip, rest in after.items()):
        return nmsg(
            "This is not like for like: after {n} trip the rest is shorter than today's, and under "
            "{minutes} min. Keep today's rests to see the saving that is safe to show.",
            "This is not like for like: after {n} trips the rest is shorter than today's, and under "
            "{minutes} min. Keep today's rests to see the saving that is safe to show.",
            shortened,
            minutes=USUAL_REST,
        )
    return None


def verdict(result: Result) -> list[Message]:
    """What is to be said after the headline."""
    cautions = fixed_fleet(result.settings), rests_taken(result)
    return [*filter(None, cautions), fleet_certainty(result), cost_certainty(result)]


def describe(timetable: Timetable) -> Message:
    return msg(
        "{trips} on {routes}, from {first} to {last}.",
        trips=count_trips(len(timetable.trips)),
        routes=nmsg("{n} route", "{n} routes", len(timetable.routes)),
        first=clock(min(trip.departure for trip in timetable.trips)),
        last=clock(max(trip.arrival for trip in timetable.trips)),
    )


def typical_duty(result: Result) -> Message:
    def usual(values: Iterable[float]) -> str:
        return number(statistics.median(values))

    trips = [duty.trips for duty in result.schedule]
    return msg(
        "Of the {buses}, a typical one runs {trips} trips over {hours} hours.",
        buses=count_buses(len(trips)),
        trips=usual(map(len, trips)),
        hours=usual((each[-1].arrival - each[0].departure) / HOUR for each in trips),
    )


def where_buses_are(result: Result) -> Message:
    figures = result.figures
    empty = nmsg(
        "There is {n} empty run, of {minutes} minutes.",
        "There are {n} empty runs, of {minutes} minutes in all.",
        figures.deadheads,
        minutes=number(figures.deadhead_minutes, 0),
    )
    empty = empty if figures.deadheads else msg("No bus runs empty.")
    if not result.timetable.depots:
        return msg("No place is a depot. {empty}", empty=empty)
    homes = Counter(duty.depot or "" for duty in result.schedule).most_common()
    counts = (
        msg("{count} at {depot}", count=n, depot=result.timetable.place(d).label) for d, n in homes
    )
    return msg("Buses by depot: {depots}. {empty}", depots=listing(counts, most=3), empty=empty)
