"""A timetable as it is posted at a stop: a row for each hour, with the minutes past it."""

import re
import unicodedata
from dataclasses import replace
from functools import cached_property
from itertools import pairwise, zip_longest

from vsp_core.i18n import msg
from vsp_core.readers.findings import Findings
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.cells import HEAD_ROWS, Cell, NumberedRow, cell_at
from vsp_core.readers.tables.grids.departures import departure_lists
from vsp_core.readers.tables.grids.grid import Grid
from vsp_core.readers.tables.grids.trips import trips_of_grids
from vsp_core.readers.tables.layouts.layout import Fit, Layout
from vsp_core.readers.tables.table import SpareRow, Table, as_text
from vsp_core.readers.understood import RowUse

_HOUR_WORDS = {"hour", "hours", "hr", "h", "時", "时", "小時", "小时", "點", "点", "時分", "时分"}
_MINUTE_WORDS = re.compile(r"(min(ute)?s?(past(thehour)?)?|分[鐘钟]?)?")
_HOUR = re.compile(r"([012]?\d) ?[h時时點点]?")
_MINUTE = re.compile(r"([0-5]?\d)分?(\D*)")
"""A footnote mark may follow it."""


class HoursAndMinutes(Layout):
    """It fits if hours run down one column, and lists of minutes stand beside them."""

    name = "hours"
    label = msg("Hours, with the minutes past each")

    def fit(self) -> Fit:
        if not self._grid:
            return Fit.NONE
        return Fit.BY_BOTH if self._is_headed_as_hours else Fit.BY_SHAPE

    def read(self, findings: Findings) -> Table:
        assert self._grid
        head, hours = self.sheet.head, [number for number, _ in self._hour_rows]
        understood = findings.understood(self.sheet.file)
        table = trips_of_grids(self.sheet, head, [self._grid], self.options, findings)
        understood.columns = ()
        understood.mark_rows([self._above[-1][0]], RowUse.HEADERS)
        spare = [
            SpareRow(number, cells, hours[0] < number < hours[-1])
            for number, cells in head
            if number not in hours and number != self._above[-1][0]
        ]
        return replace(table, spare_rows=spare)

    @cached_property
    def _left(self) -> int:
        """The position of the first column in use, which holds the hours."""
        rows = self.sheet.head
        return min(next(at for at, cell in enumerate(cells) if cell != "") for _, cells in rows)

    @cached_property
    def _hour_rows(self) -> list[NumberedRow]:
        return [row for row in self.sheet.head if _HOUR.fullmatch(_text(row[1], self._left))]

    @cached_property
    def _above(self) -> list[NumberedRow]:
        return [row for row in self.sheet.head if row[0] < self._hour_rows[0][0]]

    @cached_property
    def _is_headed_as_hours(self) -> bool:
        return vocabulary.squash(_text(self._above[-1][1], self._left)) in _HOUR_WORDS

    @cached_property
    def _grid(self) -> Grid | None:
        """The same departures as a grid of whole times, with a column for each list."""
        if len(self.sheet.head) == HEAD_ROWS or not (self._hour_rows and self._above):
            return None
        hours = _running_on([_text(cells, self._left) for _, cells in self._hour_rows])
        if not all(earlier < later for earlier, later in pairwise(hours)):
            return None
        width = max(len(cells) for _, cells in self.sheet.head)
        positions = range(self._left + 1, width)
        # A list's minutes may be spread over several cells, below one merged label.
        labels = _filled_rightwards(self._above[-1][1], positions)
        days = _filled_rightwards(self._above[-2][1] if self._above[1:] else [], positions)
        keys = list(zip(days, labels, strict=True))
        lists = list(dict.fromkeys(keys))
        trips: list[NumberedRow] = []
        for hour, (number, cells) in zip(hours, self._hour_rows, strict=True):
            times: dict[tuple[str, str], list[Cell]] = {key: [] for key in lists}
            for key, position in zip(keys, positions, strict=True):
                for word in re.findall(r"[^\s,;、.\-–—]+", _text(cells, position)):
                    if not (minute := _MINUTE.fullmatch(word)):
                        return None
                    times[key].append(f"{hour:02}:{int(minute[1]):02}{minute[2]}")
            trips += [(number, list(row)) for row in zip_longest(*times.values(), fillvalue="")]
        names, above = [label for _, label in lists], [day for day, _ in lists]
        if not departure_lists(names, above) and (self._is_headed_as_hours or self.is_chosen):
            names = list(map(_as_list_label, names))
        grid = Grid(list(names), trips, {}, above)
        return grid if grid.is_sound and grid.lists else None


def _text(cells: list[Cell], position: int) -> str:
    return unicodedata.normalize("NFKC", as_text(cell_at(cells, position)))


def _running_on(texts: list[str]) -> list[int]:
    """Return the hours, with a 0 after 23 as 24."""
    hours: list[int] = []
    for text in texts:
        hour = int(_HOUR.sub(r"\1", text))
        hours.append(hour + 24 if hours and hours[-1] - hour > 12 else hour)
    return hours


def _filled_rightwards(cells: list[Cell], positions: range) -> list[str]:
    labels = [""]
    for position in positions:
        labels.append(as_text(cell_at(cells, position)) or labels[-1])
    return labels[1:]


def _as_list_label(label: str) -> str:
    """A list under a place's name leaves from there. One under "Minutes" is the route's way out."""
    return "outbound" if _MINUTE_WORDS.fullmatch(vocabulary.squash(label)) else f"from {label}"
