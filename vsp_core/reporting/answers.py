"""The answer to each of the manager's questions, in a sentence, for pages, command and report."""

from collections.abc import Mapping, Sequence

from vsp_core.analysis.bottleneck import Bottleneck
from vsp_core.analysis.frontier import Frontier
from vsp_core.analysis.retime import Retiming
from vsp_core.analysis.variants import Policies, RuleCosts
from vsp_core.i18n import Message, listing, msg, nmsg
from vsp_core.model.result import Result
from vsp_core.model.rules import RULES
from vsp_core.model.units import clock, number
from vsp_core.reporting.summary import (
    count_buses,
    count_trips,
    is_less_punctual,
    needed_buses,
    percent,
    together,
)

WITHOUT_MILEAGE = msg("Uneven mileage (μ) is left out here.")


def of_frontier(frontier: Frontier) -> Message:
    if not frontier.points:
        return msg(
            "It takes at least {buses}. Schedules are still being looked for.",
            buses=count_buses(frontier.min_buses),
        )
    first, *others = frontier.points
    values = {"buses": count_buses(first.buses), "cost": number(first.cost)}
    if first.is_proven and first.buses == frontier.min_buses:
        start = msg("With {buses}, the fewest possible, the operating cost is {cost}.", **values)
    else:
        start = msg(
            "With {buses}, the fewest found, the least operating cost found is {cost}.", **values
        )
    if not others:
        return start
    if others[0].cost >= first.cost:
        return together(start, msg("The next larger fleet was not found to cost less."))
    values = {
        "buses": count_buses(others[0].buses - first.buses),
        "saving": number(first.cost - others[0].cost),
    }
    if first.is_proven and others[0].is_proven:
        return together(start, msg("Adding {buses} would cut it by {saving}.", **values))
    return together(start, msg("Adding {buses} would cut it by about {saving}.", **values))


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
    if frontier.other_mixes:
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


def of_punctuality(plans: Sequence[Result]) -> Message:
    fewest = plans[0]
    start = msg(
        "With {buses}, {share} of trips start late in the simulation.",
        buses=count_buses(fewest.figures.buses),
        share=percent(fewest.punctuality.late_share),
    )
    if fewest.today is None:
        return start
    today = percent(fewest.today.punctuality.late_share)
    if enough := next((each for each in plans if not is_less_punctual(each)), None):
        buses = count_buses(enough.figures.buses)
        return together(
            start,
            msg(
                "The smallest of these plans that is as punctual as today's {today} has {buses}.",
                today=today,
                buses=buses,
            ),
        )
    return together(
        start, msg("None of these plans is as punctual as today's {today}.", today=today)
    )


def of_policies(policies: Policies) -> Message:
    free, *_, strict = (each.result for each in policies.strategies)
    if free is None:
        return msg("No schedule was found, even with empty running allowed.")
    if strict is None:
        return msg(
            "With empty running it takes {buses}. Without any, no schedule was found.",
            buses=needed_buses(free),
        )
    return msg(
        "With empty running it takes {buses}. Without any, it takes {strict}.",
        buses=needed_buses(free),
        strict=needed_buses(strict),
    )


def of_rules(costs: RuleCosts) -> Message:
    solved = [each.result for each in (costs.with_all, *costs.without.values()) if each.result]
    if costs.without and any(result.status != "optimal" for result in solved):
        return together(_dearest_rule(costs), msg("This is an estimate, not proven."))
    return _dearest_rule(costs)


def _dearest_rule(costs: RuleCosts) -> Message:
    if (base := costs.with_all.figures) is None:
        return msg("No schedule was found that keeps all the rules.")
    gains = {
        name: (base.buses - each.figures.buses, base.operating_cost - each.figures.operating_cost)
        for name, each in costs.without.items()
        if each.figures
    }
    if not costs.without:
        return msg("No operating rule is set. Add some on the Parameters page.")
    if not gains:
        return msg("No rule, lifted alone, was found to save anything.")
    name = max(gains, key=gains.__getitem__)
    (buses, cost), rule = gains[name], RULES[name].label
    if buses > 0:
        return msg("The dearest rule costs {buses}: {rule}.", buses=count_buses(buses), rule=rule)
    if cost > 1e-6:
        return msg(
            "No rule costs a bus. The dearest adds {cost} to the operating cost: {rule}.",
            cost=number(cost),
            rule=rule,
        )
    return msg("No rule, lifted alone, was found to save anything.")


def of_bottleneck(found: Bottleneck) -> Message:
    forced = nmsg(
        "Around {time} there is {n} trip, and it needs a bus.",
        "Around {time} there are {n} trips, no two of which one bus can run.",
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
            money=result.settings.amount(result.whole_cost),
            late=percent(result.punctuality.late_share),
        )
        for name, result in results.items()
    )
    return together(*each)
