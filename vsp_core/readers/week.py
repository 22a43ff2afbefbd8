"""Take seven days from a calendar of service: a feed's dates, or a table's day types."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import Message, listing, msg
from vsp_core.model.geography import straight_km
from vsp_core.model.steps import AddTrip, FixLinks, MoveTrips, RemoveTrips, Step, revised
from vsp_core.model.timetable import Place, Timetable, Trip
from vsp_core.model.week import WEEKDAYS, Day
from vsp_core.readers.assembly import assemble
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.draft import Draft
from vsp_core.readers.files import unpack
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.feed import split_feed
from vsp_core.readers.gtfs.overview import FeedOverview
from vsp_core.readers.gtfs.terminals import TERMINAL_KM
from vsp_core.readers.options import Pair, ReadOptions
from vsp_core.readers.revenue import earning_like
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.days import days_chosen, days_meant
from vsp_core.readers.tables.weekdays import EVERY_DAY, days_of

_Choices = list[ServiceCalendar | None]
"""The calendar with each day chosen in turn; None if nothing runs."""
_SAME_EVERY_DAY = msg(
    "The timetable names no days of the week, so it is taken to run on all seven."
)
_OF_SINGLE_TRIPS = AddTrip, RemoveTrips, MoveTrips, FixLinks


@dataclass(frozen=True)
class Days:
    days: tuple[Day, ...]
    planned: Timetable
    """The day that `vsp solve` would plan, if the week has it, and otherwise the busiest."""
    calendar: ServiceCalendar
    """With that day chosen."""
    warnings: tuple[Message, ...] = ()
    """About the week as a whole. Each day's timetable has its own."""


def read_week(calendar: ServiceCalendar, steps: Sequence[Step] = (), around: bool = False) -> Days:
    """A feed's week starts on the chosen date, or else on an ordinary Monday.

    With `around`, it is a week that has the trips of the chosen day.
    """
    chosen_date, warnings = calendar.options.date, list[Message]()
    dates: Sequence[datetime.date | None] = [None] * 7
    if (feed := calendar.findings.feed) and feed.trips_by_day:
        first = _monday_of(chosen_date) if around and chosen_date else chosen_date
        dates = week = _seven_from(first or _ordinary_start(feed))
        choices = _of_dates(calendar, week)
        if around and feed.date and not any(_is_same_day(calendar, each) for each in choices):
            dates = week = _seven_from(_monday_of(feed.date))
            choices = _of_dates(calendar, week)
        warnings += _if_unusual(feed, week[0])
    else:
        choices = _of_day_types(calendar, warnings)
    choices = [calendar if _is_same_day(calendar, each) else each for each in choices]
    if not (distinct := {each.options: each for each in choices if each}):
        calendar.on()  # If it is refused, that is the cause.
        cause = msg("No trip runs on any day of this week.")
        raise InputError(Fault(cause, msg("Choose another day.")))
    main = max(
        distinct.values(), key=lambda each: (each is calendar, len(each.reading.draft.trips))
    )
    planned = revised(main.on(), steps)
    timetables = {
        options: planned if each is main else _like(planned, each)
        for options, each in distinct.items()
    }
    days = (
        Day(date.weekday() if date else at, date, timetables[choice.options] if choice else None)
        for at, (date, choice) in enumerate(zip(dates, choices, strict=True))
    )
    return Days(tuple(days), planned, main, tuple(dict.fromkeys(warnings)))


def _is_same_day(one: ServiceCalendar, other: ServiceCalendar | None) -> bool:
    if other is None or isinstance(draft := one.reading.outcome, InputError):
        return False
    return draft == replace(other.reading.draft, warnings=draft.warnings, doubts=draft.doubts)


def _monday_of(date: datetime.date) -> datetime.date:
    return date - datetime.timedelta(date.weekday())


def _seven_from(first: datetime.date) -> list[datetime.date]:
    last = min(first.toordinal() + 6, datetime.date.max.toordinal())
    return [datetime.date.fromordinal(day) for day in range(last - 6, last + 1)]


def _pattern(feed: FeedOverview, first: datetime.date) -> tuple[int, ...]:
    """Return the number of trips on each of seven days, Monday's first."""
    dates = sorted(_seven_from(first), key=datetime.date.weekday)
    return tuple(feed.trips_by_day.get(date, 0) for date in dates)


def _weeks(feed: FeedOverview) -> dict[datetime.date, tuple[int, ...]]:
    mondays = sorted(set(map(_monday_of, feed.trips_by_day)))
    return {monday: _pattern(feed, monday) for monday in mondays}


def _ordinary_start(feed: FeedOverview) -> datetime.date:
    """Of the weeks that have a day like the busiest ordinary weekday, take the commonest."""
    weeks, usual = _weeks(feed), feed.date or min(feed.trips_by_day)
    recurs = Counter(weeks.values())
    alike = [
        monday
        for monday, trips in weeks.items()
        if monday >= _monday_of(usual) and feed.trips_by_day[usual] in trips
    ]
    monday = max(alike, key=lambda monday: (recurs[weeks[monday]], sum(weeks[monday])))
    # A short feed may have no whole week from a Monday.
    starts = monday, max(monday, min(feed.trips_by_day))
    return max(starts, key=lambda first: sum(_pattern(feed, first)))


def _if_unusual(feed: FeedOverview, first: datetime.date) -> Iterator[Message]:
    recurs = Counter(_weeks(feed).values())
    if recurs[_pattern(feed, first)] < 2 <= max(recurs.values()):
        yield msg("No other week of the calendar is like this one, yet a year is counted from it.")


def _of_dates(calendar: ServiceCalendar, dates: list[datetime.date]) -> _Choices:
    """Days of a GTFS feed that have the same services are read once."""
    from vsp_core.readers.gtfs.calendar import Calendar  # It needs pandas.

    feed, _ = split_feed(unpack(calendar.files), calendar.options.encoding)
    services = feed and Calendar(feed, Findings())

    def key(date: datetime.date) -> object:
        return frozenset(services.services_on(date)) if services else date

    known = {key(day): calendar} if (day := _date_read(calendar)) else {}
    for date in dates:
        known.setdefault(key(date), calendar.choosing(replace(calendar.options, date=date)))
    choices = (known[key(date)] for date in dates)
    return [choice if _date_read(choice) else None for choice in choices]


def _date_read(calendar: ServiceCalendar) -> datetime.date | None:
    """None if nothing runs on the day that was asked for."""
    return calendar.findings.feed.date if calendar.findings.feed else None


def _of_day_types(calendar: ServiceCalendar, warnings: list[Message]) -> _Choices:
    options = calendar.options
    others = replace(options, where=tuple(p for p in options.where if not days_chosen(p)))
    preferred = {value.casefold() for _, value in options.where}

    def on(weekday: int, chosen: ReadOptions) -> ServiceCalendar | None:
        """A choice of sheet may bring a column of days to light, so choose until none is left."""
        choice = calendar.choosing(chosen)
        settled = {vocabulary.squash(name) for name, _ in chosen.where}
        columns = {
            column: counts
            for column, counts in choice.findings.day_types.items()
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
            return choice
        return on(weekday, replace(chosen, where=(*chosen.where, *choices))) if choices else None

    return [on(weekday, others) for weekday in sorted(EVERY_DAY)]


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


def _like(planned: Timetable, day: ServiceCalendar) -> Timetable:
    """Give another day the planned day's depots, vehicle types, revenue a trip, and steps."""
    model, draft, options, edits = planned.upload, day.reading.draft, day.options, day.edits
    kinds = draft.vehicle_types or {kind.id: kind for kind in model.vehicle_types}
    twins = {_twin(depot, draft): depot for depot in model.depots}
    places = [place for place in edits.places if place.id in draft.places]
    places += [replace(depot, id=twin) for twin, depot in twins.items()]
    own = assemble(
        replace(draft, trips=earning_like(draft.trips, model.trips), vehicle_types=kinds),
        replace(options, depot=()),
        replace(edits, places=tuple(places)),
    )
    own = _renamed(own, {twin: depot.id for twin, depot in twins.items() if twin != depot.id})
    own = replace(own, route_rules=model.route_rules)
    has_same_trips = own.trip_index.keys() == model.trip_index.keys()
    return revised(
        own, [s for s in planned.steps if has_same_trips or not isinstance(s, _OF_SINGLE_TRIPS)]
    )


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

    def moved(trip: Trip) -> Trip:
        new: dict[str, Any] = {end: ids[old] for end in ends if (old := getattr(trip, end)) in ids}
        return replace(trip, **new)

    places = (replace(place, id=ids.get(place.id, place.id)) for place in timetable.places)
    return replace(timetable, trips=tuple(map(moved, timetable.trips)), places=tuple(places))
