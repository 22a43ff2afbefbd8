"""The choices that say how files are to be read."""

import codecs
import datetime
from dataclasses import dataclass
from typing import NamedTuple

from vsp_core.i18n import msg
from vsp_core.model.options import Number, Options, Parsed, Several, Switch, option
from vsp_core.model.units import DAY, clock, parse_clock


class Pair(NamedTuple):
    name: str
    value: str

    def __str__(self) -> str:
        return f"{self.name}={self.value}"

    @classmethod
    def parse(cls, text: str) -> "Pair":
        name, value = text.split("=", 1)
        return cls(name.strip(), value.strip())


class SheetChoice(NamedTuple):
    """A choice for the sheet or the file of this name, or for all of them if the name is blank."""

    sheet: str
    value: str

    def __str__(self) -> str:
        return f"{self.sheet}={self.value}" if self.sheet else self.value

    @classmethod
    def parse(cls, text: str) -> "SheetChoice":
        sheet, _, value = text.rpartition("=")
        return cls(sheet.strip(), value.strip().lower())


NO_HEADERS = "none"
"""The `header_row` of a sheet that starts with its data."""


def _header_row(text: str) -> SheetChoice:
    choice = SheetChoice.parse(text)
    if choice.value != NO_HEADERS and int(choice.value) < 1:
        raise ValueError(text)
    return choice


def _time_of_day(text: str) -> str:
    if parse_clock(text) >= DAY:
        raise ValueError(text)
    return clock(parse_clock(text))


def _codec(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name)
    except LookupError:
        raise ValueError(name) from None
    return codecs.lookup(name).name


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Options):
    """Each field mirrors the command's flag of the same name."""

    date: datetime.date | None = option(
        None,
        "--date",
        Parsed(datetime.date.fromisoformat, "2026-03-02"),
        msg("Service day"),
        msg(
            "The day of a GTFS feed or of TDX data to plan. By default, the busiest ordinary weekday."
        ),
        "YYYY-MM-DD",
    )
    agency: tuple[str, ...] = option(
        (),
        "--agency",
        Several(Parsed(str, "1")),
        msg("Agencies"),
        msg("Plan only this agency of a GTFS feed or of TDX data, by id or name."),
        "AGENCY",
    )
    route: tuple[str, ...] = option(
        (),
        "--route",
        Several(Parsed(str, "12")),
        msg("Routes"),
        msg("Plan only this route of a GTFS feed or of TDX data, by id or name."),
        "ROUTE",
    )
    mode: tuple[str, ...] = option(
        (),
        "--mode",
        Several(Parsed(str.lower, "tram")),
        msg("Modes"),
        msg(
            "Plan this mode of a GTFS feed, by name or route_type. By default: bus, coach, trolleybus."
        ),
        "MODE",
    )
    column: tuple[Pair, ...] = option(
        (),
        "--column",
        Several(Parsed(Pair.parse, "origin=Starts at")),
        msg("Columns"),
        msg("Read a column as one of the product's own. ignore=HEADER leaves a column out."),
        "NAME=HEADER",
    )
    header_row: tuple[SheetChoice, ...] = option(
        (),
        "--header-row",
        Several(Parsed(_header_row, "3")),
        msg("Row of the headers"),
        msg("The number of the row that holds the headers, or none. By default it is detected."),
        "[SHEET=]ROW",
    )
    layout: tuple[SheetChoice, ...] = option(
        (),
        "--layout",
        Several(Parsed(SheetChoice.parse, "stops-down")),
        msg("Layout"),
        msg("How a sheet is laid out, such as stops-down. By default it is detected."),
        "[SHEET=]NAME",
    )
    where: tuple[Pair, ...] = option(
        (),
        "--where",
        Several(Parsed(Pair.parse, "Day=Weekday")),
        msg("Rows to plan"),
        msg("Plan only the trips with this value in this column, such as one day type."),
        "COLUMN=VALUE",
    )
    run_time: tuple[Pair, ...] = option(
        (),
        "--run-time",
        Several(Parsed(Pair.parse, "1613=90")),
        msg("Running times"),
        msg("The minutes that a route takes, where the file lists departures alone."),
        "ROUTE=MINUTES",
    )
    speed: float | None = option(
        None,
        "--speed",
        Number(5, 120, unset="auto"),
        msg("Speed in service (km/h)"),
        msg(
            "For TDX trips whose running time has to be estimated from their stops' distance. By "
            "default 20, and 60 after 3 km without a stop."
        ),
        "KM/H",
    )
    day_start: str | None = option(
        None,
        "--day-start",
        Parsed(_time_of_day, "03:00"),
        msg("The service day starts at"),
        msg("A trip of a table that departs before this time runs at the end of the day."),
        "HH:MM",
    )
    encoding: str | None = option(
        None,
        "--encoding",
        Parsed(_codec, "cp950"),
        msg("Text encoding"),
        msg("The encoding of text files, if names come out garbled. By default it is detected."),
        "NAME",
    )
    skip_bad_rows: bool = option(
        False,
        "--skip-bad-rows",
        Switch(),
        msg("Go on without the bad rows"),
        msg("Rows that can't be read are left out, and the result says which."),
    )
    depot: tuple[str, ...] = option(
        (),
        "--depot",
        Several(Parsed(str, "Taipei")),
        msg("Depots"),
        msg("Make this place a depot, by id or name."),
        "PLACE",
    )
    fill_deadheads: bool = option(
        False,
        "--fill-deadheads",
        Switch(),
        msg("Estimate the deadheads that aren't listed"),
        msg("Otherwise, a pair of places that the deadheads table leaves out can't be driven."),
    )
