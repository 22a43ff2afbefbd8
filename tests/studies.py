"""Studies made in memory."""

from tests.readers.helpers import as_files
from vsp_core import Settings, Study
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.options import ReadOptions
from vsp_core.study import exports
from vsp_core.study.opening import opened

MONEY = Settings(goal="money")


def study_of(files, settings=MONEY, **options):
    """Take the text of a lone trips table, or texts and bytes by file name."""
    calendar = ServiceCalendar(tuple(as_files(files)), ReadOptions(**options))
    return opened(Study(calendar, settings))


def study_with(result):
    return Study.of(result.timetable).changed(settings=result.settings).with_result(result)


def reopened(study):
    return study_of({"plan.xlsx": exports.workbook(study)})
