"""Sort a day's trips into those that are planned, the empty runs, and those that run on demand."""

from typing import NamedTuple

import pandas as pd

from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.calls import read_calls, trip_ends, without_on_demand
from vsp_core.readers.gtfs.empty_runs import EmptyRun, closed_trips, empty_runs, private_runs
from vsp_core.readers.gtfs.feed import Feed, among
from vsp_core.readers.gtfs.service import Service
from vsp_core.readers.gtfs.supplements import in_own_file


class Work(NamedTuple):
    trips: pd.DataFrame
    """Those that can be planned, with their ends."""
    empty_runs: list[EmptyRun]
    """Those of the same buses."""
    calls: pd.DataFrame


def read_work(feed: Feed, service: Service, stop_ids: pd.Index, findings: Findings) -> Work:
    calls, on_demand = without_on_demand(read_calls(feed, service.trips.index, findings), findings)
    trips = service.trips.drop(on_demand)
    closed = closed_trips(calls, trips)
    runs, trips = empty_runs(calls, trips.loc[closed], findings), trips.drop(closed)
    ends = trip_ends(calls[~among(calls.trip_id, closed)], trips, stop_ids, findings)
    findings.faults = list(map(in_own_file, findings.faults))

    blocks, other_blocks = set(trips.block_id) - {""}, set(service.unchosen.values()) - {""}
    end_stops = {*ends.origin, *ends.destination}

    def is_ours(run: EmptyRun) -> bool:
        """Another agency's or mode's yard is no depot for these trips."""
        if run.block in blocks or not service.unchosen:
            return True
        return run.block not in other_blocks and bool({run.origin, run.destination} & end_stops)

    runs += filter(is_ours, private_runs(feed, service.date, stop_ids, findings))
    return Work(trips.join(ends, how="inner"), runs, calls)
