"""Find what was edited by hand in a workbook's duties, by comparing them with what was written."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from vsp_core.analysis.checking import Checked, Listed, ListedDuty, as_listed, check
from vsp_core.analysis.editing import by_hand
from vsp_core.i18n import Message, listing, msg, speaking
from vsp_core.model.checker import Violation
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.readers.delimited import tidy
from vsp_core.readers.record import DutySheet
from vsp_core.readers.saved import DUTIES, RUNNING_SHEETS
from vsp_core.readers.tables.table import as_text
from vsp_core.reporting import tables
from vsp_core.reporting.cells import Table

_DUTY, _TRIP = msg("Duty"), msg("Trip")
_DEPOT, _END_DEPOT, _TYPE = msg("Depot"), msg("Ends at"), msg("Vehicle type")
_MOST_ROWS = 12
_Row = dict[str, str]
"""Its cells that are not blank, by header."""


@dataclass(frozen=True)
class ReadBack:
    saved: Result
    duties: Listed | None
    """None if they are as they were saved."""
    notes: tuple[Message, ...]
    """About the edits that are not used."""
    file: str
    rows: Mapping[str, Sequence[int]]
    """Where each trip stands in the running sheets."""

    @property
    def has_edits(self) -> bool:
        return self.duties is not None or bool(self.notes)

    def checked(self, timetable: Timetable, settings: Settings) -> Checked:
        duties = as_listed(self.saved.schedule) if self.duties is None else self.duties
        found = check(timetable, settings, duties)
        return replace(found, violations=tuple(map(self._by_row, found.violations)))

    def outcome(self) -> tuple[Result, Listed | None]:
        """Return the workbook's plan, and its draft if the edits break a rule."""
        if self.duties is None:
            return self.saved, None
        found = self.checked(self.saved.timetable, self.saved.settings_used)
        edited = None if found.violations else by_hand(self.saved, found.schedule)
        return (edited, None) if edited else (self.saved, self.duties)

    def _by_row(self, violation: Violation) -> Violation:
        rows = sorted(row for trip in violation.trips for row in self.rows.get(trip, ()))
        detail = _at(self.file, rows, violation.detail) if rows else violation.detail
        return replace(violation, detail=detail)


def read_back(result: Result, sheets: Mapping[Message, DutySheet]) -> ReadBack:
    """Compare a workbook's sheets, by title, with the plan that they were written from."""
    reader = _Reader(result)
    for title, read in (RUNNING_SHEETS, reader.read_trips), (DUTIES, reader.read_homes):
        if sheet := sheets.get(title):
            with speaking(sheet.language):
                read(sheet)
    duties = tuple(reader.duties.values()) if reader.is_edited else None
    return ReadBack(result, duties, tuple(reader.notes), reader.file, reader.rows)


class _Reader:
    """It reads a sheet in the language that the sheet was written in."""

    def __init__(self, result: Result) -> None:
        self._result, self._timetable = result, result.timetable
        self._saved = {duty.id: duty for duty in as_listed(result.schedule)}
        self.duties = dict(self._saved)
        self.notes: list[Message] = []
        self.file = ""
        self.rows: dict[str, list[int]] = {}

    @property
    def is_edited(self) -> bool:
        def in_any_order(duties: Mapping[str, ListedDuty]) -> set[ListedDuty]:
            return {duty._replace(trips=tuple(sorted(duty.trips))) for duty in duties.values()}

        return in_any_order(self.duties) != in_any_order(self._saved)

    def read_trips(self, sheet: DutySheet) -> None:
        if (rows := self._rows(sheet, _DUTY, _TRIP)) is None:
            return
        duty, trip, self.file = str(_DUTY), str(_TRIP), sheet.file
        ids = {tidy(trip_id): trip_id for trip_id in self._timetable.trip_index}
        trips_of: dict[str, list[str]] = {}
        for number, row in rows.items():
            if trip in row:
                trip_id = ids.get(row[trip], row[trip])
                self.rows.setdefault(trip_id, []).append(number)
                if duty in row:
                    trips_of.setdefault(row[duty], []).append(trip_id)
        self.duties = {
            name: self._saved.get(name, ListedDuty(name, ()))._replace(trips=tuple(trips))
            for name, trips in trips_of.items()
        }
        result = self._result
        written = tables.running_sheet(result.timetable, result.schedule, result.settings)
        # The waits and empty runs around a trip may well have been moved or deleted with it.
        self._note_the_rest(sheet, rows, written, [duty] if self.is_edited else [])

    def read_homes(self, sheet: DutySheet) -> None:
        if (rows := self._rows(sheet, _DUTY)) is None:
            return
        for number, row in rows.items():
            if (name := row.get(str(_DUTY), "")) in self.duties:
                self.duties[name] = self._with_home(self.duties[name], row, sheet.file, number)
        written = tables.duties(self._timetable, self._result.schedule)
        used = [str(header) for header in (_DEPOT, _END_DEPOT, _TYPE)]
        self._note_the_rest(sheet, rows, written, used)

    def _with_home(self, duty: ListedDuty, row: _Row, file: str, number: int) -> ListedDuty:
        """A blank cell leaves the choice to the planner."""
        depots = [
            (tidy(name), depot.id)
            for depot in self._timetable.depots
            for name in (depot.label, depot.id, depot.name, depot.name_zh)
        ]
        kinds = [(kind.id, kind.id) for kind in self._timetable.vehicle_types]

        def chosen(header: Message, choices: list[tuple[str, str]], was: str | None) -> str | None:
            text = row.get(str(header))
            matches = [choice for name, choice in choices if name == text]
            if text and not matches:
                cause = msg(
                    '"{value}" is not known under "{column}", so this edit is not used.',
                    value=text,
                    column=str(header),
                )
                self.notes.append(_at(file, [number], cause))
                return was
            return was if was in matches else next(iter(matches), None)

        depot = chosen(_DEPOT, depots, duty.depot)
        end_depot = chosen(_END_DEPOT, depots, duty.end_depot) or depot
        kind = chosen(_TYPE, kinds, duty.vehicle_type)
        return duty._replace(depot=depot, end_depot=end_depot, vehicle_type=kind)

    def _rows(self, sheet: DutySheet, *needed: Message) -> dict[int, _Row] | None:
        """Return the rows below the headers, by number."""
        names = list(map(str, needed))
        for at, (_, headers) in enumerate(sheet.rows):
            if set(names) <= set(headers):
                return {number: _row(headers, cells) for number, cells in sheet.rows[at + 1 :]}
        self.notes.append(
            msg(
                "{file}: no row has the headers {headers}, so edits to this sheet are not used. "
                "Put the headers back.",
                file=sheet.file,
                headers=listing(names),
            )
        )
        return None

    def _note_the_rest(
        self, sheet: DutySheet, rows: dict[int, _Row], written: Table, used: list[str]
    ) -> None:
        """Name the rows with edits in other columns than those that are used."""
        present = {header for row in rows.values() for header in row}

        def rest(row: _Row) -> frozenset[tuple[str, str]]:
            return frozenset((k, text) for k, text in row.items() if k in present and k not in used)

        headers, *body = _as_text(written)
        expected = {rest(_row(headers, cells)) for cells in body}
        if edited := [number for number, row in rows.items() if rest(row) not in expected]:
            cause = msg(
                "Some edits are not used. Only the duty of each trip, and each duty's depot and "
                "type, are read back. The rest is worked out from the sheets of input: edit those."
            )
            self.notes.append(_at(sheet.file, edited, cause))
        elif len(rows) != len(body) and not self.is_edited:
            self.notes.append(
                msg(
                    "{file}: rows were added or deleted, which changes no duty. To move a trip, "
                    "change its duty in the running sheets.",
                    file=sheet.file,
                )
            )


def _row(headers: list[str], cells: list[str]) -> _Row:
    return {headers[at] if at < len(headers) else "": text for at, text in enumerate(cells) if text}


def _as_text(table: Table) -> Iterator[list[str]]:
    for row in table:
        yield [tidy(c or "") if isinstance(c, str | None) else as_text(float(c)) for c in row]


def _at(file: str, rows: Sequence[int], cause: Message) -> Message:
    return msg("{file}, row {row}: {cause}", file=file, row=listing(rows, _MOST_ROWS), cause=cause)
