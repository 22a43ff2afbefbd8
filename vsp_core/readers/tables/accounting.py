"""Account for the cells of a table that gave no trip: each is harmless, or raises a doubt.

Whatever the layout, these are its spare columns and its spare rows. They are judged by what they
hold, as their headers are not known.
"""

import datetime
import re

from vsp_core.i18n import Message, listing, msg
from vsp_core.model.units import HOUR, MINUTE
from vsp_core.readers.findings import Findings
from vsp_core.readers.tables import phrases, vocabulary
from vsp_core.readers.tables.cells import Cell, cell_at
from vsp_core.readers.tables.parts import composed
from vsp_core.readers.tables.table import Column, Row, SpareRow, Table, as_text
from vsp_core.readers.tables.times import TimeReader, plain_stamp
from vsp_core.readers.understood import RowUse

_WHOLE_MINUTES = re.compile(r"(\d{1,3}) ?(?:m|mins?|minutes?|分[鐘钟]?|')?(?: ?[-~–] ?\d{1,3}\D*)?")
_SHORTEST_HEADWAY, _LONGEST_HEADWAY = 5, 180
"""Minutes. A column whose numbers are all smaller is more likely to hold platforms or codes."""
_SAME_OUTING = 6 * HOUR
"""How far from a row's departure another time of that row is expected to lie."""
_COUNTS_TRIPS = re.compile(
    r"(no|number)?(of)?(buses|vehicles|trips)(required)?|(車輛|车辆|班次|[車车趟班])[數数]"
)
_NOT_TIMES = {
    word
    for name in (
        "trip_id",
        "route",
        "current_duty",
        "distance_km",
        "layover_minutes",
        "place_id",
        "revenue",
    )
    for word in vocabulary.COLUMN_WORDS[name].split()
} | {"startplace", "endplace", "vehicletype"}
_Filled = list[tuple[Row, Cell]]


def account_for_columns(table: Table, findings: Findings) -> None:
    """Doubt each spare column that could change the trips, and name the others in a note."""
    harmless = []
    rows = list(table) if table.kind == "trips" and table.spare_columns else []
    for column in table.spare_columns:
        filled = _filled(rows, column)
        if not (suspect := filled and _suspect(column, filled)):
            harmless.append(column.header)
            continue
        content, row = suspect
        doubt = msg(
            '{file}: the column "{column}" was not used, but seems to hold {content}, such as '
            '"{value}" on row {row}. Choose what it means, or mark it as not used '
            '(--column "ignore={column}").',
            file=table.file,
            column=column.header,
            content=content,
            value=as_text(cell_at(row.cells, column.position))[:60],
            row=row.number,
        )
        findings.doubts.append(doubt)
        findings.understood(table.file).doubted_columns.add(column.header)
    if harmless:
        note = msg(
            "{file}: columns not used: {names}.", file=table.file, names=listing(harmless, 8)
        )
        findings.warnings.append(note)


def account_for_rows(table: Table, findings: Findings) -> None:
    """Doubt the spare rows that could change the trips. The others are titles, totals and notes."""
    if not table.spare_rows:
        return
    first = min((number for number, _ in table.cells), default=0)
    # A title may come again on each page, or only name what the rows below it name themselves.
    titles = [row.text for row in table.spare_rows if row.number < first]
    named = {*table.column("route"), *table.column("current_duty"), *table.column("direction")}
    known = {vocabulary.squash(text) for text in (*titles, *map(as_text, named))}
    known |= vocabulary.WAY_OUT | vocabulary.WAY_BACK | {""}
    doubted = [row for row in table.spare_rows if _may_change_trips(row, row.number < first, known)]
    understood = findings.understood(table.file)
    unmarked = [row.number for row in table.spare_rows if row.number not in understood.row_uses]
    understood.mark_rows(unmarked, RowUse.NOTE)
    understood.mark_rows((row.number for row in doubted), RowUse.IN_DOUBT)
    if doubted:
        quoted = (
            msg('row {row}, "{words}"', row=row.number, words=row.text[:60]) for row in doubted
        )
        doubt = msg(
            "{file}: these words were not used, but may add or change trips: {rows}. Write out any "
            "trips that they stand for, and remove them.",
            file=table.file,
            rows=listing(quoted, most=3),
        )
        findings.doubts.append(doubt)


def _may_change_trips(row: SpareRow, is_title: bool, known: set[str]) -> bool:
    text = row.text
    if phrases.speaks_of_repeats(text) or phrases.half_of_day(text) == "pm":
        return True
    if vocabulary.TOTAL.match(text):
        return False
    if is_title:
        return sum(map(_is_time_of_day, row.cells)) > 1
    if phrases.times_among_words(text):
        return True
    bare = re.sub(r"^(route|line|block|bus|路[線线])|路$", "", word := vocabulary.squash(text))
    return row.is_among_trips and known.isdisjoint({word, bare})


def _filled(rows: list[Row], column: Column) -> _Filled:
    cells = ((row, cell_at(row.cells, column.position)) for row in rows)
    return [
        (row, cell) for row, cell in cells if as_text(cell).casefold() not in vocabulary.NO_VALUE
    ]


def _suspect(column: Column, filled: _Filled) -> tuple[Message, Row] | None:
    """Return what a column seems to hold, and a row that shows it. None if it is harmless."""
    first_rows = {cell: row for row, cell in reversed(filled)}
    has_halves = "half_day" in filled[0][0].table.columns
    timed = [row for cell, row in first_rows.items() if _has_time(cell)]
    if timed and not _repeats_known_times(filled):
        return msg("more times"), min(timed, key=lambda row: row.number)
    # Most columns have none of these words, and one search of them all is far quicker.
    words = "\n".join(map(as_text, first_rows))
    may_speak = phrases.speaks_of_repeats(words) or phrases.speaks_of_cancelling(words)
    for cell, row in first_rows.items():
        text = as_text(cell)
        if may_speak and phrases.speaks_of_repeats(text):
            return msg("headways"), row
        if may_speak and phrases.speaks_of_cancelling(text):
            return msg("cancellations"), row
        is_afternoon = not has_halves and len(text) > 1 and phrases.half_of_day(text) == "pm"
        if is_afternoon and (row.clock("departure") or 0) < 12 * HOUR:
            return msg("AM and PM"), row
    if _heads_other_numbers(column.header):
        return None
    if _COUNTS_TRIPS.fullmatch(vocabulary.squash(column.header)) and set(
        map(as_text, first_rows)
    ) != {"1"}:
        return msg("numbers of trips or buses"), filled[0][0]
    if _are_bare_times(filled):
        return msg("more times"), filled[0][0]
    if _may_be_headways(filled):
        return msg("headways"), filled[0][0]
    if _may_be_half_days(filled):
        return msg("AM and PM"), filled[0][0]
    return None


def _heads_other_numbers(header: str) -> bool:
    """Tell whether a header shows that its numbers are names, counts or distances."""
    words = vocabulary.spellings(header)
    is_distance = vocabulary.unit_in(header, vocabulary.KM_PER_UNIT) and not vocabulary.unit_in(
        header, vocabulary.MINUTES_PER_UNIT
    )
    is_known = not _NOT_TIMES.isdisjoint([*words, *map(composed, words)])
    return bool(is_distance or is_known or any(map(vocabulary.LABEL_HEADER.fullmatch, words)))


def _is_time_of_day(cell: Cell) -> bool:
    stamp = plain_stamp(cell)
    return stamp is not None and not stamp.dates and type(cell) is not datetime.date


def _has_time(cell: Cell) -> bool:
    if stamp := plain_stamp(cell):
        return bool(stamp.seconds)  # A date alone is stored with midnight.
    return isinstance(cell, str) and bool(phrases.times_among_words(cell))


def _repeats_known_times(filled: _Filled) -> bool:
    """Tell whether a column's times add nothing: they are the trip's own, or its whole block's."""
    if not all(plain_stamp(cell) for _, cell in filled):
        return False
    times = [(row, stamp.seconds) for row, cell in filled if (stamp := plain_stamp(cell))]
    if all(t in (row.clock("departure"), row.clock("arrival"), row.length) for row, t in times):
        return True
    of_blocks = {(row.text("current_duty"), time) for row, time in times}
    blocks = {block for block, _ in of_blocks}
    return "" not in blocks and len(of_blocks) == len(blocks) < len(times)


def _are_bare_times(filled: _Filled) -> bool:
    """Numbers such as 715 are times if each lies near the departure on its row."""
    reader = TimeReader(cell for _, cell in filled)
    for row, cell in filled:
        time, departure = reader.seconds(cell), row.clock("departure")
        if not time or departure is None or plain_stamp(cell):
            return False
        if not -HOUR <= time - departure <= _SAME_OUTING:
            return False
    return True


def _may_be_headways(filled: _Filled) -> bool:
    """Headways are round numbers of minutes, or else divide their bands, or have round bands."""
    minutes = []
    for row, cell in filled:
        if not (match := _WHOLE_MINUTES.fullmatch(as_text(cell).casefold())):
            return False
        if headway := int(match[1]):
            minutes.append((headway, (row.length or 0) // MINUTE))
    if (
        not _SHORTEST_HEADWAY
        <= max((headway for headway, _ in minutes), default=0)
        <= _LONGEST_HEADWAY
    ):
        return False
    if len(set(minutes)) > 1 and all(headway == length for headway, length in minutes):
        return False  # They are the running times.
    return all(
        headway % 5 == 0
        or (headway > 1 and 60 % headway == 0)
        or (length >= 2 * headway > 2 and (length % headway == 0 or length % 30 == 0))
        for headway, length in minutes
    )


def _may_be_half_days(filled: _Filled) -> bool:
    """Two words in an unknown language may be AM and PM, if no trip is after 12:59 without them.

    They are suspect only if the clock goes back at the one row where the word changes.
    """
    times = [row.clock("departure") or 0 for row, _ in filled]
    changes = [at for at in range(1, len(filled)) if filled[at][1] != filled[at - 1][1]]
    if len(changes) != 1 or max(times) >= 13 * HOUR:
        return False
    courses = [
        {(row.text("route"), row.text("origin")) for row, _ in part}
        for part in (filled[: changes[0]], filled[changes[0] :])
    ]
    return times[changes[0]] < times[changes[0] - 1] and not courses[0].isdisjoint(courses[1])
