"""Every file that a study can be written as. Each function can be sent to a child process.

A writer is imported only when it is used, as some of them take longer to load than a solve.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from vsp_core.analysis.drivers import Drivers
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg
from vsp_core.reporting import edits, summary
from vsp_core.reporting.planned_day import of_day, of_planned_day
from vsp_core.runtime.budget import Budget, Listener
from vsp_core.study.for_the_board import with_all_for_the_board
from vsp_core.study.kept_plan import KeptPlan
from vsp_core.study.saved_analyses import known_drivers, known_frontier, known_tests, known_week
from vsp_core.study.state import StudyState
from vsp_core.writers.gtfs import check_trips_are_the_feeds, feed_with_blocks

Export = Callable[[StudyState], bytes]


def cautions(study: StudyState) -> list[Message]:
    """Return what stands below a file's headline, as it does on the pages."""
    if (kept := study.shown) is None:
        return []
    found = [summary.OUT_OF_DATE] * (not study.is_current)
    found += [summary.of_variant(kept.variant)] if kept.variant else []
    found += [edits.NOT_THE_DRAFT] * (kept.draft is not None)
    return [*found, *of_planned_day(study.calendar, kept.result.settings)]


def workbook(study: StudyState) -> bytes:
    """The plan for people to read, and the saved study."""
    from vsp_core.study.codec.parts import PartWriter
    from vsp_core.study.codec.results import encode_timetable
    from vsp_core.study.codec.studies import encode_study
    from vsp_core.writers.workbook import Workbook

    book, carrier = Workbook(of_day(study.calendar)), study.named_carrier
    if study.shown:
        book.add_plan(study.shown.completed, carrier, cautions(study), known_tests(study))
    if drivers := known_drivers(study):
        book.add_drivers(drivers)
    if week := known_week(study):
        book.add_week(week)
    book.add_steps(study.timetable)
    book.add_scenarios(
        {name: each.needs_current().result for name, each in study.scenarios.items()}
    )

    writer, findings = PartWriter(), study.calendar.findings
    saved = study.changed(plans=(study.shown,) if study.shown else (), carrier=carrier)
    # The day and the other choices are read back only if the workbook is given beside its feed.
    options = findings.saved.options if findings.saved else study.calendar.options
    if findings.feed:
        options = replace(study.calendar.options, date=findings.feed.date)
    record = {
        "study": writer.save(saved, partial(encode_study, has_files=False)).name,
        "upload": writer.save(study.calendar.on(), encode_timetable).name,
        "options": options.as_text(),
    }
    return book.finish(study.calendar.on(), study.settings, carrier, record, writer.parts)


def report(study: StudyState, appendix: bool = True, listener: Listener | None = None) -> bytes:
    """The board paper. Its tests and its frontier are worked out first, if they are not known."""
    from vsp_core.writers.report import BoardPaper, html_report

    study = with_all_for_the_board(study, Budget.start(study.settings, listener))
    paper = BoardPaper(
        selection=_plan(study).selection,
        carrier=study.named_carrier,
        day=of_day(study.calendar),
        cautions=cautions(study),
        tests=known_tests(study),
        frontier=known_frontier(study) if study.is_current else None,
        drivers=known_drivers(study),
        week=known_week(study),
    )
    return html_report(paper, appendix)


def movements(study: StudyState) -> bytes:
    """Every movement of every bus, as CSV."""
    from vsp_core.writers.movements import movements_csv

    return movements_csv(_plan(study).result)


def feed(study: StudyState) -> bytes:
    """The GTFS feed with the plan's blocks, and with its shifts if they have been planned."""
    drivers, calendar = known_drivers(study), study.calendar
    crew = drivers.crew if drivers else None
    return feed_with_blocks(study.needs_current().result, calendar.files, calendar.options, crew)


def shifts(study: StudyState) -> bytes:
    """Every movement of every driver, as CSV."""
    from vsp_core.writers.movements import shifts_csv

    return shifts_csv(_drivers(study))


def shift_sheets(study: StudyState) -> bytes:
    """A page to print for each driver."""
    from vsp_core.writers import report

    return report.shift_sheets(_drivers(study), study.named_carrier, of_day(study.calendar))


def week_feed(study: StudyState) -> bytes:
    """The GTFS feed with the blocks of seven days."""
    from vsp_core.writers.week_feed import feed_with_week

    if (week := known_week(study)) is None:
        raise InputError(Fault(msg("The week has not been planned."), msg("Plan the week first.")))
    return feed_with_week(week, study.calendar.files, study.calendar.options)


EXPORTS: dict[str, dict[str, Export]] = {
    "plan": {".xlsx": workbook, ".csv": movements, ".zip": feed, ".html": report},
    "shifts": {".xlsx": workbook, ".csv": shifts, ".zip": feed, ".html": shift_sheets},
    "week": {".xlsx": workbook, ".zip": week_feed},
}
"""By what the file is of, and then by its suffix."""


def export_for(study: StudyState, path: Path, of: str = "plan") -> Export:
    """Return the function that makes a file. Raise InputError now for what could only fail later."""
    if of not in EXPORTS:
        remedy = msg("Choose one of: {choices}.", choices=", ".join(EXPORTS))
        raise InputError(Fault(msg('There is nothing called "{name}".', name=of), remedy))
    by_suffix, suffix = EXPORTS[of], path.suffix.lower()
    if suffix not in by_suffix:
        remedy = msg("Choose one of: {choices}.", choices=", ".join(by_suffix))
        raise InputError(Fault(msg("This kind of file can't be written."), remedy, str(path)))
    if suffix == ".zip" and not study.calendar.findings.is_gtfs:
        cause = msg("Only GTFS input can be written back as a feed.")
        raise InputError(Fault(cause, msg("Write a workbook or a CSV file instead."), str(path)))
    if suffix == ".zip" and study.calendar.is_readable:
        check_trips_are_the_feeds(study.timetable)
    return by_suffix[suffix]


def write_file(path: Path, data: bytes) -> None:
    """Raise InputError if it can't be written, as when a spreadsheet program has it open."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except OSError as error:
        cause = msg("The file can't be written ({reason}).", reason=error.strerror)
        remedy = msg("Close it in other programs, or choose another place.")
        raise InputError(Fault(cause, remedy, str(path))) from error


def _plan(study: StudyState) -> KeptPlan:
    return study.shown or study.needs_current()


def _drivers(study: StudyState) -> Drivers:
    if (drivers := known_drivers(study)) is None:
        cause = msg("The drivers have not been planned.")
        raise InputError(Fault(cause, msg("Plan the drivers first.")))
    return drivers
