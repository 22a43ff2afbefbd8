"""One GTFS feed with the plans of all the days of a week."""

from collections.abc import Sequence
from dataclasses import replace

from vsp_core.model.week import Week
from vsp_core.readers.files import InputFile
from vsp_core.readers.options import ReadOptions
from vsp_core.writers.gtfs import feed_with_blocks


def feed_with_week(week: Week, files: Sequence[InputFile], options: ReadOptions) -> bytes:
    """An export leaves the other days as they are, so each day's is the input of the next."""
    for day, plan in zip(week.days, week.plans, strict=True):
        if plan:
            data = feed_with_blocks(plan, files, replace(options, date=day.date))
            files, options = [InputFile("gtfs.zip", data)], replace(options, encoding=None)
    return data
