"""One grid of times: which way it runs, what its columns are, and the trips of each row."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, zip_longest

from vsp_core.i18n import msg
from vsp_core.model.units import DAY, HOUR
from vsp_core.readers.findings import BadRowError
from vsp_core.readers.midnight import goes_backwards
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.cells import Cell, NumberedRow
from vsp_core.readers.tables.columns import IGNORE, column_key, holds, match_columns
from vsp_core.readers.tables.grids.blocks import NO_CALL, REMARKS
from vsp_core.readers.tables.grids.departures import (
    departure_lists,
    may_be_lists,
    route_number,
    titled,
)
from vsp_core.readers.tables.phrases import half_of_day, speaks_of_repeats, times_among_words
from vsp_core.readers.tables.table import Column, as_text
from vsp_core.readers.tables.times import TimeReader, is_clock_like, plain_stamp

_ARRIVES_OR_DEPARTS = re.compile(
    r"([\s(（]+(arr|dep|arrive|depart|到|開|發|发|着|発)|(?<=.)[\s(（]*(發車|发车|到達|到达|到站|抵達))[.)）]*$",
    re.IGNORECASE,
)
_NAMES_A_PLACE = re.compile(r"(?i:\b(from|to)) [^\0-\x7f]|^[A-Z\d]{1,2}[^\0-\x7f]")
_RECOVERY = {"r", "rec", "recovery", "layover", "lay"}
_PERIOD = re.compile(
    r"(early|late|[ap]m|off|inter)?(morning|midday|afternoon|evening|night|peak)?|[上下]午|[尖離]峰|晚上"
)
_ROUTE_TITLE = re.compile(
    r"(?:\b(?:route|line)|路[線线])[\s:：#]*(?:no\.? ?)?([a-z]*\d[a-z\d]*)|([a-z\d]+) ?路", re.I
)
DETAILS = (
    "trip_id",
    "route",
    "current_duty",
    "distance_km",
    "vehicle_type",
    "direction",
    "via",
    "half_day",
)
_ENDS_OF_A_ROW = {"departure", "arrival", "duration_minutes"}
_NOT_IN_GRIDS = {
    "stop",
    "stop_sequence",
    "headway_minutes",
    "last_departure",
    "return_departure",
    "return_arrival",
}
"""Such a column is left to be a stop or a remark, so that it is accounted for."""


class Grid:
    """One block, turned so that each trip is a row below the labels."""

    def __init__(
        self,
        labels: list[Cell],
        trips: list[NumberedRow],
        chosen: dict[str, list[str]],
        above: Sequence[Cell] = (),
        stops_down: bool = False,
        is_chosen: bool = False,
    ) -> None:
        """`is_chosen` says that the user knows it for a grid, whatever other columns it has."""
        self.labels, self.trips = [as_text(label) for label in labels], trips
        self.stops_down = stops_down
        self._body = [cells for _, cells in trips]
        known = self._known_columns(chosen, is_chosen)
        self.details = {name: known[name] for name in DETAILS if name in known}
        taken = {column.position for column in known.values()} | self._chosen_as(IGNORE, chosen)
        remarks = {
            at for at, x in enumerate(self.labels) if vocabulary.squash(x) in REMARKS
        } - taken
        taken |= remarks | self._take_asides()
        calls = {
            at: [cells[at] for cells in self._body if not NO_CALL.fullmatch(as_text(cells[at]))]
            for at in range(len(labels))
            if at not in taken
        }
        self.times = TimeReader(cell for cells in calls.values() for cell in cells)
        self.stops = [
            at for at, cells in calls.items() if self.labels[at] and self._are_times(cells)
        ]
        numbers = self._numbers_among_stops(calls) - self._chosen_as("stop", chosen)
        self.stops = [at for at in self.stops if at not in numbers]
        others = self._take_details(
            {at: x for at, x in calls.items() if x and at not in self.stops}
        )
        remarks |= {*others, *(at for name, (at, _) in known.items() if name not in DETAILS)}
        self.remarks = {column_key(self.labels, at): at for at in sorted(remarks)}
        """The columns that are neither stops nor details of a trip, by their labels."""

        names = [self.labels[at] for at in self.stops]
        # A merged heading, such as a day, stands over the first of its columns.
        headings = [as_text(cell) for cell in above] or [""] * len(labels)
        over = list(accumulate(headings, _own_or_left))
        self.lists = departure_lists(names, [over[at] for at in self.stops]) or []
        half = len(names) // 2
        is_repeated = half > 1 and names[:half] == names[half:]
        self.is_doubtful = not self.lists and (is_repeated or may_be_lists(names))
        named_by_time = any(
            plain_stamp(labels[at]) or times_among_words(self.labels[at]) for at in self.stops
        )
        self.is_sound = (
            (len(names) > 1 or bool(self.lists))
            and not (named_by_time or all(map(_is_period, names)))
            and (is_chosen or not self._may_be_a_table(known, others, chosen))
        )
        self.legs = [] if self.lists else self._legs()
        is_shared = len(self.legs) > 1
        self.shared_km = self.details.pop("distance_km", None) if is_shared else None
        self._route = ""

    def _known_columns(self, chosen: dict[str, list[str]], is_chosen: bool) -> dict[str, Column]:
        known = match_columns(self.labels, self._body, "trips", chosen)
        for name in known.keys() & {"departure", "arrival"}:
            # "From 東村" or "B到達" is not one header in two languages, if times stand below it.
            if is_chosen or _NAMES_A_PLACE.search(known[name].header):
                del known[name]
        return {name: column for name, column in known.items() if name not in _NOT_IN_GRIDS}

    def _take_asides(self) -> set[int]:
        """Return the columns of recovery times, of periods of the day, and of further trip numbers."""
        # Each direction may number its trips in a column of its own.
        numbered = self.details.get("trip_id")
        asides = {at for at, x in enumerate(self.labels) if numbered and x == numbered.header}
        asides |= {at for at, x in enumerate(self.labels) if _is_recovery(x, self._body, at)}
        if holds(self._body, 0, _is_period):
            asides.add(0)
            if any(half_of_day(cells[0]) for cells in self._body):
                self.details.setdefault("half_day", Column(0, column_key(self.labels, 0)))
        return asides

    def _take_details(self, others: dict[int, list[Cell]]) -> dict[int, list[Cell]]:
        """Know the trips' ids, and AM and PM, by their values. Return the columns that remain."""
        remaining = {}
        for at, cells in others.items():
            if "half_day" not in self.details and all(map(half_of_day, cells)):
                self.details["half_day"] = Column(at, column_key(self.labels, at))
            elif at == 0 and self._may_be_ids(cells):
                self.details["trip_id"] = Column(at, self.labels[at])
            else:
                remaining[at] = cells
        return remaining

    def _may_be_a_table(
        self, known: dict[str, Column], others: dict[int, list[Cell]], chosen: dict[str, list[str]]
    ) -> bool:
        """Tell whether this may be an ordinary table of trips, some of whose headers aren't known."""
        if known.keys() & _ENDS_OF_A_ROW:
            return True
        ends = known.keys() & {"origin", "destination"}
        if ends & chosen.keys():
            return True
        first = self._body[0] if self._body else [""] * len(self.labels)
        if len(ends) == 2 and not self.lists and first[known["origin"].position] not in self.labels:
            return True
        # Read down its columns, such a table starts with a trip that has a place for each time.
        times = [as_text(first[at]) for at in self.stops]
        if self.stops_down and not any(NO_CALL.fullmatch(x) or is_clock_like(x) for x in times):
            return True
        # Nor are the stops a column of numbers that repeat, such as headways.
        names = [self.labels[at] for at in self.stops]
        are_amounts = all(name[0].isdigit() or speaks_of_repeats(name) for name in names)
        if self.stops_down and are_amounts and len(set(names)) <= len(names) / 2:
            return True
        # Its places may be any other columns of text. It has two of them, and mostly two times.
        unexplained = [at for at, cells in others.items() if not self._is_remark(at, cells)]
        if len(self.stops) > 2:
            has_unnamed_ids = "trip_id" in self.details and "trip_id" not in known
            return bool(unexplained) and len(unexplained) + len(ends) + has_unnamed_ids > 1
        leading = [at for at in others if self.labels[at] and at < min(self.stops, default=0)]
        has_words = any(
            any(map(str.isalpha, as_text(others[at][0]))) and not _name_days(others[at])
            for at in leading
        )
        return bool(unexplained) or has_words

    @property
    def meanings(self) -> dict[str, str | None]:
        """What each label was read as: a stop, a list of departures, a detail, or nothing."""
        names = {column.position: name for name, column in self.details.items()}
        names |= dict.fromkeys(self.stops, "departure" if self.lists else "stop")
        meanings: dict[str, str | None] = {}
        for at, label in enumerate(self.labels):
            if label or at in self.remarks.values():
                meanings.setdefault(label or column_key(self.labels, at), names.get(at))
        return meanings

    def _chosen_as(self, name: str, chosen: dict[str, list[str]]) -> set[int]:
        keys = set(map(vocabulary.squash, chosen.get(name, ())))
        return {
            at
            for at, label in enumerate(self.labels)
            if vocabulary.squash(label or column_key(self.labels, at)) in keys
        }

    def _numbers_among_stops(self, calls: dict[int, list[Cell]]) -> set[int]:
        """Return the columns whose numbers only look like times, as run 101 looks like 1:01."""
        bare = [at for at in self.stops if not any(map(plain_stamp, calls[at]))]
        if len(self.stops) - len(bare) > 1:
            return set(bare)
        numbers = {
            at
            for at in bare
            if vocabulary.LABEL_HEADER.fullmatch(vocabulary.squash(self.labels[at]))
        }
        if len(self.stops) > 2 and not may_be_lists([self.labels[at] for at in self.stops]):
            ends = self.stops[:2], self.stops[:-3:-1]
            numbers |= {
                at for at, beside in ends if at in bare and not self._keeps_pace(at, beside)
            }
        return numbers

    def _keeps_pace(self, position: int, neighbour: int) -> bool:
        """From trip to trip a stop's times move with its neighbour's, so the gap changes little."""
        pairs = [
            (own, other)
            for _, cells in self.trips
            if (own := self.times.seconds(cells[position])) is not None
            and (other := self.times.seconds(cells[neighbour])) is not None
        ]
        gaps = [abs((other - own + DAY // 2) % DAY - DAY // 2) for own, other in pairs]
        return not gaps or max(gaps) - min(gaps) <= max(HOUR, min(gaps) / 4)

    def _may_be_ids(self, cells: list[Cell]) -> bool:
        says_more = any(
            plain_stamp(cell)
            or times_among_words(as_text(cell))
            or speaks_of_repeats(as_text(cell))
            for cell in cells
        )
        is_free = "trip_id" not in self.details and not says_more
        return is_free and len(set(cells)) == len(cells)

    def _is_remark(self, position: int, cells: list[Cell]) -> bool:
        """Places would have a label, fill their column, and be neither numbers nor days."""
        is_sparse = len(cells) <= len(self.trips) / 2
        return (
            (not self.labels[position] and not any(map(plain_stamp, cells)) and position > 0)
            or (is_sparse and not any(map(plain_stamp, cells)))
            or bool(vocabulary.LABEL_HEADER.fullmatch(vocabulary.squash(self.labels[position])))
            or _name_days(cells)
        )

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
            if route_number(title) or _ROUTE_TITLE.search(title):
                break  # Any title above this one is another route's.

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
            sum(map(goes_backwards, steps)) / max(1, len(steps)),
        )

    def _are_times(self, cells: list[Cell]) -> bool:
        times = [cell for cell in cells if self.times.seconds(cell) is not None]
        return sum(map(is_clock_like, times)) > len(cells) / 2

    def read(self, cells: list[Cell]) -> Iterator[tuple[list[Cell], str]]:
        """Yield the trips of a row, each with the day that its label names."""
        details = {name: cells[column.position] for name, column in self.details.items()}
        details.setdefault("route", self._route)
        called = {at for at in self.stops if not NO_CALL.fullmatch(as_text(cells[at]))}

        def trip(ends: list[Cell], part: int, parts: int, direction: str = "") -> list[Cell]:
            own = {"direction": direction} | details
            if parts > 1 and details.get("trip_id", "") != "":
                own["trip_id"] = f"{as_text(details['trip_id'])}-{part + 1}"
            return ends + [own.get(name, "") for name in DETAILS]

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
        if any(goes_backwards(b - a) for a, b in pairwise(t or 0 for t in times)):
            cause = msg('The times of the trip "{times}" go backwards.', times=shown)
            raise BadRowError(cause, msg("Correct them, or give each direction a grid of its own."))
        return [self._name(calls[0]), self._name(calls[-1]), cells[calls[0]], cells[calls[-1]]]


def _name_days(cells: list[Cell]) -> bool:
    return all(vocabulary.DAY_TYPE_VALUE.search(as_text(cell)) for cell in cells)


def _own_or_left(left: str, own: str) -> str:
    return own or left


def _is_period(cell: Cell) -> bool:
    return bool((word := vocabulary.squash(as_text(cell))) and _PERIOD.fullmatch(word))


def _is_recovery(label: str, body: list[list[Cell]], position: int) -> bool:
    return vocabulary.squash(label) in _RECOVERY and not holds(body, position, is_clock_like)
