"""Files of a plan whose changes may still have to be worked out. A child process can be sent these."""

from collections.abc import Sequence
from dataclasses import replace

from vsp_core.analysis.drivers import Drivers
from vsp_core.analysis.frontier import Frontier
from vsp_core.analysis.plan import completed
from vsp_core.i18n import Message
from vsp_core.model.money import Carrier
from vsp_core.model.project import Project
from vsp_core.model.result import Result
from vsp_core.model.week import Week
from vsp_core.reporting.week import sheets
from vsp_core.writers.report import html_report
from vsp_core.writers.workbook import project_workbook


def completed_workbook(
    project: Project,
    week: Week | None = None,
    cautions: Sequence[Message] = (),
    drivers: Drivers | None = None,
) -> bytes:
    project = replace(project, result=project.result and completed(project.result))
    return project_workbook(project, sheets(week) if week else None, cautions, drivers)


def completed_report(
    result: Result,
    carrier: Carrier,
    curve: Frontier | None,
    cautions: Sequence[Message],
    drivers: Drivers | None = None,
) -> bytes:
    return html_report(completed(result), carrier, curve, cautions, drivers)
