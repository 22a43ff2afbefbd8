"""Work out what a board paper needs and a study still lacks: the tests, and the nearby fleets."""

import contextlib
from typing import TypeVar

from vsp_core.analysis.saving_tests import WEEK, SavingTest
from vsp_core.errors import InputError, NoScheduleError
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.jobs import JobRequest
from vsp_core.study import saved_analyses
from vsp_core.study.state import StudyState

State = TypeVar("State", bound=StudyState)
_CURVE_EFFORT = 0.1
"""The paper's frontier is a picture, for which the last proofs are not worth waiting."""


def with_tests(study: State, budget: Budget) -> State:
    """Run the tests of the current plan's saving, and plan its week if it has other days."""
    has_week = saved_analyses.has_other_days(study)
    first = budget.with_time_share(0.5).with_progress_range(0, 0.4) if has_week else budget
    study = _with_answer(study, saved_analyses.tests_request(study), first)
    if has_week:
        rest = budget.with_progress_range(0.4, 1)
        study = _with_answer(study, saved_analyses.week_request(study), rest)
        request = saved_analyses.tests_request(study)
        if saved_analyses.known_week(study) is None and (tests := study.analysis(request)):
            study = study.with_analysis(
                request, tests.value.with_case(SavingTest(WEEK, None, None))
            )
    return study


def with_all_for_the_board(study: State, budget: Budget) -> State:
    """One time limit covers it all. A plan that is out of date is reported as it stands."""
    if study.current is None:
        return study
    if study.current.result.today:
        study = with_tests(study, budget.with_time_share(0.7).with_progress_range(0, 0.7))
    brief = budget.scaled(_CURVE_EFFORT).with_progress_range(0.7, 1)
    return _with_answer(study, saved_analyses.frontier_request(study), brief)


def _with_answer(study: State, request: JobRequest, budget: Budget) -> State:
    """An analysis that fails, as a week with a day that has no schedule, is left out."""
    known = study.analysis(request)
    if known is None or known.is_partial:
        with contextlib.suppress(InputError, NoScheduleError):
            return study.with_analysis(request, request.run(budget))
    return study
