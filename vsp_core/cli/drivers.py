"""`vsp drivers`."""

from pathlib import Path
from typing import Any

import click

from vsp_core.analysis.drivers import plan_drivers
from vsp_core.analysis.shortage import with_fewer_drivers
from vsp_core.cli import outputs, terminal
from vsp_core.cli.flags import Request
from vsp_core.i18n import msg
from vsp_core.reporting import drivers as words

_NO_LIMIT = msg("No limit on driving was given. For Taiwan's, add --driver-rules taiwan.")


def run_drivers(
    as_json: bool,
    out: tuple[Path, ...],
    sheets: Path | None,
    available: int | None,
    **flags: Any,
) -> None:
    flags["drivers_apart"] = True
    request = Request(**flags)
    outputs.check_outputs(out, request)
    if sheets:
        outputs.refuse_to_overwrite(sheets, request)
    timetable, settings, carrier = request.timetable, request.settings, request.project.carrier
    with terminal.working(settings, as_json) as budget:
        found = plan_drivers(timetable, settings, budget)
    with terminal.working(settings, as_json) as budget:
        shortage = (
            with_fewer_drivers(timetable, settings, budget, found, available) if available else None
        )
    no_limit = [_NO_LIMIT] * (not settings.driving_rules.limits_driving)
    terminal.print_warnings((*found.result.warnings, *found.warnings, *no_limit))
    outputs.write_outputs(out, request, found.result, found)
    if sheets:
        from vsp_core.writers.report import shift_sheets

        outputs.save(sheets, shift_sheets(found, carrier))
    if as_json:
        terminal.print_json(found.to_dict() | {"shortage": shortage and shortage.to_dict()})
        return
    terminal.print_table(
        [words.headline(found), *words.verdict(found)], words.side_by_side(carrier, found)
    )
    click.echo("\n".join(["", *map(str, words.assumptions(found))]))
    if shortage:
        terminal.print_table(
            ["", *words.of_shortage(shortage)],
            words.dropped(shortage) if shortage.dropped else None,
        )
