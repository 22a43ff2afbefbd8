"""Keep the trips of one day, whether days are told apart by a column, a sheet or a title."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, listing, msg
from vsp_core.readers import limits
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.headers import IGNORE, Heading, holds
from vsp_core.readers.tables.sheets import Cell, NumberedRow, Sheet, cell_at
from vsp_core.readers.tables.table import as_text
from vsp_core.readers.tables.times import is_clock_like

SHEET = "sheet"
"""What `--where` calls the name of a sheet or a file, or the title of a part of one."""
_MOST_DAY_TYPES = 400
Headed = tuple[Sheet, Heading]


def day_named(text: str) -> str:
    match = vocabulary.DAY_TYPE_VALUE.search(text.replace("_", " "))
    return match[0].casefold() if match else ""


def day_sections(sheet: Sheet, heading: Heading) -> list[Sheet]:
    """Cut a sheet where titles such as "Saturday" stand between its trips."""
    if not holds_trips(sheet, heading):
        return [sheet]
    starts: list[tuple[int, str]] = []
    title: tuple[int, str] | None = 0, sheet.title
    trips = 0
    for number, cells in sheet.rows():
        filled = [cell for cell in cells if cell != ""]
        if len(filled) == 1 and day_named(as_text(filled[0])):
            title = number, as_text(filled[0])
        elif title and any(map(is_clock_like, filled)):
            starts.append(title)
            title, trips = None, 1
        elif (trips := trips + 1) > 2 * limits.TRIPS.most:
            break  # This part is far past the limit, and its refusal should not wait.
    if len({day_named(text) for _, text in starts}) < 2:
        return [sheet]

    def rows(first: int, end: float) -> Iterator[list[Cell]]:
        for number, cells in enumerate(sheet.source(), start=1):
            # The headers may stand only once, above all the parts.
            shared = number == heading.row and (not heading.missing or number < starts[0][0])
            yield cells if first <= number < end or shared else []

    ends = [*(number for number, _ in starts[1:]), float("inf")]
    return [
        replace(sheet, title=text, source=partial(rows, first, end))
        for (first, text), end in zip(starts, ends, strict=True)
    ]


def holds_trips(sheet: Sheet, heading: Heading) -> bool:
    if not heading.missing:
        return heading.kind == "trips"
    return any(sum(map(is_clock_like, cells)) > 1 for _, cells in sheet.head)


def chosen_sheets(headed: list[Headed], options: ReadOptions, findings: Findings) -> list[Headed]:
    """Leave out the sheets of other days, and refuse to guess which day is wanted."""
    wanted = {value.casefold() for name, value in options.where if name.casefold() == SHEET}
    timed = [sheet for sheet, heading in headed if holds_trips(sheet, heading)]
    if not wanted and len({day_named(sheet.title) for sheet in timed}) < 2:
        return headed
    counts = Counter[str]()
    for sheet in timed:
        counts[sheet.title] += sum(any(map(is_clock_like, cells)) for _, cells in sheet.rows())
    findings.day_types[SHEET] = dict(counts)
    if unknown := wanted - {title.casefold() for title in counts}:
        cause = msg('No table of trips is called "{value}".', value=min(unknown))
        raise InputError(Fault(cause, _choose(SHEET, counts)))
    if not wanted:
        cause = msg("There are several tables of trips, which may be for different days.")
        raise InputError(Fault(cause, _choose(SHEET, counts)))
    if left := [title for title in counts if title.casefold() not in wanted]:
        findings.warnings.append(msg("Not chosen, and left out: {names}.", names=listing(left)))
    return [each for each in headed if each[0] not in timed or each[0].title.casefold() in wanted]


def one_day(
    file: str,
    heading: Heading,
    sample: list[list[Cell]],
    rows: Iterable[NumberedRow],
    options: ReadOptions,
    findings: Findings,
) -> Iterator[NumberedRow]:
    """Yield the rows that `--where` asks for, and refuse a mixture of day types."""
    wanted: dict[int, set[str]] = {}
    for name, value in options.where:
        if (position := where_column(heading, name)) is not None:
            wanted.setdefault(position, set()).add(value.casefold())
    typed, ticked = _day_columns(heading, sample, options)
    # One choice among columns such as Mon and Sat settles them all.
    ticked = [] if wanted.keys() & ticked else ticked
    seen = {position: Counter[str]() for position in [*typed, *ticked, *wanted]}
    kept = {position: set[str]() for position in seen if position not in wanted}
    taken = total = 0
    mixed = None
    for number, cells in rows:
        total += 1
        values = {position: as_text(cell_at(cells, position)) for position in seen}
        for position, value in values.items():
            if len(seen[position]) < _MOST_DAY_TYPES or value in seen[position]:
                seen[position][value] += 1
        if all(values[position].casefold() in wanted[position] for position in wanted):
            taken += 1
            for position in kept if mixed is None else ():
                kept[position].add(values[position].casefold())
                if len(kept[position] - ({""} if position in typed else set())) > 1:
                    mixed = position if mixed is None else mixed
            if mixed is None:
                yield number, cells

    findings.day_types |= {heading.headers[at]: dict(counts) for at, counts in seen.items()}
    for position, counts in seen.items():
        header = heading.headers[position]
        unknown = wanted.get(position, set()) - {value.casefold() for value in counts}
        if unknown and len(counts) < _MOST_DAY_TYPES:
            cause = msg(
                'No row has "{value}" in the column "{column}".', value=min(unknown), column=header
            )
            raise InputError(Fault(cause, _choose(header, counts), file))
        if position == mixed:
            cause = msg('The column "{column}" mixes several day types.', column=header)
            raise InputError(Fault(cause, _choose(header, counts), file))
        if mixed is None and len(kept.get(position, ())) > 1:
            warning = msg(
                '{file}: only some rows name a day in the column "{column}". All are planned together.',
                file=file,
                column=header,
            )
            findings.warnings.append(warning)
    if wanted:
        left = [v or '""' for at in wanted for v in seen[at] if v.casefold() not in wanted[at]]
        warning = msg(
            "{file}: {taken:,} of {total:,} rows were chosen ({choice}). Left out: {others}.",
            file=file,
            taken=taken,
            total=total,
            choice=listing(options.where),
            others=listing(left or [msg("none")]),
        )
        findings.warnings.append(warning)


def where_column(heading: Heading, name: str) -> int | None:
    """Return the position of a column, given its header or the product's name for it."""
    squashed = [vocabulary.squash(header) for header in heading.headers]
    if vocabulary.squash(name) in squashed:
        return squashed.index(vocabulary.squash(name))
    return heading.columns[name].position if name in heading.columns else None


def _day_columns(
    heading: Heading, sample: list[list[Cell]], options: ReadOptions
) -> tuple[list[int], list[int]]:
    """Return the columns that hold a day type, and those that tick one day each."""
    ignored = {vocabulary.squash(header) for name, header in options.column if name == IGNORE}
    words = {at: vocabulary.squash(heading.headers[at]) for at in heading.unread}
    words = {at: word for at, word in words.items() if word and word not in ignored}

    def names_a_day(cell: Cell) -> bool:
        return len(text := as_text(cell)) < 25 and bool(day_named(text))

    typed = [
        at
        for at, word in words.items()
        if word in vocabulary.DAY_TYPE_HEADERS.split() or holds(sample, at, names_a_day)
    ]
    ticked = [at for at, word in words.items() if vocabulary.DAY_TYPE_VALUE.fullmatch(word)]
    return typed, [at for at in ticked if at not in typed]


def _choose(column: str, counts: Counter[str]) -> Message:
    return msg(
        'Choose what to plan (--where "{column}={value}"). The values are: {choices}.',
        column=column,
        value=max(counts, key=lambda value: (value != "", counts[value]), default=""),
        choices=listing((value or '""' for value in counts), most=12),
    )
