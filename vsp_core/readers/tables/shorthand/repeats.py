"""Words between two trips that stand for those in between: "then every 10 minutes until"."""

from bisect import bisect_left
from dataclasses import replace

from vsp_core.i18n import Message, nmsg
from vsp_core.model.units import DAY
from vsp_core.readers import limits
from vsp_core.readers.findings import Findings
from vsp_core.readers.midnight import goes_backwards
from vsp_core.readers.tables.cells import NumberedRow
from vsp_core.readers.tables.phrases import stated_headway, times_among_words
from vsp_core.readers.tables.shorthand.bands import course_of, repeated_at
from vsp_core.readers.tables.table import Row, SpareRow, Table
from vsp_core.readers.understood import RowUse


def with_repeats_filled(table: Table, findings: Findings) -> Table:
    """Repeat the trip above such words. Words that are not clear are left to be doubted."""
    if not any(stated_headway(spare.text) for spare in table.spare_rows):
        return table
    by_number: dict[int, list[Row]] = {}
    for row in table:
        by_number.setdefault(row.number, []).append(row)
    numbers = sorted(by_number)
    added: list[NumberedRow] = []
    unread = []
    for spare in table.spare_rows:
        at = bisect_left(numbers, spare.number)
        above = by_number[numbers[at - 1]] if at else []
        below = by_number[numbers[at]] if spare.is_among_trips and at < len(numbers) else []
        # Words that share a row with times are about only some of that row's grids.
        trips = [] if spare.number in by_number else repeated_trips(spare, above, below)
        if not trips:
            unread.append(spare)
            continue
        added += [(spare.number, cells) for _, cells in trips]
        limits.TRIPS.check(len(table.cells) + len(added), table.file)
        findings.understood(table.file).mark_rows([spare.number], RowUse.REPEAT)
        findings.warnings.append(describe_repeats(table.file, spare, len(trips)))
    cells = sorted(table.cells + added, key=lambda row: row[0])
    return replace(table, cells=cells, spare_rows=unread)


def describe_repeats(file: str, words: SpareRow, count: int) -> Message:
    """Return the note on the trips that some words gave."""
    return nmsg(
        '{file}, row {row}: "{words}" gave {n} more trip.',
        '{file}, row {row}: "{words}" gave {n} more trips.',
        count,
        file=file,
        row=words.number,
        words=words.text[:80],
    )


def repeated_trips(words: SpareRow, above: list[Row], below: list[Row]) -> list[NumberedRow]:
    """Return the trips up to the time that the words name, or else up to the row below them."""
    headway, until = stated_headway(words.text), times_among_words(words.text)
    following = {course_of(row): row.clock("departure") for row in below}
    is_one_pattern = len({course_of(row) for row in above}) == len(above)
    if not headway or not is_one_pattern or len(until) > (1 if len(above) == 1 else 0):
        return []
    trips = []
    for row in above:
        departure, end = row.clock("departure"), following.get(course_of(row))
        if until and until[0] != end:
            end = until[0] + 1
        if departure is None or end is None or goes_backwards(end - departure):
            return []
        times = range(departure + headway, departure + (end - departure) % DAY, headway)
        trips += [repeated_at(row, time, row.length) for time in times]
    return trips
