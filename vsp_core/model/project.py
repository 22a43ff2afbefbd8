"""All of a manager's work on one timetable: what the workbook saves."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from vsp_core.model.money import Carrier
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable


@dataclass(frozen=True)
class Project:
    timetable: Timetable
    settings: Settings = field(default_factory=Settings)
    carrier: Carrier = field(default_factory=Carrier)
    result: Result | None = None
    scenarios: Mapping[str, Result] = field(default_factory=dict)
