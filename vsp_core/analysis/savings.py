"""What the plan saves over today, step by step, and what that is worth at the carrier's rates."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vsp_core.analysis.plan import apply_settings, prepare
from vsp_core.analysis.profile import USUAL_REST
from vsp_core.analysis.retime import retime
from vsp_core.analysis.variants import Case, solve_variants
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, msg
from vsp_core.model.figures import Figures
from vsp_core.model.money import Rates
from vsp_core.model.result import Result, Today
from vsp_core.model.rules import lifted
from vsp_core.model.schedule import Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.runtime.budget import Budget


@dataclass(frozen=True)
class Savings:
    today: Today
    kept_minutes: float
    cautious: Result
    """Keeps today's rests, and every rule."""
    bold: Result
    """Keeps every rule, but only the least layover."""
    steps: tuple[tuple[Message, int], ...]
    """Each cause, and the fleet after it."""


def savings(
    timetable: Timetable, settings: Settings, budget: Budget, max_shift: int = 0
) -> Savings | None:
    """Return None if today's duties are not known. The fleet comes first, and μ is left aside."""
    kept = settings.keep_layovers or USUAL_REST
    base = replace(settings, mu=0, beta=None, buses=None, keep_layovers=0)
    bold, today = prepare(timetable, base, budget)
    if today is None:
        return None
    cautious = apply_settings(bold, replace(base, keep_layovers=kept), today.schedule)

    # The first steps are like for like: they are free of whatever rule today's buses break.
    fair, fair_settings = lifted(bold, base, today.broken_rules)
    fair = apply_settings(fair, replace(fair_settings, keep_layovers=kept), today.schedule)
    cases: list[Case] = [
        (msg("Linking trips better"), _todays_deadheads_only(fair, today.schedule), fair_settings),
        (msg("New empty runs"), fair, fair_settings),
        (msg("Rules that today breaks"), cautious, base),
        (msg("Shorter rests"), bold, base),
    ]
    share = 0.6 if max_shift else 1
    solved = solve_variants(cases, budget.within(share).part(0, share), today.schedule)
    results = []
    for variant in solved[2:]:
        if isinstance(variant.outcome, NoScheduleError):
            raise variant.outcome
        results.append(variant.outcome)
    if not today.broken_rules:
        del solved[2]
    steps = [(each.label, each.figures.buses) for each in solved if each.figures]
    if max_shift:
        moved = retime(
            bold, base, budget.part(share, 1), max_shift=max_shift
        ).best.result.figures.buses
        steps.append(
            (
                msg("Moving trips by up to {minutes} min", minutes=max_shift),
                min(moved, steps[-1][1]),
            )
        )
    return Savings(today, kept, results[0], results[1], tuple(steps))


def _todays_deadheads_only(timetable: Timetable, buses: Schedule) -> Timetable:
    """Bar the empty runs between places that today's buses never run between, depots aside."""
    index, deadheads = timetable.place_index, timetable.deadheads
    is_depot = np.array([place.is_depot for place in timetable.places])
    driven = np.eye(len(index), dtype=bool) | is_depot | is_depot[:, None]
    for before, after in (link for bus in buses for link in pairwise(bus.trips)):
        driven[index[before.destination], index[after.origin]] = True
    return replace(
        timetable, deadheads=replace(deadheads, seconds=np.where(driven, deadheads.seconds, np.inf))
    )


class Saved(NamedTuple):
    label: Message
    amount: float | None
    """Today's less the plan's; None if it isn't known."""
    a_year: float | None


def money_saved(today: Figures, plan: Figures, rates: Rates) -> list[Saved]:
    """The trips are the same on both sides, so only what lies between them can differ."""
    buses = today.buses - plan.buses
    hours = (
        today.idle_minutes + today.deadhead_minutes - plan.idle_minutes - plan.deadhead_minutes
    ) / 60
    km = (
        None
        if today.deadhead_km is None or plan.deadhead_km is None
        else today.deadhead_km - plan.deadhead_km
    )
    return [
        Saved(msg("Buses"), buses, buses * rates.bus_year),
        Saved(msg("Hours out of the depot, a day"), hours, hours * rates.per_hour * rates.days),
        Saved(
            msg("Km run empty, a day"), km, None if km is None else km * rates.per_km * rates.days
        ),
    ]


def saved_a_year(today: Figures, plan: Figures, rates: Rates) -> float:
    return sum(line.a_year or 0 for line in money_saved(today, plan, rates))
