"""A schedule as pandas tables, for programs. Their names and values are the same in every language."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from vsp_core.model.connections import Connections
from vsp_core.model.schedule import EMPTY_RUNS, Duty, Movement, Schedule, movements
from vsp_core.model.units import MINUTE

if TYPE_CHECKING:
    import pandas as pd

Frames: TypeAlias = dict[str, "pd.DataFrame"]
"""Tables by name."""
_Row = dict[str, object]

_TEXT, _COUNT, _AMOUNT, _TIME = "str", "int64", "float64", "timedelta64[s]"
_DUTY_COLUMNS = {
    "duty": _TEXT,
    "depot": _TEXT,
    "end_depot": _TEXT,
    "vehicle_type": _TEXT,
    "start": _TIME,
    "end": _TIME,
    "trips": _COUNT,
    "service_minutes": _AMOUNT,
    "service_km": _AMOUNT,
    "deadheads": _COUNT,
    "deadhead_minutes": _AMOUNT,
    "deadhead_km": _AMOUNT,
    "idle_minutes": _AMOUNT,
    "parked_minutes": _AMOUNT,
    "route_changes": _AMOUNT,
}
_MOVEMENT_COLUMNS = {
    "duty": _TEXT,
    "sequence": _COUNT,
    "activity": _TEXT,
    "trip_id": _TEXT,
    "route": _TEXT,
    "origin": _TEXT,
    "destination": _TEXT,
    "start": _TIME,
    "end": _TIME,
    "minutes": _AMOUNT,
    "distance_km": _AMOUNT,
}
_TRIP_COLUMNS = {
    "trip_id": _TEXT,
    "route": _TEXT,
    "origin": _TEXT,
    "destination": _TEXT,
    "departure": _TIME,
    "arrival": _TIME,
    "distance_km": _AMOUNT,
    "duty": _TEXT,
    "sequence": _COUNT,
    "current_duty": _TEXT,
}


def schedule_frames(connections: Connections, schedule: Schedule) -> Frames:
    """Return the tables `duties`, `movements` and `trips`.

    Times are Timedeltas from 00:00 of the service day. What is unknown, or does not apply, is NaN.
    A column of `duties` adds up to the figure of the same name.
    """
    timetable = connections.timetable
    duty_rows: list[_Row] = []
    movement_rows: list[_Row] = []
    for duty in schedule:
        moves = list(movements(timetable, duty, connections.settings))
        duty_rows.append(_duty_row(connections, duty, moves))
        movement_rows += _movement_rows(duty, moves)
    by_trip = {row["trip_id"]: row for duty in schedule for row in _trip_rows(duty)}
    return {
        "duties": _frame(duty_rows, _DUTY_COLUMNS),
        "movements": _frame(movement_rows, _MOVEMENT_COLUMNS),
        "trips": _frame([by_trip[trip.id] for trip in timetable.trips], _TRIP_COLUMNS),
    }


def _duty_row(connections: Connections, duty: Duty, moves: Sequence[Movement]) -> _Row:
    in_service = [move for move in moves if move.trip]
    empty = [move for move in moves if move.activity in EMPTY_RUNS]
    # The movements can't tell how much of a break is idle time, and how much of it is parking.
    before, after, via = connections.links_of((duty,))
    links = connections.made(before, after, via)
    return {
        "duty": duty.id,
        "depot": duty.depot,
        "end_depot": duty.end_depot,
        "vehicle_type": duty.vehicle_type,
        "start": moves[0].start,
        "end": moves[-1].end,
        "trips": len(duty.trips),
        "service_minutes": sum(move.seconds for move in in_service) / MINUTE,
        "service_km": _total_km(in_service),
        "deadheads": len(empty),
        "deadhead_minutes": sum(move.seconds for move in empty) / MINUTE,
        "deadhead_km": _total_km(empty),
        "idle_minutes": links.idle.sum() / MINUTE,
        "parked_minutes": (links.slack - links.idle).sum() / MINUTE,
        "route_changes": connections.route_changes(before, after).sum(),
    }


def _total_km(moves: Sequence[Movement]) -> float:
    """Return NaN if any of the distances is unknown."""
    return math.fsum(math.nan if move.km is None else move.km for move in moves)


def _movement_rows(duty: Duty, moves: Sequence[Movement]) -> Iterator[_Row]:
    for sequence, move in enumerate(moves, start=1):
        yield {
            "duty": duty.id,
            "sequence": sequence,
            "activity": move.activity.value,
            "trip_id": move.trip.id if move.trip else None,
            "route": move.trip.route if move.trip else None,
            "origin": move.origin,
            "destination": move.destination,
            "start": move.start,
            "end": move.end,
            "minutes": move.seconds / MINUTE,
            "distance_km": move.km,
        }


def _trip_rows(duty: Duty) -> Iterator[_Row]:
    for sequence, trip in enumerate(duty.trips, start=1):
        yield {
            "trip_id": trip.id,
            "route": trip.route,
            "origin": trip.origin,
            "destination": trip.destination,
            "departure": trip.departure,
            "arrival": trip.arrival,
            "distance_km": trip.km,
            "duty": duty.id,
            "sequence": sequence,
            "current_duty": trip.current_duty,
        }


def _frame(rows: Sequence[_Row], dtypes: Mapping[str, str]) -> "pd.DataFrame":
    """Return a table whose columns have their types even if they are blank throughout."""
    import pandas as pd

    return pd.DataFrame(
        {
            name: pd.Series([row[name] for row in rows], dtype=dtype)
            for name, dtype in dtypes.items()
        }
    )
