"""Plan the fewest buses for a fixed timetable. What this file exports is the whole public API.

>>> import vsp_core as vsp
>>> study = vsp.Study.open(sample="three-depots").with_settings(mu=0).solve()
>>> study.plan.status
'optimal'
"""

from vsp_core.api import load_sample, read_timetable, solve
from vsp_core.errors import InputError, NoScheduleError
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.steps import (
    AddTrip,
    ChangeFrequency,
    CloseDepot,
    CorrectDeadhead,
    DropRoute,
    FixLinks,
    LengthenRunning,
    MoveTrips,
    OpenDepot,
    RemoveTrips,
)
from vsp_core.model.timetable import Timetable
from vsp_core.study.study import Study

__all__ = [
    "AddTrip",
    "ChangeFrequency",
    "CloseDepot",
    "CorrectDeadhead",
    "DropRoute",
    "FixLinks",
    "InputError",
    "LengthenRunning",
    "MoveTrips",
    "NoScheduleError",
    "OpenDepot",
    "RemoveTrips",
    "Result",
    "Settings",
    "Study",
    "Timetable",
    "load_sample",
    "read_timetable",
    "solve",
]
