"""The steps that open, close or move a depot, or correct an empty run."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from vsp_core.i18n import Message, msg
from vsp_core.model.arrays import Floats
from vsp_core.model.estimates import Estimator
from vsp_core.model.steps.revision import Step, check_places, label, misfit
from vsp_core.model.timetable import Deadheads, Place, Timetable
from vsp_core.model.units import MINUTE, number

KeptRun = tuple[str, float | None, float | None, float | None, float | None]
"""The id, latitude and longitude of a run's other end, and its estimated seconds and km, if any."""


@dataclass(frozen=True)
class CorrectDeadhead(Step):
    origin: str
    destination: str
    minutes: float
    km: float | None = None

    def holds_for(self, today: Timetable) -> bool:
        return True

    def applied(self, timetable: Timetable) -> Timetable:
        check_places(timetable, self.origin, self.destination)
        if self.origin == self.destination:
            raise misfit(msg("An empty run joins two different places."))
        ends = [timetable.place_index[end] for end in (self.origin, self.destination)]
        both_ways, old = (ends, ends[::-1]), timetable.deadheads
        runs = Deadheads(
            old.seconds.copy(), old.km.copy(), old.estimated.copy(), old.km_estimated.copy()
        )
        runs.seconds[both_ways], runs.estimated[both_ways] = round(self.minutes * MINUTE), False
        if self.km is not None:
            runs.km[both_ways], runs.km_estimated[both_ways] = self.km, False
        return replace(timetable, deadheads=runs)

    def describe(self, timetable: Timetable) -> Message:
        return msg(
            "The empty run between {here} and {there} takes {minutes} min",
            here=label(timetable, self.origin),
            there=label(timetable, self.destination),
            minutes=number(self.minutes),
        )


@dataclass(frozen=True)
class OpenDepot(Step):
    place: str
    position: tuple[float, float] | None = None
    """The latitude and the longitude of a new place."""
    instead_of: str | None = None
    kept_runs: tuple[KeptRun, ...] = field(default=(), compare=False, repr=False, kw_only=True)
    """Estimates of a new place's empty runs that stand for those that would be made now."""

    def holds_for(self, today: Timetable) -> bool:
        """Today's buses are kept somewhere too. Without a depot, their runs to it would cost nothing."""
        return not today.depots

    def applied(self, timetable: Timetable) -> Timetable:
        if self.position:
            timetable = _with_place(
                timetable, Place(self.place, self.place, *self.position), self.kept_runs
            )
        check_places(timetable, self.place, self.instead_of or self.place)
        place = timetable.place(self.place)
        if place.is_depot:
            raise misfit(msg("{place} is a depot already.", place=place.label))
        capacity = timetable.place(self.instead_of or self.place).capacity
        opened = _replacing(timetable, replace(place, is_depot=True, capacity=capacity))
        return CloseDepot(self.instead_of).applied(opened) if self.instead_of else opened

    def describe(self, timetable: Timetable) -> Message:
        place = label(timetable, self.place)
        if self.instead_of:
            old = label(timetable, self.instead_of)
            return msg("Move the depot at {old} to {place}", old=old, place=place)
        return msg("Open a depot at {place}", place=place)


@dataclass(frozen=True)
class CloseDepot(Step):
    place: str

    def applied(self, timetable: Timetable) -> Timetable:
        check_places(timetable, self.place)
        place = timetable.place(self.place)
        if not place.is_depot:
            raise misfit(msg("{place} is not a depot.", place=place.label))
        if len(timetable.depots) == 1:
            # Without any depot no pull runs are counted, which would look like a saving.
            raise misfit(
                msg("{place} is the only depot.", place=place.label), msg("Move it instead.")
            )
        return _replacing(timetable, replace(place, is_depot=False))

    def describe(self, timetable: Timetable) -> Message:
        return msg("Close the depot at {place}", place=label(timetable, self.place))


def keeping_estimates(steps: Iterable[Step], timetable: Timetable) -> tuple[Step, ...]:
    """Return the steps, with the runs of each new depot held as this timetable estimates them."""
    runs, index = timetable.deadheads, timetable.place_index

    def kept_run(depot: str, other: Place) -> KeptRun:
        pair = index[depot], index[other.id]
        seconds = float(runs.seconds[pair]) if runs.estimated[pair] else None
        km = float(runs.km[pair]) if runs.km_estimated[pair] else None
        return other.id, other.lat, other.lon, seconds, km

    return tuple(
        replace(step, kept_runs=tuple(kept_run(step.place, other) for other in timetable.places))
        if isinstance(step, OpenDepot) and step.position and step.place in index
        else step
        for step in steps
    )


def without_kept_estimates(steps: Iterable[Step]) -> tuple[Step, ...]:
    """Return the steps, with the runs of each new depot left to the estimator."""
    return tuple(replace(s, kept_runs=()) if isinstance(s, OpenDepot) else s for s in steps)


def _replacing(timetable: Timetable, place: Place) -> Timetable:
    places = tuple(place if each.id == place.id else each for each in timetable.places)
    return replace(timetable, places=places)


def _with_place(timetable: Timetable, place: Place, kept_runs: Iterable[KeptRun]) -> Timetable:
    """Add a place. Its runs are estimated as the upload's are, whatever other steps have changed."""
    if place.id in timetable.place_index:
        raise misfit(msg("There is already a place called {name}.", name=place.id))
    upload, places, old = timetable.upload, (*timetable.places, place), timetable.deadheads
    estimator = Estimator.of(upload, places[len(upload.places) :])
    seconds, km = (matrix[-1, :-1].copy() for matrix in estimator.deadheads())
    positions = {(each.id, each.lat, each.lon): at for at, each in enumerate(timetable.places)}
    for other, lat, lon, kept_seconds, kept_km in kept_runs:
        if (at := positions.get((other, lat, lon))) is not None:
            seconds[at] = seconds[at] if kept_seconds is None else kept_seconds
            km[at] = km[at] if kept_km is None else kept_km
    if np.isinf(seconds).all():
        raise misfit(
            msg("Too few places have coordinates to estimate the runs from a new one."),
            msg("Choose a place of the timetable instead."),
        )
    estimated = (
        np.pad(flags, (0, 1), constant_values=True) for flags in (old.estimated, old.km_estimated)
    )
    note = msg("The empty runs to and from {place} are estimates.", place=place.label)
    runs = Deadheads(_extended(old.seconds, seconds), _extended(old.km, km), *estimated)
    return replace(timetable, places=places, deadheads=runs, warnings=(note, *timetable.warnings))


def _extended(matrix: Floats, both_ways: Floats) -> Floats:
    """Return a matrix between places, with the row and the column of one more."""
    extended = np.pad(matrix, (0, 1))
    extended[-1, :-1] = extended[:-1, -1] = both_ways
    return extended
