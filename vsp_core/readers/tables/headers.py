"""Find a sheet's header row, and tell which table it heads."""

from dataclasses import dataclass

from vsp_core.readers.options import NO_HEADERS
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.cells import NumberedRow, Sheet
from vsp_core.readers.tables.columns import column_key, holds, match_columns
from vsp_core.readers.tables.table import Column, as_text
from vsp_core.readers.tables.times import plain_stamp

# For each table, the columns that it can't do without: one from each set.
_NEEDS = {
    "trips": [{"departure"}, {"origin", "route"}, {"destination", "route"}],
    "routes": [
        {"route"},
        {"origin", "duration_minutes", "distance_km", "importance", *vocabulary.OF_WHOLE_ROUTES},
    ],
    "deadheads": [{"origin"}, {"destination"}, {"duration_minutes"}],
    "places": [{"place_id", "name"}, {"lat", "lon", "is_depot", "capacity", "is_relief"}],
    "vehicle_types": [{"vehicle_type"}, {"available", "cost_factor", "max_km"}],
    "observed": [{"trip_id"}, {"actual_departure"}, {"actual_arrival"}],
    "links": [{"from_trip"}, {"to_trip"}, {"kind"}],
}


@dataclass(frozen=True)
class Heading:
    row: int
    headers: list[str]
    kind: str
    columns: dict[str, Column]
    has_headers: bool = True
    """If not, the headers are blank, and `row` is the one above the first row of data."""

    @property
    def shown_row(self) -> int | None:
        """The row to name in a fault. A DataFrame's headers are on none of its rows."""
        return self.row if self.row >= 0 and self.has_headers else None

    @property
    def missing(self) -> list[str]:
        """The columns that it would need, to be a table of its kind."""
        lacking = [either for either in _NEEDS[self.kind] if not either & self.columns.keys()]
        order = vocabulary.TABLE_COLUMNS[self.kind].split()
        return [min(either - {"route"} or either, key=order.index) for either in lacking]

    @property
    def meanings(self) -> tuple[tuple[str, str | None], ...]:
        """For each column, the name by which it is chosen, and what it is read as."""
        names = {column.position: name for name, column in self.columns.items()}
        return tuple(
            (column_key(self.headers, at), names.get(at)) for at in range(len(self.headers))
        )

    @property
    def unread(self) -> list[int]:
        used = {column.position for column in self.columns.values()}
        return [position for position in range(len(self.headers)) if position not in used]


def titled_kind(sheet: Sheet) -> str | None:
    title = vocabulary.squash(sheet.title).rstrip("0123456789")
    return next((k for k, words in vocabulary.TABLE_TITLES.items() if title in words.split()), None)


def find_heading(
    sheet: Sheet, chosen: dict[str, list[str]], header_row: str | None = None
) -> Heading | None:
    """Return the likeliest reading of a sheet, which may still lack columns. None if it is empty.

    `header_row` is the user's choice, if there is one.
    """
    if not sheet.head:
        return None
    if header_row == NO_HEADERS:
        return _without_headers(sheet, chosen)
    if header_row:
        rows = [row for row in sheet.head if row[0] == int(header_row)]
        return _best_heading(sheet, rows, chosen) if rows else None
    first, *others = sheet.head[:30]
    rows = [first, *(row for row in others if not any(map(plain_stamp, row[1])))]
    best = _best_heading(sheet, rows, chosen)
    departure = best.columns.get("departure")
    is_headed = not best.missing and not (departure and plain_stamp(departure.header))
    starts_with_times = any(map(plain_stamp, _first_full_row(sheet)[1]))
    return _without_headers(sheet, chosen) if starts_with_times and not is_headed else best


def _first_full_row(sheet: Sheet) -> NumberedRow:
    """Return the first row that is more than a title."""
    full = (row for row in sheet.head if len(row[1]) - row[1].count("") > 2)
    return next(full, sheet.head[0])


def _without_headers(sheet: Sheet, chosen: dict[str, list[str]]) -> Heading:
    above = _first_full_row(sheet)[0] - 1
    below = [cells for number, cells in sheet.head if number > above]
    blanks = [""] * max(map(len, below))
    headings = [
        Heading(above, blanks, kind, match_columns(blanks, below, kind, chosen), has_headers=False)
        for kind in _NEEDS
    ]
    return _likeliest(sheet, headings)


def _best_heading(sheet: Sheet, rows: list[NumberedRow], chosen: dict[str, list[str]]) -> Heading:
    headings = []
    for number, cells in rows:
        below = [row for later, row in sheet.head if later > number]
        headers = list(map(as_text, cells))
        headings += [
            Heading(number, headers, kind, match_columns(headers, below, kind, chosen))
            for kind in _NEEDS
        ]
    return _likeliest(sheet, headings)


def _likeliest(sheet: Sheet, headings: list[Heading]) -> Heading:
    titled = titled_kind(sheet)

    def merit(heading: Heading) -> tuple[int, ...]:
        is_titled, known = heading.kind == titled, len(heading.columns)
        if not heading.missing:
            return 1, is_titled, heading.kind == "trips", known
        return 0, is_titled, known, sum(map(bool, heading.headers))

    best = max(headings, key=merit)
    if best.kind in ("routes", "deadheads") and best.kind != titled:
        # Trips whose departure column isn't known must not pass for a table of run times.
        below = [cells for number, cells in sheet.head if number > best.row]
        if titled == "trips" or any(holds(below, at, plain_stamp) for at in best.unread):
            return next(h for h in headings if (h.row, h.kind) == (best.row, "trips"))
    return best
