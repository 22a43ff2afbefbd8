"""How sure the saving is: its range, what it rests on, and what it assumes."""

from vsp_core.analysis.saving_tests import RESTS_KEPT, SLOW_EMPTY_RUNS, SLOWER, WEEK, SavingTests
from vsp_core.i18n import Message, _, listing, msg, nmsg
from vsp_core.model.money import Carrier
from vsp_core.model.reliance import USUAL_REST
from vsp_core.model.result import BY_HAND, Result
from vsp_core.model.units import number
from vsp_core.model.week import Week
from vsp_core.model.weights import money_weights
from vsp_core.reporting import ledger
from vsp_core.reporting.cells import Cell, Table
from vsp_core.reporting.summary import count_buses, count_trips, together

_CONDITIONS = {
    RESTS_KEPT: msg("if today's rests are kept"),
    SLOW_EMPTY_RUNS: msg("if estimated empty runs take {share} longer", share=f"{SLOWER:.0%}"),
    WEEK: msg("over all seven days of the week"),
}
_CASES = {
    RESTS_KEPT: msg("Today's rests kept, up to {minutes} min", minutes=USUAL_REST),
    SLOW_EMPTY_RUNS: msg("Estimated empty runs {share} slower", share=f"{SLOWER:.0%}"),
    WEEK: msg("All seven days of the week"),
}
NOT_LIKE_FOR_LIKE = msg(
    "This plan takes away rests that absorb delays, so it is not like for like."
)
BUSES_ONLY = msg(
    "Without today's duties, only buses can be compared. Today's may have rests that the plan lacks."
)


def decision(result: Result, week: Week | None = None) -> Message:
    """Say what the board is asked to decide. No bus is sold that another day of the week needs."""
    values = {
        "buses": count_buses(result.figures.buses),
        "trips": count_trips(len(result.timetable.trips)),
    }
    if result.is_today:
        return msg("Keep today's duties.")
    if result.today is None:
        return msg("Approve running the {trips} with {buses}.", **values)
    if result.timetable.changes_service:
        approval = msg("Approve the changes to the service, and new duties for {buses}.", **values)
    else:
        approval = msg("Approve new duties for {buses}. The timetable stays as it is.", **values)
    freed = result.today.figures.buses - result.figures.buses
    if week:
        owned = week.todays_fleet.buses if week.todays_fleet else result.today.figures.buses
        freed = min(freed, owned - week.fleet.buses)
    if freed <= 0:
        return approval
    sale = msg(
        "Once they have run well, sell {buses}, or don't replace as many.", buses=count_buses(freed)
    )
    return together(approval, sale)


def has_saving(result: Result) -> bool:
    """Running less is no saving, as long as the fares that go with it are unknown."""
    return round(result.saved or 0) > 0 and not result.timetable.drops_unknown_revenue


def saving_range(result: Result, tests: SavingTests) -> Message | None:
    """From the worst test up to the plan's own figure. No test makes the plan promise more."""
    if not has_saving(result) or BY_HAND in result.warnings:
        return None
    if tests.failed:
        return msg("A test found no schedule")
    if (worst := tests.worst) is None:
        return None
    least, most = (result.settings.rounded(each or 0) for each in (worst.saved, result.saved))
    if least.value >= most.value or str(least) == str(most):
        return msg("No less in any test")
    return msg("Range: {least} to {most}", least=least if round(least.value) else 0, most=most)


def of_range(result: Result, tests: SavingTests) -> Message | None:
    """Say how low the saving goes in its tests, and why."""
    if result.saved is None or not (has_saving(result) and tests.cases):
        return None
    if BY_HAND in result.warnings:
        return msg("The tests of the saving plan anew, so they don't cover your edits by hand.")
    failed = [
        msg("No schedule was found {condition}.", condition=_CONDITIONS[test.case])
        for test in tests.failed
    ]
    if (worst := tests.worst) is None:
        return together(*failed)
    condition, saved = _CONDITIONS[worst.case], worst.saved or 0
    money = result.settings.rounded(abs(saved))
    if round(saved) < 0:
        lowest = msg(
            "The saving turns into a cost of {money} a year {condition}.",
            money=money,
            condition=condition,
        )
    elif round(saved) == 0:
        lowest = msg("The saving falls to nothing {condition}.", condition=condition)
    elif saved < result.saved and str(money) != str(result.settings.rounded(result.saved)):
        lowest = msg("The saving falls to {money} {condition}.", money=money, condition=condition)
    elif failed:
        return together(*failed)
    else:
        lowest = msg("The saving is no less in any test that was run.")
    return together(lowest, *failed)


def tests_table(result: Result, tests: SavingTests) -> Table:
    def row(name: Message, buses: int | None, saved: float | None) -> list[Cell]:
        money = None if saved is None else str(result.settings.amount(saved))
        return [str(name), buses, money if buses else _("No schedule")]

    return [
        [_("Test"), _("Buses"), _("Saved a year")],
        row(msg("This plan"), result.figures.buses, result.saved),
        *(row(_CASES[test.case], test.buses, test.saved) for test in tests.cases),
    ]


def of_capital(result: Result) -> Message | None:
    """Keep the cash apart from the buses, which save nothing while they stand in the yard."""
    capital, saved = result.ledger.saved("buses"), result.saved or 0
    if not has_saving(result):
        return None
    if round(capital) <= 0:
        return msg("All of the saving is cash.")
    values = {"capital": result.settings.rounded(capital)}
    values["cash"] = result.settings.rounded(abs(saved - capital))
    if capital > saved:
        return msg(
            "Buses save {capital}, but only once they are sold or not replaced. Until then, the "
            "plan costs {cash} more.",
            **values,
        )
    return msg(
        "Of the {whole}, {cash} is cash. The other {capital} comes only once the spare buses are sold "
        "or not replaced.",
        whole=result.settings.rounded(saved),
        **values,
    )


def of_rests(result: Result) -> Message | None:
    if (rests := result.shortened_rests) is None:
        return None
    if not rests.trips:
        return msg(
            "The plan shortens no rest within today's duties. After a duty's last trip, it may leave "
            "less than {most} min.",
            most=USUAL_REST,
        )
    return nmsg(
        "The plan shortens {n} of today's rests, by {minutes} min.",
        "The plan shortens {n} of today's rests, by {minutes} min in all.",
        rests.trips,
        minutes=number(rests.minutes, 0),
    )


def of_runs(result: Result) -> Message | None:
    if result.is_today or not result.runs_to_confirm:
        return None
    return nmsg(
        "It relies on {n} empty run whose time is an estimate, and which no duty makes today.",
        "It relies on {n} empty runs whose times are estimates, and which no duty makes today.",
        len(result.runs_to_confirm),
    )


def of_todays_fleet(result: Result) -> Message | None:
    """Today's fleet is worked out and not given, if several of today's duties can share a bus."""
    if result.today is None or result.today.duties == result.today.figures.buses:
        return None
    return msg(
        "Today's fleet is worked out: today's {duties} duties can be joined into {buses}. Check that "
        "against the buses that you use.",
        buses=count_buses(result.today.figures.buses),
        duties=number(result.today.duties),
    )


def of_tests_above(result: Result, tests: SavingTests) -> Message | None:
    """A harsher case that saves more would otherwise look like a mistake."""
    if not any(round(test.saved or 0) > round(result.saved or 0) for test in tests.cases):
        return None
    return msg(
        "A test can save more than the plan, as it changes today's cost too. The range never goes "
        "above the plan's own saving."
    )


def grounds(result: Result) -> list[Message]:
    """Return what the saving rests on."""
    sentences = of_capital(result), of_todays_fleet(result), of_rests(result), of_runs(result)
    return list(filter(None, sentences))


def runs_table(result: Result) -> Table:
    table: Table = [
        [_("From"), _("To"), _("Times a day"), _("Estimate (min)"), _("The plan allows (min)")]
    ]
    for run in result.runs_to_confirm:
        ends = (result.timetable.place(end).label for end in (run.origin, run.destination))
        table.append([*ends, run.times, run.minutes, run.allowed_minutes])
    return table


def of_typed_fleet(result: Result, carrier: Carrier) -> Message:
    """Without today's duties, the plan is compared with a number of buses that was entered."""
    today, plan = carrier.fleet_today, result.figures.buses
    if today is None:
        return msg(
            "Enter the buses that you use today, to compare them with the plan's {buses}.",
            buses=plan,
        )
    if plan >= today:
        return msg(
            "No bus is saved: the plan takes {plan}, and you have {today}.", plan=plan, today=today
        )
    return msg(
        "The plan takes {saved} fewer than your {today}, which is worth {money} a year.",
        saved=count_buses(today - plan),
        today=today,
        money=result.settings.rounded((today - plan) * result.settings.bus_year),
    )


def assumptions(result: Result, carrier: Carrier) -> list[Message]:
    """What the money rests on. These are statements, fit for a board."""
    timetable, minutes = result.timetable, number(money_weights(result.settings).park or 0)
    found = [ledger.of_rates(result.settings)]
    if timetable.depots:
        found.append(
            msg(
                "Today and in the plan, a bus parks at a depot where that is cheaper, and only "
                "{minutes} min of its stay are paid.",
                minutes=minutes,
            )
        )
    else:
        found.append(
            msg(
                "No depot is known. Today and in the plan, only {minutes} min of a wait are "
                "paid, and no depot runs.",
                minutes=minutes,
            )
        )
    if timetable.steps:
        steps = (step.describe(timetable) for step in timetable.steps)
        found.append(
            msg(
                "These steps are laid over the upload: {steps}.",
                steps=listing(steps, most=10, separator=" · "),
            )
        )
    if timetable.changes_service and timetable.baseline.revenue:
        found.append(
            msg("A route's fares and subsidy, where given, go in proportion to its trips.")
        )
    elif timetable.changes_service:
        found.append(msg("Fares and subsidies are not counted."))
    if result.weights.park is None and result.money.schedule != result.schedule:
        found.append(
            msg(
                "The plan's own running sheets show those waits as idle, as it was made without parking."
            )
        )
    if not result.settings.breaks:
        found.append(
            msg("No meal break is asked for, so the plan may lack breaks that drivers have today.")
        )
    if not (timetable.has_distances and timetable.baseline.has_distances):
        found.append(
            msg("Some trips have no known distance, so the km in service are not counted.")
        )
    if result.money.figures.deadhead_km is None:
        found.append(msg("Some empty runs have no known distance, and their km are not counted."))
    if result.today:
        found.append(
            msg(
                "Today's {duties} duties were joined, unbroken, into the fewest buses at the least money.",
                duties=result.today.duties,
            )
        )
    elif carrier.fleet_today:
        found.append(BUSES_ONLY)
    return found
