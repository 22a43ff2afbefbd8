"""Give a GTFS feed back with the plan in it: new blocks on the solved day, and the deadheads."""

import csv
import io
import shutil
import zipfile
from collections.abc import Sequence

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import msg
from vsp_core.model.result import Result
from vsp_core.model.shifts import Crew
from vsp_core.model.steps import MoveTrips
from vsp_core.model.timetable import Timetable
from vsp_core.readers.files import TABLE_SUFFIXES, InputFile, Member, unpack
from vsp_core.readers.gtfs.feed import Feed, split_feed
from vsp_core.readers.options import ReadOptions


def feed_with_blocks(
    result: Result, files: Sequence[InputFile], options: ReadOptions, crew: Crew | None = None
) -> bytes:
    """Return the zip, given the files and the options that the result's timetable was read from."""
    # These need pandas, which a command that writes no feed should not wait for.
    from vsp_core.writers.feed_blocks import assign_blocks
    from vsp_core.writers.feed_edits import edited_files
    from vsp_core.writers.tods import supplements

    feed, others = split_feed(unpack(files, everything=True), options.encoding)
    if feed is None:
        cause = msg("A GTFS feed can be written only when the input is a GTFS feed.")
        remedy = msg("Plan from the feed itself, or save the plan as a workbook or as CSV.")
        raise InputError(Fault(cause, remedy))
    check_trips_are_the_feeds(result.timetable)
    blocks = assign_blocks(result, feed, options)
    edited = {**edited_files(feed, blocks), **supplements(result, feed, blocks, crew)}
    originals = _attachments(feed, others) | feed.files

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name in sorted({*originals, *edited}):
            with archive.open(_entry(name), "w") as target:
                if name in edited:
                    with io.TextIOWrapper(target, "utf-8", newline="") as text:
                        csv.writer(text).writerows(edited[name])
                else:
                    with originals[name].open() as source:
                        shutil.copyfileobj(source, target)
    return packed.getvalue()


def fits_its_feed(timetable: Timetable) -> bool:
    """Tell whether it still has the feed's trips. They may have been moved, but not changed."""
    return all(isinstance(step, MoveTrips) or not step.changes_trips for step in timetable.steps)


def check_trips_are_the_feeds(timetable: Timetable) -> None:
    """Raise InputError unless the timetable can be written into its feed."""
    if not fits_its_feed(timetable):
        cause = msg("The plan is for a changed timetable, and the feed holds today's.")
        raise InputError(Fault(cause, msg("Undo the changes to trips, or save a workbook or CSV.")))


def _attachments(feed: Feed, others: list[Member]) -> dict[str, Member]:
    """Return what else was zipped with the feed's files, such as a licence."""
    folder = next(iter(feed.files.values())).folder
    beside = [member for member in others if folder and member.folder == folder]
    return {each.name: each for each in beside if not each.name.lower().endswith(TABLE_SUFFIXES)}


def _entry(name: str) -> zipfile.ZipInfo:
    """Return an entry that is the same at any time, and on any system."""
    entry = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
    entry.compress_type, entry.create_system = zipfile.ZIP_DEFLATED, 3
    entry.external_attr = 0o644 << 16
    return entry
