"""`vsp week`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from vsp_core.analysis import week as weeks
from vsp_core.cli import outputs, terminal
from vsp_core.cli.flags import Request
from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.model.week import Week
from vsp_core.readers.reading import Reading
from vsp_core.readers.week import read_week
from vsp_core.reporting import week as words


class WeekRequest(Request):
    """Its timetable is the planned day's. A table of several day types needs no choice of one."""

    def _read(self) -> Reading:
        self.days = read_week(self.files, self.options)
        return self.days.reading


def run_week(as_json: bool, out: tuple[Path, ...], compare_mileage: bool, **flags: Any) -> None:
    for path in out:
        if path.suffix.lower() not in _WRITERS:
            remedy = msg("Choose one of: {choices}.", choices=", ".join(_WRITERS))
            raise InputError(Fault(msg("This kind of file can't be written."), remedy, str(path)))
    request, mileage = WeekRequest(**flags), None
    outputs.check_outputs(out, request)
    settings, carrier = request.settings, request.project.carrier
    with terminal.working(settings, as_json) as budget:
        week = weeks.plan_week(request.days, settings, budget)
    if compare_mileage and week.has_distances:
        with terminal.working(settings, as_json) as budget:
            mileage = weeks.compare_mileage(request.timetable, settings, budget, week=week)
    terminal.print_warnings(week.warnings)
    for path in out:
        outputs.save(path, _WRITERS[path.suffix.lower()](request, week))
    if as_json:
        terminal.print_json(week.to_dict() | {"mileage": mileage and mileage.to_dict()})
        return
    sentences = words.headline(week, carrier), *words.of_fleet(week), words.of_rotation(week)
    terminal.print_table(sentences, words.days(week))
    terminal.print_table(["", *words.assumptions(week, carrier)], words.money(week, carrier))
    if mileage:
        terminal.print_table(["", *words.of_mileage(mileage)], words.mileage(mileage))


def _workbook(request: WeekRequest, week: Week) -> bytes:
    from vsp_core.writers.completing import completed_workbook

    planned = [day.timetable for day in week.days].index(request.days.planned)
    return completed_workbook(replace(request.project, result=week.plans[planned]), week)


def _feed(request: WeekRequest, week: Week) -> bytes:
    from vsp_core.writers.week_feed import feed_with_week

    return feed_with_week(week, request.files, request.options)


_WRITERS = {".xlsx": _workbook, ".zip": _feed}
