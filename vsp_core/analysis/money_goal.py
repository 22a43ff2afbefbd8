"""The cheapest plan that is as punctual as today, found by searching for the price of delay, δ."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from vsp_core import solver
from vsp_core.i18n import msg
from vsp_core.model.checker import violations
from vsp_core.model.connections import Connections
from vsp_core.model.figures import measure
from vsp_core.model.result import Result
from vsp_core.model.schedule import Schedule, carried_over, on_trips_of
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.today import Today
from vsp_core.runtime.budget import Budget

_FIRST, _LEAST, _MOST = 20, 0.5, 1e5
"""δ, in minutes of pay. Below the least comes 0."""
_STRIDE, _CLOSE = 3, 1.06
"""δ moves by this factor until the answer is bracketed, and the bracket is narrowed to this ratio."""
_NO_ROOM = 1e-3
"""A share of the money that is not worth another trial."""
_CLOSE_ENOUGH = 0.005
"""A gap that is left to thorough effort."""
_MOST_TRIALS, _TRIAL_EFFORT = 12, 0.1
_ROUNDING = 1e-4
NOT_PUNCTUAL = msg(
    "No plan was found that is as punctual as was asked. This is the most punctual one found."
)


def cheapest_punctual(
    timetable: Timetable,
    settings: Settings,
    today: Today | None,
    budget: Budget,
    show: Callable[[Result], None] | None = None,
) -> Result:
    """Today's buses are a candidate if they keep the rules."""
    search = _Search(timetable, settings, today)
    if search.target is None or settings.is_given("delta"):
        search.target = None
        search.solve(settings.weight("delta"), budget)
    else:
        search.run(budget, show)
    return search.finished(search.best(), cut_short=budget.is_pressed)


def late_target(settings: Settings, today: Today | None) -> float | None:
    if settings.max_late is not None:
        return settings.max_late / 100
    return today.punctuality.late_share if today else None


class _Trial(NamedTuple):
    minutes: float
    """δ, in minutes of pay."""
    excess: float
    """The share of late starts, less the target."""
    money: float


class _Search:
    def __init__(self, timetable: Timetable, settings: Settings, today: Today | None) -> None:
        self.timetable, self.settings, self.today = timetable, settings, today
        self.target = late_target(settings, today)
        self._warm = solver.WarmStart()
        self._trials: list[Result] = []
        self._todays_buses = carried_over(timetable, today.schedule) if today else None
        if self._todays_buses and violations(timetable, settings, self._todays_buses):
            self._todays_buses = None

    def run(self, budget: Budget, show: Callable[[Result], None] | None) -> None:
        self._bracket(budget.with_time_share(0.85).with_progress_range(0, 0.8), show)
        best = self.best()
        if not (self._is_close_enough(best) or best.is_today or budget.is_pressed):
            self.solve(best.weights.delay, budget.with_progress_range(0.8, 1), known=best.schedule)

    def solve(
        self,
        delta: float,
        budget: Budget,
        params: solver.SolverParams = solver.DEFAULT_PARAMS,
        known: Schedule | None = None,
    ) -> Result:
        used, known = replace(self.settings, delta=delta), known or self._todays_buses
        found = solver.solve(self.timetable, used, budget, known, params=params, warm=self._warm)
        searched = None if self.settings.is_given("delta") else delta
        found = replace(
            found,
            settings=self.settings,
            searched_delta=searched,
            today=self.today,
        )
        self._trials.append(found)
        return found

    def _bracket(self, budget: Budget, show: Callable[[Result], None] | None) -> None:
        """A higher δ buys punctuality with money, as a rule. Every trial is a candidate all the same."""
        pay, minutes = self.settings.minutes_pay or 1.0, float(_FIRST)
        too_low, enough = _Trial(0.0, math.inf, 0.0), _Trial(math.inf, 0.0, math.inf)
        for done in range(_MOST_TRIALS):
            began = time.monotonic()
            budget.report(msg("Weighing money against punctuality"), done / (done + 3))
            brief = replace(budget.scaled(_TRIAL_EFFORT).with_time_share(0.5), listener=None)
            last = self._trials[-1].schedule if self._trials else None
            found = self.solve(float(f"{minutes * pay:.3g}"), brief, solver.TRIAL_PARAMS, last)
            trial = _Trial(
                minutes, found.punctuality.late_share - (self.target or 0), found.money.annual_cost
            )
            is_level = math.isclose(trial.money, enough.money)
            too_low, enough = (too_low, trial) if self._is_punctual(found) else (trial, enough)
            best = self.best()
            if show and best is found and self._is_punctual(best) and not best.is_today:
                show(self.finished(best))
            # No punctual plan is likely to cost less than one whose δ is too low.
            has_no_room = (
                self._is_punctual(best) and too_low.money >= (1 - _NO_ROOM) * best.money.annual_cost
            )
            # Where a lower δ gave a plan of the same money, the next change is likely to be the jump.
            is_narrow = enough.minutes <= _CLOSE ** (3 if is_level else 1) * too_low.minutes
            if has_no_room or is_narrow or too_low.minutes >= _MOST:
                return
            if budget.seconds_left < time.monotonic() - began:
                budget.note_hurry()
                return
            minutes = _next_trial(too_low, enough)

    def best(self) -> Result:
        # Of plans that cost the same, today's wins, and then the later trial, which is better proven.
        candidates = self._trials[::-1]
        if self._todays_buses:
            candidates.append(self._today_as_plan)
        if punctual := list(filter(self._is_punctual, candidates)):
            best = min(
                punctual, key=lambda each: (round(each.money.annual_cost, 2), not each.is_today)
            )
        else:
            best = min(candidates, key=lambda each: each.punctuality.late_share)
            best = replace(best, warnings=(*best.warnings, NOT_PUNCTUAL))
        return best

    def finished(self, best: Result, cut_short: bool = False) -> Result:
        warnings = [each for each in best.warnings if each != solver.CUT_SHORT]
        today = self.today and self._today_at(best)
        return replace(
            best,
            today=today,
            warnings=(*warnings, *[solver.CUT_SHORT] * cut_short),
        )

    def _is_close_enough(self, result: Result) -> bool:
        """The last proof takes longer than the whole search for δ, and seldom changes the plan."""
        allowed = 0.0 if self.settings.effort == "thorough" else _CLOSE_ENOUGH
        return result.gap is not None and result.gap <= allowed

    def _is_punctual(self, result: Result) -> bool:
        return self.target is None or result.punctuality.late_share <= self.target + 1e-12

    @cached_property
    def _today_as_plan(self) -> Result:
        """Today's buses, by the weights of the first trial."""
        assert self._todays_buses is not None
        return rescheduled(self._trials[0], self._todays_buses) or self._trials[0]

    def _today_at(self, result: Result) -> Today:
        """Today's costs are shown by the weights that were used."""
        assert self.today is not None
        connections = Connections(self.today.timetable, self.settings, result.weights)
        return replace(self.today, figures=measure(connections, self.today.schedule))


def _next_trial(too_low: _Trial, enough: _Trial) -> float:
    if math.isinf(enough.minutes):
        return too_low.minutes * _STRIDE * (1 if too_low.minutes < 5 * _FIRST else _STRIDE)
    if not too_low.minutes:
        return enough.minutes / _STRIDE if enough.minutes / _STRIDE >= _LEAST else 0.0
    # Late starts fall about in step with the logarithm of δ. They fall in jumps, so keep off the ends.
    share = min(max(too_low.excess / (too_low.excess - enough.excess), 0.2), 0.8)
    return too_low.minutes * (enough.minutes / too_low.minutes) ** share


def is_better(other: Result, best: Result) -> bool:
    """Tell whether a plan beats another of the same input and settings, by their aim."""
    if best.settings.goal != "money":
        return other.figures.total_cost < best.figures.total_cost
    target = late_target(best.settings, best.today)
    most_late = 1.0 if target is None else max(target, best.punctuality.late_share)
    is_cheaper = round(other.annual_cost, 2) < round(best.annual_cost, 2)
    return is_cheaper and other.punctuality.late_share <= most_late


def rescheduled(result: Result, schedule: Schedule) -> Result | None:
    """Return the result with another schedule of its trips, or None if the checker refuses that.

    The bounds hold for every schedule, so they stay.
    """
    connections = Connections(result.timetable, result.settings, result.weights)
    schedule = connections.connected(on_trips_of(result.timetable, schedule))
    if violations(result.timetable, result.settings, schedule):
        return None
    figures = measure(connections, schedule)
    is_optimal = figures.total_cost <= result.lower_bound + _ROUNDING
    bound = figures.total_cost if is_optimal else result.lower_bound
    return replace(
        result, schedule=schedule, figures=figures, lower_bound=bound, changes=None, convergence=()
    )
