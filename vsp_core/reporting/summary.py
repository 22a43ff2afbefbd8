"""A result in words, for the command, the pages, the workbook and the report alike."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable

from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.amounts import Amount
from vsp_core.model.delays import GIVEN, GUESS, GUESSED_SPREAD, OBSERVED, RESTS
from vsp_core.model.punctuality import LATE_MINUTES
from vsp_core.model.result import BY_HAND, RUN_TIMES_OFF, UNTICKED, Result
from vsp_core.model.rules import RULES
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import HOUR, clock, number

OUT_OF_DATE = msg(
    "Out of date: the input or the settings have changed. This plan is shown with the costs and "
    "rules that it was made with."
)
ON_ESTIMATES = msg("This rests on estimated running times.")
_SOURCES = {
    GIVEN: msg("the spreads that the timetable gives"),
    OBSERVED: msg("observed running times"),
    RESTS: msg("the rests in today's duties, not from observed times"),
    GUESS: msg("a guess, that running times stray by {share}", share=f"{GUESSED_SPREAD:.0%}"),
}


def count_buses(count: int) -> Message:
    return nmsg("{n} bus", "{n} buses", count)


def count_trips(count: int) -> Message:
    return nmsg("{n} trip", "{n} trips", count)


def headline(result: Result) -> Message:
    return with_cautions(_fleet_and_money(result), result)


def with_cautions(answer: Message, result: Result) -> Message:
    """Add what nobody may miss who reads the answer alone."""
    repeat = doubt = None
    if result.buses_to_repeat > result.figures.buses:
        buses = count_buses(result.buses_to_repeat)
        repeat = msg("Day after day it takes {buses}, as some get home too late.", buses=buses)
    if result.timetable.has_estimated_arrivals:
        doubt = ON_ESTIMATES
    elif result.timetable.doubts:
        doubt = msg("But check how the timetable was read.")
    return together(answer, service_split(result), repeat, doubt)


def marked(answer: Message | str, timetable: Timetable) -> Message:
    """Say of any answer that it rests on estimated running times, if it does and doesn't say so."""
    is_due = timetable.has_estimated_arrivals and str(ON_ESTIMATES) not in str(answer)
    return together(answer, ON_ESTIMATES if is_due else None)


def service_split(result: Result) -> Message | None:
    """What is saved by running another service is never passed off as better scheduling."""
    if not result.timetable.changes_service:
        return None
    if result.unchanged is None:
        return msg("This is for a changed service.")
    saved = result.unchanged.annual_cost - (result.unedited or result.outline).annual_cost
    if result.saved is not None:
        return msg(
            "The changed service costs {service}, and its scheduling {scheduling}.",
            service=_gain(saved, result.settings),
            scheduling=_gain(result.saved - saved, result.settings),
        )
    return msg(
        "Against the {buses} planned for today's service, the changes cost {money} a year.",
        buses=count_buses(result.unchanged.buses),
        money=_gain(saved, result.settings),
    )


def _gain(saved: float, settings: Settings) -> Message:
    if round(saved) == 0:
        return msg("no more")
    if round(saved) < 0:
        return msg("{money} more", money=settings.rounded(-saved))
    return msg("{money} less", money=settings.rounded(saved))


def doubts(result: Result) -> list[Message]:
    """What stands right below the headline."""
    if result.buses_if_run_times_off is None:
        return list(result.timetable.doubts)
    shorter, longer = result.buses_if_run_times_off
    sensitivity = msg(
        "With the estimated running times {share} shorter, a plan takes {shorter}. With them "
        "{share} longer, it takes {longer}.",
        share=f"{RUN_TIMES_OFF:.0%}",
        shorter=count_buses(shorter),
        longer=count_buses(longer),
    )
    return [*result.timetable.doubts, sensitivity]


def _fleet_and_money(result: Result) -> Message:
    buses = result.figures.buses
    values: dict[str, object] = {
        "buses": count_buses(buses),
        "trips": count_trips(len(result.timetable.trips)),
    }
    if result.today is None:
        return msg("{buses} can run the {trips}.", **values)
    if result.is_today and (reason := _why_nothing_changes(result)):
        return reason
    today = result.today.figures.buses
    if today == buses:
        fleet = msg("{buses}, the same as today.", **values)
    else:
        fleet = msg("{buses} instead of today's {today}.", today=number(today), **values)
    return together(_why_it_costs_more(result), fleet, money_verdict(result))


def _why_it_costs_more(result: Result) -> Message | None:
    """A plan that is held to more than today is must not look like a worse one."""
    if result.today is None or round(result.saved or 0) >= 0:
        return None
    if broken := result.today.broken_rules:
        rules = listing((RULES[name].label for name in broken), most=2)
        return msg("Today's duties break rules that the plan keeps: {rules}.", rules=rules)
    if result.today.undrivable_links:
        return msg("Some of today's links can't be driven in time, and the plan's can.")
    return None


def _why_nothing_changes(result: Result) -> Message | None:
    """Only a search for the least money, with nothing to steer it, shows that nothing pays."""
    settings, buses = result.settings, count_buses(result.figures.buses)
    if BY_HAND in result.warnings:
        return None
    if UNTICKED in result.warnings:
        return msg("No action is ticked, so the plan is today's {buses}.", buses=buses)
    if settings.goal != "money":
        return None
    if settings.buses:
        return msg(
            "With the fleet fixed at today's {buses}, no cheaper plan was found.", buses=buses
        )
    if settings.given_weights:
        return msg(
            "With the weights that you set, no plan was found that costs less than today's "
            "{buses}. The aim's own weights may find one.",
            buses=buses,
        )
    if settings.max_late is not None:
        return msg(
            "Within your limit on late starts, no plan was found that costs less than today's {buses}.",
            buses=buses,
        )
    return msg(
        "Nothing is worth changing: no plan was found that is as punctual as today's "
        "{buses}, and costs less.",
        buses=buses,
    )


def of_variant(name: Message) -> Message:
    return msg('This is the plan "{name}", and not the one that your settings give.', name=name)


def money_verdict(result: Result) -> Message | None:
    """A saving that is bought with late starts is never stated without them."""
    if result.saved is None:
        return None
    money = result.settings.rounded(abs(result.saved))
    if round(result.saved) <= 0:
        return msg("It costs {money} a year more.", money=money) if round(result.saved) else None
    if result.timetable.drops_unknown_revenue:
        return of_fewer_trips(money)
    if is_less_punctual(result):
        return msg("It saves {money} a year, but with more late starts.", money=money)
    return msg("It saves {money} a year.", money=money)


def of_fewer_trips(money: Amount) -> Message:
    """Running less is no saving, as long as the fares that go with it are unknown."""
    return msg("It costs {money} a year less to run, before the fares that are lost.", money=money)


def in_brief(result: Result) -> Message:
    buses = msg("The plan has {buses}.", buses=count_buses(result.figures.buses))
    changed = msg("This is for a changed service.") if result.timetable.changes_service else None
    return together(buses, money_verdict(result), changed)


def together(*sentences: Message | str | None) -> Message:
    return listing(filter(None, sentences), most=len(sentences), separator=" ")


def is_less_punctual(result: Result) -> bool:
    return bool(
        result.today and result.punctuality.late_share > result.today.punctuality.late_share + 1e-12
    )


def percent(share: float) -> str:
    return f"{share:.1%}"


def punctuality(result: Result) -> Message:
    values = {"minutes": LATE_MINUTES, "plan": percent(result.punctuality.late_share)}
    if result.today is None:
        late = msg(
            "In a simulation, {plan} of trips start over {minutes} min late.",
            **values,
        )
    else:
        late = msg(
            "In a simulation, {plan} of trips start over {minutes} min late, against {today} today.",
            today=percent(result.today.punctuality.late_share),
            **values,
        )
    return together(late, simulated_from(result.timetable))


def simulated_from(timetable: Timetable) -> Message:
    counts = Counter(timetable.delays.source).most_common()
    if len(counts) == 1:
        return msg("The delays come from {source}.", source=_SOURCES[counts[0][0]])
    each = (
        msg("{source} ({trips})", source=_SOURCES[name], trips=count_trips(n)) for name, n in counts
    )
    return msg("The delays come from {source}.", source=listing(each))


def moved_trips(result: Result) -> Message | None:
    if not result.shifts:
        return None
    return msg(
        "The plan moves {trips} of the timetable, by at most {minutes} min.",
        trips=count_trips(len(result.shifts)),
        minutes=max(map(abs, result.shifts.values())),
    )


def fixed_fleet(settings: Settings) -> Message | None:
    if settings.buses is None:
        return None
    return msg(
        "The fleet is fixed at {buses} in the settings, so the plan may not be the smallest.",
        buses=count_buses(settings.buses),
    )


def fleet_certainty(result: Result) -> Message:
    floor = count_buses(result.min_buses)
    if result.timetable.doubts:
        return msg(
            "If the timetable was read rightly, no schedule has fewer than {floor}.", floor=floor
        )
    if result.min_buses == result.figures.buses:
        return msg("Proven: no schedule under these rules has fewer buses.")
    return msg("No schedule under these rules has fewer than {floor}.", floor=floor)


def cost_certainty(result: Result) -> Message:
    if result.status == "optimal" and result.timetable.doubts:
        return msg(
            "By the weights in force, no schedule of the trips as they were read is cheaper."
        )
    if result.status == "optimal":
        return msg("Proven: by the weights in force, no schedule is cheaper.")
    if result.gap is None:
        saving = number(result.figures.total_cost - result.lower_bound, 2)
        return msg(
            "By the weights in force, a better schedule could save at most {saving} a day.",
            saving=saving,
        )
    return msg(
        "By the weights in force, a better schedule could save at most {gap} of the operating cost.",
        gap=percent_at_most(result.gap),
    )


def percent_at_most(share: float) -> str:
    return f"{math.ceil(share * 1000 - 1e-9) / 10:g}%"


def verdict(result: Result) -> list[Message]:
    """What is to be said after the headline."""
    cautions = *doubts(result), fixed_fleet(result.settings), moved_trips(result)
    return [
        *filter(None, cautions),
        punctuality(result),
        fleet_certainty(result),
        cost_certainty(result),
    ]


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
    if parked := sum(any(stay.depot for stay in duty.parked) for duty in result.schedule):
        parks = nmsg(
            "{n} bus parks at a depot during the day.",
            "{n} buses park at a depot during the day.",
            parked,
        )
        empty = together(empty, parks)
    if not result.timetable.depots:
        return msg("No place is a depot. {empty}", empty=empty)
    homes = Counter(duty.depot or "" for duty in result.schedule).most_common()
    counts = (
        msg("{count} at {depot}", count=n, depot=result.timetable.place(d).label) for d, n in homes
    )
    return msg("Buses by depot: {depots}. {empty}", depots=listing(counts, most=3), empty=empty)
