"""Read stop_times.txt: where and when each trip starts and ends."""

import pandas as pd

from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.units import DAY
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.feed import Feed, among, as_numbers, bad_values, unknown_ids
from vsp_core.readers.gtfs.times import read_times
from vsp_core.readers.midnight import ANY_NIGHT_TRIP, arrives_early, wrapped_trips

_NAME = "stop_times.txt"


def read_calls(feed: Feed, trip_ids: pd.Index, findings: Findings) -> pd.DataFrame:
    """Return the calls of these trips, in order. Only they are kept in memory."""
    required = ["trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"]
    calls = feed.excerpt(_NAME, trip_ids, required, ["shape_dist_traveled"])
    calls["order"] = as_numbers(calls.stop_sequence)
    calls["travelled"] = as_numbers(calls.shape_dist_traveled)
    unordered = calls.stop_sequence[calls.order.isna()]
    findings.faults += bad_values(_NAME, unordered, msg("Give a whole number."))
    return calls.sort_values(["trip_id", "order"], kind="stable")


def trip_ends(
    calls: pd.DataFrame, trip_ids: pd.Index, stop_ids: pd.Index, findings: Findings
) -> pd.DataFrame:
    """Return the stop, the time and the row of both ends of each trip that has them."""
    calls = calls[calls.trip_id.duplicated(keep=False)]
    first, last = (calls.drop_duplicates("trip_id", keep=end) for end in ("first", "last"))
    if len(short := trip_ids.difference(first.trip_id)):
        warning = nmsg(
            "Trip {trips} has fewer than two stops, and was left out.",
            "{n} trips have fewer than two stops, and were left out: {trips}.",
            len(short),
            trips=listing(short),
        )
        findings.warnings.append(warning)

    leaves = first.departure_time.where(first.departure_time != "", first.arrival_time)
    arrives = last.arrival_time.where(last.arrival_time != "", last.departure_time)
    ends = pd.DataFrame(
        {
            "origin": first.stop_id.to_numpy(),
            "destination": last.stop_id.to_numpy(),
            "departure": read_times(_NAME, leaves, findings).to_numpy(),
            "arrival": read_times(_NAME, arrives, findings).to_numpy(),
            "first_row": first.index,
            "last_row": last.index,
        },
        index=first.trip_id,
    )
    if len(untimed := ends.index[(leaves == "").to_numpy() | (arrives == "").to_numpy()]):
        warning = nmsg(
            "Trip {trips} lacks a first or a last time, and was left out.",
            "{n} trips lack a first or a last time, and were left out: {trips}.",
            len(untimed),
            trips=listing(untimed),
        )
        findings.warnings.append(warning)
    for calls_at in (first, last):
        unknown = calls_at.stop_id[~among(calls_at.stop_id, stop_ids)]
        findings.faults += unknown_ids(_NAME, unknown, "stops.txt")
    known = among(ends.origin, stop_ids) & among(ends.destination, stop_ids)
    # With a call that can't be put in order, a trip might start or end somewhere else.
    known &= ~ends.index.isin(calls.trip_id[calls.order.isna()])
    return _in_order(ends[known].dropna(), findings)


def _in_order(ends: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    length = ends.arrival - ends.departure
    if (wraps := (length < 0) & (length + DAY).between(0, ANY_NIGHT_TRIP)).any():
        ends = ends.assign(arrival=ends.arrival + DAY * wraps)
        findings.warnings.append(wrapped_trips(list(ends.index[wraps])))
    backwards = ends.arrival < ends.departure
    for trip in ends[backwards].itertuples():
        with findings.row(_NAME, trip.last_row):
            raise arrives_early(trip.Index, int(trip.departure), int(trip.arrival))
    return ends[~backwards]
