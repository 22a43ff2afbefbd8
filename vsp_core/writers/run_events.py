"""Drivers' shifts as the rows of TODS's run_events.txt. A run is TODS's word for a shift."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from vsp_core.model.shifts import Crew, Shift, Work
from vsp_core.model.units import DAY
from vsp_core.readers.gtfs.empty_runs import EmptyRun
from vsp_core.writers.feed_blocks import Run, gtfs_time
from vsp_core.writers.operator_rows import Row


def run_events(
    crew: Crew,
    trips: Mapping[str, Run],
    empty_runs: Mapping[Work, EmptyRun],
    services: Sequence[str],
) -> Iterator[Row]:
    """`services` are of the day and of its eve, which has the runs that start before 00:00."""
    for shift in crew.shifts:
        events = list(_events(shift, trips, empty_runs))
        # A run is known by its service and its id, so all its events are on one service.
        days_back = int(events[0].start < 0)
        for sequence, event in enumerate(events, start=1):
            yield {
                "service_id": services[days_back],
                "run_id": shift.id,
                "event_sequence": str(sequence),
                "piece_id": event.piece,
                "block_id": event.block,
                "job_type": "operator",
                "event_type": event.kind,
                "trip_id": event.trip,
                "start_location": event.origin,
                "start_time": gtfs_time(event.start + days_back * DAY),
                "end_location": event.destination,
                "end_time": gtfs_time(event.end + days_back * DAY),
            }


class _Event(NamedTuple):
    kind: str
    origin: str
    destination: str
    start: int
    end: int
    trip: str = ""
    block: str = ""
    piece: str = ""


def _events(
    shift: Shift, trips: Mapping[str, Run], empty_runs: Mapping[Work, EmptyRun]
) -> Iterator[_Event]:
    last: _Event | None = None
    for piece, (_, on_one_bus) in enumerate(groupby(shift.work, lambda each: each.duty), start=1):
        for work in on_one_bus:
            times = work.move.start, work.move.end
            if work.move.trip:
                run = trips[work.move.trip.id]
                event = _Event("operator", run.first_stop, run.last_stop, *times, run.id, run.block)
            else:
                empty = empty_runs[work]
                event = _Event(
                    empty.kind, empty.origin, empty.destination, *times, empty.id, empty.block
                )
            # One place of the plan may be several stops, and a run's events must connect.
            if last and last.destination != event.origin:
                yield _Event("change stop", last.destination, event.origin, last.end, event.start)
            yield (last := event._replace(piece=f"{shift.id}-{piece}"))
