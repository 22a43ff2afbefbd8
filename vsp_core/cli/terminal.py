"""What the command prints. Standard output holds the answer alone, so that it repeats exactly."""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from vsp_core.cli.console import show_status
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import Message, _
from vsp_core.model.result import Result
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import text_width
from vsp_core.model.week import Week
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.runtime.budget import Listener, Progress

if TYPE_CHECKING:
    from vsp_core.analysis.checking import Checked
    from vsp_core.analysis.drivers import Drivers
    from vsp_core.analysis.frontier import Frontier
    from vsp_core.analysis.retime import Retiming
    from vsp_core.analysis.saving_tests import SavingTests
    from vsp_core.analysis.shortage import Shortage
    from vsp_core.analysis.week import Mileage
    from vsp_core.reporting.cells import Table

NO_SCHEDULE = 1
_ACTIONS_PRINTED = 5


@contextmanager
def working(as_json: bool) -> Iterator[Listener | None]:
    """Show progress on a terminal, and end the command if it turns out that there is no schedule."""

    def show(progress: Progress) -> None:
        show_status(f"{progress.done:4.0%} {progress.doing}")

    try:
        try:
            yield show if sys.stderr.isatty() else None
        finally:
            show_status()
    except NoScheduleError as error:
        if as_json:
            print_json({"status": error.status, "reason": str(error)})
        else:
            click.echo(error.explanation)
        sys.exit(NO_SCHEDULE)


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, ensure_ascii=False, allow_nan=False).encode())


def print_warnings(warnings: Iterable[Message]) -> None:
    show_status()
    for warning in warnings:
        click.echo(_("Note: {warning}", warning=warning), err=True)


def print_result(result: Result, calendar: ServiceCalendar, tests: "SavingTests | None") -> None:
    from vsp_core.analysis.selection import ActionSelection
    from vsp_core.reporting import actions, ledger, planned_day, savings, summary, tables

    of_range = savings.of_range(result, tests) if tests else None
    sentences: list[object] = [summary.together(summary.headline(result), of_range)]
    sentences += [*summary.verdict(result), *savings.grounds(result)]
    if summary.is_less_punctual(result) and result.settings.goal == "paper":
        sentences += [_("For the cheapest plan that is as punctual as today, add --goal money.")]
    day, by_weights = tables.comparison(result)
    is_for_money = result.settings.goal == "money"
    print_table(sentences, day if is_for_money else [*day, [""] * len(day[0]), *by_weights])
    print_table(
        ["", ledger.of_rates(result.settings)], ledger.table(result.ledger, result.settings)
    )
    if tests:
        print_table([], savings.tests_table(result, tests))
    if result.changes:
        listed = actions.listed(ActionSelection(result, result), _ACTIONS_PRINTED)
        print_table([], actions.table(listed, result.settings))
        for remark in actions.remarks(listed, result):
            click.echo(remark)
    print_warnings(planned_day.of_planned_day(calendar, result.settings))


def print_frontier(found: "Frontier", timetable: Timetable) -> None:
    from vsp_core.reporting import answers, summary, trade_off_tables

    answer = summary.marked(answers.of_frontier(found), timetable)
    print_table(
        [answer, answers.of_beta(found), answers.WITHOUT_MILEAGE],
        trade_off_tables.points(found),
    )


def print_retiming(found: "Retiming", timetable: Timetable) -> None:
    from vsp_core.reporting import answers, summary, tables

    print_table([summary.marked(answers.of_retiming(found), timetable)])
    for step in found.steps:
        print_table(
            ["", _("For {buses} buses:", buses=step.result.figures.buses)],
            tables.moves(step.result.timetable, step.shifts),
        )


def print_week(week: Week, mileage: "Mileage | None") -> None:
    from vsp_core.reporting import week as words

    sentences = words.headline(week), *words.of_fleet(week), words.of_rotation(week)
    print_table(sentences, words.days(week))
    print_table(["", *words.assumptions(week)], words.money(week))
    if mileage:
        print_table(["", *words.of_mileage(mileage)], words.mileage(mileage))


def print_drivers(found: "Drivers", shortage: "Shortage | None") -> None:
    from vsp_core.reporting import drivers as words

    print_table([words.headline(found), *words.verdict(found)], words.side_by_side(found))
    print_table(["", *words.assumptions(found)], words.money(found))
    if shortage:
        dropped = words.dropped(shortage) if shortage.dropped else None
        print_table(["", *words.of_shortage(shortage)], dropped)


def print_check(checked: "Checked") -> None:
    from vsp_core.reporting import edits

    sentences = edits.of_check(checked), *map(edits.breach, checked.violations)
    print_table(sentences, edits.figures(checked))


def print_table(sentences: Iterable[object], table: "Table | None" = None) -> None:
    """Print the table's first column flush left, and the others flush right."""
    from vsp_core.reporting.cells import shown

    click.echo("\n".join(map(str, sentences)) + "\n" * bool(table))
    rows = [list(map(shown, row)) for row in table or ()]
    widths = [max(map(text_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = [" " * (width - text_width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [row[0] + gaps[0], *map(str.__add__, gaps[1:], row[1:])]
        click.echo("   ".join(cells).rstrip())
