"""Choose the day, and find the trips of the chosen routes that run on it."""

import datetime
from collections import Counter
from dataclasses import dataclass

import pandas as pd

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.units import clock
from vsp_core.readers import limits
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.calendar import Calendar, busiest_ordinary_weekday, validity
from vsp_core.readers.gtfs.feed import Feed, unknown_ids
from vsp_core.readers.gtfs.joint import keep_own_trips, note_joint_trips
from vsp_core.readers.gtfs.routes import MODES, choose_routes, route_labels
from vsp_core.readers.gtfs.supplements import amended_trips, doubt_changed_days
from vsp_core.readers.gtfs.times import read_frequencies
from vsp_core.readers.operators import note_one_fleet
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tables.vocabulary import squash


@dataclass(frozen=True)
class Service:
    date: datetime.date
    calendar: Calendar
    trips: pd.DataFrame
    """By id: the columns of trips.txt, the route's `label` and `mode`, and the number of `runs`."""
    departures: dict[str, list[range]]
    """Those of each trip in frequencies.txt."""
    unchosen: dict[str, str]
    """The block of each of the day's other trips."""

    def runs(self, trip_id: str, departure: int) -> dict[str, int]:
        """Return the departure of each run of a trip, by the id that it has in the timetable."""
        if trip_id not in self.departures:
            return {trip_id: departure}
        starts = sorted(set().union(*self.departures[trip_id]))
        return {f"{trip_id}@{clock(start)}": start for start in starts}


def choose_service(feed: Feed, options: ReadOptions, findings: Findings) -> Service:
    routes = choose_routes(feed, options, findings)
    trips = keep_own_trips(_read_trips(feed, routes, findings), routes)
    departures = read_frequencies(feed, trips.trip_id[trips.chosen], findings)
    repeats = {trip_id: sum(map(len, periods)) for trip_id, periods in departures.items()}
    trips["runs"] = trips.trip_id.map(repeats).fillna(1).astype(int)
    calendar = Calendar(feed, findings)
    _note_unknown_services(calendar, trips[trips.chosen], findings)
    date = _choose_date(feed, calendar, trips[trips.chosen], options, findings)
    trips = trips.assign(is_running=trips.service_id.isin(calendar.services_on(date)))
    doubt_changed_days(feed, trips[trips.chosen], date, findings)
    trips = trips[trips.is_running]
    note_joint_trips(trips, findings)
    if others := Counter(trips["mode"][~trips.chosen & ~trips.joint]):
        warning = msg(
            "Trips of routes that were not chosen are left out: {counts}.",
            counts=listing(
                msg("{mode} {count:,}", mode=MODES[mode], count=count)
                for mode, count in others.most_common()
            ),
        )
        findings.warnings.append(warning)
    unchosen = dict(zip(trips.trip_id[~trips.chosen], trips.block_id[~trips.chosen], strict=True))
    trips = trips[trips.chosen & (trips.runs > 0)].set_index("trip_id")
    note_one_fleet(trips.agency_name[~trips.joint].dropna(), findings)
    limits.TRIPS.check(trips.runs.sum(), "frequencies.txt" if departures else "trips.txt")
    return Service(date, calendar, trips, departures, unchosen)


def _read_trips(feed: Feed, routes: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    name = "trips.txt"
    required, optional = (
        ["trip_id", "route_id", "service_id"],
        ["block_id", "shape_id", "direction_id"],
    )
    trips = feed.table(name, required, [*optional, "trip_headsign"])
    trips = trips.drop_duplicates([*required, *optional])
    twice, unknown = trips.trip_id.duplicated(), ~trips.route_id.isin(routes.index)
    for row, trip_id in trips.trip_id[twice].items():
        cause = msg("An earlier row has the id {trip} too.", trip=trip_id)
        remedy = msg("Give each trip an id of its own.")
        findings.faults.append(Fault(cause, remedy, name, row, skippable=True))
    findings.faults += unknown_ids(name, trips.route_id[unknown], "routes.txt")
    trips = amended_trips(feed, trips[~twice & ~unknown], routes.index, findings)
    routes = routes.assign(label=route_labels(routes, trips))
    return trips.join(routes[["label", "mode", "chosen", "agency_name"]], on="route_id")


def _note_unknown_services(calendar: Calendar, trips: pd.DataFrame, findings: Findings) -> None:
    # Only a warning, as published feeds often keep the trips of a service that has ended.
    unknown = trips.service_id[~trips.service_id.isin(calendar.services)]
    if len(unknown):
        warning = nmsg(
            "{n} trip runs on no day, as its service is in no calendar: {services}.",
            "{n} trips run on no day, as their services are in no calendar: {services}.",
            len(unknown),
            services=listing(unknown.unique()),
        )
        # An id that differs from a known one only in its case or its punctuation is a slip.
        known = set(map(squash, calendar.services))
        is_slip = not known.isdisjoint(map(squash, unknown.unique()))
        (findings.doubts if is_slip else findings.warnings).append(warning)


def _choose_date(
    feed: Feed, calendar: Calendar, trips: pd.DataFrame, options: ReadOptions, findings: Findings
) -> datetime.date:
    assert findings.feed is not None
    by_service = trips.groupby("service_id").runs.sum().to_dict()
    first, last = validity(feed)
    findings.feed.trips_by_day = by_day = calendar.trips_by_day(by_service, first)
    if not by_day:
        cause = msg("The chosen routes run on no day of the feed's calendar.")
        raise InputError(Fault(cause, msg("Check the service ids and the dates."), "calendar.txt"))
    valid = {day: count for day, count in by_day.items() if first <= day <= last}
    usual = busiest_ordinary_weekday(valid or by_day)
    date = options.date or usual
    if not calendar.services_on(date) & by_service.keys():
        remedy = msg(
            "Choose a day from {first} to {last}, such as {usual}.",
            first=min(by_day),
            last=max(by_day),
            usual=usual,
        )
        raise InputError(Fault(msg("No chosen route runs on {date}.", date=date), remedy))
    findings.feed.date = date
    findings.warnings.append(msg("This is the feed's service on {date}.", date=date))
    if not first <= date <= last:
        warning = msg("{date} is outside the dates that feed_info.txt gives.", date=date)
        findings.warnings.append(warning)
    return date
