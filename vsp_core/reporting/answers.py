"""The answer to each of the manager's questions, in a sentence, for pages, command and report."""

from collections.abc import Mapping

from vsp_core.analysis.bottleneck import Bottleneck
from vsp_core.analysis.frontier import Frontier, Point
from vsp_core.analysis.retime import Retiming
from vsp_core.analysis.variants import RuleCosts
from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.result import Result
from vsp_core.model.rules import RULES
from vsp_core.model.units import clock, number
from vsp_core.reporting.summary import (
    count_buses,
    count_trips,
    percent,
    together,
)
from vsp_core.reporting.trade_off_tables import Price

WITHOUT_MILEAGE = msg("Uneven mileage (μ) is left out here.")


def of_frontier(frontier: Frontier) -> Message:
    """Say which fleet is the cheapest: in money under that aim, and otherwise by the weights."""
    if not frontier.points:
        return msg(
            "It takes at least {buses}. Schedules are still being looked for.",
            buses=count_buses(frontier.min_buses),
        )
    if frontier.points[0].plan.settings.goal == "money":
        return _of_fleets_in_money(frontier)
    first, *others = frontier.points
    values = {"buses": count_buses(first.buses), "cost": number(first.cost, 0)}
    if first.is_proven and first.buses == frontier.min_buses:
        start = msg("The fewest possible is {buses}, at {cost} a day by the weights.", **values)
    else:
        start = msg("The fewest found is {buses}, at {cost} a day by the weights.", **values)
    if not others:
        return start
    if others[0].cost >= first.cost:
        return together(start, msg("The next larger fleet was not found to cost less."))
    values = {
        "buses": count_buses(others[0].buses - first.buses),
        "saving": number(first.cost - others[0].cost, 0),
    }
    if first.is_proven and others[0].is_proven:
        return together(start, msg("Adding {buses} would cut it by {saving}.", **values))
    return together(start, msg("Adding {buses} would cut it by about {saving}.", **values))


def _of_fleets_in_money(frontier: Frontier) -> Message:
    def cost(point: Point) -> tuple[int, int]:
        return round(point.annual_cost), point.buses

    cheapest, today = min(frontier.points, key=cost), frontier.today
    values = {"buses": count_buses(cheapest.buses), "late": percent(cheapest.late_share)}
    if today is None:
        return msg(
            "The cheapest fleet is {buses}, with {late} late starts in the simulation.", **values
        )
    todays = today.punctuality.late_share
    if cheapest.late_share <= todays:
        return msg(
            "The cheapest fleet is {buses}, and it is as punctual as today in the simulation.",
            **values,
        )
    dearer = msg(
        "The cheapest fleet is {buses}, but {late} of trips start late in the simulation, against "
        "{today} today.",
        today=percent(todays),
        **values,
    )
    if punctual := min(
        (p for p in frontier.points if p.late_share <= todays), key=cost, default=None
    ):
        buses = count_buses(punctual.buses)
        return together(dearer, msg("With {buses} it is as punctual as today.", buses=buses))
    return dearer


def of_beta(frontier: Frontier) -> Message:
    if not frontier.points:
        return of_frontier(frontier)
    buses, critical = count_buses(frontier.points[0].buses), frontier.critical_beta
    if critical is None:
        return msg(
            "No β was found at which the smallest fleet, {buses}, is the cheapest: "
            "more buses of a cheaper type cost less.",
            buses=buses,
        )
    values = {"beta": number(critical, 2), "buses": buses}
    if not frontier.is_beta_proven:
        if not critical:
            return msg(
                "No larger fleet was found that is cheaper to run than {buses}, but one may exist.",
                buses=buses,
            )
        return msg(
            "Of the schedules found, those with more than {buses} pay only below a β of {beta}. "
            "This is not proven.",
            **values,
        )
    if frontier.has_other_mixes:
        return msg(
            "The least β at which the smallest fleet, {buses}, is also the cheapest is {beta}.",
            **values,
        )
    if not critical:
        return msg(
            "β makes no difference: the smallest fleet, {buses}, is also the cheapest to run.",
            buses=buses,
        )
    return msg(
        "Any β above {beta} gives the smallest fleet, {buses}. Below that, more buses pay.",
        **values,
    )


def of_rules(costs: RuleCosts) -> Message:
    """Name the dearest of the rules in force."""
    if (base := costs.with_all.result) is None:
        return msg("No schedule was found that keeps all the rules.")
    if not costs.without:
        return msg("No operating rule is set. This is what some would cost.")
    prices = {
        name: Price.of(base, each.result) for name, each in costs.without.items() if each.result
    }
    name = max(prices, key=lambda each: prices[each].rank, default=None)
    if name is None or prices[name].is_nothing:
        return msg("No rule, lifted alone, was found to save anything.")
    dearest = msg(
        "{rule}: the dearest rule, at about {price}.",
        rule=RULES[name].label,
        price=prices[name].words,
    )
    lifted = costs.without[name].result
    with_it, without = (each.punctuality.late_share for each in (base, lifted or base))
    if without <= with_it or percent(without) == percent(with_it):
        return dearest
    later = msg(
        "But without it, simulated late starts go from {before} to {after}.",
        before=percent(with_it),
        after=percent(without),
    )
    return together(dearest, later)


def of_bottleneck(found: Bottleneck) -> Message:
    forced = nmsg(
        "Around {time}, {n} trip needs a bus.",
        "Around {time}, {n} trips each need a bus of their own, counting rests and empty runs.",
        len(found.trips),
        time=clock(found.moment),
    )
    floor = count_buses(found.min_buses)
    if found.min_buses == len(found.trips):
        sentences = [forced, msg("So it takes at least {buses}.", buses=floor)]
    else:
        sentences = [forced, msg("It is proven to take more still: at least {buses}.", buses=floor)]
        if found.rules:
            rules = listing((RULES[name].label for name in found.rules), most=len(RULES))
            sentences.append(msg("Fewer would do without any one of these: {rules}.", rules=rules))
        else:
            sentences.append(msg("No one rule was found to force the rest."))
    if found.buses > found.min_buses:
        unproven = msg(
            "The best schedule found has {buses}, but fewer may do.", buses=count_buses(found.buses)
        )
        sentences.append(unproven)
    return together(*sentences)


def of_retiming(found: Retiming) -> Message:
    before, best = found.before.figures.buses, found.best
    if found.steps:
        return msg(
            "Moving {trips} by at most {minutes} min would free {freed}, from {before} to {after}.",
            trips=count_trips(len(best.shifts)),
            minutes=max(map(abs, best.shifts.values()), default=0),
            freed=count_buses(before - best.result.figures.buses),
            before=before,
            after=best.result.figures.buses,
        )
    if found.min_buses >= before:
        return msg(
            "No such moves can free a bus: it still takes {buses}.", buses=count_buses(before)
        )
    return msg(
        "No moves were found that free a bus, from the plan's {buses}.", buses=count_buses(before)
    )


def of_scenarios(results: Mapping[str, Result]) -> Message:
    each = (
        msg(
            '"{name}" runs {trips} with {buses}, for {money} a year, with {late} late starts in '
            "the simulation.",
            name=name,
            trips=count_trips(len(result.timetable.trips)),
            buses=count_buses(result.figures.buses),
            money=result.settings.rounded(result.whole_cost),
            late=percent(result.punctuality.late_share),
        )
        for name, result in results.items()
    )
    return together(*each)
