"""Choose the day, find the entries that run on it, and say what else the files have for it."""

import datetime
from collections import Counter
from collections.abc import Sequence

from vsp_core.i18n import listing, msg, nmsg
from vsp_core.readers import limits
from vsp_core.readers.findings import Findings
from vsp_core.readers.tdx.calendar import Days, choose_date
from vsp_core.readers.tdx.schedule import Journey, by_line, running_on, runs_of


def choose_journeys(
    journeys: Sequence[Journey], asked: datetime.date | None, findings: Findings
) -> tuple[datetime.date, list[Journey]]:
    """Return the day to plan, and its journeys."""
    service = _Service(journeys)
    date = choose_date(service.rough_counts, service.count_trips, asked, findings)
    running = service.journeys_on(date)
    limits.TRIPS.check(sum(journey.rough_count for journey in running))
    _note_replaced(journeys, running, date, findings)
    _note_out_of_force(running, date, findings)
    _note_holidays(journeys, running, date, findings)
    return date, running


class _Service:
    """The journeys of any day. Days that are alike are counted only once."""

    def __init__(self, journeys: Sequence[Journey]) -> None:
        self._lines = list(by_line(journeys).values())
        self._counts: dict[tuple[object, ...], int] = {}
        self.rough_counts = Counter[Days]()
        for journey in journeys:
            self.rough_counts[journey.days] += journey.rough_count

    def journeys_on(self, date: datetime.date) -> list[Journey]:
        return [journey for line in self._lines for journey in running_on(date, line)]

    def count_trips(self, date: datetime.date) -> int:
        ranks = [days.precedence(date) for days in self.rough_counts]
        order = {rank: at for at, rank in enumerate(sorted(set(ranks)))}
        kind_of_day = (*(days.include(date) for days in self.rough_counts), *map(order.get, ranks))
        if kind_of_day not in self._counts:
            running = self.journeys_on(date)
            count = sum(journey.rough_count for journey in running)
            is_too_many = count > limits.TRIPS.most
            self._counts[kind_of_day] = count if is_too_many else len(runs_of(running)[0])
        return self._counts[kind_of_day]


def _note_replaced(
    journeys: Sequence[Journey], running: Sequence[Journey], date: datetime.date, findings: Findings
) -> None:
    used = set(map(id, running))
    replaced = [each for each in journeys if id(each) not in used and each.days.include(date)]
    if replaced:
        warning = msg(
            "The files have more than one timetable for {routes} on {date}. The daily timetable "
            "was used, or else the latest Schedule in force.",
            routes=listing(dict.fromkeys(each.sub_route.route_label for each in replaced)),
            date=date,
        )
        findings.warnings.append(warning)


def _note_out_of_force(running: Sequence[Journey], date: datetime.date, findings: Findings) -> None:
    for file, first, last in dict.fromkeys(
        (each.first.file, each.days.effective, each.days.expires) for each in running
    ):
        if date > last:
            warning = msg(
                "{file}: {date} is after the ExpireDate, {last}. Download a newer Schedule.",
                file=file,
                date=date,
                last=last,
            )
            findings.warnings.append(warning)
        elif date < first:
            warning = msg(
                "{file}: {date} is before the EffectiveDate, {first}. Choose a later day.",
                file=file,
                date=date,
                first=first,
            )
            findings.warnings.append(warning)


def _note_holidays(
    journeys: Sequence[Journey], running: Sequence[Journey], date: datetime.date, findings: Findings
) -> None:
    """TDX says what runs on a holiday, but not which dates are holidays."""
    used = set(map(id, running))
    differing = [
        (name, id(journey))
        for journey in journeys
        for name, runs in journey.days.holidays
        if not journey.days.is_daily and runs != (id(journey) in used)
    ]
    if differing:
        warning = nmsg(
            "{date} was planned as an ordinary day, as TDX doesn't say which dates are holidays. "
            "On a holiday, {fields} would change {n} entry of the Schedule.",
            "{date} was planned as an ordinary day, as TDX doesn't say which dates are holidays. "
            "On a holiday, {fields} would change {n} entries of the Schedule.",
            len({entry for _, entry in differing}),
            date=date,
            fields=listing(dict.fromkeys(name for name, _ in differing)),
        )
        findings.warnings.append(warning)
