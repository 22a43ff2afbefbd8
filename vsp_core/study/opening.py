"""Open a study from files, and decide whether further files join it or start another."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.model.steps import unpack_steps
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.files import InputFile
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.packed import unpack
from vsp_core.readers.record import SavedWorkbook
from vsp_core.study.state import StudyState
from vsp_core.writers.read_back import read_back

State = TypeVar("State", bound=StudyState)


def opened(study: State) -> State:
    """Restore all that a saved workbook holds, if one is among a new study's files."""
    if (saved := study.calendar.findings.saved) is None:
        return study
    study = type(study)(study.calendar.on_saved_day(), saved.settings, saved.carrier)
    try:
        study = _with_record(study, saved)
    except Exception as error:
        cause = msg("The saved project in this hidden sheet is damaged.")
        remedy = msg("Open another copy, or copy the input sheets into a new workbook.")
        raise InputError(Fault(cause, remedy, saved.file)) from error
    if not study.plans:
        return study
    kept = study.plans[0]
    edits = read_back(kept.result, saved.duty_sheets)
    if edits.duties is not None:
        result, draft = edits.outcome()
        kept = replace(kept if draft else kept.succeeded_by(result), draft=draft)
    return replace(study.keeping(kept), sheet_edits=edits)


def afresh(study: State, calendar: ServiceCalendar) -> State:
    """Start a study of other files. The company's settings and its scenarios go along."""
    settings = replace(study.settings, buses=None)
    return opened(type(study)(calendar, settings, study.carrier, scenarios=study.scenarios))


def with_files(study: State, files: Sequence[InputFile]) -> State:
    """Add files to a study. Each replaces any of the same name."""
    by_name = {file.name: file for file in (*study.calendar.files, *files)}
    calendar = study.calendar.of_files(by_name.values())
    saved, was_saved = calendar.findings.saved, study.calendar.findings.saved
    if saved and not (was_saved and was_saved.record == saved.record):
        return afresh(study, replace(calendar, renews_estimates=False))
    calendar = calendar.on_saved_day()
    is_its_feed = calendar.findings.feed and not study.calendar.findings.feed
    if was_saved and is_its_feed and calendar.is_readable and calendar.on() == was_saved.upload:
        return study.with_same_service(calendar)
    return study.changed(calendar=calendar)


def without_file(study: State, name: str) -> State:
    """Remove a file, with any choices that only it could answer, such as a feed's day."""
    calendar = study.calendar.of_files(file for file in study.calendar.files if file.name != name)
    if not calendar.is_readable and (plain := calendar.choosing(ReadOptions())).is_readable:
        calendar = plain
    return study.changed(calendar=calendar)


def with_upload(study: State, files: Sequence[InputFile]) -> State:
    """Add files that belong to a study, such as its garages. Any others start a new one."""
    present, alone = study.calendar, ServiceCalendar(tuple(files))
    is_other_project = alone.findings.saved is not None and not _lacks_trips(present)
    if present.sample or not (present.files or present.given) or is_other_project:
        return afresh(study, alone)
    if alone.findings.has_no_trips or present.findings.has_no_trips:
        return with_files(study, files)
    names = {file.name for file in present.files}
    is_its_feed = present.findings.saved and alone.findings.feed and not present.findings.feed
    is_new_version = bool(is_its_feed) or any(file.name in names for file in files)
    if alone.is_readable and present.is_readable and not is_new_version:
        return afresh(study, alone)
    together = with_files(study, files)
    if not together.calendar.is_readable:
        belongs = False
    elif not present.is_readable:
        belongs = True
    elif is_new_version:
        belongs = together.calendar.on().has_most_trips_of(present.on())
    else:  # They can't be planned alone. If they were passed over, they are another timetable.
        belongs = together.calendar.on() != present.on()
    return together if belongs else afresh(study, alone)


def _lacks_trips(calendar: ServiceCalendar) -> bool:
    findings = calendar.findings
    return findings.feed is None and all(table.kind != "trips" for table in findings.tables)


def _with_record(study: State, saved: SavedWorkbook) -> State:
    # The codec needs every analysis, which a command that opens no workbook should not wait for.
    from vsp_core.study.codec.earlier_formats import with_earlier_workbook
    from vsp_core.study.codec.parts import PartReader
    from vsp_core.study.codec.studies import with_saved_results

    if saved.version < 3:
        return with_earlier_workbook(study, saved)
    content = unpack(saved.part(saved.record["study"]))
    study = replace(study, steps=unpack_steps(content["steps"]))
    return with_saved_results(PartReader(saved.part), content, study)
