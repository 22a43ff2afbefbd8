"""The subcommands."""

import sys
from pathlib import Path
from typing import Any

import click

from vsp_core.bundle import VERSION
from vsp_core.cli import terminal
from vsp_core.cli.flags import language_flag, with_input
from vsp_core.cli.invocation import Invocation
from vsp_core.i18n import _, msg
from vsp_core.model.money import Carrier
from vsp_core.model.settings import Settings
from vsp_core.writers.tables import clean_tables

_BREAKS_A_RULE = 1
_NO_LIMIT = msg("No limit on driving was given. For Taiwan's, add --driver-rules taiwan.")
_json_flag = click.option("--json", "as_json", is_flag=True, help=_("Print JSON, for programs."))
_out_flag = click.option(
    "--out",
    type=Path,
    multiple=True,
    metavar="FILE",
    help=_(
        "A workbook (.xlsx), movements (.csv), a GTFS feed (.zip) or a report (.html). May be repeated."
    ),
)
_leave_out_flag = click.option(
    "--leave-out",
    multiple=True,
    metavar="TRIP",
    help=_("A trip to plan without, such as one that needs a second driver. May be repeated."),
)


@click.group(
    params=[language_flag()],
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    help=_("Plan the fewest buses for a fixed timetable. With no command, open the dashboard."),
)
@click.version_option(VERSION, prog_name="vsp")
@click.option(
    "--port", type=click.IntRange(1, 65535), help=_("By default 8501, or the next free one.")
)
@click.option("--address", default="127.0.0.1", help=_("By default, this computer alone."))
@click.option("--no-browser", is_flag=True, help=_("Don't open a browser."))
@click.option(
    "--no-base-map", is_flag=True, help=_("Never fetch the map's background from the internet.")
)
@click.option("--keep-nothing", is_flag=True, help=_("Don't keep visitors' work on disk."))
@click.pass_context
def vsp(
    context: click.Context,
    port: int | None,
    address: str,
    no_browser: bool,
    no_base_map: bool,
    keep_nothing: bool,
) -> None:
    if context.invoked_subcommand is None:
        from vsp_core.cli.server import serve

        serve(
            address,
            port,
            open_browser=not no_browser,
            base_map=not no_base_map,
            keep=not keep_nothing,
        )


@with_input(Settings, Carrier)
@vsp.command(help=_("Find the fewest buses, and what each of them does."))
@_json_flag
@_out_flag
@_leave_out_flag
@click.option(
    "--test-saving",
    is_flag=True,
    help=_("Plan anew with today's rests kept, with slower empty runs, and for the whole week."),
)
@click.option(
    "--no-appendix", is_flag=True, help=_("Write only the report's two pages for a board.")
)
def solve(
    as_json: bool, out: tuple[Path, ...], test_saving: bool, no_appendix: bool, **flags: Any
) -> None:
    study = Invocation(**flags).to_plan(out)
    with terminal.working(as_json) as listener:
        study = study.solve(listener)
        result = study.needs_current().result
        terminal.print_warnings(result.warnings)
        study = study.with_tests(listener) if test_saving else study
        tests = study.test_saving() if test_saving else None
        for path in out:
            study.save(path, appendix=not no_appendix, listener=listener)
    if as_json:
        terminal.print_json(result.to_dict() | (tests.to_dict() if tests else {}))
    else:
        terminal.print_result(result, study.calendar, tests)


@with_input(Settings)
@vsp.command(name="frontier", help=_("Find the least operating cost of each size of fleet."))
@_json_flag
@click.option(
    "--up-to",
    type=click.IntRange(1),
    metavar="BUSES",
    help=_("By default, to where the cost stops falling."),
)
def frontier_command(as_json: bool, up_to: int | None, **flags: Any) -> None:
    study = Invocation(**flags).to_plan()
    with terminal.working(as_json) as listener:
        found = study.frontier(up_to, listener)
    terminal.print_warnings(found.warnings)
    if as_json:
        terminal.print_json(found.to_dict())
    else:
        terminal.print_frontier(found, study.timetable)


@with_input(Settings)
@vsp.command(name="retime", help=_("Find the few small moves of trips that would save buses."))
@_json_flag
@click.option(
    "--max-shift",
    type=click.IntRange(0, 60),
    required=True,
    metavar="MINUTES",
    help=_("The furthest that a trip may move."),
)
@click.option(
    "--lock", multiple=True, metavar="TRIP", help=_("A trip that must not move. May be repeated.")
)
@_out_flag
def retime_command(
    as_json: bool, max_shift: int, lock: tuple[str, ...], out: tuple[Path, ...], **flags: Any
) -> None:
    study = Invocation(**flags).to_plan(out)
    with terminal.working(as_json) as listener:
        found = study.retime(max_shift, lock, listener)
        terminal.print_warnings(found.warnings)
        study = study.with_retiming(found) if out else study
        for path in out:
            study.save(path, listener=listener)
    if as_json:
        terminal.print_json(found.to_dict())
    else:
        terminal.print_retiming(found, study.timetable)


@with_input(Settings)
@vsp.command(help=_("Check today's duties, or those edited in a workbook, against the rules."))
@_json_flag
def check(as_json: bool, **flags: Any) -> None:
    checked = Invocation(**flags).study.check()
    terminal.print_warnings(checked.warnings)
    if as_json:
        terminal.print_json(checked.to_dict())
    else:
        terminal.print_check(checked)
    if checked.violations:
        sys.exit(_BREAKS_A_RULE)


@with_input(Settings, Carrier)
@vsp.command(name="week", help=_("Plan seven days, and deal their duties to buses."))
@_json_flag
@click.option(
    "--out",
    type=Path,
    multiple=True,
    metavar="FILE",
    help=_("A workbook (.xlsx) or a GTFS feed (.zip). May be repeated."),
)
@click.option(
    "--compare-mileage",
    is_flag=True,
    help=_("Set even mileage within each day (μ) beside the rotation. The week is planned twice."),
)
def week_command(as_json: bool, out: tuple[Path, ...], compare_mileage: bool, **flags: Any) -> None:
    study = Invocation(**flags).to_plan(out, "week")
    with terminal.working(as_json) as listener:
        study = study.with_week(listener)
        week = study.week()
        mileage = (
            study.compare_mileage(listener) if compare_mileage and week.has_distances else None
        )
    terminal.print_warnings(week.warnings)
    for path in out:
        study.save(path, "week")
    if as_json:
        terminal.print_json(week.to_dict() | {"mileage": mileage and mileage.to_dict()})
    else:
        terminal.print_week(week, mileage)


@with_input(Settings, Carrier)
@vsp.command(
    name="drivers", help=_("Plan the buses, and then the fewest drivers' shifts for them.")
)
@_json_flag
@_out_flag
@click.option(
    "--sheets", type=Path, metavar="FILE", help=_("A page to print for each driver (.html).")
)
@click.option(
    "--available",
    type=click.IntRange(1),
    metavar="DRIVERS",
    help=_("If these are too few, list the trips that it hurts least to drop."),
)
@_leave_out_flag
def drivers_command(
    as_json: bool, out: tuple[Path, ...], sheets: Path | None, available: int | None, **flags: Any
) -> None:
    from vsp_core.study import exports

    invocation = Invocation(**flags)
    study = invocation.to_plan(out)
    if sheets:
        invocation.refuse_to_overwrite(sheets)
    with terminal.working(as_json) as listener:
        study = study.with_drivers(listener)
        found, shortage = (
            study.drivers(),
            study.shortage(available, listener) if available else None,
        )
        no_limit = [_NO_LIMIT] * (not study.settings.driving_rules.limits_driving)
        terminal.print_warnings((*found.result.warnings, *found.warnings, *no_limit))
        for path in out:
            study.save(
                path, "shifts" if path.suffix.lower() == ".csv" else "plan", listener=listener
            )
    if sheets:
        exports.write_file(sheets, exports.shift_sheets(study))
    if as_json:
        terminal.print_json(found.to_dict() | {"shortage": shortage and shortage.to_dict()})
    else:
        terminal.print_drivers(found, shortage)


# For this command, they always are.
drivers_command.params = [each for each in drivers_command.params if each.name != "drivers_apart"]


@with_input()
@vsp.command(help=_("Write the input as clean tables, as it was understood, estimates included."))
@click.option("--out", type=Path, required=True, metavar="FOLDER", help=_("Where to write them."))
def convert(out: Path, **flags: Any) -> None:
    invocation = Invocation(**flags)
    study = invocation.to_plan()
    terminal.print_warnings(study.timetable.warnings)
    for name in clean_tables(study.timetable):
        invocation.refuse_to_overwrite(out / f"{name}.csv")
    for path in study.convert(out):
        click.echo(path.name)
