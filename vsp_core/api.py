"""The functions that `vsp_core` exports."""

from pathlib import Path
from typing import Any

from vsp_core.analysis.plan import plan
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.frames import files_from_frames
from vsp_core.readers.options import ReadOptions
from vsp_core.runtime.budget import Budget
from vsp_core.study.study import Study


def read_timetable(*paths: str | Path, **options: Any) -> Timetable:
    """Read tables or a GTFS feed from files, folders or zips, or raise InputError.

    The options are the command's flags for input, as in `date="2026-03-02"`. For the settings and
    the plan of a saved workbook too, use `Study.open`.
    """
    return Study.open(*paths, **options).timetable


def load_sample(name: str, **options: Any) -> Timetable:
    """Read one of the synthetic samples, such as "single-depot" or "three-depots"."""
    return Study.open(sample=name, **options).timetable


def solve(timetable: Timetable, settings: Settings | None = None) -> Result:
    """Return the best schedule found, checked, or raise NoScheduleError."""
    settings = settings or Settings()
    return plan(timetable, settings, Budget.start(settings))


def _from_frames(trips: Any, places: Any = None, deadheads: Any = None, **more: Any) -> Timetable:
    """Read pandas tables as their files would be read, or raise InputError.

    The further keywords are other tables, such as `routes`, or the command's flags for input.
    """
    options = ReadOptions.among(more)
    tables = {name: table for name, table in more.items() if name not in options}
    files = files_from_frames(trips, places, deadheads, **tables)
    return ServiceCalendar(tuple(files), ReadOptions(**options)).on()


# The model can't import the readers, which are built on it.
Timetable.from_frames = staticmethod(_from_frames)
