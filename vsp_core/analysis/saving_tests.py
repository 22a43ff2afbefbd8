"""Tests of the saving: the same goal, planned anew under assumptions that are less kind."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from vsp_core.analysis.plan import plan_once
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import msg
from vsp_core.model.reliance import USUAL_REST
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.steps import keeping_estimates, revised
from vsp_core.model.timetable import Link, Timetable
from vsp_core.model.units import MINUTE, plain_number
from vsp_core.model.week import Week
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.worker import WorkerProcess

RESTS_KEPT, SLOW_EMPTY_RUNS, WEEK = "rests_kept", "slow_empty_runs", "week"
SLOWER = 0.25
"""By how much every estimated empty run is made longer."""
_WORTH_A_WORKER = 200
"""Trips."""


class SavingTest(NamedTuple):
    """`buses` is None if no schedule was found, and `saved` also without today's duties."""

    case: str
    buses: int | None
    saved: float | None


@dataclass(frozen=True)
class SavingTests:
    cases: tuple[SavingTest, ...] = ()

    def with_week(self, week: Week | None) -> "SavingTests":
        """Add the week, if it has been planned and has other days than the planned one."""
        if week is None or not week.has_other_days:
            return self
        return self.with_case(SavingTest(WEEK, week.fleet.buses, week.saved))

    def with_case(self, test: SavingTest) -> "SavingTests":
        return SavingTests((*(each for each in self.cases if each.case != test.case), test))

    @property
    def failed(self) -> list[SavingTest]:
        """The tests in which no schedule was found."""
        return [test for test in self.cases if test.buses is None]

    @property
    def worst(self) -> SavingTest | None:
        """The test that leaves the least of the saving."""
        priced = [case for case in self.cases if case.saved is not None]
        return min(priced, key=lambda case: case.saved or 0, default=None)

    def to_dict(self) -> dict[str, Any]:
        """Return what `--test-saving` adds to the JSON of `vsp solve`."""
        return {
            "tests": [
                case._asdict() | {"saved": case.saved and plain_number(case.saved, 4)}
                for case in self.cases
            ]
        }


def run_saving_tests(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    show: Callable[[SavingTests], None] | None = None,
    solved: Result | None = None,
    left_alone: tuple[Link, ...] = (),
) -> SavingTests:
    """`solved` is the plan of this input, which stands for a test that changes nothing.

    `left_alone` are the links of today's that unticked actions would cut. Each test keeps them.
    """
    cases = {}
    if timetable.baseline.has_current_duties:
        rests = max(USUAL_REST, settings.keep_layovers)
        cases[RESTS_KEPT] = timetable, replace(settings, keep_layovers=rests)
    cases[SLOW_EMPTY_RUNS] = with_slow_empty_runs(timetable, settings.layover), settings
    found = {
        name: SavingTest(name, solved.figures.buses, solved.saved)
        for name, case in cases.items()
        if solved and case == (timetable, settings)
    }
    quiet = replace(budget, listener=None)
    calls = [
        (name, tested.keeping(left_alone), own, quiet)
        for name, (tested, own) in cases.items()
        if name not in found
    ]
    budget.report(msg("Testing the saving"))
    is_worth_it = len(calls) > 1 and len(timetable.trips) > _WORTH_A_WORKER
    with WorkerProcess(None, budget, is_worth_it) as worker:
        for test in worker.map(_planned_anew, calls):
            found[test.case] = test
            budget.report(msg("Testing the saving"), len(found) / len(cases))
            if show:
                show(SavingTests(tuple(found[name] for name in cases if name in found)))
    return SavingTests(tuple(found[name] for name in cases))


def with_slow_empty_runs(timetable: Timetable, layover_minutes: float = 0) -> Timetable:
    """Make every estimate longer, for today too, but no longer than today's duties allow."""
    upload = timetable.upload
    if not (upload.deadheads.estimated.any() or timetable.deadheads.estimated.any()):
        return timetable
    # Delays are estimated from today's rests, and must not shrink with them.
    slow = replace(_slowed(upload, layover_minutes), trips=upload.trips_with_delays)
    return revised(slow, keeping_estimates(timetable.steps, _slowed(timetable, layover_minutes)))


def _slowed(timetable: Timetable, layover_minutes: float) -> Timetable:
    runs, index = timetable.deadheads, timetable.place_index
    longer = np.round(runs.seconds * (1 + SLOWER))
    for duty in timetable.upload.current_duties.values():
        for before, after in pairwise(duty):
            pair = index[before.destination], index[after.origin]
            rest = max(before.layover, round(layover_minutes * MINUTE))
            longer[pair] = min(longer[pair], after.departure - before.arrival - rest)
    seconds = np.where(runs.estimated, np.maximum(runs.seconds, longer), runs.seconds)
    return replace(timetable, deadheads=replace(runs, seconds=seconds))


def _planned_anew(
    _shared: None, name: str, timetable: Timetable, settings: Settings, budget: Budget
) -> SavingTest:
    try:
        result = plan_once(timetable, settings, budget, None)
    except NoScheduleError:
        return SavingTest(name, None, None)
    return SavingTest(name, result.figures.buses, result.saved)
