"""Fit the operator's vehicle assignments (TODS) to a feed that holds a plan."""

import datetime
from collections.abc import Iterator, Sequence
from contextlib import suppress

from vsp_core.errors import InputError
from vsp_core.writers.feed_blocks import Run, by_trip, gtfs_date
from vsp_core.writers.operator_rows import OperatorRows, Row, is_on


def fit_vehicles(files: OperatorRows, empty_services: Sequence[str]) -> None:
    """A vehicle goes to the new block that starts as its old one did, if there is one.

    TODS knows a block by its id and its service, so a block on several has a row for each.
    `empty_services` are those of the plan's empty runs: on the day, and on its eve.
    """
    # The plan was made without this file, so if it can't be read, it is copied.
    with suppress(InputError):
        assignments = files["vehicle_assignments"]
        # The empty runs of an earlier plan for this day have been replaced.
        assignments.drop("service_id", empty_services)
        if assignments.rows:
            fitted = _fitted(assignments.rows, files, empty_services[-1])
            assignments.rows = list({tuple(row.items()): row for row in fitted}.values())


def _fitted(rows: list[Row], files: OperatorRows, eve_service: str) -> Iterator[Row]:
    blocks, services = files.blocks, files.services_by_block()
    first_runs: dict[str | None, Run] = {}
    for run in sorted(by_trip(blocks.runs).values(), key=lambda run: run.trip.departure):
        first_runs.setdefault(run.trip.current_duty, run)
    for row in rows:
        block = row.get("block_id", "")
        if not is_on(row, blocks.date):
            yield from _on_another_day(row, services.get(block, set()), files)
        elif (first := first_runs.get(block)) is None:
            yield row
        elif first.is_first:
            own = services[first.block]
            for service in sorted(own):
                new = {"block_id": first.block}
                if len(own) > 1 or row.get("service_id"):
                    new["service_id"] = service
                if service == eve_service:
                    new["date"] = gtfs_date(blocks.date - datetime.timedelta(days=1))
                yield row | new


def _on_another_day(row: Row, of_block: set[str], files: OperatorRows) -> list[Row]:
    """Name the services that the row's block now has on its date, if that is needed."""
    try:
        running = of_block & files.services_on(datetime.date.fromisoformat(row.get("date", "")))
    except ValueError:
        return [row]
    if named := row.get("service_id"):
        moved = files.moved_to(named)
        kept = {named, moved} & running or {moved} & of_block
    else:
        kept = running if len(of_block) > 1 else set()
    return [row | {"service_id": service} for service in sorted(kept)] or [row]
