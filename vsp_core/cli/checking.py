"""What `vsp check` checks, and what it prints."""

import sys
from typing import TYPE_CHECKING

from vsp_core.analysis.checking import Checked, check, todays_listed
from vsp_core.analysis.plan import timetable_in_force
from vsp_core.cli import terminal
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg
from vsp_core.reporting import edits
from vsp_core.reporting.summary import together
from vsp_core.writers.read_back import ReadBack

if TYPE_CHECKING:
    from vsp_core.cli.flags import Request

_BROKEN = 1


def run_check(request: "Request", as_json: bool) -> None:
    checked, notes = _checked(request)
    warnings = [*notes, *request.timetable.warnings]
    terminal.print_warnings(warnings)
    if as_json:
        terminal.print_json(checked.to_dict() | {"warnings": list(map(str, warnings))})
    else:
        terminal.print_check(checked)
    if checked.violations:
        sys.exit(_BROKEN)


def unused_edits(request: "Request") -> list[Message]:
    """What a command that plans afresh has to say about a workbook that was edited by hand."""
    if (workbook := request.read_back) is None:
        return []
    if workbook.duties is None:
        return list(workbook.notes)
    afresh = msg(
        "This command does not keep those edits. To see them checked, run vsp check. To carry on "
        "with them, upload the workbook to the dashboard."
    )
    verdict = edits.of_check(_check_workbook(request, workbook))
    edited = msg("The workbook's duties were edited by hand.")
    return [together(edited, verdict, afresh), *workbook.notes]


def _checked(request: "Request") -> tuple[Checked, list[Message]]:
    workbook, today = request.read_back, request.timetable.baseline
    if workbook and workbook.duties is not None:
        which = msg("The workbook's duties were edited by hand, so these are checked.")
        return _check_workbook(request, workbook), [which, *workbook.notes]
    if today.current_duties:
        which = msg(
            "The workbook's plan was not edited, so today's duties (current_duty) are checked."
        )
        in_force = timetable_in_force(today, request.settings)
        found = check(in_force, request.settings, todays_listed(in_force))
        return found, [which, *workbook.notes] if workbook else []
    if workbook:
        which = msg("No trip has a current duty, so the workbook's plan is checked.")
        return _check_workbook(request, workbook), [which, *workbook.notes]
    cause = msg("No trip has a current duty, so there is nothing to check.")
    raise InputError(Fault(cause, msg("Fill in current_duty (in GTFS, block_id).")))


def _check_workbook(request: "Request", workbook: ReadBack) -> Checked:
    """By the present input and flags, with the plan's own moves of trips."""
    saved, in_force = workbook.saved, timetable_in_force(request.timetable, request.settings)
    shifts = {trip: by for trip, by in saved.shifts.items() if trip in in_force.trip_index}
    settings = saved.settings_used if request.settings == saved.settings else request.settings
    return workbook.checked(in_force.shifted(shifts), settings)
