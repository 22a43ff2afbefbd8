"""Read a printed timetable: a grid of times, with stops across and trips down, or the other way."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, islice, pairwise, zip_longest

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, listing, msg
from vsp_core.model.units import DAY
from vsp_core.readers import limits
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.midnight import ANY_NIGHT_TRIP
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.days import SHEET, one_day, where_column
from vsp_core.readers.tables.departures import departure_lists, route_number, titled
from vsp_core.readers.tables.headers import Heading, chosen_columns, holds, match_columns
from vsp_core.readers.tables.sheets import Cell, NumberedRow, Sheet
from vsp_core.readers.tables.table import Column, Table, as_text
from vsp_core.readers.tables.times import TimeReader, is_clock_like, looks_like_time, plain_stamp

_NO_CALL = re.compile(r"[\W_]*|通過|不停|pass|n/a", re.IGNORECASE)
_ARRIVES_OR_DEPARTS = re.compile(r"[\s(（]+(arr|dep|arrive|depart|到|開|發|发|着|発)[.)）]*$", re.I)
_REMARKS = {"note", "notes", "remark", "remarks", "comment", "comments", "備註", "备注"}
_REMARKS |= set(vocabulary.DAY_TYPE_HEADERS.split())
_ARRIVE_DEPART = {"arr", "arrive", "arrives", "arrival", "dep", "depart", "departs", "departure"}
_ARRIVE_DEPART |= {"leave", "lv", "ar", "到", "開", "發", "到站", "發車"}
_STOP_IDS = {"stopid", "stopno", "stopnumber", "stopcode", "站牌代碼", "站牌編號", "站碼"}
_RECOVERY = {"r", "rec", "recovery", "layover", "lay"}
_PERIOD = re.compile(
    r"(early|late|[ap]m|off|inter)?(morning|midday|afternoon|evening|night|peak)?|[上下]午|[尖離]峰|晚上"
)
_ROUTE_TITLE = re.compile(
    r"(?:\b(?:route|line)|路[線线])[\s:：#]*(?:no\.? ?)?([a-z]*\d[a-z\d]*)|([a-z\d]+) ?路", re.I
)
_STOP_WORDS = {"stop", "stops", "stopname", "station", "stations", "站名", "站牌", "站点", "停留所"}
_DAY = "day"
"""What `--where` calls the day that heads a list of departures."""
_MOST_ROWS = limits.TRIPS.most + 1000
_ENDS = ("origin", "destination", "departure", "arrival")
_DETAILS = ("trip_id", "route", "current_duty", "distance_km", "vehicle_type", "direction", "via")


def read_grid(sheet: Sheet, options: ReadOptions, findings: Findings) -> Table | None:
    """Return a sheet's grids as one table of trips, or None if it holds anything else."""
    if not any(sum(map(looks_like_time, cells)) for _, cells in sheet.head):
        return None
    rows, chosen = list(islice(sheet.rows(), _MOST_ROWS + 1)), chosen_columns(options)
    # Of a sheet that is too long, the top is enough to tell whether it is a grid.
    surveyed = rows if len(rows) <= _MOST_ROWS else sheet.head
    blocks = [block for part in _side_by_side(surveyed) for block in _stacked(_plain(part))]
    grids = [grid for block in blocks if (grid := _orient(block, chosen))]
    if not grids or len(grids) < len(blocks):
        return None
    count = len(rows) if len(rows) > _MOST_ROWS else sum(len(grid.trips) for grid in grids)
    limits.TRIPS.check(count, sheet.file)

    remarks = list(dict.fromkeys(label for grid in grids for label in grid.remarks))
    days = [_DAY] if any(each.day for grid in grids for each in grid.lists) else []
    titles = [(number, text) for number, cells in rows if (text := _title(cells))]
    trips = []
    for grid in grids:
        above = [text for number, text in titles if number < grid.trips[0][0]]
        grid.entitle(above, sheet.title)
        for number, cells in grid.trips:
            said = [cells[grid.remarks[x]] if x in grid.remarks else "" for x in remarks]
            with findings.row(sheet.file, number):
                trips += [
                    (number, trip + said + [day] * len(days)) for trip, day in grid.read(cells)
                ]
    remarks += days
    headers = {name: column.header for grid in grids for name, column in grid.details.items()}
    names = [*_ENDS, *_DETAILS]
    columns = {name: Column(at, headers.get(name, name)) for at, name in enumerate(names)}
    heading = Heading(0, [*(c.header for c in columns.values()), *remarks], "trips", columns)
    for name, _ in options.where:
        if name.casefold() != SHEET and where_column(heading, name) is None:
            cause = msg('No column is headed "{header}".', header=name)
            remedy = msg("Choose one of: {choices}.", choices=listing(heading.headers, most=20))
            raise InputError(Fault(cause, remedy, sheet.file))
    trips = list(one_day(sheet.file, heading, [row for _, row in trips], trips, options, findings))
    findings.warnings += _describe(sheet.file, grids)
    if all(grid.lists for grid in grids):
        del columns["arrival"]
    return Table("trips", sheet.file, sheet.title, columns, trips, sheet.delimiter)


def _describe(file: str, grids: list["_Grid"]) -> Iterator[Message]:
    def labels(of_lists: bool) -> list[str]:
        chosen = [grid for grid in grids if bool(grid.lists) == of_lists]
        return list(dict.fromkeys(grid.labels[at] for grid in chosen for at in grid.stops))

    if stops := labels(of_lists=False):
        yield msg(
            "{file} was read as a printed timetable: each trip runs from its first stop with a time "
            "to its last. The stops are: {stops}.",
            file=file,
            stops=listing(stops),
        )
    if lists := labels(of_lists=True):
        yield msg(
            "{file} was read as lists of departures: {names}.", file=file, names=listing(lists)
        )
    if any(len(grid.legs) > 1 for grid in grids):
        yield msg("{file}: where the stops turn back, a new trip starts.", file=file)
    if shared := [g.shared_km.header for g in grids if g.shared_km]:
        yield msg("{file}: columns not used: {names}.", file=file, names=listing(shared[:1]))


def _title(cells: list[Cell]) -> str | None:
    filled = [cell for cell in cells if cell != ""]
    return as_text(filled[0]) if len(filled) == 1 and not is_clock_like(filled[0]) else None


class _Grid:
    """One block, turned so that each trip is a row below the labels."""

    def __init__(
        self,
        labels: list[Cell],
        trips: list[NumberedRow],
        chosen: dict[str, list[str]],
        above: Sequence[Cell] = (),
    ) -> None:
        self.labels, self.trips = [as_text(label) for label in labels], trips
        body = [cells for _, cells in trips]
        known = match_columns(self.labels, body, "trips", chosen)
        self.details = {name: known[name] for name in _DETAILS if name in known}
        taken = {column.position for column in known.values()}
        self.remarks = {
            x: at for at, x in enumerate(self.labels) if vocabulary.squash(x) in _REMARKS
        }
        taken |= set(self.remarks.values())
        taken |= {at for at, x in enumerate(self.labels) if _is_recovery(x, body, at)}
        if holds(body, 0, _is_period):
            taken.add(0)
        calls = {
            at: [cells[at] for cells in body if not _NO_CALL.fullmatch(as_text(cells[at]))]
            for at in range(len(labels))
            if at not in taken
        }
        self.times = TimeReader(cell for cells in calls.values() for cell in cells)
        self.stops = [
            at for at, cells in calls.items() if self.labels[at] and self._are_times(cells)
        ]
        others = sorted({at for at, cells in calls.items() if cells} - set(self.stops))
        if others[:1] == [0] and len(set(calls[0])) == len(calls[0]):
            self.details.setdefault("trip_id", Column(others.pop(0), self.labels[0]))
        # Any other text may be the places of an ordinary table whose headers aren't known.
        named_by_time = any(plain_stamp(labels[at]) for at in self.stops)
        has_ends = known.keys() & {"departure", "arrival", "duration_minutes"}
        names = [self.labels[at] for at in self.stops]
        # A merged heading, such as a day, stands over the first of its columns.
        over = list(accumulate(map(as_text, above or [""] * len(labels)), lambda a, b: b or a))
        self.lists = departure_lists(names, [over[at] for at in self.stops]) or []
        self.is_sound = (len(names) > 1 or bool(self.lists)) and not (
            others or has_ends or named_by_time or all(map(_is_period, names))
        )
        self.legs = [] if self.lists else self._legs()
        is_shared = len(self.legs) > 1
        self.shared_km = self.details.pop("distance_km", None) if is_shared else None
        self._route = ""

    def _name(self, at: int) -> str:
        return _ARRIVES_OR_DEPARTS.sub("", self.labels[at])

    def _legs(self) -> list[list[int]]:
        """Split the stops where one comes twice, and the next has been passed already."""
        legs: list[list[int]] = [[]]
        for at, following in zip_longest(self.stops, self.stops[1:]):
            passed = [self._name(stop) for stop in legs[-1]]
            is_twice = passed[-1:] == [self._name(at)]
            if is_twice and following is not None and self._name(following) in passed[:-1]:
                legs.append([])
            legs[-1].append(at)
        return legs

    def entitle(self, titles: list[str], otherwise: str) -> None:
        """Take the route, and the ends of lists of departures, from the nearest titles above."""
        self._route = otherwise
        for title in titles:
            if match := _ROUTE_TITLE.search(title):
                self._route = match[1] or match[2]
            elif self.lists:
                self._route = route_number(title) or self._route
        for title in reversed(titles):
            self.lists = [titled(each, title) for each in self.lists]

    def strangeness(self) -> tuple[bool, float]:
        """Times grow both across and down, so other signs must tell which way the trips run.

        Trips are numbered more often than stops, and time runs forwards.
        """
        if self.lists:
            return False, -1
        stops = [self.labels[at] for at in self.stops]
        trips = [
            [self.times.seconds(cells[at]) for at in leg]
            for _, cells in self.trips
            for leg in self.legs
        ]
        steps = [b - a for trip in trips for a, b in pairwise(t for t in trip if t is not None)]
        return (
            all(re.search(r"\d", stop) for stop in stops),
            sum(map(_is_backwards, steps)) / max(1, len(steps)),
        )

    def _are_times(self, cells: list[Cell]) -> bool:
        times = [cell for cell in cells if self.times.seconds(cell) is not None]
        return sum(map(is_clock_like, times)) > len(cells) / 2

    def read(self, cells: list[Cell]) -> Iterator[tuple[list[Cell], str]]:
        """Yield the trips of a row, each with the day that its label names."""
        details = {name: cells[column.position] for name, column in self.details.items()}
        details.setdefault("route", self._route)
        called = {at for at in self.stops if not _NO_CALL.fullmatch(as_text(cells[at]))}

        def trip(ends: list[Cell], part: int, parts: int, direction: str = "") -> list[Cell]:
            own = {"direction": direction} | details
            if parts > 1 and details.get("trip_id", "") != "":
                own["trip_id"] = f"{as_text(details['trip_id'])}-{part + 1}"
            return ends + [own.get(name, "") for name in _DETAILS]

        for part, (at, each) in enumerate(zip(self.stops, self.lists, strict=False)):
            if at in called:
                ends: list[Cell] = [each.origin, each.destination, cells[at], ""]
                yield trip(ends, part, len(self.lists), each.direction), each.day
        for part, leg in enumerate(self.legs):
            calls = [at for at in leg if at in called]
            if calls or not called:
                yield trip(self._ends(cells, calls), part, len(self.legs)), ""

    def _ends(self, cells: list[Cell], calls: list[int]) -> list[Cell]:
        times = [self.times.seconds(cells[at]) for at in calls]
        shown = " ".join(as_text(cells[at]) for at in calls)[:120]
        if len(calls) < 2 or None in times:
            cause = msg('The trip "{times}" does not have two or more clear times.', times=shown)
            raise BadRowError(cause, msg("Write it like 06:05, or 24:30 after midnight."))
        if any(_is_backwards(b - a) for a, b in pairwise(t or 0 for t in times)):
            cause = msg('The times of the trip "{times}" go backwards.', times=shown)
            raise BadRowError(cause, msg("Correct them, or give each direction a grid of its own."))
        return [self._name(calls[0]), self._name(calls[-1]), cells[calls[0]], cells[calls[-1]]]


def _is_period(cell: Cell) -> bool:
    return bool((word := vocabulary.squash(as_text(cell))) and _PERIOD.fullmatch(word))


def _is_recovery(label: str, body: list[list[Cell]], position: int) -> bool:
    return vocabulary.squash(label) in _RECOVERY and not holds(body, position, is_clock_like)


def _plain(rows: list[NumberedRow]) -> list[NumberedRow]:
    """Leave out the header rows that only add "Arrive" and "Depart", or ids, to the stops' names."""
    plain: list[NumberedRow] = []
    for at, (number, cells) in enumerate(rows):
        words = [vocabulary.squash(as_text(cell)) for cell in cells if cell != ""]
        beside = [row for _, row in rows[max(0, at - 1) : at + 2] if row is not cells]
        is_extra = words and (words[0] in _STOP_IDS or set(words) <= _ARRIVE_DEPART)
        if not (is_extra and any(map(_are_names, beside))):
            plain.append((number, cells))
    return plain


def _are_names(cells: list[Cell]) -> bool:
    return len(cells) - cells.count("") > 1 and not any(map(is_clock_like, cells))


def _orient(block: list[NumberedRow], chosen: dict[str, list[str]]) -> _Grid | None:
    width = max(len(cells) for _, cells in block)
    rows = [(number, cells + [""] * (width - len(cells))) for number, cells in block]
    timed = next(at for at, (_, cells) in enumerate(rows) if any(map(is_clock_like, cells[1:])))
    labels, *trips = map(list, zip(*(cells for _, cells in rows), strict=True))
    above = rows[timed - 2][1] if timed > 1 else ()
    grids = [_Grid(rows[timed - 1][1], rows[timed:], chosen, above)] if timed else []
    grids.append(_Grid(labels, [(rows[timed][0], cells) for cells in trips if any(cells)], chosen))
    # In a tie the first wins, and a corner such as "Stop" heads the column below it.
    if timed and vocabulary.squash(as_text(rows[timed - 1][1][0])) in _STOP_WORDS:
        grids.reverse()
    return min((grid for grid in grids if grid.is_sound), key=_Grid.strangeness, default=None)


def _is_backwards(seconds: int) -> bool:
    """A long step back is a step over midnight."""
    return ANY_NIGHT_TRIP - DAY < seconds < 0


def _side_by_side(rows: list[NumberedRow]) -> Iterator[list[NumberedRow]]:
    """Split a sheet at its empty columns."""
    body = [(number, cells) for number, cells in rows if len(cells) - cells.count("") > 1]
    columns = zip_longest(*(cells for _, cells in body), fillvalue="")
    in_use = [any(cell != "" for cell in column) for column in columns]
    for used, group in groupby(range(len(in_use)), key=in_use.__getitem__):
        span = list(group)
        if used:
            yield [(number, cells[span[0] : span[-1] + 1]) for number, cells in rows]


def _stacked(rows: list[NumberedRow]) -> Iterator[list[NumberedRow]]:
    """Split rows into blocks, each of labels and then of times. Titles and notes are left out."""
    block: list[NumberedRow] = []
    has_times = titled = False
    for number, cells in rows:
        filled = [cell for cell in cells if cell != ""]
        is_timed = any(map(is_clock_like, cells[1:])) or any(map(plain_stamp, cells[:1]))
        if len(filled) < 2 and not is_timed:
            titled |= bool(filled)
            continue
        is_labels = not is_timed and not any(_NO_CALL.fullmatch(as_text(c)) for c in filled)
        if has_times and (
            not _is_detail_row(cells, block, number)
            if is_labels
            else _starts_stops_again(cells, block, number, titled)
        ):
            yield block
            block, has_times = [], False
        block.append((number, cells))
        titled = False
        has_times |= any(map(is_clock_like, cells[1:]))
    if has_times:
        yield block


def _starts_stops_again(
    cells: list[Cell], block: list[NumberedRow], number: int, titled: bool
) -> bool:
    """A grid with its stops down has no labels above it, so only a gap or a title sets it apart."""
    label = as_text(cells[0])
    if number == block[-1][0] + 1 or not any(map(str.isalpha, label)) or plain_stamp(cells[0]):
        return False
    return titled or any(label == as_text(row[0]) for _, row in block if row)


def _is_detail_row(cells: list[Cell], block: list[NumberedRow], number: int) -> bool:
    """Tell whether a row such as "km" or "Block" belongs to the grid just above it."""
    label = as_text(cells[0])
    is_new = all(label != as_text(row[0]) for _, row in block if row)
    is_known = vocabulary.squash(label) in _REMARKS or match_columns([label], [], "trips", {})
    return number == block[-1][0] + 1 and is_new and bool(is_known)
