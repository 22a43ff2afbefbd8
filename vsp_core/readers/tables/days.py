"""Keep the trips of one day, whether days are told apart by a column, a sheet or a title."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, partial

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, listing, msg
from vsp_core.readers import limits
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import Pair, ReadOptions
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.cells import Cell, NumberedRow, Sheet, cell_at
from vsp_core.readers.tables.columns import IGNORE, holds
from vsp_core.readers.tables.headers import Heading
from vsp_core.readers.tables.marks import note_marks
from vsp_core.readers.tables.table import as_text
from vsp_core.readers.tables.times import is_clock_like
from vsp_core.readers.tables.weekdays import EVERY_DAY, TICKS, covers, days_of, spelt_out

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
        is_alone = len(cells) - cells.count("") == 1
        if is_alone and day_named(text := "".join(map(as_text, cells))):
            title = number, text
        elif title and any(map(is_clock_like, cells)):
            starts.append(title)
            title, trips = None, 1
        elif (trips := trips + 1) > 2 * limits.TRIPS.most:
            break  # This part is far past the limit, and its refusal should not wait.
    if len({day_named(text) for _, text in starts}) < 2:
        return [sheet]

    def rows(first: int, end: float) -> Iterator[list[Cell]]:
        for number, cells in enumerate(sheet.source(), start=sheet.first_row):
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
    wanted |= {title.casefold() for title in counts if any(covers(title, day) for day in wanted)}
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
    heading = replace(heading, headers=spelt_out(heading.headers))
    wanted: dict[int, set[str]] = {}
    for name, value in options.where:
        if (position := where_column(heading, name)) is not None:
            wanted.setdefault(position, set()).add(value.casefold())
    typed, ticked = _day_columns(heading, sample, options)
    wider = _wider_ticks(heading, ticked, wanted)

    @cache
    def is_chosen(position: int, value: str) -> bool:
        return any(is_choice(position, value, choice) for choice in wanted[position])

    def is_choice(position: int, value: str, choice: str) -> bool:
        if position in ticks and choice in TICKS:
            return value.casefold() in TICKS
        return value.casefold() == choice or (position in typed and covers(value, choice))

    # One choice among columns such as Mon and Sat settles them all.
    ticks, ticked = ticked, [] if wanted.keys() & ticked else ticked
    seen = {position: Counter[str]() for position in [*typed, *ticked, *wanted]}
    kept = {position: set[str]() for position in seen if position not in wanted}
    timed = [at for name, (at, _) in heading.columns.items() if name in ("departure", "arrival")]
    times = set[Cell]()
    taken = total = 0
    mixed = None
    for number, cells in rows:
        total += 1
        values = {}
        for position in seen:
            value = values[position] = as_text(cell_at(cells, position))
            if len(seen[position]) < _MOST_DAY_TYPES or value in seen[position]:
                seen[position][value] += 1
        if not wanted or all(
            is_chosen(position, values[position])
            or any(is_chosen(position, as_text(cell_at(cells, at))) for at in wider[position])
            for position in wanted
        ):
            taken += 1
            for position in kept if mixed is None else ():
                kept[position].add(values[position].casefold())
                if len(kept[position] - ({""} if position in typed else set())) > 1:
                    mixed = position if mixed is None else mixed
            if mixed is None:
                for at in timed:
                    times.add(cells[at] if at < len(cells) else "")
                yield number, cells

    note_marks(file, times, findings)
    findings.day_types |= {heading.headers[at]: dict(counts) for at, counts in seen.items()}
    for position, counts in seen.items():
        header = heading.headers[position]
        # Daily trips go with any choice, so they don't show that a choice is spelt right.
        unknown = {
            choice
            for choice in wanted.get(position, ())
            if not any(
                is_choice(position, value, choice)
                for value in counts
                if days_of(choice) or days_of(value) != EVERY_DAY
            )
        }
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
            findings.doubts.append(warning)
    if wanted:
        left = [v or '""' for at in wanted for v in seen[at] if not is_chosen(at, v)]
        warning = msg(
            "{file}: {taken:,} of {total:,} rows were chosen ({choice}). Left out: {others}.",
            file=file,
            taken=taken,
            total=total,
            choice=listing(options.where),
            others=listing(left or [msg("none")]),
        )
        findings.warnings.append(warning)
    chosen = [(at, v) for at in wanted if at in typed for v in seen[at] if is_chosen(at, v)]
    if also := [value for at, value in chosen if value.casefold() not in wanted[at]]:
        warning = msg(
            "{file}: rows of these day types are planned too, as they cover the chosen day: {names}.",
            file=file,
            names=listing(also),
        )
        findings.warnings.append(warning)


def _wider_ticks(
    heading: Heading, ticked: list[int], wanted: Iterable[int]
) -> dict[int, list[int]]:
    """For each chosen column of ticks, return those that cover its day, as "Daily" covers "Mon"."""
    days = heading.headers
    return {
        chosen: [at for at in ticked if chosen in ticked and covers(days[at], days[chosen])]
        for chosen in wanted
    }


def where_column(heading: Heading, name: str) -> int | None:
    """Return the position of a column, given its header or the product's name for it."""
    squashed = [vocabulary.squash(header) for header in heading.headers]
    if vocabulary.squash(name) in squashed:
        return squashed.index(vocabulary.squash(name))
    days = [days_of(header) for header in spelt_out(heading.headers)]
    if days_of(name) and days_of(name) in days:
        return days.index(days_of(name))
    return heading.columns[name].position if name in heading.columns else None


def _day_columns(
    heading: Heading, sample: list[list[Cell]], options: ReadOptions
) -> tuple[list[int], list[int]]:
    """Return the columns that hold a day type, and those that tick one day each."""
    ignored = {vocabulary.squash(header) for name, header in options.column if name == IGNORE}
    words = {at: vocabulary.squash(heading.headers[at]) for at in heading.unread}
    words = {at: word for at, word in words.items() if word and word not in ignored}

    def names_a_day(cell: Cell) -> bool:
        return len(text := as_text(cell)) < 25 and bool(
            day_named(text) or (len(text) > 2 and not text.isdigit() and days_of(text))
        )

    typed = [
        at
        for at, word in words.items()
        if word in vocabulary.DAY_TYPE_HEADERS.split() or holds(sample, at, names_a_day)
    ]
    named = [at for at in words if days_of(heading.headers[at])]
    # A lone 日 or "M" may head anything, but not several of them.
    ticked = [
        at
        for at, word in words.items()
        if vocabulary.DAY_TYPE_VALUE.fullmatch(word)
        or (at in named and (len(named) > 2 or len(word) > 2 or bool(day_named(word))))
    ]
    return typed, [at for at in ticked if at not in typed]


def _choose(column: str, counts: Counter[str]) -> Message:
    return msg(
        'Choose what to plan (--where "{column}={value}"). The values are: {choices}.',
        column=column,
        value=max(
            counts,
            key=lambda value: (value.casefold() not in vocabulary.NO, counts[value]),
            default="",
        ),
        choices=listing((value or '""' for value in counts), most=12),
    )


def days_meant(text: str) -> frozenset[int]:
    """Return the days of a day type, which may have other words around it."""
    return days_of(text) or days_of(day_named(text))


def days_chosen(choice: Pair) -> frozenset[int]:
    """Return the days that a `--where` picks: by a column of ticks, or by a day type."""
    return days_meant(choice.value) or days_of(choice.name)
