"""The `vsp` command."""

import os
import sys

import click

from vsp_core.cli.commands import vsp
from vsp_core.errors import InputError
from vsp_core.i18n import _

BAD_INPUT, INTERNAL_ERROR = 2, 70


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        vsp(arguments, prog_name="vsp")
    except InputError as error:
        click.echo(error, err=True)
        sys.exit(BAD_INPUT)
    except Exception as error:
        if os.environ.get("VSP_DEBUG"):
            raise
        text = _(
            "The planner itself failed ({error}). Please report it; VSP_DEBUG=1 shows where.",
            error=repr(error),
        )
        click.echo(text, err=True)
        sys.exit(INTERNAL_ERROR)
