"""Open a workbook that the product saved. Its input and settings may have been edited since."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import LANGUAGES, Message, msg, speaking
from vsp_core.model.money import RATES, Carrier
from vsp_core.model.options import Options
from vsp_core.model.project import Project
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.readers.draft import Draft, DutySheet, ListedDeadhead
from vsp_core.readers.record import (
    FORMAT_VERSION,
    RECORD_SHEET,
    SETTINGS_SHEET,
    Record,
    unpack_record,
)
from vsp_core.readers.tables.sheets import Sheet, cell_at
from vsp_core.readers.tables.table import as_text

DUTIES, RUNNING_SHEETS = msg("Duties"), msg("Running sheets")


class Saved(NamedTuple):
    record: Record
    duty_sheets: dict[Message, DutySheet]


def open_saved(sheets: list[Sheet]) -> tuple[Saved | None, list[Sheet]]:
    """Return what one file saved, if anything, and the sheets that are left to read as input."""
    by_title = {sheet.title: sheet for sheet in sheets}
    if RECORD_SHEET not in by_title:
        return None, sheets
    record = _read_record(by_title[RECORD_SHEET])
    if SETTINGS_SHEET in by_title:
        settings, carrier = _read_settings(by_title[SETTINGS_SHEET])
        project = replace(record.project, settings=settings, carrier=carrier)
        record = replace(
            record, project=_from_format_1(project) if record.version == 1 else project
        )
    ours = {RECORD_SHEET, SETTINGS_SHEET, *record.output_sheets}
    saved = Saved(record, dict(_duty_sheets([sheet for sheet in sheets if sheet.title in ours])))
    return saved, [sheet for sheet in sheets if sheet.title not in ours]


def _duty_sheets(sheets: list[Sheet]) -> Iterator[tuple[Message, DutySheet]]:
    for language, title, sheet in product(LANGUAGES, (DUTIES, RUNNING_SHEETS), sheets):
        with speaking(language):
            is_it = sheet.title == str(title)
        if is_it:
            rows = [(number, list(map(as_text, cells))) for number, cells in sheet.rows()]
            yield title, DutySheet(sheet.file, language, rows)


def with_record(draft: Draft, opened: Saved) -> Draft:
    """Add what the sheets of input don't hold."""
    record = opened.record
    saved = record.project.timetable.upload
    if record.hides_deadheads and draft.deadheads is None:
        runs, ids = saved.deadheads, [place.id for place in saved.places]
        pairs = np.nonzero(np.isfinite(runs.seconds))
        columns = (
            *pairs,
            runs.seconds[pairs],
            runs.km[pairs],
            runs.estimated[pairs],
            runs.km_estimated[pairs],
        )
        listed = {
            (ids[a], ids[b]): ListedDeadhead(*values)
            for a, b, *values in zip(*(column.tolist() for column in columns), strict=True)
            if ids[a] in draft.places and ids[b] in draft.places
        }
        draft = replace(draft, deadheads=listed)
    return replace(draft, saved=record.project, duty_sheets=opened.duty_sheets)


def _from_format_1(project: Project) -> Project:
    """Format 1 kept the rates beside the results, and wrote out the weights that were not given."""
    rates = {name: getattr(project.settings, name) for name in RATES}

    def migrated(settings: Settings) -> Settings:
        weights = "alpha", "lambda_", "mu", "omega"
        usual: dict[str, Any] = {
            name: "auto" for name in weights if getattr(settings, name) == getattr(Settings, name)
        }
        return replace(settings, **rates, **usual)

    def with_rates(result: Result) -> Result:
        return replace(result, settings=migrated(result.settings))

    return replace(
        project,
        settings=migrated(project.settings),
        result=project.result and with_rates(project.result),
        scenarios={name: with_rates(result) for name, result in project.scenarios.items()},
    )


def _read_record(sheet: Sheet) -> Record:
    try:
        (_, version, *_), *parts = (cells for _, cells in sheet.rows())
        if (number := int(as_text(version))) <= FORMAT_VERSION:
            return replace(
                unpack_record("".join(as_text(cells[0]) for cells in parts)), version=number
            )
    except Exception as error:
        cause = msg("The saved project in this hidden sheet is damaged.")
        remedy = msg("Open another copy, or copy the input sheets into a new workbook.")
        raise InputError(Fault(cause, remedy, sheet.file)) from error
    cause = msg(
        "The workbook was saved by a later release, in format {saved}. This one reads up to format {known}.",
        saved=number,
        known=FORMAT_VERSION,
    )
    raise InputError(Fault(cause, msg("Upgrade the planner, and open it again."), sheet.file))


def _read_settings(sheet: Sheet) -> tuple[Settings, Carrier]:
    owners: dict[str, type[Options]] = {
        name: kind for kind in (Settings, Carrier) for name in kind.declared()
    }
    given: dict[type[Options], dict[str, Any]] = {Settings: {}, Carrier: {}}
    faults = []
    for row, cells in list(sheet.rows())[1:]:
        name, value = (as_text(cell_at(cells, column)) for column in (0, 1))
        if name not in owners:
            cause = msg('There is no setting called "{name}".', name=name)
            faults.append(
                Fault(cause, msg("Correct the name, or remove the row."), sheet.file, row)
            )
            continue
        try:
            owners[name](**{name: value})
        except InputError as error:
            faults += [replace(fault, file=sheet.file, row=row) for fault in error.faults]
        given[owners[name]][name] = value
    if faults:
        raise InputError(*faults)
    return Settings(**given[Settings]), Carrier(**given[Carrier])
