"""Drivers' shifts as the rows of TODS's run_events.txt. A run is TODS's word for a shift."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from vsp_core.model.shifts import Crew, Work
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
    """`services` are of the day and of its eve, where a shift goes if it starts before 00:00."""
    for shift in crew.shifts:
        days_back, sequence = int(shift.start < 0), 0
        for piece, (_, on_one_bus) in enumerate(
            groupby(shift.work, lambda each: each.duty), start=1
        ):
            for work in on_one_bus:
                move, sequence = work.move, sequence + 1
                if move.trip:
                    run = trips[move.trip.id]
                    trip, block, kind, stops = (
                        run.id,
                        run.block,
                        "operator",
                        (run.first_stop, run.last_stop),
                    )
                else:
                    empty = empty_runs[work]
                    trip, block, kind, stops = (
                        empty.id,
                        empty.block,
                        empty.kind,
                        (empty.origin, empty.destination),
                    )
                yield {
                    "service_id": services[days_back],
                    "run_id": shift.id,
                    "event_sequence": str(sequence),
                    "piece_id": f"{shift.id}-{piece}",
                    "block_id": block,
                    "job_type": "operator",
                    "event_type": kind,
                    "trip_id": trip,
                    "start_location": stops[0],
                    "start_time": gtfs_time(move.start + days_back * DAY),
                    "end_location": stops[1],
                    "end_time": gtfs_time(move.end + days_back * DAY),
                }
