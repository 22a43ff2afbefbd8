"""Merge the stops of one terminal into one place, so that crossing the road is not a deadhead."""

from collections import Counter

import numpy as np
import pandas as pd

from vsp_core.model.geography import straight_km
from vsp_core.model.timetable import Place
from vsp_core.readers import limits
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.feed import Feed, as_numbers, first_of_each
from vsp_core.readers.gtfs.supplements import amended_stops

TERMINAL_KM = 0.2


def read_stops(feed: Feed, findings: Findings) -> pd.DataFrame:
    """Return the stops by id, with `lat` and `lon` as numbers, or NaN."""
    columns = ["stop_name", "stop_lat", "stop_lon", "parent_station"]
    stops = feed.table("stops.txt", ["stop_id"], columns)
    stops = first_of_each("stops.txt", stops, "stop_id", findings)
    return located(amended_stops(feed, stops, findings))


def located(stops: pd.DataFrame) -> pd.DataFrame:
    lat, lon = as_numbers(stops.stop_lat), as_numbers(stops.stop_lon)
    # To the centimetre, which the clean tables can write exactly.
    lat, lon = lat.round(7), lon.round(7)
    known = (lat.abs() <= 90) & (lon.abs() <= 180) & ((lat != 0) | (lon != 0))
    return stops.assign(lat=lat.where(known), lon=lon.where(known)).set_index("stop_id")


def merge_terminals(stops: pd.DataFrame, ends: Counter[str]) -> dict[str, Place]:
    """Return the place of every stop, given how many trips start or end at each.

    The busiest stop names the place. Others join it only if they are near that stop itself, so a
    row of stops along a street doesn't grow into one long terminal.
    """
    places = {
        stop: Place(stop, name, *((None, None) if np.isnan(lat) else (lat, lon)))
        for stop, name, lat, lon in stops[["stop_name", "lat", "lon"]].itertuples()
    }
    parents = stops.parent_station.to_dict()
    centres: list[Place] = []
    positions = np.full((limits.PLACES.most + 1, 2), np.nan)
    by_station: dict[str, Place] = {}
    for stop, _ in ends.most_common():
        own, station = places.setdefault(stop, Place(stop)), parents.get(stop) or stop
        position = np.array([own.lat, own.lon], float)
        km = np.nan_to_num(straight_km(*position, *positions[: len(centres)].T), nan=np.inf)
        if station not in by_station:
            if len(km) and km.min() <= TERMINAL_KM:
                by_station[station] = centres[km.argmin()]
            else:
                positions[len(centres)] = position
                centres.append(own)
                limits.PLACES.check(len(centres), "stops.txt")
                by_station[station] = own
        places[stop] = by_station[station]
    return places | {station: place for station, place in by_station.items() if station in places}
