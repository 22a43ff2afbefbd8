"""The calendar of service: some files, from which the timetable of any day is taken."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from vsp_core.errors import InputError
from vsp_core.i18n import listing
from vsp_core.model.reestimating import reestimated, with_estimates_of
from vsp_core.model.timetable import Timetable
from vsp_core.readers.assembly import Edits, assemble
from vsp_core.readers.draft import Draft
from vsp_core.readers.files import InputFile
from vsp_core.readers.findings import Findings
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.reading import Reading, read_files
from vsp_core.readers.samples import sample_files
from vsp_core.runtime.isolation import away_from_server

_READINGS_KEPT = 10
"""Enough for the days of a week."""
_MOST_DAYS_TRIED = 7


@dataclass(frozen=True)
class ServiceCalendar:
    """Files, with the choices about how to read them. Nothing is read until it is asked for."""

    files: tuple[InputFile, ...] = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    edits: Edits = field(default_factory=Edits)
    sample: str | None = None
    """Its name, if the files are one of the synthetic samples."""
    given: Timetable | None = None
    """A timetable that stands in for a file of trips, and is the same on every day."""
    as_saved: Timetable | None = field(default=None, compare=False)
    """The chosen day as it was understood when it was stored, with the estimates of that time."""
    kept_estimates: Timetable | None = field(default=None, compare=False)
    """A day of saved work, whose estimates of empty runs stand whenever that day is read."""
    renews_estimates: bool = False
    """Whether the estimates that the files hold, as a workbook does, give way to new ones."""
    _readings: dict[ReadOptions, Reading] = field(default_factory=dict, compare=False, repr=False)
    """Shared by all the calendars of the same files."""

    @classmethod
    def of_sample(cls, name: str, options: ReadOptions | None = None) -> "ServiceCalendar":
        return cls(tuple(sample_files(name)), options or ReadOptions(), sample=name)

    def choosing(self, options: ReadOptions) -> "ServiceCalendar":
        """Return the same files, read with other options."""
        return self if options == self.options else self._read_anew(options=options)

    def edited(self, edits: Edits) -> "ServiceCalendar":
        """Return the same files, with other changes to their depots and vehicle types."""
        return self._read_anew(edits=edits)

    def of_files(self, files: Iterable[InputFile]) -> "ServiceCalendar":
        """Return other files, with the same choices."""
        return ServiceCalendar(
            tuple(files),
            self.options,
            self.edits,
            given=self.given,
            renews_estimates=self.renews_estimates,
        )

    def with_new_estimates(self) -> "ServiceCalendar":
        """Return the same files, with none of the estimates of empty runs that were saved."""
        return replace(self, as_saved=None, kept_estimates=None, renews_estimates=True)

    def on(self, day: datetime.date | None = None) -> Timetable:
        """Return a feed's timetable of a date, or else of the chosen day. Or raise InputError."""
        chosen = self.choosing(replace(self.options, date=day)) if day else self
        if isinstance(chosen._assembled, InputError):
            raise InputError(*chosen._assembled.faults)
        return chosen._assembled

    @property
    def is_readable(self) -> bool:
        return not isinstance(self._assembled, InputError)

    @cached_property
    def has_earlier_estimates(self) -> bool:
        """Whether the chosen day holds estimates of empty runs that would now be made otherwise."""
        return self.is_readable and reestimated(self.on()) != self.on()

    @property
    def findings(self) -> Findings:
        return self.reading.findings

    @cached_property
    def reading(self) -> Reading:
        if self.given and not self.files:
            return Reading(Findings(), Draft.of(self.given))
        reading = self._readings.get(self.options) or self._read()
        self._readings[self.options] = reading
        for oldest in list(self._readings)[:-_READINGS_KEPT]:
            self._readings.pop(oldest, None)
        return reading

    def on_saved_day(self) -> "ServiceCalendar":
        """If a workbook stands beside its feed, choose the day that the workbook was made of."""
        saved, feed = self.findings.saved, self.findings.feed
        if not (saved and feed) or self.options.date:
            return self
        as_before = self.choosing(saved.options) if self.options == ReadOptions() else self
        # Earlier formats don't say which day it was.
        trips = len(saved.upload.trips)
        dates = [day for day, count in sorted(feed.trips_by_day.items()) if count == trips]
        others = (self.choosing(replace(self.options, date=d)) for d in dates[:_MOST_DAYS_TRIED])
        found = next(
            (each for each in (as_before, self, *others) if each.findings.is_saved_day), None
        )
        return found or (as_before if as_before.is_readable else self)

    def _read_anew(self, **choices: Any) -> "ServiceCalendar":
        """Other choices end the day as it was stored, but not its estimates."""
        kept = self.kept_estimates
        if kept is None and self.as_saved and self.has_earlier_estimates:
            kept = self.as_saved
        return replace(self, as_saved=None, kept_estimates=kept, **choices)

    def _read(self) -> Reading:
        read = partial(read_files, self.files, self.options, self.given)
        if self.sample:
            return read()
        try:
            return away_from_server(read, listing(file.name for file in self.files))
        except InputError as error:
            return Reading(Findings(), error)

    @cached_property
    def _assembled(self) -> Timetable | InputError:
        if self.as_saved:
            return self.as_saved
        timetable = self._as_read()
        if isinstance(timetable, InputError):
            return timetable
        if self.kept_estimates:
            return with_estimates_of(self.kept_estimates, timetable)
        return reestimated(timetable) if self.renews_estimates else timetable

    def _as_read(self) -> Timetable | InputError:
        if self.given and (self.files, self.edits, self.options) == ((), Edits(), ReadOptions()):
            return self.given
        try:
            timetable = assemble(self.reading.draft, self.options, self.edits)
        except InputError as error:
            return error
        # A workbook's own copy still has the notes and doubts of the files that it was read from.
        saved = self.findings.saved
        if saved is None or saved.upload != timetable:
            return timetable
        # Headsigns are not compared, and may have been edited.
        pairs = zip(saved.upload.trips, timetable.trips, strict=True)
        if all(before.headsign == now.headsign for before, now in pairs):
            return saved.upload
        return replace(saved.upload, trips=timetable.trips)

    def __getstate__(self) -> dict[str, Any]:
        """Another process gets the chosen day's reading, and not those of all other days."""
        return dict(vars(self)) | {"_readings": {}}
