"""The analyses that the files need: the shifts, the week, the tests of the saving and the frontier.

The first three are saved with their plan.
"""

from vsp_core.analysis.drivers import CrewComparison, Drivers, both_ways
from vsp_core.analysis.frontier import NEARBY, Frontier, frontier
from vsp_core.analysis.saving_tests import SavingTests, run_saving_tests
from vsp_core.analysis.week import week_around
from vsp_core.model.result import UNTICKED
from vsp_core.model.week import Week
from vsp_core.runtime.jobs import JobRequest
from vsp_core.study.state import StudyState


def crews_request(study: StudyState) -> JobRequest:
    """It holds the current plan, so the shifts are absent as soon as that changes."""
    keywords = {"result": study.needs_current().result}
    return JobRequest(both_ways, study.timetable, study.settings, keywords)


def week_request(study: StudyState) -> JobRequest:
    """It holds the current plan, and the files that the other days come from."""
    keywords = {"result": study.needs_current().result, "calendar": study.calendar}
    return JobRequest(week_around, study.timetable, study.settings.for_buses(), keywords)


def known_crews(study: StudyState) -> CrewComparison | None:
    """Return both ways of staffing the current plan, as far as they have been planned."""
    found = study.analysis(crews_request(study)) if study.current else None
    return found.value if found else None


def known_drivers(study: StudyState) -> Drivers | None:
    """Return the current plan's own shifts, if they have been planned."""
    crews = known_crews(study)
    found = crews.of(study.needs_current().result) if crews else None
    return found if isinstance(found, Drivers) else None


def known_week(study: StudyState) -> Week | None:
    """Return the current plan's week, if it has been planned."""
    found = study.analysis(week_request(study)) if study.current else None
    return found.value if found else None


def tests_request(study: StudyState) -> JobRequest:
    """The tests plan anew, but leave out what is unticked."""
    kept = study.needs_current()
    is_unticked = UNTICKED in kept.result.warnings
    keywords = {"left_alone": kept.selection.links_left_alone() if is_unticked else ()}
    hints = {"solved": kept.solvers_own and kept.result}
    settings = kept.result.settings.for_buses()
    return JobRequest(run_saving_tests, study.timetable, settings, keywords, hints)


def known_tests(study: StudyState) -> SavingTests:
    """Return those tests of the current plan's saving that have been run, its week among them."""
    found = study.analysis(tests_request(study)) if study.current else None
    tests: SavingTests = found.value if found else SavingTests()
    return tests.with_week(known_week(study))


def has_other_days(study: StudyState) -> bool:
    """Tell whether the input has dates or day types, so that its week is worth planning."""
    findings = study.calendar.findings
    return bool(findings.feed or findings.day_types)


def frontier_request(
    study: StudyState, up_to: int | None = None, nearby: bool = True
) -> JobRequest:
    """It is kept under the user's settings, so it stays when one of its points becomes the plan."""
    kept, keywords = study.current, {"up_to": up_to, "beyond_fewest": NEARBY if nearby else None}
    solved = kept.solvers_own if kept and not (kept.variant or study.settings.buses) else None
    return JobRequest(
        frontier, study.timetable, study.settings.for_buses(), keywords, {"solved": solved}
    )


def known_frontier(study: StudyState) -> Frontier | None:
    """Return the nearby fleets, with the current plan as the point at its own if untouched."""
    found = study.analysis(frontier_request(study))
    if found and study.current and not study.current.is_touched:
        return found.value.through(study.current.result)
    return found.value if found else None
