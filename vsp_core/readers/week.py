"""Read the seven days of a week: a feed's dates, or a table's day types."""

import datetime
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, listing, msg
from vsp_core.model.geography import straight_km
from vsp_core.model.timetable import Place, Timetable
from vsp_core.model.week import WEEKDAYS, Day
from vsp_core.readers.assembly import Edits, assemble
from vsp_core.readers.draft import Draft
from vsp_core.readers.files import InputFile, unpack
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.calendar import Calendar
from vsp_core.readers.gtfs.feed import split_feed
from vsp_core.readers.gtfs.terminals import TERMINAL_KM
from vsp_core.readers.options import Pair, ReadOptions
from vsp_core.readers.reading import Reading, read_files
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.days import day_named
from vsp_core.readers.tables.weekdays import EVERY_DAY, days_of

_Read = Callable[[ReadOptions], Reading]
_Drafts = list[tuple[datetime.date | None, Draft | None]]
_SAME_EVERY_DAY = msg(
    "The timetable names no days of the week, so it is taken to run on all seven."
)


@dataclass(frozen=True)
class Days:
    days: tuple[Day, ...]
    warnings: tuple[Message, ...] = ()
    """About the week as a whole. Each day's timetable has its own."""


def read_week(
    files: Sequence[InputFile], options: ReadOptions, edits: Edits | None = None
) -> Days:
    """A feed's week starts on `options.date`, or else on an ordinary Monday."""
    read = cache(partial(read_files, files))
    findings, warnings = read(options).findings, list[Message]()
    if findings.feed and findings.feed.trips_by_day:
        dates = _dates(findings, options.date, warnings)
        drafts, first = _of_dates(files, read, options, dates), dates[0].weekday()
    else:
        drafts, first = _of_day_types(read, options, warnings), 0
    if not any(draft for _, draft in drafts):
        _ = read(options).draft
        cause = msg("No trip runs on any day of this week.")
        raise InputError(Fault(cause, msg("Choose another day.")))
    distinct = {id(draft): draft for _, draft in drafts if draft}
    timetables = _assembled(list(distinct.values()), options, edits or Edits())
    by_draft = dict(zip(distinct, timetables, strict=True))
    days = (
        Day((first + at) % 7, date, by_draft.get(id(draft)))
        for at, (date, draft) in enumerate(drafts)
    )
    return Days(tuple(days), tuple(dict.fromkeys(warnings)))


def monday_of(date: datetime.date) -> datetime.date:
    return date - datetime.timedelta(date.weekday())


def _seven_from(first: datetime.date) -> list[datetime.date]:
    last = min(first.toordinal() + 6, datetime.date.max.toordinal())
    return [datetime.date.fromordinal(day) for day in range(last - 6, last + 1)]


def _dates(
    findings: Findings, first: datetime.date | None, warnings: list[Message]
) -> list[datetime.date]:
    """An ordinary week is the commonest of those that have a day like the busiest ordinary one."""
    assert findings.feed is not None
    by_day, usual = findings.feed.trips_by_day, findings.feed.date

    def pattern(start: datetime.date) -> tuple[int, ...]:
        dates = sorted(_seven_from(start), key=datetime.date.weekday)
        return tuple(by_day.get(date, 0) for date in dates)

    weeks = {monday: pattern(monday) for monday in sorted(set(map(monday_of, by_day)))}
    recurs = Counter(weeks.values())
    if first is None:
        usual = usual or min(by_day)
        alike = [
            monday
            for monday, trips in weeks.items()
            if monday >= monday_of(usual) and by_day[usual] in trips
        ]
        first = max(alike, key=lambda monday: (recurs[weeks[monday]], sum(weeks[monday])))
    if recurs[pattern(first)] < 2 <= max(recurs.values()):
        warnings.append(
            msg("No other week of the calendar is like this one, yet a year is counted from it.")
        )
    return _seven_from(first)


def _of_dates(
    files: Sequence[InputFile], read: _Read, options: ReadOptions, dates: list[datetime.date]
) -> _Drafts:
    """Days of a GTFS feed that have the same services are read once."""
    feed, _ = split_feed(unpack(files), options.encoding)
    calendar = feed and Calendar(feed, Findings())

    def key(date: datetime.date) -> object:
        return frozenset(calendar.services_on(date)) if calendar else date

    given = read(options)
    known = {key(day): given} if (day := _date_read(given)) else {}
    drafts: _Drafts = []
    for date in dates:
        if key(date) not in known:
            known[key(date)] = read(replace(options, date=date))
        reading = known[key(date)]
        drafts.append((date, reading.draft if _date_read(reading) else None))
    return drafts


def _date_read(reading: Reading) -> datetime.date | None:
    """None if nothing runs on the day that was asked for."""
    return reading.findings.feed.date if reading.findings.feed else None


def days_meant(text: str) -> frozenset[int]:
    """Return the days of a day type, which may have other words around it."""
    return days_of(text) or days_of(day_named(text))


def days_chosen(choice: Pair) -> frozenset[int]:
    """Return the days that a `--where` picks: by a column of ticks, or by a day type."""
    return days_meant(choice.value) or days_of(choice.name)


def _of_day_types(read: _Read, options: ReadOptions, warnings: list[Message]) -> _Drafts:
    others = replace(options, where=tuple(p for p in options.where if not days_chosen(p)))
    preferred = {value.casefold() for _, value in options.where}

    def on(weekday: int, chosen: ReadOptions) -> Draft | None:
        """A choice of sheet may bring a column of days to light, so choose until none is left."""
        reading = read(chosen)
        settled = {vocabulary.squash(name) for name, _ in chosen.where}
        columns = {
            column: counts
            for column, counts in reading.findings.day_types.items()
            if vocabulary.squash(column) not in settled
        }
        if typed := next((c for c in columns if any(map(days_meant, columns[c]))), None):
            warnings.extend(_of_no_day(columns[typed]))
            values = _values_on(weekday, typed, columns[typed], preferred)
            # Where one day type stands beside blanks, a day's plan has both.
            if "" in columns[typed] and len(columns[typed]) == 2:
                values.append("")
            choices = [Pair(typed, value) for value in values]
        elif ticked := {c: counts for c, counts in columns.items() if days_of(c)}:
            choices = _tick_on(weekday, ticked)
        else:
            if chosen == others:
                warnings.append(_SAME_EVERY_DAY)
            return reading.draft
        return on(weekday, replace(chosen, where=(*chosen.where, *choices))) if choices else None

    return [(None, on(weekday, others)) for weekday in sorted(EVERY_DAY)]


def _of_no_day(values: Mapping[str, int]) -> Iterator[Message]:
    if unknown := [value for value in values if value and not days_meant(value)]:
        yield msg(
            "These day types name no day of the week, and are left out of it: {names}.",
            names=listing(unknown),
        )


def _values_on(
    weekday: int, column: str, values: Mapping[str, int], preferred: set[str]
) -> list[str]:
    """Plain day types add up. Those such as "Weekday, term" and "Weekday, summer" are rivals."""
    plain = [value for value in values if weekday in days_of(value)]
    rivals = [value for value in values if weekday in days_meant(value) and value not in plain]
    rivals += [value for value in plain if days_of(value) in set(map(days_meant, rivals))]
    if len(rivals) < 2:
        return plain + rivals
    if picked := [value for value in rivals if value.casefold() in preferred]:
        return [value for value in plain if value not in rivals] + picked
    cause = msg(
        "Several day types could be meant for {day}: {names}.",
        day=WEEKDAYS[weekday],
        names=listing(rivals),
    )
    remedy = msg(
        'Choose one (--where "{column}={value}"), or name each by its days alone.',
        column=column,
        value=rivals[0],
    )
    raise InputError(Fault(cause, remedy))


def _tick_on(weekday: int, columns: Mapping[str, Mapping[str, int]]) -> list[Pair]:
    """Choose the narrowest column that ticks the day. The reader adds the wider ones."""
    for column in sorted(columns, key=lambda column: len(days_of(column))):
        ticks = [mark for mark in columns[column] if mark and mark.casefold() not in vocabulary.NO]
        if weekday in days_of(column) and ticks:
            return [Pair(column, tick) for tick in ticks]
    return []


def _assembled(drafts: list[Draft], options: ReadOptions, edits: Edits) -> list[Timetable]:
    """Every day has the same depots and vehicle types, or its buses could serve no other."""
    fullest = max(drafts, key=lambda draft: len(draft.trips))
    unserved = {id_: place for draft in drafts for id_, place in draft.places.items()}
    named = {id_: place for id_, place in unserved.items() if id_ in options.depot}
    model = assemble(replace(fullest, places={**fullest.places, **named}), options, edits)
    kinds = {kind.id: kind for kind in model.vehicle_types}

    def like_the_model(draft: Draft) -> Timetable:
        draft = replace(draft, vehicle_types=draft.vehicle_types or kinds)
        twins = {_twin(depot, draft): depot for depot in model.depots}
        places = [place for place in edits.places if place.id in draft.places]
        places += [replace(depot, id=twin) for twin, depot in twins.items()]
        own = assemble(draft, replace(options, depot=()), replace(edits, places=tuple(places)))
        return _renamed(own, {twin: depot.id for twin, depot in twins.items() if twin != depot.id})

    return [model if draft is fullest else like_the_model(draft) for draft in drafts]


def _twin(depot: Place, draft: Draft) -> str:
    """A feed's terminal is named after its busiest stop, which may be another on another day."""
    if depot.id in draft.places or depot.lat is None or depot.lon is None:
        return depot.id
    near = (
        place.id
        for place in draft.places.values()
        if place.lat is not None
        and place.lon is not None
        and straight_km(depot.lat, depot.lon, place.lat, place.lon) <= TERMINAL_KM
    )
    return next(near, depot.id)


def _renamed(timetable: Timetable, ids: Mapping[str, str]) -> Timetable:
    if not ids:
        return timetable
    ends = "origin", "destination", "via", "current_pull_out", "current_pull_in"
    trips = (
        replace(trip, **{end: ids[old] for end in ends if (old := getattr(trip, end)) in ids})
        for trip in timetable.trips
    )
    places = (replace(place, id=ids.get(place.id, place.id)) for place in timetable.places)
    return replace(timetable, trips=tuple(trips), places=tuple(places))
