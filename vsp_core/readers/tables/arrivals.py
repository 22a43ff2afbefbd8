"""Work out when each trip leaves and arrives, from its own cells or from a run time."""

from dataclasses import replace

from vsp_core.errors import Fault
from vsp_core.i18n import msg
from vsp_core.model.units import DAY, MINUTE
from vsp_core.readers.findings import Findings
from vsp_core.readers.midnight import ANY_NIGHT_TRIP
from vsp_core.readers.run_times import Course, RunTimes
from vsp_core.readers.tables.routes import Pattern, Routes
from vsp_core.readers.tables.table import Row, Table

_LONGEST_DWELL = 5 * MINUTE


def read_times(
    row: Row, pattern: Pattern, course: Course, routes: Routes, run_times: RunTimes
) -> tuple[int, int] | None:
    """Return the departure and the arrival, or None for want of a run time."""
    departure, arrival = row.once("departure", _departure), row.once("arrival", _arrival)
    if departure is None:
        raise row.blank("departure")
    if arrival is None:
        seconds = pattern.seconds
        if seconds is None and course[0] not in routes:
            seconds = routes.seconds_between(*course[1:])
        if row.is_blank("duration_minutes"):
            seconds = run_times.seconds(course, seconds)
        if seconds is None:
            return None
        arrival = departure + seconds
    if "day_offset" in row.table.columns and (days := row.amount("day_offset", 0, 2)) is not None:
        if (arrival - departure) % DAY <= ANY_NIGHT_TRIP:
            arrival = departure + (arrival - departure) % DAY
        # A time such as 24:30, or one with a date, has its day in it already.
        shift = max(0, int(days) - departure // DAY) * DAY
        departure, arrival = departure + shift, arrival + shift
    return departure, arrival


def _departure(row: Row) -> int | None:
    return row.time("departure")


def _arrival(row: Row) -> int | None:
    return row.time("arrival")


def without_first_stop_arrivals(table: Table, findings: Findings) -> Table:
    """If no trip arrives after it leaves, the arrivals are those at the first stop."""

    def dwell(row: Row) -> int | None:
        departure, arrival = (table.times.seconds(row.cell(x)) for x in ("departure", "arrival"))
        return None if departure is None or arrival is None else departure - arrival

    if len(table.cells) < 2 or "arrival" not in table.columns:
        return table
    if not all((wait := dwell(row)) is not None and 0 <= wait <= _LONGEST_DWELL for row in table):
        return table
    warning = msg(
        '{file}: the column "{column}" is never later than the departure, so it was not used.',
        file=table.file,
        column=table.header("arrival"),
    )
    findings.warnings.append(warning)
    return replace(table, columns={k: v for k, v in table.columns.items() if k != "arrival"})


def refuse_untimed(
    untimed: list[tuple[Row, str, Course]],
    run_times: RunTimes,
    some_listed: bool,
    findings: Findings,
) -> None:
    """A gap among known times is a bad row. A table of departures alone can't be skipped."""
    for row, trip_id, (_, origin, destination) in untimed:
        if not (some_listed or row.table.columns.keys() & {"arrival", "duration_minutes"}):
            raise run_times.refusal(row.table.file)
        cause = msg(
            "Trip {trip} from {origin} to {destination} has no arrival and no run time.",
            trip=trip_id,
            origin=origin,
            destination=destination,
        )
        remedy = msg("Give one, here or in a routes table, or remove the row.")
        findings.faults.append(Fault(cause, remedy, row.table.file, row.number, skippable=True))
