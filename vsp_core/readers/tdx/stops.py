"""StopOfRoute: the stops of each sub-route, and the places that they make."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from vsp_core.i18n import msg
from vsp_core.model.geography import straight_km
from vsp_core.model.timetable import Place
from vsp_core.readers.findings import BadRowError, Findings
from vsp_core.readers.gtfs.distances import STOP_DETOUR
from vsp_core.readers.gtfs.terminals import merge_terminals
from vsp_core.readers.tdx.records import CORRECT_IT, Entry, Record, Stop


@dataclass(frozen=True, eq=False)
class Pattern:
    """The stops of a sub-route in one direction."""

    stops: tuple[Stop, ...]
    sequences: tuple[float, ...]

    @cached_property
    def leg_km(self) -> list[float]:
        """A stop without a position lies between its neighbours. At either end, that gives NaN."""
        lat, lon = np.array([(stop.lat, stop.lon) for stop in self.stops]).T
        if (known := np.flatnonzero(~np.isnan(lat))).size:
            every = np.arange(len(lat))
            lat, lon = (np.interp(every, known, x[known], np.nan, np.nan) for x in (lat, lon))
        return [STOP_DETOUR * float(km) for km in straight_km(lat[:-1], lon[:-1], lat[1:], lon[1:])]

    def index(self, call: Record) -> int | None:
        """Return where a trip's call is. A loop passes a stop twice, so the sequence decides."""
        own, stops = call.stop, list(enumerate(self.stops))
        found = [at for at, stop in stops if own.id in (stop.id, stop.local_id)]
        found = found or [at for at, stop in stops if own.name and own.name == stop.name]
        return min(found, key=lambda at: abs(self.sequences[at] - call.sequence), default=None)


class Network:
    def __init__(self, stop_lists: Iterable[Entry], findings: Findings) -> None:
        self._findings = findings
        self._lists: dict[str, list[Entry]] = defaultdict(list)
        self._patterns: dict[int, Pattern] = {}
        self.stops: dict[str, Stop] = {}
        for records in stop_lists:
            self._lists[records[0].sub_route].append(records)
            for stop in (record.stop for record in records):
                if stop.id not in self.stops or not math.isnan(stop.lat):
                    self.stops[stop.id] = stop

    def __bool__(self) -> bool:
        return bool(self._lists)

    def lists_of(self, trip: Record) -> list[Entry]:
        """Return the sub-route's lists of stops, in every direction and of every operator."""
        return next((self._lists[key] for key in trip.route_ids if key in self._lists), [])

    def pattern(self, first: Record) -> Pattern | None:
        """Return the stops of a trip, given its first record."""
        lists = self.lists_of(first)
        fitting = [each for each in lists if each[0]["Direction"] == first["Direction"]]
        # The files don't always agree on what to call the direction of a loop.
        fitting = fitting or [each for each in lists if each[0].stop.id == first.stop.id]
        if not fitting and len({each[0]["Direction"] for each in lists}) == 1:
            fitting = [each for each in lists if not _is_the_way_back(each, first)]
        if not fitting:
            return None
        records = max(fitting, key=lambda each: first["OperatorID"] in operators_of(each[0]))
        if id(records) not in self._patterns:
            self._patterns[id(records)] = self._read(records)
        pattern = self._patterns[id(records)]
        return pattern if len(pattern.stops) > 1 else None

    def _read(self, records: Entry) -> Pattern:
        stops: dict[float, Stop] = {}
        for record in records:
            with self._findings.row(record.file, record.row):
                if not (stop := record.stop).id:
                    raise record.invalid("StopUID", "HSZ303809")
                if stops.setdefault(record.sequence, stop).id != stop.id:
                    cause = msg(
                        "In {subject}, two stops have the StopSequence {sequence}.",
                        subject=record.subject,
                        sequence=record["StopSequence"],
                    )
                    raise BadRowError(cause, CORRECT_IT)
        return Pattern(tuple(stops[each] for each in sorted(stops)), tuple(sorted(stops)))


def _is_the_way_back(stops: Entry, trip: Record) -> bool:
    """Tell whether one is outbound and the other inbound, on a route that is not a loop."""
    first, last = stops[0].stop, stops[-1].stop
    is_loop = first.id == last.id or (bool(first.name) and first.name == last.name)
    return {stops[0]["Direction"], trip["Direction"]} == {"0", "1"} and not is_loop


def operators_of(record: Record) -> dict[str, str]:
    """Return their names by id. A name is blank if the record doesn't give it."""
    operators = record.operators or (record,)
    named = {each["OperatorID"] or each["OperatorName"]: each["OperatorName"] for each in operators}
    return {key: name for key, name in named.items() if key}


def places_of(network: Network, ends: Sequence[Stop]) -> dict[str, Place]:
    """Return the place of every stop, given the stop at each end of each trip."""
    stops = {stop.id: stop for stop in ends} | network.stops
    # Each side of the road has an id of its own, and without positions only the name joins them.
    rows = [
        (s.name_en or s.name, s.lat, s.lon, f"={s.name}" if s.name and math.isnan(s.lat) else "")
        for s in stops.values()
    ]
    table = pd.DataFrame(rows, list(stops), ["stop_name", "lat", "lon", "parent_station"])
    merged = merge_terminals(table, Counter(stop.id for stop in ends))
    places = {key: replace(merged[key], name_zh=stops[merged[key].id].name) for key in stops}
    # Tables beside the files may call a terminal by a name that no other has, or by its StopID.
    meanings: dict[str, set[Place]] = defaultdict(set)
    for key in {stop.id for stop in ends}:
        for alias in filter(None, (stops[key].name, stops[key].name_en, stops[key].local_id)):
            meanings[alias].add(places[key])
    return {alias: each.pop() for alias, each in meanings.items() if len(each) == 1} | places
