"""TDX's fields, which are the same whether they come nested in JSON or flat in a table."""

import datetime
import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from vsp_core.i18n import Message, msg
from vsp_core.model.units import DAY
from vsp_core.readers.findings import BadRowError
from vsp_core.readers.tables.times import plain_stamp

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
ROUTE_IDS = ("SubRouteUID", "SubRouteID", "RouteUID", "RouteID")
"""The most specific first."""
HEADWAYS = ("MinHeadwayMins", "MaxHeadwayMins")
DATES = ("BusDate", "Date", "EffectiveDate", "ExpireDate")
"""The day of a daily timetable, in API v2 and v3, and the first and last days of a Schedule."""
HOLIDAYS = ("NationalHolidays", "DayBeforeHoliday", "DayAfterHoliday", "TyphoonDay")
"""The kinds of day in ServiceDay whose dates TDX doesn't give."""
CORRECT_IT = msg("Correct it, or download the file again.")
_NAMES = ("RouteName", "SubRouteName", "StopName", "OperatorName")
_FIELDS = (
    *(*ROUTE_IDS, *_NAMES, "Direction", "OperatorID", "UpdateTime", "TripID", *WEEKDAYS),
    *(*DATES, *HOLIDAYS, "Dates", "StartDate", "EndDate", "ServiceStatus"),
    *("StopSequence", "StopUID", "StopID", "PositionLat", "PositionLon"),
    *("ArrivalTime", "DepartureTime", "StartTime", "EndTime", *HEADWAYS),
    *("Weekday", "StartHour", "EndHour", "FromStopID", "ToStopID", "RunTime", "StopTime"),
)
_BY_SPELLING = {
    **{name.lower(): name for name in _FIELDS},
    **{name.lower() + language: name for name in _NAMES for language in ("zhtw", "zh")},
    **{name.lower() + "en": name + "En" for name in _NAMES},
}
_PARENTS = (
    "timetables?|stoptimes|stops|stopposition|servicedays?|specialdays|dateperiod"
    "|frequencys|frequencies|operators|traveltimes|s2stimes"
)
_HEADER = re.compile(f"(?:{_PARENTS}){{0,3}}({'|'.join(_BY_SPELLING)})")
_DECIMAL_COMMA = re.compile(r",(?!\d{3}$)")
"""Before exactly three digits, a comma may mark thousands."""


@lru_cache(maxsize=1024)
def field_named(header: str) -> str | None:
    """Return the field that a header such as `Stops.StopName.Zh_tw` stands for."""
    match = _HEADER.fullmatch(re.sub(r"[\W_]", "", header.lower()))
    return _BY_SPELLING[match[1]] if match else None


class Stop(NamedTuple):
    id: str
    local_id: str
    """Its StopID, by which the travel times know it."""
    name: str
    name_en: str
    lat: float
    lon: float
    """Both are NaN if the position is unknown."""


@dataclass(frozen=True, slots=True)
class Record:
    """A row of a table, or an object of a JSON file, which has its parent's fields too."""

    file: str
    row: int
    fields: dict[str, str]
    parent: "Record | None" = None
    special_days: tuple["Record", ...] = ()
    operators: tuple["Record", ...] = ()

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name) or (self.parent[name] if self.parent else "")

    @property
    def route_ids(self) -> list[str]:
        return [self[name] for name in ROUTE_IDS if self[name]]

    @property
    def sub_route(self) -> str:
        return next(iter(self.route_ids), "")

    @property
    def is_period(self) -> bool:
        """Whether it is a period of headways, and not a trip or one of its stops."""
        return any(self[name] for name in ("StartTime", *HEADWAYS))

    @property
    def subject(self) -> Message:
        """How to find it, as a JSON file has no rows to go by."""
        if self["TripID"]:
            return msg("trip {trip} of {route}", trip=self["TripID"], route=self.sub_route)
        return msg("sub-route {route}", route=self.sub_route or "?")

    @property
    def stop(self) -> Stop:
        lat, lon = (round(self.number(name), 7) for name in ("PositionLat", "PositionLon"))
        if not (abs(lat) <= 90 and abs(lon) <= 180 and lat and lon):
            lat = lon = math.nan
        name, local_id = self["StopName"], self["StopID"]
        key = self["StopUID"] or local_id or name
        return Stop(key, local_id or key, name, self["StopNameEn"], lat, lon)

    @property
    def sequence(self) -> float:
        if math.isnan(sequence := self.number("StopSequence")):
            raise self.invalid("StopSequence", "1")
        return sequence

    def number(self, name: str) -> float:
        """Return NaN for what is not a number."""
        try:
            value = float(_DECIMAL_COMMA.sub(".", unicodedata.normalize("NFKC", self[name])))
        except ValueError:
            return math.nan
        return value if math.isfinite(value) else math.nan

    def flag(self, name: str) -> bool:
        """A flattened column that has gaps comes out of pandas as 1.0 and 0.0."""
        if (text := re.sub(r"(?<=\d)\.0+$", "", self[name].lower())) not in (
            "",
            "0",
            "1",
            "false",
            "true",
        ):
            raise self.invalid(name, "1")
        return text in ("1", "true")

    def time(self, name: str) -> int:
        """A spreadsheet may have written it in its own way."""
        stamp = plain_stamp(self[name])
        if stamp is None or stamp.dates or stamp.seconds >= 2 * DAY:
            raise self.invalid(name, "06:05")
        return stamp.seconds

    def dates(self, name: str) -> list[datetime.date]:
        written = re.findall(r"(\d{4})[-/](\d\d?)[-/](\d\d?)", self[name])
        try:
            dates = [datetime.date(*map(int, parts)) for parts in written]
        except ValueError:
            dates = []
        if not dates and re.search(r"\w", self[name]):
            raise self.invalid(name, "2026-03-02")
        return dates

    def invalid(self, name: str, example: str) -> BadRowError:
        cause = msg(
            'In {subject}, {field} is "{value}", where a value like {example} is needed.',
            subject=self.subject,
            field=name,
            value=self[name][:40],
            example=example,
        )
        return BadRowError(cause, CORRECT_IT)


Entry = list[Record]
"""The stops of one trip, or one period of headways, or the stops of one sub-route."""


@dataclass(frozen=True)
class Source:
    """What one file holds."""

    file: str
    schedule: tuple[Entry, ...] = ()
    stop_lists: tuple[Entry, ...] = ()
    travel_times: tuple[Record, ...] = ()
