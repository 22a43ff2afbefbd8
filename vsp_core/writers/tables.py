"""A timetable as the product's clean tables, which read back as the same timetable."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTE, clock, plain_number

Value = str | int | float | None
Columns = dict[str, Sequence[Any]]
"""A table, column by column."""
_ALWAYS = {"trip_id", "route", "origin", "destination", "departure", "arrival", "distance_km"}
_ALWAYS |= {"place_id", "is_depot", "minutes"}


def clean_tables(timetable: Timetable) -> dict[str, Columns]:
    tables = {
        "trips": trips_table(timetable),
        "places": places_table(timetable),
        "deadheads": deadheads_table(timetable),
    }
    if kinds := timetable.vehicle_types:
        tables["vehicle_types"] = {
            "vehicle_type": [kind.id for kind in kinds],
            "available": [kind.available for kind in kinds],
            "cost_factor": [kind.cost_factor for kind in kinds],
            "max_km": [kind.max_km for kind in kinds],
        }
    if rules := timetable.route_rules:
        tables["routes"] = {
            "route": [rule.route for rule in rules],
            "group": [rule.group for rule in rules],
            "depot": ["|".join(rule.depots) for rule in rules],
        }
    if links := [link for link in timetable.links if link.kind != "price"]:
        tables["links"] = {
            "from_trip": [link.from_trip for link in links],
            "to_trip": [link.to_trip for link in links],
            "kind": [link.kind for link in links],
        }
    return tables


def trips_table(timetable: Timetable) -> Columns:
    trips = timetable.trips
    return _in_use(
        trip_id=[trip.id for trip in trips],
        route=[trip.route for trip in trips],
        origin=[trip.origin for trip in trips],
        destination=[trip.destination for trip in trips],
        departure=[clock(trip.departure) for trip in trips],
        arrival=[clock(trip.arrival) for trip in trips],
        distance_km=[trip.km for trip in trips],
        current_duty=[trip.current_duty for trip in trips],
        current_pull_out=[trip.current_pull_out for trip in trips],
        current_pull_in=[trip.current_pull_in for trip in trips],
        importance=[trip.importance for trip in trips],
        layover_minutes=[trip.layover / MINUTE or None for trip in trips],
        vehicle_type=["|".join(trip.vehicle_types) for trip in trips],
        via=[trip.via for trip in trips],
        direction=[trip.direction for trip in trips],
        headsign=[trip.headsign for trip in trips],
        trip_revenue=[trip.revenue for trip in trips],
        estimated=_marks([trip.km_estimated for trip in trips]),
        arrival_estimated=_marks([trip.arrival_estimated for trip in trips]),
        overrun_minutes=[trip.overrun for trip in trips],
        spread_minutes=[trip.spread for trip in trips],
        delay_estimated=[trip.delay_source for trip in trips],
    )


def places_table(timetable: Timetable) -> Columns:
    places = timetable.places
    return _in_use(
        place_id=[place.id for place in places],
        name=[place.name for place in places],
        name_zh=[place.name_zh for place in places],
        lat=[place.lat for place in places],
        lon=[place.lon for place in places],
        is_depot=[int(place.is_depot) for place in places],
        capacity=[place.capacity for place in places],
        is_relief=[None if place.is_relief is None else int(place.is_relief) for place in places],
    )


def deadheads_table(timetable: Timetable, most: int | None = None) -> Columns:
    runs, ids = timetable.deadheads, np.array([place.id for place in timetable.places], object)
    listed = np.isfinite(runs.seconds) & ~np.eye(len(ids), dtype=bool)
    # A table that lists nothing still says that nothing can be driven, if it has one row.
    listed[0, 0] = not listed.any()
    pairs = tuple(axis[:most] for axis in np.nonzero(listed))
    estimated, km_estimated = runs.estimated[pairs], runs.km_estimated[pairs]
    km = runs.km[pairs]
    columns: Columns = {
        "origin": ids[pairs[0]].tolist(),
        "destination": ids[pairs[1]].tolist(),
        "minutes": (runs.seconds[pairs] / MINUTE).round(4).tolist(),
        "distance_km": np.where(np.isnan(km), None, km).tolist(),  # type: ignore[call-overload]
        "estimated": estimated.astype(int).tolist(),
    }
    if (km_estimated != (estimated & ~np.isnan(km))).any():
        columns["distance_estimated"] = km_estimated.astype(int).tolist()
    return columns


def rows_of(columns: Columns) -> Iterator[Sequence[Value]]:
    """Yield the headers, and then each row."""
    yield list(columns)
    yield from zip(*columns.values(), strict=True)


def as_csv(rows: Iterable[Sequence[Value]]) -> bytes:
    """Return CSV with the mark that tells Excel that it is UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _cell(value: Value) -> Value:
    if isinstance(value, float):
        return plain_number(value)
    # A spreadsheet would run such text as a formula. The readers take the apostrophe off again.
    return f"'{value}" if isinstance(value, str) and re.match(r"'*[=+\-@]", value) else value


def _marks(flags: list[bool]) -> list[int | None]:
    return [int(flag) for flag in flags] if any(flags) else [None] * len(flags)


def _in_use(**columns: Sequence[Value]) -> Columns:
    return {
        name: values
        for name, values in columns.items()
        if name in _ALWAYS or any(value not in (None, "") for value in values)
    }
