"""Fit the operator's crew runs (TODS) to a feed that holds a plan.

A driver keeps the same events on the solved day. Only the trips and blocks that they name change.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from vsp_core.errors import InputError
from vsp_core.model.units import parse_clock
from vsp_core.readers.gtfs.empty_runs import EmptyRun
from vsp_core.writers.feed_blocks import Run, by_trip, fresh_id, gtfs_date
from vsp_core.writers.operator_rows import OperatorRows, Row, is_on

_CrewRun = tuple[str, str]
"""Its service and its id."""


def fit_crews(
    files: OperatorRows, empty_runs: Sequence[EmptyRun], earlier: set[str], keep_day: bool
) -> None:
    """`empty_runs` are the plan's, and `earlier` has the ids of those of an earlier plan.

    Without `keep_day`, the operator's runs give way to the plan's own on the solved day.
    """
    # The plan was made without these files, so if they can't be read, they are copied.
    with suppress(InputError):
        _fit_runs(files, empty_runs, {*files.blocks.replaced, *earlier}, keep_day)


def _fit_runs(
    files: OperatorRows, empty_runs: Sequence[EmptyRun], replaced: set[str], keep_day: bool
) -> None:
    blocks, events = files.blocks, files["run_events"]
    if not {"service_id", "run_id"} <= events.source.positions.keys():
        return
    crew_runs: dict[_CrewRun, list[Row]] = defaultdict(list)
    for row in events.rows:
        crew_runs[row["service_id"], row["run_id"]].append(row)
    by_start = {(run.origin, run.destination, run.departure): run for run in empty_runs}
    old_blocks = {run.trip.current_duty or "" for run in by_trip(blocks.runs).values()} - {""}

    def on_the_day(row: Row) -> Row:
        trip_id, start = row.get("trip_id", ""), _start(row)
        now: Run | EmptyRun | None = None
        if copies := blocks.runs.get(trip_id):
            now = min(copies, key=lambda run: abs(run.trip.departure - start))
        elif trip_id in replaced:
            now = by_start.get((row.get("start_location", ""), row.get("end_location", ""), start))
        elif trip_id or row.get("block_id") not in old_blocks:
            return row
        named = {"trip_id": now.id if now else "", "block_id": now.block if now else ""}
        return row | {column: value for column, value in named.items() if row.get(column)}

    events.rows, taken, retired = [], set[str](), set[_CrewRun]()
    today: dict[_CrewRun, _CrewRun] = {}
    other_days: dict[_CrewRun, _CrewRun] = {}
    for (service, run_id), rows in crew_runs.items():
        fitted = list(map(on_the_day, rows))
        loses_day = blocks.other_days.get(service) == service
        drives = any(row.get("trip_id") in blocks.runs for row in rows)
        if service in files.services_today and drives and not keep_day:
            retired.add((service, run_id))
            if rest := files.other_days(service):
                events.rows += [row | {"service_id": rest} for row in rows]
                other_days[service, run_id] = rest, run_id
        elif service not in files.services_today or (fitted == rows and not loses_day):
            events.rows += rows
        elif rest := files.other_days(service):
            copy = {"service_id": blocks.day_service, "run_id": fresh_id(run_id, taken)}
            events.rows += [row | {"service_id": rest} for row in rows]
            events.rows += [row | copy for row in fitted]
            other_days[service, run_id] = rest, run_id
            today[service, run_id] = copy["service_id"], copy["run_id"]
        else:
            events.rows += fitted
    if today and not blocks.other_days:
        files["calendar_dates"].add(blocks.day_service, gtfs_date(blocks.date), "1")
    staffing = files["employee_run_dates"]
    staffing.rows = [
        row
        for row in staffing.rows
        if not (is_on(row, blocks.date) and (row.get("service_id"), row.get("run_id")) in retired)
    ]
    for row in staffing.rows:
        moved = today if is_on(row, blocks.date) else other_days
        if new := moved.get((row.get("service_id", ""), row.get("run_id", ""))):
            row["service_id"], row["run_id"] = new


def _start(row: Row) -> int:
    try:
        return parse_clock(row.get("start_time", ""))
    except ValueError:
        return 0
