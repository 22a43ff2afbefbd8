"""Name the day that is planned, and warn if it is a poor guide to a year."""

from collections import Counter
from collections.abc import Iterator

from vsp_core.i18n import Message, listing, msg
from vsp_core.model.settings import Settings
from vsp_core.model.units import number
from vsp_core.model.week import WEEKDAYS
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.tables import vocabulary
from vsp_core.readers.tables.days import days_chosen

_WORKING_DAYS = frozenset(range(5))


def of_day(calendar: ServiceCalendar) -> Message | None:
    """Return the date or the day type that is planned, if the input names one."""
    findings = calendar.findings
    options = findings.saved.options if findings.saved and not findings.feed else calendar.options
    if date := findings.feed.date if findings.feed else options.date:
        return msg("{day} {date}", day=WEEKDAYS[date.weekday()], date=date)
    # A column of ticks names the day, and a column of day types holds it.
    names = [name if value.casefold() in vocabulary.YES else value for name, value in options.where]
    return listing(filter(None, names)) if names else None


def of_planned_day(calendar: ServiceCalendar, settings: Settings) -> Iterator[Message]:
    """One day's money is multiplied by the days of a year, which suits an ordinary weekday alone."""
    if (feed := calendar.findings.feed) and (date := feed.date):
        recurs = Counter(n for day, n in feed.trips_by_day.items() if day.weekday() < 5)
        # A holiday's trips are those of few weekdays. A Friday of its own still has one in five.
        is_rare = recurs[feed.trips_by_day.get(date, 0)] * 10 < max(recurs.values(), default=0)
        odd = [msg("{day} {date}", day=WEEKDAYS[date.weekday()], date=date)] * (
            date.weekday() not in _WORKING_DAYS or is_rare
        )
    else:
        chosen = {pair: days for pair in calendar.options.where if (days := days_chosen(pair))}
        is_weekday = any(days & _WORKING_DAYS for days in chosen.values())
        odd = [] if is_weekday else [listing([pair]) for pair in chosen]
    if odd:
        yield msg(
            "The planned day ({day}) is not an ordinary weekday, yet the money counts it {days} "
            "times a year. Plan the week to count each day as often as it runs.",
            day=listing(odd),
            days=number(settings.days),
        )
