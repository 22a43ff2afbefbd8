"""Solve several variants of one case side by side: policies, terms, layovers and lifted rules."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from vsp_core import solver
from vsp_core.analysis.plan import timetable_in_force
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, msg
from vsp_core.model.figures import Figures
from vsp_core.model.result import Result
from vsp_core.model.rules import RULES, lifted, rules_in_force
from vsp_core.model.schedule import Schedule, on_trips_of
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import number
from vsp_core.model.weights import fleet_first_beta, weights_for
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.worker import WorkerProcess

Case = tuple[Message, Timetable, Settings]
LAYOVERS = (0, 2, 5, 10, 15)
_EFFORT = 0.3
"""Of that of one solve, for each variant."""


@dataclass(frozen=True)
class Variant:
    label: Message
    outcome: Result | NoScheduleError

    @property
    def result(self) -> Result | None:
        return self.outcome if isinstance(self.outcome, Result) else None

    @property
    def figures(self) -> Figures | None:
        return self.result.figures if self.result else None


def solve_variants(
    cases: Sequence[Case], budget: Budget, known: Schedule | None = None
) -> list[Variant]:
    """Solve each case once, however often it is listed. A known schedule is one to beat."""
    distinct: list[tuple[Timetable, Settings]] = []
    for case in cases:
        if case[1:] not in distinct:
            distinct.append(case[1:])
    # Two are solved at a time, so each pair gets its share of the time.
    pairs, quiet = (len(distinct) + 1) // 2, replace(budget.scaled(_EFFORT), listener=None)
    calls = [(*case, quiet, 1 / (pairs - at // 2) ** 0.5) for at, case in enumerate(distinct)]
    outcomes: list[Result | NoScheduleError] = []
    with WorkerProcess(known, budget, is_worth_it=len(cases[0][1].trips) > 200) as worker:
        for outcome in worker.map(_solve, calls):
            outcomes.append(outcome)
            budget.report(msg("Solving the variants"), len(outcomes) / len(calls))
    return [Variant(label, outcomes[distinct.index((a, b))]) for label, a, b in cases]


def _solve(
    known: Schedule | None, timetable: Timetable, settings: Settings, budget: Budget, share: float
) -> Result | NoScheduleError:
    try:
        return solver.solve(
            timetable,
            settings,
            budget.with_time_share(share),
            known and on_trips_of(timetable, known),
        )
    except NoScheduleError as error:
        return error


def fleet_first(
    timetable: Timetable, settings: Settings, budget: Budget
) -> tuple[Timetable, Settings]:
    """Return the case that variants start from: the fewest buses, with mileage left aside."""
    plain = replace(settings, mu=0, buses=None, keep_layovers=0, ignore_vehicle_types=False)
    return timetable_in_force(
        timetable, settings, budget.with_time_share(0.3).deadline
    ), _fleet_first(timetable, plain)


def to_compare(
    timetable: Timetable, settings: Settings, budget: Budget
) -> tuple[Timetable, Settings]:
    """Return the case that rules and policies are priced against, by the aim in force."""
    in_force, fewest_first = fleet_first(timetable, settings, budget)
    is_for_money = settings.goal == "money"
    return in_force, replace(fewest_first, beta=settings.beta) if is_for_money else fewest_first


def _fleet_first(timetable: Timetable, settings: Settings) -> Settings:
    """`auto` puts the fleet first under the paper's five terms, but not under the further ones."""
    auto, beta = replace(settings, beta=None), fleet_first_beta(timetable, settings)
    return auto if weights_for(timetable, auto).bus == beta else replace(settings, beta=beta)


@dataclass(frozen=True)
class Policies:
    strategies: list[Variant]
    terms: list[Variant]
    """The paper's terms, added one at a time. There are none under the money aim."""
    layovers: dict[float, Variant]


def policies(timetable: Timetable, settings: Settings, budget: Budget) -> Policies:
    """Solve under each policy on empty running, and with each least layover."""
    timetable, base = to_compare(timetable, settings, budget)
    switches = {
        msg("Empty running anywhere"): (True, True),
        msg("No empty running between trips"): (True, False),
        msg("No empty running to or from the depot"): (False, True),
        msg("No empty running at all"): (False, False),
    }
    cases = [
        (label, timetable, replace(base, pull_deadheads=pull, link_deadheads=link))
        for label, (pull, link) in switches.items()
    ]
    steps = {
        msg("Buses and idle time"): replace(base, omega=0, lambda_=0),
        msg("+ running empty"): replace(base, lambda_=0),
        msg("+ route changes"): base,
        msg("+ uneven mileage"): _fleet_first(timetable, replace(base, mu=float(settings.mu))),
    }
    cases += [(label, timetable, each) for label, each in steps.items() if base.goal == "paper"]
    first_layover = len(cases)
    layovers = sorted({*LAYOVERS, base.layover})
    cases += [
        (
            msg("At least {minutes} min of rest after every trip", minutes=number(m)),
            timetable,
            replace(base, layover=m),
        )
        for m in layovers
    ]
    solved = solve_variants(cases, budget)
    by_layover = dict(zip(layovers, solved[first_layover:], strict=True))
    return Policies(solved[:4], solved[4:first_layover], by_layover)


@dataclass(frozen=True)
class RuleCosts:
    with_all: Variant
    without: dict[str, Variant]
    """By the rule that is lifted."""


def rule_costs(timetable: Timetable, settings: Settings, budget: Budget) -> RuleCosts:
    """Solve with all the rules, and then without each in turn."""
    timetable, base = to_compare(timetable, settings, budget)
    (with_all,) = solve_variants(
        [(msg("All the rules"), timetable, base)],
        budget.with_time_share(0.4).with_progress_range(0, 0.3),
    )
    return RuleCosts(
        with_all, lift_each(timetable, base, with_all.result, budget.with_progress_range(0.3, 1))
    )


def lift_each(
    timetable: Timetable, settings: Settings, to_beat: Result | None, budget: Budget
) -> dict[str, Variant]:
    """Solve without each rule in turn."""
    names = rules_in_force(timetable, settings)
    cases = [(RULES[name].label, *lifted(timetable, settings, [name])) for name in names]
    solved = solve_variants(cases, budget, to_beat.schedule if to_beat else None) if cases else []
    return dict(zip(names, solved, strict=True))


class RulesAndPolicies(NamedTuple):
    """What the rules in force cost, and what others would. The second is None while it is to come."""

    rules: RuleCosts
    policies: Policies | None = None


def rules_and_policies(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    show: Callable[[RulesAndPolicies], None] | None = None,
) -> RulesAndPolicies:
    rules = rule_costs(timetable, settings, budget.with_time_share(0.5).with_progress_range(0, 0.4))
    if show:
        show(RulesAndPolicies(rules))
    return RulesAndPolicies(
        rules, policies(timetable, settings, budget.with_progress_range(0.4, 1))
    )
