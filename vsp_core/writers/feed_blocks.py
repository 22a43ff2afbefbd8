"""Decide which trips, services and blocks a feed needs, to hold a plan for one of its days.

A trip has one block on all the days of its service. So a trip that also runs on other days stays
as it is for those, and a copy of it runs on the solved day.
"""

import datetime
from collections.abc import Collection
from dataclasses import dataclass
from itertools import count, pairwise

import pandas as pd

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.model.result import Result
from vsp_core.model.timetable import Trip
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.empty_runs import EmptyRun
from vsp_core.readers.gtfs.feed import Feed, among
from vsp_core.readers.gtfs.service import Service, choose_service
from vsp_core.readers.gtfs.supplements import PLANNED_SERVICE
from vsp_core.readers.gtfs.terminals import read_stops
from vsp_core.readers.gtfs.times import read_times
from vsp_core.readers.gtfs.work import Work, read_work
from vsp_core.readers.options import ReadOptions
from vsp_core.writers.feed_rows import FeedRows

_ALSO_NAME_SERVICES = ("timeframes.txt", "booking_rules.txt")
PRIVATE_TRIPS = {"trips_supplement.txt": "trip_id", "deadheads.txt": "deadhead_id"}
"""The files of TODS and of ODS that add trips, each with the column of its ids."""


@dataclass
class Run:
    """One trip of the plan, as the new feed has it."""

    trip: Trip
    id: str
    service: str
    first_stop: str
    last_stop: str
    shift: int
    """Seconds to add to the times of the feed's trip, which may be a pattern in frequencies.txt."""
    wait_before: float
    wait_after: float
    """Seconds that the feed's trip stands at its first and at its last stop."""
    block: str = ""
    is_first: bool = False
    follower: str | None = None
    trims_before: bool = False
    trims_after: bool = False
    """Whether that wait must go, as the bus is then on another trip of its new block."""


@dataclass(frozen=True)
class Blocks:
    date: datetime.date
    runs: dict[str, list[Run]]
    """By the id of the feed's trip. An empty run that the plan replaces has none."""
    replaced: dict[str, EmptyRun]
    """The operator's empty runs of the day, in the feed or beside it, that the plan's replace."""
    staying: set[str]
    """Those of the feed's trips that other days still need."""
    shapeless: set[str]
    """Those whose copies name no shape, as the feed has none."""
    day_service: str
    """The new service of the copies."""
    other_days: dict[str, str]
    """For each service that is split, the one that has its other days: itself, or a new one."""
    trip_ids: set[str]
    """Every id in use, old or new."""
    service_ids: set[str]


def assign_blocks(result: Result, feed: Feed, options: ReadOptions) -> Blocks:
    service = choose_service(feed, options, Findings())
    stamp = gtfs_date(service.date)
    every = feed.table("trips.txt", ["trip_id", "service_id"], ["block_id"])
    reported = Findings()  # When the feed was read for the plan.
    work = read_work(feed, service, read_stops(feed, reported).index, reported)
    runs = _find_runs(result, work, service)
    # A bus that also runs trips outside the plan still needs its empty runs.
    shared = set(service.unchosen.values()) - {""}
    replaced = {run.id: run for run in work.empty_runs if run.block not in shared}
    runs |= {old: [] for old in replaced if old in service.trips.index}
    services = service.trips.service_id[list(runs)].to_dict()
    private = _private_trips(feed)
    trip_ids = {*every.trip_id, *private}
    service_ids = {*every.service_id, *service.calendar.services, *_private_services(feed)}

    day_service = fresh_id(f"plan_{stamp}", service_ids)
    # A service can give up the day only if nothing else depends on it.
    needed = set(every.service_id[~among(every.trip_id, list(runs))])
    needed |= {own for trip, own in private.items() if trip not in runs and trip not in replaced}
    has_other_uses = any(name in feed.files for name in _ALSO_NAME_SERVICES)
    other_days = {
        old: fresh_id(f"{old}_not_{stamp}", service_ids) if old in needed or has_other_uses else old
        for old in sorted(set(services.values()))
        if service.calendar.trips_by_day({old: 1}).keys() != {service.date}
    }
    staying = {old for old in runs if services[old] in other_days}
    for old, copies in runs.items():
        for run in copies:
            if old in service.departures:
                time = gtfs_time(run.trip.departure).replace(":", "")
                run.id = fresh_id(f"{old}_{stamp}_{time}", trip_ids)
            elif old in staying:
                run.id = fresh_id(f"{old}_{stamp}", trip_ids)
            run.service = day_service if old in staying else run.service
    _link(result, by_trip(runs), stamp, {*every.block_id, *service.trips.block_id})
    shapeless = set() if "shapes.txt" in feed.files else staying
    return Blocks(
        service.date,
        runs,
        replaced,
        staying,
        shapeless,
        day_service,
        other_days,
        trip_ids,
        service_ids,
    )


def _private_trips(feed: Feed) -> dict[str, str]:
    """Return the service of each trip that the operator's own TODS or ODS files name."""
    files = ((FeedRows(feed, name), key) for name, key in PRIVATE_TRIPS.items())
    named = {rows.get(c, key): rows.get(c, "service_id") for rows, key in files for c in rows}
    return {trip: own for trip, own in named.items() if not PLANNED_SERVICE.fullmatch(own)}


def _private_services(feed: Feed) -> set[str]:
    files = (FeedRows(feed, f"{table}_supplement.txt") for table in ("calendar", "calendar_dates"))
    services = {rows.get(cells, "service_id") for rows in files for cells in rows}
    return {service for service in services if not PLANNED_SERVICE.fullmatch(service)}


def _find_runs(result: Result, work: Work, service: Service) -> dict[str, list[Run]]:
    """Return the plan's trips, still with the feed's own ids and services."""
    ends, _, calls = work

    def times(column: str, rows: pd.Series) -> pd.Series:
        return read_times("", calls[column].loc[rows], Findings()).set_axis(ends.index)

    ends["before"] = (ends.departure - times("arrival_time", ends.first_row)).fillna(0)
    ends["after"] = (times("departure_time", ends.last_row) - ends.arrival).fillna(0)
    ends.loc[ends.arrival_estimated, "after"] = 0
    planned = {trip.id: trip for duty in result.schedule for trip in duty.trips}
    runs: dict[str, list[Run]] = {}
    for row in ends.astype(object).itertuples():
        for trip_id in service.runs(row.Index, int(row.departure)):
            if trip := planned.pop(trip_id, None):
                stops, shift = (row.origin, row.destination), trip.departure - int(row.departure)
                run = Run(trip, row.Index, row.service_id, *stops, shift, row.before, row.after)
                runs.setdefault(row.Index, []).append(run)
    if planned:
        cause = msg(
            "Trip {trip} of the plan is not in this feed on {date}.",
            trip=min(planned),
            date=service.date,
        )
        raise InputError(Fault(cause, msg("Solve again, with this feed and this day.")))
    return runs


def _link(result: Result, runs: dict[str, Run], stamp: str, old_blocks: Collection[str]) -> None:
    prefixes = (f"{stamp}-" if n == 1 else f"{stamp}v{n}-" for n in count(1))
    prefix = next(p for p in prefixes if not any(block.startswith(p) for block in old_blocks))
    for duty in result.schedule:
        day = [runs[trip.id] for trip in duty.trips]
        day[0].is_first = True
        for run in day:
            run.block = prefix + duty.id
        for before, after in pairwise(day):
            before.follower = after.id
            if before.wait_after + after.wait_before > after.trip.departure - before.trip.arrival:
                before.trims_after = after.trims_before = True


def by_trip(runs: dict[str, list[Run]]) -> dict[str, Run]:
    """Return the runs by the id that each has in the timetable."""
    return {run.trip.id: run for copies in runs.values() for run in copies}


def fresh_id(wanted: str, taken: set[str]) -> str:
    """Return an id that is not taken, and take it."""
    choices = (wanted if n == 1 else f"{wanted}_{n}" for n in count(1))
    chosen = next(choice for choice in choices if choice not in taken)
    taken.add(chosen)
    return chosen


def gtfs_date(date: datetime.date) -> str:
    return date.isoformat().replace("-", "")


def gtfs_time(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
