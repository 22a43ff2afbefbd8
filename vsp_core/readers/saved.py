"""Open a workbook that the product saved. Its input and settings may have been edited since."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import LANGUAGES, Message, msg, speaking
from vsp_core.model.money import Carrier
from vsp_core.model.options import Options
from vsp_core.model.settings import Settings
from vsp_core.readers.draft import Draft
from vsp_core.readers.record import (
    FORMAT_VERSION,
    RECORD_SHEET,
    SETTINGS_SHEET,
    DutySheet,
    SavedWorkbook,
)
from vsp_core.readers.revenue import earning_like
from vsp_core.readers.tables.cells import Sheet, cell_at
from vsp_core.readers.tables.table import as_text

DUTIES, RUNNING_SHEETS = msg("Duties"), msg("Running sheets")


def open_saved(sheets: list[Sheet]) -> tuple[SavedWorkbook | None, list[Sheet]]:
    """Return what one file saved, if anything, and the sheets that are left to read as input."""
    by_title = {sheet.title: sheet for sheet in sheets}
    if RECORD_SHEET not in by_title:
        return None, sheets
    saved = _read_record(by_title[RECORD_SHEET])
    if SETTINGS_SHEET in by_title:
        settings, carrier = _read_settings(by_title[SETTINGS_SHEET])
        saved = replace(saved, settings=settings, carrier=carrier)
    ours = {RECORD_SHEET, SETTINGS_SHEET, *saved.record["output_sheets"]}
    duty_sheets = dict(_duty_sheets([sheet for sheet in sheets if sheet.title in ours]))
    inputs = [sheet for sheet in sheets if sheet.title not in ours]
    return replace(saved, duty_sheets=duty_sheets), inputs


def _duty_sheets(sheets: list[Sheet]) -> Iterator[tuple[Message, DutySheet]]:
    for language, title, sheet in product(LANGUAGES, (DUTIES, RUNNING_SHEETS), sheets):
        with speaking(language):
            is_it = sheet.title == str(title)
        if is_it:
            rows = [(number, list(map(as_text, cells))) for number, cells in sheet.rows()]
            yield title, DutySheet(sheet.file, language, rows)


def with_hidden_deadheads(draft: Draft, saved: SavedWorkbook) -> Draft:
    """Add the deadheads, if there were too many for a sheet."""
    if draft.deadheads is not None or not saved.record["hides_deadheads"]:
        return draft
    listed = Draft.of(saved.upload).deadheads or {}
    known = {pair: run for pair, run in listed.items() if draft.places.keys() >= set(pair)}
    return replace(draft, deadheads=known)


def has_same_trips(one: Draft, other: Draft) -> bool:
    """Tell whether two drafts are of the same trips at the same times."""

    def times(draft: Draft) -> set[tuple[str, int, int]]:
        return {(trip.id, trip.departure, trip.arrival) for trip in draft.trips}

    return times(one) == times(other)


def with_saved_facts(day: Draft, workbook: Draft, keeps_estimates: bool) -> Draft:
    """Give a feed's day the depots, vehicle types, true deadheads and revenue of a workbook.

    With `keeps_estimates`, its estimated deadheads stand too, where no true time is known.
    """
    places = dict(day.places)
    for place in workbook.places.values():
        if place.is_depot or place.id in places:
            places[place.id] = place
    runs = {
        pair: run for pair, run in (workbook.deadheads or {}).items() if places.keys() >= set(pair)
    }
    known = {pair: run for pair, run in runs.items() if not run.estimated}
    has_own_revenue = any(trip.revenue is not None for trip in day.trips)
    return replace(
        day,
        trips=day.trips if has_own_revenue else earning_like(day.trips, workbook.trips),
        places=places,
        driven={**(runs if keeps_estimates else {}), **day.driven, **known},
        vehicle_types=day.vehicle_types or workbook.vehicle_types,
        route_rules=day.route_rules or workbook.route_rules,
    )


def _read_record(sheet: Sheet) -> SavedWorkbook:
    try:
        (_, version, *_), *parts = (cells for _, cells in sheet.rows())
        if (number := int(as_text(version))) <= FORMAT_VERSION:
            text = "".join(as_text(cells[0]) for cells in parts)
            return SavedWorkbook.of(sheet.file, number, text)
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
