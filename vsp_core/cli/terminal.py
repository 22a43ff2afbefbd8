"""What the command prints. Standard output holds the answer alone, so that it repeats exactly."""

import json
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from vsp_core.analysis import summary
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, _
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.units import number
from vsp_core.solver.work import Progress, Work

NO_SCHEDULE = 1
_CLEAR_LINE = "\r\x1b[K"


@contextmanager
def working(settings: Settings, as_json: bool) -> Iterator[Work]:
    """Show progress on a terminal, and end the command if it turns out that there is no schedule."""

    def show(progress: Progress) -> None:
        click.echo(f"{_CLEAR_LINE}{progress.done:4.0%} {progress.doing}", nl=False, err=True)

    watched = sys.stderr.isatty()
    try:
        try:
            yield Work.start(settings, show if watched else None)
        finally:
            click.echo(_CLEAR_LINE * watched, nl=False, err=True)
    except NoScheduleError as error:
        if as_json:
            print_json({"status": error.status, "reason": str(error)})
        else:
            click.echo(
                _("There is no schedule. {reason}", reason=error)
                if error.status == "infeasible"
                else error
            )
        sys.exit(NO_SCHEDULE)


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, ensure_ascii=False, allow_nan=False).encode())


def print_warnings(warnings: Iterable[Message]) -> None:
    for warning in warnings:
        click.echo(_("Note: {warning}", warning=warning), err=True)


def print_result(result: Result) -> None:
    for sentence in (summary.headline, summary.fleet_certainty, summary.cost_certainty):
        click.echo(sentence(result))
    rows: list[list[str]] = []
    for title, lines in (
        (_("The day"), summary.quantities(result)),
        (_("Its cost"), summary.costs(result)),
    ):
        rows += [["", "", ""], [title, _("Today"), _("Plan")]]
        for label, *values in lines:
            rows.append([f"  {label}", *("-" if each is None else number(each) for each in values)])
    print_table(rows if result.today else [[row[0], row[2]] for row in rows])


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Print the first column flush left, and the others flush right."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [row[0] + gaps[0], *map(str.__add__, gaps[1:], row[1:])]
        click.echo("   ".join(cells).rstrip())


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in text)
