"""What the files said, before anything is estimated."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from vsp_core.i18n import Message
from vsp_core.model.project import Project
from vsp_core.model.timetable import Link, Place, Trip, VehicleType


class ListedDeadhead(NamedTuple):
    seconds: int
    km: float | None = None
    estimated: bool = False
    km_estimated: bool = False


class DutySheet(NamedTuple):
    """A saved workbook's duties or running sheets, as text. They may have been edited."""

    file: str
    language: str
    rows: list[tuple[int, list[str]]]
    """Each with its number. The first holds the headers."""


@dataclass(frozen=True)
class Draft:
    trips: tuple[Trip, ...] = ()
    places: Mapping[str, Place] = field(default_factory=dict)
    deadheads: Mapping[tuple[str, str], ListedDeadhead] | None = None
    """None if there was no such table."""
    vehicle_types: Mapping[str, VehicleType] = field(default_factory=dict)
    warnings: tuple[Message, ...] = ()
    doubts: tuple[Message, ...] = ()
    links: tuple[Link, ...] = ()
    driven: Mapping[tuple[str, str], ListedDeadhead] = field(default_factory=dict)
    """Empty runs that buses make today. Unlike `deadheads`, they say nothing of other pairs."""
    saved: Project | None = None
    """What else a saved workbook held."""
    duty_sheets: Mapping[Message, DutySheet] = field(default_factory=dict)
    """By title."""
