"""The drivers' shifts and the week: the two analyses that are part of a plan, and saved with it."""

from vsp_core.analysis.drivers import CrewComparison, Drivers, both_ways
from vsp_core.analysis.week import week_around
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
