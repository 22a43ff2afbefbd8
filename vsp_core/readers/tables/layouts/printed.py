"""A printed timetable: grids of times, with stops across and trips down, or the other way."""

from dataclasses import replace
from functools import cached_property
from itertools import islice, pairwise
from typing import ClassVar

from vsp_core.i18n import listing, msg
from vsp_core.readers import limits
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import NO_HEADERS
from vsp_core.readers.tables.cells import Cell, NumberedRow
from vsp_core.readers.tables.columns import chosen_columns
from vsp_core.readers.tables.grids.blocks import blocks_of, is_timed
from vsp_core.readers.tables.grids.grid import Grid
from vsp_core.readers.tables.grids.orientation import orient
from vsp_core.readers.tables.grids.trips import trips_of_grids
from vsp_core.readers.tables.layouts.layout import Fit, Layout
from vsp_core.readers.tables.table import SpareRow, Table
from vsp_core.readers.tables.times import looks_like_time
from vsp_core.readers.understood import RowUse

_MOST_ROWS = limits.TRIPS.most + 1000


class PrintedTimetable(Layout):
    """It fits if every block of times has the names of stops along one side."""

    name = "printed"
    stops_down: ClassVar[bool | None] = None
    """None if each grid is to be read the way that suits it."""

    def fit(self) -> Fit:
        if not (self.heading.missing or self.is_chosen):
            return Fit.NONE
        if not any(looks_like_time(cell) for _, cells in self.sheet.head for cell in cells):
            return Fit.NONE
        return Fit.BY_SHAPE if self._grids and len(self._grids) == len(self._blocks) else Fit.NONE

    def read(self, findings: Findings) -> Table:
        is_too_long = len(self._rows) > _MOST_ROWS
        count = len(self._rows) if is_too_long else sum(len(grid.trips) for grid in self._grids)
        limits.TRIPS.check(count, self.sheet.file)
        understood = findings.understood(self.sheet.file)
        understood.layout = StopsDown.name if self._grids[0].stops_down else StopsAcross.name
        for block, grid in zip(self._blocks, self._grids, strict=True):
            timed = [number for number, cells in block if is_timed(cells)]
            understood.mark_rows((number for number, _ in block), RowUse.HEADERS)
            understood.mark_rows(timed, RowUse.STOP if grid.stops_down else RowUse.DATA)
        self._doubt_words_as_stops(findings)
        table = trips_of_grids(self.sheet, self._rows, self._grids, self.options, findings)
        return replace(table, spare_rows=table.spare_rows + self._spare_rows())

    @cached_property
    def _rows(self) -> list[NumberedRow]:
        return list(islice(self.sheet.rows(), _MOST_ROWS + 1))

    @cached_property
    def _blocks(self) -> list[list[NumberedRow]]:
        # Of a sheet that is too long, the top is enough to tell whether it is a grid.
        rows = self._rows if len(self._rows) <= _MOST_ROWS else self.sheet.head
        if self.sheet.choice(self.options.header_row) not in (None, NO_HEADERS):
            top = self.heading.row
            first = next((n for n, cells in rows if n > top and is_timed(cells)), top)
            rows = [row for row in rows if row[0] == top or row[0] >= first]
        return blocks_of(rows)

    @cached_property
    def _grids(self) -> list[Grid]:
        chosen = chosen_columns(self.options)
        return [grid for block in self._blocks if (grid := orient(block, chosen, self.stops_down))]

    def _doubt_words_as_stops(self, findings: Findings) -> None:
        """Labels right below a grid's times, that name none of its stops, may be any words."""
        pairs = pairwise(zip(self._blocks, self._grids, strict=True))
        rows = [
            block[0][0]
            for (block_above, above), (block, grid) in pairs
            if block[0][0] == block_above[-1][0] + 1
            and not (grid.stops_down or grid.lists)
            and set(above.labels).isdisjoint(grid.labels[at] for at in grid.stops)
        ]
        if rows:
            doubt = msg(
                "{file}: the words on these rows were taken for the stops of another grid: {rows}. "
                "If they are, leave a blank row above them. If not, write out the trips they stand for.",
                file=self.sheet.file,
                rows=listing(rows),
            )
            findings.doubts.append(doubt)
            findings.understood(self.sheet.file).mark_rows(rows, RowUse.IN_DOUBT)

    def _spare_rows(self) -> list[SpareRow]:
        """Return the cells of each row that no grid took."""
        taken: dict[int, set[Cell]] = {}
        among_trips = set[int]()
        for block, grid in zip(self._blocks, self._grids, strict=True):
            timed = [number for number, cells in block if is_timed(cells)]
            among_trips.update(range(timed[0], timed[-1]))
            for number, cells in block:
                # Of the rows above the times, a grid with its stops across uses only their names.
                if grid.stops_down or number >= timed[0]:
                    taken.setdefault(number, set()).update(cells)
        labels = {label for grid in self._grids for label in grid.labels} | {""}
        return [
            SpareRow(number, left, number in among_trips)
            for number, cells in self._rows
            if (left := [c for c in cells if c not in labels and c not in taken.get(number, ())])
        ]


class StopsAcross(PrintedTimetable):
    """A printed timetable that the user says has a trip on each row."""

    name = "stops-across"
    label = msg("Printed timetable, stops across")
    stops_down = False


class StopsDown(PrintedTimetable):
    """A printed timetable that the user says has a trip in each column."""

    name = "stops-down"
    label = msg("Printed timetable, stops down")
    stops_down = True
