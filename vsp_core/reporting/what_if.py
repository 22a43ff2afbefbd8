"""The steps that were laid over an upload, and what they come to, in words and tables."""

from vsp_core.i18n import _
from vsp_core.model.timetable import Timetable
from vsp_core.reporting.tables import Table


def steps(timetable: Timetable) -> Table:
    numbered = enumerate(timetable.steps, start=1)
    rows: Table = [[at, str(step.describe(timetable))] for at, step in numbered]
    return [[_("Step"), _("What if")], *rows]
