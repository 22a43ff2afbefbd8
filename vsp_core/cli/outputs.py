"""The files that --out writes, each known by its suffix. A writer is imported only if it is used."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from vsp_core.analysis.drivers import Drivers
from vsp_core.analysis.plan import completed
from vsp_core.cli import terminal
from vsp_core.cli.flags import Request
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg
from vsp_core.model.result import Result

_CURVE_EFFORT = 0.1
"""The report's frontier is a picture, for which the last proofs are not worth waiting."""


def cautions(request: Request, result: Result) -> list[Message]:
    from vsp_core.reporting.week import of_planned_day

    return list(of_planned_day(request.findings, request.options, result.settings))


def _workbook(request: Request, result: Result, drivers: Drivers | None) -> bytes:
    from vsp_core.writers.workbook import project_workbook

    project = replace(request.project, result=completed(result))
    return project_workbook(project, cautions=cautions(request, result), drivers=drivers)


def _movements(request: Request, result: Result, drivers: Drivers | None) -> bytes:
    from vsp_core.writers.movements import movements_csv, shifts_csv

    return shifts_csv(drivers) if drivers else movements_csv(result)


def _feed(request: Request, result: Result, drivers: Drivers | None) -> bytes:
    from vsp_core.writers.gtfs import feed_with_blocks

    return feed_with_blocks(
        result, request.files, request.options, drivers.crew if drivers else None
    )


def _report(request: Request, result: Result, drivers: Drivers | None) -> bytes:
    from vsp_core.analysis.frontier import NEARBY, frontier
    from vsp_core.writers.report import html_report

    with terminal.working(request.settings, as_json=False) as budget:
        brief = budget.scaled(_CURVE_EFFORT)
        curve = frontier(request.timetable, result.settings_used, brief, beyond_fewest=NEARBY)
    return html_report(
        completed(result), request.project.carrier, curve, cautions(request, result), drivers
    )


_WRITERS: dict[str, Callable[[Request, Result, Drivers | None], bytes]] = {
    ".xlsx": _workbook,
    ".csv": _movements,
    ".zip": _feed,
    ".html": _report,
}


def check_outputs(paths: Sequence[Path], request: Request) -> None:
    """Refuse before the solve what could only fail after it."""
    for path in paths:
        suffix = path.suffix.lower()
        if suffix not in _WRITERS:
            remedy = msg("Choose one of: {choices}.", choices=", ".join(_WRITERS))
            raise InputError(Fault(msg("This kind of file can't be written."), remedy, str(path)))
        if suffix == ".zip" and not request.is_feed:
            cause = msg("Only GTFS input can be written back as a feed.")
            raise InputError(
                Fault(cause, msg("Write a workbook or a CSV file instead."), str(path))
            )
        if suffix == ".zip":
            from vsp_core.writers.gtfs import check_trips_are_the_feeds

            check_trips_are_the_feeds(request.timetable)
        # A saved project holds all that it replaces. Edits by hand, or other input, would be lost.
        is_edited = request.read_back and request.read_back.has_edits
        if is_edited or not (suffix == ".xlsx" and request.is_saved_project):
            refuse_to_overwrite(path, request)


def refuse_to_overwrite(path: Path, request: Request) -> None:
    read = {file.name for file in request.files}
    inputs = [each / name if each.is_dir() else each for each in request.paths for name in read]
    if path.exists() and any(each.exists() and each.samefile(path) for each in inputs):
        raise InputError(
            Fault(msg("This would overwrite the input."), msg("Choose another name."), str(path))
        )


def write_outputs(
    paths: Sequence[Path], request: Request, result: Result, drivers: Drivers | None = None
) -> None:
    for path in paths:
        save(path, _WRITERS[path.suffix.lower()](request, result, drivers))


def save(path: Path, data: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except OSError as error:
        cause = msg("The file can't be written ({reason}).", reason=error.strerror)
        remedy = msg("Close it in other programs, or choose another place.")
        raise InputError(Fault(cause, remedy, str(path))) from error
