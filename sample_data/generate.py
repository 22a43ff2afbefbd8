"""Generate the synthetic samples: `python -m sample_data.generate`."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np

from sample_data.dispatcher import dispatch
from sample_data.towns import CHIAYI, YILAN, YUNLIN
from vsp_core.model.geography import straight_km
from vsp_core.model.timetable import Place, Trip
from vsp_core.model.units import MINUTE, clock
from vsp_core.readers.assembly import assemble
from vsp_core.readers.draft import Draft, ListedDeadhead
from vsp_core.readers.options import ReadOptions
from vsp_core.writers.tables import Value, as_csv, clean_tables, rows_of
from vsp_core.writers.template import TEMPLATE_COLUMNS

SEED = 2006
Files = dict[str, bytes]
TOWNS = {town.id: town for town in (*CHIAYI, *YUNLIN, *YILAN)}
# The share of departures in each hour from 05:00: two peaks, and in one of them a dip for meals.
BUSY_HOURS = (2, 8, 10, 7, 6, 6, 6, 6, 6, 6, 7, 9, 10, 7, 5, 4, 3)
WITH_MEAL_GAPS = (2, 8, 10, 8, 7, 6, 4, 4, 4, 7, 8, 9, 10, 7, 5, 3, 2)


def road_km(*towns: str) -> float:
    legs = ((TOWNS[a], TOWNS[b]) for a, b in pairwise(towns))
    ends = np.array([(a.lat, a.lon, b.lat, b.lon) for a, b in legs], float)
    return round(1.25 * float(straight_km(*ends.T).sum()), 1)


def deadhead_seconds(origin: str, destination: str) -> int:
    return math.ceil(road_km(origin, destination) / 42 * 60) * MINUTE


def departures(count: int, hours: Sequence[int], chance: random.Random) -> Iterator[int]:
    """Yield a route's departures, on five-minute marks, spread evenly over the day's demand."""
    marks = [
        (5 + hour) * 12 + mark
        for hour, n in enumerate(hours)
        for mark in range(12)
        for _ in range(n)
    ]
    phase = chance.random()
    return (
        marks[int((number + phase) / count * len(marks))] * 5 * MINUTE for number in range(count)
    )


def route_trips(
    route: str, towns: Sequence[str], km: float, speed: float, starts: Iterator[int]
) -> list[Trip]:
    length = math.ceil(km / speed * 12) * 5 * MINUTE
    via = towns[1] if len(towns) > 2 else None
    return [Trip("", route, towns[0], towns[-1], at, at + length, km, via=via) for at in starts]


def as_tables(trips: list[Trip], places: Sequence[Place]) -> Files:
    numbered = tuple(replace(trip, id=f"T{number}") for number, trip in enumerate(trips, start=1))
    deadheads = {
        (a.id, b.id): ListedDeadhead(deadhead_seconds(a.id, b.id), road_km(a.id, b.id))
        for a, b in combinations(places, 2)
    }
    draft = Draft(numbered, {place.id: place for place in places}, deadheads)
    tables = clean_tables(assemble(draft, ReadOptions()))
    return {f"{name}.csv": as_csv(rows_of(table)) for name, table in tables.items()}


def single_depot(chance: random.Random) -> Files:
    counts = [2] * 49
    for route in chance.choices(range(49), [1 / (rank + 6) for rank in range(49)], k=526 - 2 * 49):
        counts[route] += 1
    trips = []
    for number, count in enumerate(counts):
        towns = "Chiayi", chance.choice(CHIAYI[1:]).id, "Chiayi"
        km = round(road_km(*towns) * chance.uniform(1, 1.2), 1)
        starts = departures(count, BUSY_HOURS, chance)
        trips += route_trips(str(101 + number), towns, km, 16 + km / 3, starts)
    return as_tables(dispatch(trips, deadhead_seconds, rest=5 * MINUTE), CHIAYI)


def three_depots(chance: random.Random) -> Files:
    routes = {
        "701": ("Douliu Dounan Huwei", 42, 42),
        "702": ("Douliu Dounan Beigang", 24, 25),
        "703": ("Huwei Beigang", 27, 26),
        "711": ("Douliu Xiluo", 18, 17),
        "712": ("Huwei Xiluo", 16, 17),
        "721": ("Douliu Gukeng Douliu", 35, 0),
        "722": ("Douliu Linnei Douliu", 28, 0),
        "731": ("Huwei Baozhong Huwei", 26, 0),
        "741": ("Beigang Kouhu Beigang", 28, 0),
        "742": ("Beigang Sihu Beigang", 24, 0),
    }
    trips = []
    for route, (path, *counts) in routes.items():
        for towns, count in zip((path.split(), path.split()[::-1]), counts, strict=True):
            starts = departures(count, WITH_MEAL_GAPS, chance)
            trips += route_trips(route, towns, road_km(*towns), 30, starts)
    return as_tables(dispatch(trips, deadhead_seconds, rest=5 * MINUTE, meals=True), YUNLIN)


def small_gtfs(chance: random.Random) -> Files:
    paths = {
        "1": ["Yilan", "Jiaoxi", "Toucheng"],
        "2": ["Yilan", "Wujie", "Luodong"],
        "3": ["Luodong", "Dongshan", "Suao"],
        "4": ["Yilan", "Yuanshan", "Sanxing"],
    }
    trip_rows: list[Sequence[Value]] = [
        ["route_id", "service_id", "trip_id", "direction_id", "block_id"]
    ]
    call_rows: list[Sequence[Value]] = [
        ["trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"]
    ]
    for service, count in (("weekday", 14), ("weekend", 8)):
        trips = [
            trip
            for route, path in paths.items()
            for towns in (path, path[::-1])
            for trip in route_trips(
                route, towns, road_km(*towns), 28, departures(count, BUSY_HOURS, chance)
            )
        ]
        for number, trip in enumerate(dispatch(trips, deadhead_seconds, rest=5 * MINUTE), start=1):
            trip_id, back = f"{service}-{number}", trip.origin != paths[trip.route][0]
            trip_rows.append(
                [trip.route, service, trip_id, int(back), f"{service}-{trip.current_duty}"]
            )
            middle = (trip.departure + trip.arrival) // 2 // MINUTE * MINUTE
            calls = zip(
                (trip.origin, trip.via, trip.destination),
                (trip.departure, middle, trip.arrival),
                strict=True,
            )
            for order, (stop, time) in enumerate(calls, start=1):
                call_rows.append([trip_id, f"{clock(time)}:00", f"{clock(time)}:00", stop, order])
    week = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
    tables: dict[str, list[Sequence[Value]]] = {
        "agency": [
            ["agency_id", "agency_name", "agency_url", "agency_timezone"],
            ["1", "Synthetic sample", "https://example.org", "Asia/Taipei"],
        ],
        "stops": [
            ["stop_id", "stop_name", "stop_lat", "stop_lon"],
            *([town.id, town.name, town.lat, town.lon] for town in YILAN),
        ],
        "routes": [
            ["route_id", "agency_id", "route_short_name", "route_long_name", "route_type"],
            *((route, "1", route, f"{path[0]} - {path[-1]}", 3) for route, path in paths.items()),
        ],
        "calendar": [
            ["service_id", *week, "start_date", "end_date"],
            ["weekday", 1, 1, 1, 1, 1, 0, 0, 20270104, 20270627],
            ["weekend", 0, 0, 0, 0, 0, 1, 1, 20270104, 20270627],
        ],
        "calendar_dates": [
            ["service_id", "date", "exception_type"],
            ["weekday", 20270405, 2],
            ["weekend", 20270405, 1],
        ],
        "trips": trip_rows,
        "stop_times": call_rows,
    }
    return {f"{name}.txt": as_csv(rows) for name, rows in tables.items()}


def generate() -> dict[str, Files]:
    makers = {"single-depot": single_depot, "three-depots": three_depots, "small-gtfs": small_gtfs}
    samples = {name: make(random.Random(SEED)) for name, make in makers.items()}
    template = {
        f"{name}.csv": as_csv([list(columns)]) for name, columns in TEMPLATE_COLUMNS.items()
    }
    return samples | {"template": template}


if __name__ == "__main__":
    for sample, files in generate().items():
        folder = Path(__file__).parent / sample
        folder.mkdir(exist_ok=True)
        for name, data in files.items():
            (folder / name).write_bytes(data)
