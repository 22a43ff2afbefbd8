"""Read stop_times.txt: where and when each trip starts and ends."""

import pandas as pd

from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.units import DAY
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.arrivals import estimate_ends
from vsp_core.readers.gtfs.feed import Feed, among, as_numbers, bad_values, unknown_ids
from vsp_core.readers.gtfs.supplements import amended_calls
from vsp_core.readers.gtfs.times import read_times
from vsp_core.readers.midnight import ANY_NIGHT_TRIP, arrives_early, wrapped_trips

_NAME = "stop_times.txt"
_FLEXIBLE = ["location_id", "location_group_id", "start_pickup_drop_off_window"]
"""A call with any of these is made in a zone, or within a window of time, if it is booked."""
_BOARDING = ["pickup_type", "drop_off_type"]
_NOT_ALLOWED = "1"


def read_calls(feed: Feed, trip_ids: pd.Index, findings: Findings) -> pd.DataFrame:
    """Return the calls of these trips, in order. Only they are kept in memory.

    A call is `flexible` if it is made on demand, and `closed` if nobody may board or alight.
    """
    required = ["trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"]
    calls = feed.excerpt(_NAME, trip_ids, required, ["shape_dist_traveled", *_FLEXIBLE, *_BOARDING])
    calls = amended_calls(feed, calls, trip_ids, findings)
    calls["flexible"] = (calls[_FLEXIBLE] != "").any(axis=1)
    calls["closed"] = (calls[_BOARDING] == _NOT_ALLOWED).all(axis=1)
    calls = calls.drop(columns=[*_FLEXIBLE, *_BOARDING])
    calls["order"] = as_numbers(calls.stop_sequence)
    calls["travelled"] = as_numbers(calls.shape_dist_traveled)
    unordered = calls.stop_sequence[calls.order.isna()]
    findings.faults += bad_values(_NAME, unordered, msg("Give a whole number."))
    return calls.sort_values(["trip_id", "order"], kind="stable")


def without_on_demand(calls: pd.DataFrame, findings: Findings) -> tuple[pd.DataFrame, pd.Index]:
    """Return the calls that are timetabled, and the trips that have too few of those to be planned."""
    flexible_trips = pd.Index(calls.trip_id[calls.flexible].unique())
    if flexible_trips.empty:
        return calls, flexible_trips
    calls = calls[~calls.flexible]
    timed = calls.trip_id[(calls.arrival_time != "") | (calls.departure_time != "")]
    if len(on_demand := flexible_trips.difference(timed[timed.duplicated()].unique())):
        warning = nmsg(
            "Trip {trips} runs on demand, without fixed times, and is not planned.",
            "{n} trips run on demand, without fixed times, and are not planned: {trips}.",
            len(on_demand),
            trips=listing(on_demand),
        )
        findings.warnings.append(warning)
    return calls[~among(calls.trip_id, on_demand)], on_demand


def trip_ends(
    calls: pd.DataFrame, trips: pd.DataFrame, stop_ids: pd.Index, findings: Findings
) -> pd.DataFrame:
    """Return the stop, the time and the row of both ends of each trip that has them, or whose end
    can be estimated.
    """
    first, last = (calls.drop_duplicates("trip_id", keep=end) for end in ("first", "last"))
    leaves = first.departure_time.where(first.departure_time != "", first.arrival_time)
    arrives = last.arrival_time.where(last.arrival_time != "", last.departure_time)
    ends = pd.DataFrame(
        {
            "origin": first.stop_id.to_numpy(),
            "destination": last.stop_id.to_numpy(),
            "departure": read_times(_NAME, leaves, findings).to_numpy(),
            "arrival": read_times(
                _NAME, arrives.mask(last.index == first.index, ""), findings
            ).to_numpy(),
            "first_order": first.order.to_numpy(),
            "first_row": first.index,
            "last_row": last.index,
        },
        index=first.trip_id,
    )
    is_single = ends.first_row == ends.last_row
    has_start, has_end = (leaves != "").to_numpy(), (arrives != "").to_numpy() & ~is_single
    for calls_at in (first, last[~is_single.to_numpy()]):
        unknown = calls_at.stop_id[~among(calls_at.stop_id, stop_ids)]
        findings.faults += unknown_ids(_NAME, unknown, "stops.txt")
    known = among(ends.origin, stop_ids) & among(ends.destination, stop_ids)
    # With a call that can't be put in order, a trip might start or end somewhere else.
    known &= ~ends.index.isin(calls.trip_id[calls.order.isna()])
    whole = _in_order(ends[known & has_end].dropna(), findings)
    begun = ends[known & ~has_end & ends.departure.notna()]
    estimated = estimate_ends(begun, whole, trips, findings)

    short = trips.index.difference(ends.index[~is_single]).difference(estimated.index)
    untimed = ends.index[~is_single & ~(has_start & has_end)].difference(estimated.index)
    _note_left_out(short, untimed, findings)
    return pd.concat([whole.assign(arrival_estimated=False), estimated])


def _note_left_out(short: pd.Index, untimed: pd.Index, findings: Findings) -> None:
    if len(short):
        doubt = nmsg(
            "Trip {trips} has fewer than two stops, and was left out.",
            "{n} trips have fewer than two stops, and were left out: {trips}.",
            len(short),
            trips=listing(short),
        )
        findings.doubts.append(doubt)
    if len(untimed):
        doubt = nmsg(
            "Trip {trips} lacks a first or a last time, and was left out.",
            "{n} trips lack a first or a last time, and were left out: {trips}.",
            len(untimed),
            trips=listing(untimed),
        )
        findings.doubts.append(doubt)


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
