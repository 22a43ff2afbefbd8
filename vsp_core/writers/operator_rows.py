"""Fit the operator's own TODS and ODS trips and calendars to a feed that holds a plan.

On other days they mean what they did. On the solved day, none of them undoes the plan.
"""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.calendar import Calendar
from vsp_core.readers.gtfs.feed import Feed, column_name
from vsp_core.readers.gtfs.supplements import with_amended_calendar
from vsp_core.writers import feed_edits
from vsp_core.writers.feed_blocks import Blocks, fresh_id, gtfs_date
from vsp_core.writers.feed_rows import Cells, FeedRows

Row = dict[str, str]
_SUPPLEMENTED = ("routes", "stops", "calendar", "calendar_dates", "trips", "stop_times")


class Sheet:
    """One of the operator's files, held in memory. `needed` are the columns that `add` fills."""

    def __init__(self, feed: Feed, name: str, needed: str = "") -> None:
        self.name, self._needed = name, needed.lower().split()
        self.source = FeedRows(feed, name, needed.split())
        self.take(self.source)

    def take(self, rows: Iterable[Cells]) -> None:
        self.rows = list(map(self.source.named, rows))

    def add(self, *values: str) -> None:
        self.rows.append(dict(zip(self._needed, values, strict=True)))

    def drop(self, column: str, values: Collection[str]) -> None:
        self.rows = [row for row in self.rows if row.get(column) not in values]

    @property
    def is_to_be_written(self) -> bool:
        return bool(self._needed) or self.rows != list(map(self.source.named, self.source))

    def cells(self) -> list[Cells]:
        """Return the headers and the rows."""
        more = {c: None for row in self.rows for c in row if c not in self.source.positions}
        headers = [*self.source.headers, *more]
        columns = list(map(column_name, headers))
        return [headers, *([row.get(column, "") for column in columns] for row in self.rows)]


class OperatorRows:
    """The operator's files, by table. `needed` has the columns that a plan adds to each."""

    def __init__(self, feed: Feed, blocks: Blocks, needed: Mapping[str, str]) -> None:
        self.blocks, self._feed = blocks, feed
        self._sheets = {
            table: Sheet(feed, f"{table}_supplement.txt", needed.get(table, ""))
            for table in _SUPPLEMENTED
        }
        self._amended = with_amended_calendar(feed)
        self._calendar = Calendar(self._amended, Findings())
        self.services_today = self._calendar.services_on(blocks.date)
        self._other_days: dict[str, str | None] = dict(blocks.other_days)
        self._fit_calendars()
        self["stop_times"].take(feed_edits.stop_times(self["stop_times"].source, blocks))
        self["trips"].rows = [new for row in self["trips"].rows for new in self._fitted_trip(row)]
        self._replace_empty_runs("trips", "stop_times", "trip_id")
        if "deadheads.txt" in feed.files:
            self._replace_empty_runs("deadheads", "deadhead_times", "deadhead_id")

    def __getitem__(self, table: str) -> Sheet:
        if table not in self._sheets:
            self._sheets[table] = Sheet(self._feed, f"{table}.txt")
        return self._sheets[table]

    def written(self) -> dict[str, list[Cells]]:
        return {each.name: each.cells() for each in self._sheets.values() if each.is_to_be_written}

    def remove_services(self, services: Collection[str]) -> set[str]:
        """Remove an earlier plan's services, and return the ids of the trips that go with them."""
        trips = {row["trip_id"] for row in self["trips"].rows if row["service_id"] in services}
        self["calendar_dates"].drop("service_id", services)
        self["trips"].drop("trip_id", trips)
        self["stop_times"].drop("trip_id", trips)
        return trips

    def other_days(self, service: str) -> str | None:
        """Return a service with all the days of this one but the solved day; None if it has none."""
        if service not in self.services_today:
            return self.blocks.other_days.get(service, service)
        if service not in self._other_days:
            has_more = self._calendar.trips_by_day({service: 1}).keys() != {self.blocks.date}
            self._other_days[service] = self._copy_without_day(service) if has_more else None
        return self._other_days[service]

    def moved_to(self, service: str) -> str:
        """Return the service that has taken over some of this one's trips on its other days."""
        return self._other_days.get(service) or service

    def services_on(self, date: datetime.date) -> set[str]:
        """Return the services of the new feed on a day other than the solved one."""
        services = self._calendar.services_on(date)
        return services | {new for old, new in self._other_days.items() if new and old in services}

    def services_by_block(self) -> dict[str, set[str]]:
        """Return the services of each block's trips and empty runs, in the new feed."""
        public = FeedRows(self._feed, "trips.txt", ["block_id"])
        trips: dict[str, Row] = defaultdict(dict)
        for row in (*map(public.named, feed_edits.trips(public, self.blocks)), *self["trips"].rows):
            trips[row["trip_id"]] |= {column: value for column, value in row.items() if value}
        services: dict[str, set[str]] = defaultdict(set)
        for trip in trips.values():
            if {"block_id", "service_id"} <= trip.keys() and trip.get("tods_delete") != "1":
                services[trip["block_id"]].add(trip["service_id"])
        return dict(services)

    def _copy_without_day(self, service: str) -> str:
        stamp = gtfs_date(self.blocks.date)
        copy = fresh_id(f"{service}_not_{stamp}", self.blocks.service_ids)
        for table in ("calendar", "calendar_dates"):
            rows = FeedRows(self._amended, f"{table}.txt")
            self[table].rows += [
                row | {"service_id": copy}
                for row in map(rows.named, rows)
                if row["service_id"] == service and not is_on(row, self.blocks.date)
            ]
        self["calendar_dates"].add(copy, stamp, "2")
        return copy

    def _fit_calendars(self) -> None:
        """The feed's own calendar has the last word on whether the plan's trips run that day."""
        for table in ("calendar", "calendar_dates"):
            self[table].take(feed_edits.calendar(self[table].source, self.blocks))
        settled = {run.service for runs in self.blocks.runs.values() for run in runs}
        settled |= set(self.blocks.other_days.values())
        self["calendar_dates"].rows = [
            row
            for row in self["calendar_dates"].rows
            if not (row["service_id"] in settled and is_on(row, self.blocks.date))
        ]

    def _fitted_trip(self, row: Row) -> Iterator[Row]:
        trip_id, service = row["trip_id"], row["service_id"]
        if trip_id not in self.blocks.runs:
            yield row
            return
        if trip_id in self.blocks.staying:
            other_days = service and self.other_days(service)
            yield row | ({"tods_delete": "1"} if other_days is None else {"service_id": other_days})
        decided = ("trip_id", "service_id", "block_id", "tods_delete")
        rest = {column: "" if column in decided else value for column, value in row.items()}
        if any(rest.values()) and row.get("tods_delete") != "1":
            yield from (rest | {"trip_id": run.id} for run in self.blocks.runs[trip_id])

    def _replace_empty_runs(self, trips: str, calls: str, key: str) -> None:
        gone = set()
        for row in self[trips].rows:
            if row[key] in self.blocks.replaced and row[key] not in self.blocks.runs:
                if other_days := self.other_days(row["service_id"]):
                    row["service_id"] = other_days
                else:
                    gone.add(row[key])
        self[trips].drop(key, gone)
        self[calls].drop(key, gone)


def is_on(row: Row, date: datetime.date) -> bool:
    return row.get("date", "").replace("-", "") == gtfs_date(date)
