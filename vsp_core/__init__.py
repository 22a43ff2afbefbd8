"""Plan the fewest buses for a fixed timetable. What this file exports is the whole public API.

>>> import vsp_core as vsp
>>> result = vsp.solve(vsp.load_sample("three-depots"), vsp.Settings(mu=0))
>>> result.status
'optimal'
"""

from vsp_core.api import load_sample, read_timetable, solve
from vsp_core.errors import InputError, NoScheduleError
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable

__all__ = [
    "InputError",
    "NoScheduleError",
    "Result",
    "Settings",
    "Timetable",
    "load_sample",
    "read_timetable",
    "solve",
]
