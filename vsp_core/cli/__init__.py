"""The `vsp` command."""

import os
import re
import sys

import click

from vsp_core.cli.click_words import translate_click
from vsp_core.cli.console import enable_escape_codes
from vsp_core.errors import InputError
from vsp_core.i18n import _, nearest_language, speaking
from vsp_core.solver import exit_without_waiting

BAD_INPUT, INTERNAL_ERROR = 2, 70


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    enable_escape_codes()
    typed = sys.argv[1:] if arguments is None else arguments
    asked = re.findall(r"(?:^|\0)--language[=\0]([^\0]*)", "\0".join(typed))
    with speaking(nearest_language(asked[-1] if asked else None)):
        try:
            _run(arguments)
        except SystemExit as ending:
            exit_without_waiting(int(ending.code or 0))


def _run(arguments: list[str] | None) -> None:
    """Click expands `*.json`, as no shell does on Windows, only if it reads the arguments itself."""
    translate_click()
    from vsp_core.cli.commands import vsp

    try:
        vsp(arguments, prog_name="vsp")
    except InputError as error:
        click.echo(error, err=True)
        sys.exit(BAD_INPUT)
    except MemoryError:
        click.echo(
            _("The computer ran out of memory. Plan a smaller part of the network."), err=True
        )
        sys.exit(INTERNAL_ERROR)
    except Exception as error:
        if os.environ.get("VSP_DEBUG"):
            raise
        text = _(
            "The planner itself failed ({error}). Please report it; VSP_DEBUG=1 shows where.",
            error=repr(error),
        )
        click.echo(text, err=True)
        sys.exit(INTERNAL_ERROR)
