"""Tell what each column of a table holds: by the user's choice, its header, and its cells."""

import datetime
from collections.abc import Callable

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.activities import activity_named
from vsp_core.readers.tables.cells import Cell
from vsp_core.readers.tables.parts import composed, parts_of
from vsp_core.readers.tables.phrases import half_of_day, time_span
from vsp_core.readers.tables.table import Column, as_text
from vsp_core.readers.tables.times import is_clock_like, looks_like_time, plain_stamp

IGNORE = "ignore"
"""The name to give a header that is to be left out."""
_TIME_COLUMNS = ("departure", "arrival")
_FURTHER_TIMES = ("last_departure", "return_departure", "return_arrival")
_TRIP_ENDS = ("origin", "destination", *_TIME_COLUMNS)
_CHOSEN, _OF_THE_TRIP = -2, -1
"""Tiers that come before any word of the vocabulary."""
_RANKS = {
    name: {word: rank for rank, word in enumerate(words.split())}
    for name, words in vocabulary.COLUMN_WORDS.items()
}
_LAST_SERVED = ("headsign", "revenue", "stop", "stop_sequence", "group", "depot")
"""They take only headers that no other column wants, as "Destination sign" may be the destination."""
_KNOWN = {word for name, ranks in _RANKS.items() if name not in _LAST_SERVED for word in ranks}


def column_key(headers: list[str], position: int) -> str:
    """Return the name by which a column is chosen: its header, unless that is blank or a repeat."""
    header = headers[position] if position < len(headers) else ""
    is_own = vocabulary.squash(header) and headers.index(header) == position
    return header if is_own else f"column {position + 1}"


def chosen_columns(options: ReadOptions) -> dict[str, list[str]]:
    """Return the headers that the user gave for each column."""
    chosen: dict[str, list[str]] = {}
    for name, header in options.column:
        name = "duration_minutes" if name == "minutes" else name
        if name not in _RANKS and name != IGNORE:
            cause = msg('"{name}" is not a column that the product reads.', name=name)
            remedy = msg("Choose one of: {choices}.", choices=", ".join([*_RANKS, IGNORE]))
            raise InputError(Fault(cause, remedy, "--column"))
        chosen.setdefault(name, []).append(header)
    return chosen


def match_columns(
    headers: list[str], below: list[list[Cell]], kind: str, chosen: dict[str, list[str]]
) -> dict[str, Column]:
    """Give each of a table's columns the header that suits it best. The user's choices come first."""
    names = vocabulary.TABLE_COLUMNS[kind].split()
    taken: dict[str, list[str]] = {}
    for name, given in chosen.items():
        for header in filter(None, given):
            taken.setdefault(vocabulary.squash(header), []).append(name)
    candidates: list[tuple[int, int, int, int, str]] = []
    for position, header in enumerate(headers):
        if taken and (choices := _choices_for(headers, position, taken)):
            candidates += [
                (_CHOSEN, 0, -(header in chosen[name]), position, name)
                for name in choices
                if name in names
            ]
            continue
        words = vocabulary.spellings(header)
        if words and words[0] in vocabulary.PAIRED_WORDS and headers.count(header) == 2:
            words = (vocabulary.PAIRED_WORDS[words[0]][headers.index(header) < position],)
        if is_loose := _KNOWN.isdisjoint(words):
            words = _loosely(words, below, position)
        for name in () if _KNOWN.isdisjoint(words) else names:
            ranks = [(_RANKS[name][w], words.index(w)) for w in words if w in _RANKS[name]]
            if not ranks or name in _LAST_SERVED:
                continue
            if "" in chosen.get(name, ()) or not _unit_suits(name, header):
                continue
            if _suits(name, words, below, position):
                is_last = name == "current_duty" and _may_be_types(words, below, position)
                # A bus comes before a duty, however its header is put together.
                tier = int(is_last or (is_loose and name != "current_duty"))
                # Beside "Trip start", a plain "Start" is that of the block.
                if name in _TRIP_ENDS and "trip" in _parts(header):
                    tier = _OF_THE_TRIP
                candidates.append((tier, *min(ranks), position, name))
            elif name == header.casefold() and name in _TIME_COLUMNS:
                # Failing all else it is what it says, and its cells get faults of their own.
                candidates.append((2, *min(ranks), position, name))
    columns: dict[str, Column] = {}
    for *_, position, name in sorted(candidates):
        if name not in columns and all(position != each.position for each in columns.values()):
            columns[name] = Column(position, headers[position] or column_key(headers, position))
    if "origin" not in columns:
        # With no places beside them, "Outbound" and "Return" head lists of departures.
        columns = {
            name: column
            for name, column in columns.items()
            if name in chosen or _parts(column.header).isdisjoint({"outward", "return"})
        }
    for name, holds_it in ("activity", _holds_activities), ("half_day", _holds_halves):
        if kind == "trips" and "departure" in columns and "" not in chosen.get(name, ()):
            used = {column.position for column in columns.values()}
            for position, header in enumerate(headers):
                is_free = position not in used and not _choices_for(headers, position, taken)
                if is_free and name not in columns and holds_it(below, position):
                    columns[name] = Column(position, header or column_key(headers, position))
    for name in _LAST_SERVED:
        if name in names and name not in columns and "" not in chosen.get(name, ()):
            columns |= _among_the_rest(name, headers, columns, taken)
    return columns


def _choices_for(headers: list[str], position: int, taken: dict[str, list[str]]) -> list[str]:
    """Return what the user said that a column means."""
    by_key = taken.get(vocabulary.squash(column_key(headers, position)))
    header = headers[position]
    return by_key or (taken.get(vocabulary.squash(header), []) if header else [])


def _parts(header: str) -> frozenset[str]:
    return next(filter(None, map(parts_of, vocabulary.spellings(header))), frozenset())


def _among_the_rest(
    name: str, headers: list[str], columns: dict[str, Column], taken: dict[str, list[str]]
) -> dict[str, Column]:
    """Return a column with the best of the headers that are still free, if any suits it."""
    used = {column.position for column in columns.values()}
    ranked = [
        (_RANKS[name][word], position)
        for position, header in enumerate(headers)
        for word in vocabulary.spellings(header)
        if word in _RANKS[name]
        and position not in used
        and vocabulary.squash(header) not in taken
        and _unit_suits(name, header)
    ]
    if not ranked:
        return {}
    _, best = min(ranked)
    return {name: Column(best, headers[best])}


def _loosely(words: tuple[str, ...], below: list[list[Cell]], position: int) -> tuple[str, ...]:
    """Return what an unknown header may mean. The cells must bear out what its parts say."""
    plain = tuple(map(vocabulary.without_filler, words))
    if not _KNOWN.isdisjoint(plain) or not (word := next(filter(None, map(composed, words)), None)):
        return plain
    if word in ("starttime", "endtime", "returndeparture", "returnarrival"):
        is_denied = holds(below, position, lambda c: not any(map(str.isdigit, as_text(c))))
    else:
        may_be_times = word in ("start", "end", "headway") or word.endswith("runtime")
        is_denied = not may_be_times and holds(below, position, plain_stamp)
    return plain if is_denied else (word,)


def _may_be_types(words: tuple[str, ...], below: list[list[Cell]], position: int) -> bool:
    is_bare = "vehicle" in words or "bus" in words
    return is_bare and holds(below, position, lambda cell: as_text(cell).isalpha())


def _holds_activities(below: list[list[Cell]], position: int) -> bool:
    """A remark such as "Rest" may stand beside a trip, so the trips must be named too."""
    named = {activity_named(as_text(row[position])) for row in below if position < len(row)}
    is_mixed = "service" in named and len(named - {None}) > 1
    return is_mixed and holds(below, position, lambda cell: activity_named(as_text(cell)))


def _holds_halves(below: list[list[Cell]], position: int) -> bool:
    """A lone "A" may be anything, so letters count only if both are there."""
    cells = {row[position] for row in below if position < len(row)} - {""}
    halves = set(map(half_of_day, cells))
    return None not in halves and (len(halves) > 1 or any(len(as_text(c)) > 1 for c in cells))


def _unit_suits(name: str, header: str) -> bool:
    """Let the unit decide for a header such as "Length", which may head km or minutes."""
    in_minutes = vocabulary.unit_in(header, vocabulary.MINUTES_PER_UNIT) is not None
    in_km = vocabulary.unit_in(header, vocabulary.KM_PER_UNIT) is not None
    if name == "revenue":
        return not (in_minutes or in_km)  # "Revenue km" and "Revenue hours" are not money.
    if name == "duration_minutes" and "length" in header.casefold():
        return in_minutes and not in_km
    return name != "distance_km" or in_km or not in_minutes


def _suits(name: str, words: tuple[str, ...], below: list[list[Cell]], position: int) -> bool:
    """Let the cells decide for a header such as "From", which may head places or times."""
    if name == "activity" and activity_named(words[0]):
        ticks = {as_text(row[position]).casefold() for row in below if position < len(row)}
        # Zeros alone may be minutes or money.
        return ticks <= vocabulary.YES | vocabulary.NO and bool(ticks & vocabulary.YES)
    if name == "activity":
        named = {activity_named(as_text(row[position])) for row in below if position < len(row)}
        is_plain = words[0].startswith(("activity", "event"))
        return bool(named - {None, "service"}) or (
            "service" in named
            and (is_plain or holds(below, position, lambda c: activity_named(as_text(c))))
        )
    if name in _FURTHER_TIMES:
        return not holds(below, position, lambda cell: not (is_clock_like(cell) or _is_dash(cell)))
    if name == "departure" and words[0] in vocabulary.BAND_WORDS.split():
        return holds(below, position, time_span)
    if name == "route" and "service" in words:
        return not holds(below, position, lambda c: vocabulary.DAY_TYPE_VALUE.search(as_text(c)))
    if name in _TIME_COLUMNS and holds(below, position, lambda c: type(c) is datetime.date):
        return False
    heads_times = any(word in _RANKS[column] for word in words for column in _TIME_COLUMNS)
    heads_places = any(w in _RANKS[column] for w in words for column in ("origin", "destination"))
    if not (heads_times and heads_places):
        return True
    if vocabulary.squash(name) in words and name in _TIME_COLUMNS:
        return not holds(below, position, lambda c: not any(map(str.isdigit, as_text(c))))
    if name in _TIME_COLUMNS:
        return holds(below, position, lambda cell: looks_like_time(cell) or time_span(cell))
    return not holds(below, position, plain_stamp)


def _is_dash(cell: Cell) -> bool:
    return as_text(cell).casefold() in vocabulary.NO_VALUE


def holds(rows: list[list[Cell]], position: int, test: Callable[[Cell], object]) -> bool:
    """Tell whether most of a column's filled cells pass a test."""
    cells = [row[position] for row in rows if position < len(row) and row[position] != ""]
    return sum(bool(test(cell)) for cell in cells) > len(cells) / 2
