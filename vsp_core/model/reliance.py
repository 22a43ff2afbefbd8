"""What a plan relies on that today's duties don't: shorter rests, and empty runs that nobody makes."""

from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

from vsp_core.model.connections import DIRECT, Connections
from vsp_core.model.schedule import Schedule
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTE, plain_number

USUAL_REST = 10
"""The minutes of today's rests that count as an allowance for delay, and so are worth keeping."""


class ShortenedRests(NamedTuple):
    """How many trips are followed by less slack than today, and by how much less in all."""

    trips: int
    minutes: float

    def to_dict(self) -> dict[str, float]:
        return {"count": self.trips, "minutes": plain_number(self.minutes, 4)}


class RunToConfirm(NamedTuple):
    """An estimated empty run between trips, which no duty makes today."""

    origin: str
    destination: str
    minutes: float
    allowed_minutes: float
    """The least that the plan leaves for it."""
    times: int

    def to_dict(self) -> dict[str, Any]:
        rounded = {
            name: plain_number(getattr(self, name), 4) for name in ("minutes", "allowed_minutes")
        }
        return self._asdict() | rounded


def shortened_rests(connections: Connections, schedule: Schedule) -> ShortenedRests:
    """Compare the trips that are linked both within today's duties and in the plan."""
    today, trips = connections.timetable.baseline, connections.timetable.trips
    todays_rest = {
        before.id: min(today.slack(before, after), USUAL_REST * MINUTE)
        for duty in today.current_duties.values()
        for before, after in pairwise(duty)
    }
    befores, afters, via = connections.links_of(schedule)
    slacks = connections.made(befores, afters, via).slack
    lost = [
        todays_rest[trips[before].id] - slack
        for before, slack in zip(befores.tolist(), slacks.tolist(), strict=True)
        if todays_rest.get(trips[before].id, 0) > slack
    ]
    return ShortenedRests(len(lost), sum(lost) / MINUTE)


def runs_to_confirm(connections: Connections, schedule: Schedule) -> tuple[RunToConfirm, ...]:
    """Return them with the least time to spare first."""
    timetable, made_today = connections.timetable, _runs_of_today(connections.timetable.baseline)
    allowed: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
    for before, after, via in zip(*connections.links_of(schedule), strict=True):
        ends = timetable.trips[before].destination, timetable.trips[after].origin
        if via == DIRECT and ends not in made_today:
            allowed[ends].append(float(connections.departure[after] - connections.ready[before]))
    runs = [
        RunToConfirm(*ends, run.seconds / MINUTE, min(seconds) / MINUTE, len(seconds))
        for ends, seconds in allowed.items()
        if (run := timetable.deadhead(*ends)) and run.estimated
    ]
    return tuple(sorted(runs, key=lambda run: (run.allowed_minutes - run.minutes, run)))


def _runs_of_today(today: Timetable) -> set[tuple[str, str]]:
    links = (link for duty in today.current_duties.values() for link in pairwise(duty))
    return {(before.destination, after.origin) for before, after in links}
