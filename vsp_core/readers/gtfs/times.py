"""A feed's times, and the departures that frequencies.txt stands for."""

import pandas as pd

from vsp_core.i18n import msg
from vsp_core.model.units import parse_clock
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.feed import Feed, among, as_numbers, bad_values


def read_times(name: str, texts: pd.Series, findings: Findings) -> pd.Series:
    """Return seconds: NaN for a blank, and NaN with a fault for anything else that isn't a time."""

    def seconds(text: str) -> float:
        try:
            return parse_clock(text)
        except ValueError:
            return float("nan")

    times = texts.map({text: seconds(text) for text in texts.unique()}).astype(float)
    remedy = msg("Write it like {example}.", example="06:05:00")
    findings.faults += bad_values(name, texts[times.isna() & (texts != "")], remedy)
    return times


def read_frequencies(feed: Feed, trip_ids: pd.Series, findings: Findings) -> dict[str, list[range]]:
    """Return each repeating trip's departures, as ranges, so they can be counted without being made."""
    name = "frequencies.txt"
    if not feed.has(name):
        return {}
    table = feed.table(name, ["trip_id", "start_time", "end_time", "headway_secs"])
    table = table[among(table.trip_id, trip_ids)].drop_duplicates()
    start, end = (
        read_times(name, table[column].replace("", "?"), findings)
        for column in ("start_time", "end_time")
    )
    headway = as_numbers(table.headway_secs)
    usable = headway.between(1, 1e9)
    remedy = msg("Give the seconds between two departures.")
    findings.faults += bad_values(name, table.headway_secs[~usable], remedy)
    remedy = msg("End the period after its start. After midnight, write 24:30:00 for 00:30.")
    findings.faults += bad_values(name, table.end_time[end < start], remedy)
    departures: dict[str, list[range]] = {trip_id: [] for trip_id in table.trip_id}
    periods = pd.concat([table.trip_id, start, end, headway], axis=1)[usable].dropna()
    for trip_id, first, stop, step in periods.itertuples(index=False):
        # Some feeds write a single departure as a period without length.
        departures[trip_id].append(range(int(first), int(stop) + (first == stop), int(step)))
    return departures
