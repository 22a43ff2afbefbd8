"""The functions that `vsp_core` exports."""

from pathlib import Path
from typing import Any

from vsp_core.analysis.plan import plan
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.readers.assembly import assemble
from vsp_core.readers.files import InputFile, load_paths
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.reading import read_files
from vsp_core.readers.samples import sample_files
from vsp_core.runtime.budget import Budget


def read_timetable(*paths: str | Path, **options: Any) -> Timetable:
    """Read tables or a GTFS feed from files, folders or zips, or raise InputError.

    The options are the command's flags for input, as in `date="2026-03-02"`.
    """
    return _read(load_paths(paths), ReadOptions(**options))


def load_sample(name: str, **options: Any) -> Timetable:
    """Read one of the synthetic samples, such as "single-depot" or "three-depots"."""
    return _read(sample_files(name), ReadOptions(**options))


def solve(timetable: Timetable, settings: Settings | None = None) -> Result:
    """Return the best schedule found, checked, or raise NoScheduleError."""
    settings = settings or Settings()
    return plan(timetable, settings, Budget.start(settings))


def _read(files: list[InputFile], options: ReadOptions) -> Timetable:
    return assemble(read_files(files, options).draft, options)
