"""Choose which duties `check` checks: those edited in a workbook, today's, or the plan's."""

from dataclasses import replace

from vsp_core.analysis.checking import Checked, as_listed, check, todays_listed
from vsp_core.analysis.plan import timetable_in_force
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, msg
from vsp_core.study.state import StudyState


def check_study(study: StudyState) -> Checked:
    """Check by the present input and settings. The warnings say which duties were taken."""
    sheets, today = study.sheet_edits, study.timetable.baseline
    which: list[Message] = []
    if sheets and sheets.duties is not None:
        which = [msg("The workbook's duties were edited by hand, so these are checked.")]
        found = _check_plan(study)
    elif today.current_duties:
        if sheets:
            which = [
                msg(
                    "The workbook's plan was not edited, so today's duties (current_duty) are checked."
                )
            ]
        in_force = timetable_in_force(today, study.settings)
        found = check(in_force, study.settings, todays_listed(in_force))
    elif study.plans:
        which = [msg("No trip has a current duty, so the plan is checked.")]
        found = _check_plan(study)
    else:
        cause = msg("No trip has a current duty, so there is nothing to check.")
        raise InputError(Fault(cause, msg("Fill in current_duty (in GTFS, block_id).")))
    notes = sheets.notes if sheets else ()
    return replace(found, warnings=(*which, *notes, *study.timetable.warnings))


def _check_plan(study: StudyState) -> Checked:
    kept = study.shown or study.plans[0]
    settings = kept.result.settings_used if study.is_current else study.settings
    in_force, sheets = timetable_in_force(study.timetable, settings), study.sheet_edits
    if sheets and (sheets.duties is not None or sheets.saved is kept.result):
        return sheets.checked(in_force, settings)  # It names the rows.
    return check(in_force, settings, kept.draft or as_listed(kept.result.schedule))
