"""The subcommands."""

from pathlib import Path
from typing import Any

import click

from vsp_core.analysis.plan import plan
from vsp_core.cli import terminal
from vsp_core.cli.flags import Request, with_input
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import _, msg
from vsp_core.model.settings import Settings
from vsp_core.writers.tables import as_csv, clean_tables, rows_of

_json_flag = click.option("--json", "as_json", is_flag=True, help=_("Print JSON, for programs."))


@click.group(
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    help=_("Plan the fewest buses for a fixed timetable. With no command, open the dashboard."),
)
@click.version_option(package_name="bus-fleet-planner")
@click.option(
    "--port", type=click.IntRange(1, 65535), help=_("By default 8501, or the next free one.")
)
@click.option("--address", default="127.0.0.1", help=_("By default, this computer alone."))
@click.option("--no-browser", is_flag=True, help=_("Don't open a browser."))
@click.pass_context
def vsp(context: click.Context, port: int | None, address: str, no_browser: bool) -> None:
    if context.invoked_subcommand is None:
        from vsp_core.cli.server import serve

        serve(address, port, open_browser=not no_browser)


@with_input(Settings)
@vsp.command(help=_("Find the fewest buses, and what each of them does."))
@_json_flag
def solve(as_json: bool, **flags: Any) -> None:
    request = Request(**flags)
    with terminal.working(request.settings, as_json) as work:
        result = plan(request.timetable, request.settings, work)
    terminal.print_warnings(result.warnings)
    if as_json:
        terminal.print_json(result.to_dict())
    else:
        terminal.print_result(result)


@with_input()
@vsp.command(help=_("Write the input as clean tables, as it was understood, estimates included."))
@click.option("--out", type=Path, required=True, metavar="FOLDER", help=_("Where to write them."))
def convert(out: Path, **flags: Any) -> None:
    timetable = Request(**flags).timetable
    terminal.print_warnings(timetable.warnings)
    for name, table in clean_tables(timetable).items():
        _save(out / f"{name}.csv", as_csv(rows_of(table)))
        click.echo(f"{name}.csv")


def _save(path: Path, data: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except OSError as error:
        cause = msg("The file can't be written ({reason}).", reason=error.strerror)
        remedy = msg("Close it in other programs, or choose another place.")
        raise InputError(Fault(cause, remedy, str(path))) from error
