"""The steps that open, close or move a depot, or correct an empty run."""

from dataclasses import dataclass, replace

import numpy as np

from vsp_core.i18n import Message, msg
from vsp_core.model.arrays import Floats
from vsp_core.model.geography import straight_km
from vsp_core.model.steps.revision import Step, check_places, label, misfit
from vsp_core.model.timetable import Deadheads, Place, Timetable
from vsp_core.model.units import MINUTE, number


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

    def holds_for(self, today: Timetable) -> bool:
        """Today's buses are kept somewhere too. Without a depot, their runs to it would cost nothing."""
        return not today.depots

    def applied(self, timetable: Timetable) -> Timetable:
        if self.position:
            timetable = _with_place(timetable, Place(self.place, self.place, *self.position))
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


def _replacing(timetable: Timetable, place: Place) -> Timetable:
    places = tuple(place if each.id == place.id else each for each in timetable.places)
    return replace(timetable, places=places)


def _with_place(timetable: Timetable, place: Place) -> Timetable:
    """Its empty runs take as long for each straight km as the timetable's own do."""
    if place.id in timetable.place_index:
        raise misfit(msg("There is already a place called {name}.", name=place.id))
    places, old = (*timetable.places, place), timetable.deadheads
    lat, lon = np.array([(each.lat, each.lon) for each in places], float).T
    straight = straight_km(lat[:, None], lon[:, None], lat, lon)

    def extended(known: Floats, unknown: float) -> Floats:
        between = straight[:-1, :-1]
        usable = np.isfinite(known) & (between > 0)
        rate = np.median(known[usable] / between[usable]) if usable.any() else np.nan
        matrix = np.nan_to_num(straight * rate, nan=unknown)
        matrix[:-1, :-1], matrix[-1, -1] = known, 0
        return matrix

    seconds, km = extended(old.seconds, np.inf), extended(old.km, np.nan)
    if np.isinf(seconds[-1, :-1]).all():
        raise misfit(
            msg("Too few places have coordinates to estimate the runs from a new one."),
            msg("Choose a place of the timetable instead."),
        )
    seconds[-1] = seconds[:, -1] = np.ceil(seconds[-1] / MINUTE) * MINUTE
    estimated = (
        np.pad(flags, (0, 1), constant_values=True) for flags in (old.estimated, old.km_estimated)
    )
    note = msg("The empty runs to and from {place} are estimates.", place=place.label)
    runs = Deadheads(seconds, km, *estimated)
    return replace(timetable, places=places, deadheads=runs, warnings=(note, *timetable.warnings))
