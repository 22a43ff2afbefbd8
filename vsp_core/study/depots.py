"""Add, move and remove the depots of the upload. They hold for today's buses as for the plan's.

Each function returns another study, or raises InputError.
"""

from dataclasses import replace
from itertools import count
from typing import TypeVar

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import _, msg
from vsp_core.model.timetable import Place, Timetable
from vsp_core.study.state import StudyState

State = TypeVar("State", bound=StudyState)
Coordinates = tuple[float, float]
"""Latitude, then longitude."""


def with_depot(
    study: State, where: str | Coordinates, name: str = "", capacity: int | None = None
) -> State:
    """Make a depot of the place with this id, or add a new place at these coordinates."""
    upload = study.calendar.on()
    if isinstance(where, str):
        place = upload.place(where)
        if place.is_depot:
            cause = msg("{place} is a depot already.", place=place.label)
            raise InputError(Fault(cause, msg("Choose another place.")))
    else:
        _check_can_estimate(upload)
        name = name or unused_depot_name(upload)
        _check_is_unused(upload, name)
        place = Place(name, name, *where)
    return _with_place(study, replace(place, is_depot=True, capacity=capacity))


def with_moved_depot(study: State, depot_id: str, where: str | Coordinates) -> State:
    """Move a depot, with its capacity. If trips start or end there, their place stays behind."""
    upload = study.calendar.on()
    depot = upload.place(depot_id)
    is_served = any(depot_id in (trip.origin, trip.via, trip.destination) for trip in upload.trips)
    if isinstance(where, str) or is_served:
        return without_depot(with_depot(study, where, capacity=depot.capacity), depot_id)
    _check_can_estimate(upload)
    return _with_place(study, replace(depot, lat=where[0], lon=where[1]))


def with_capacity(study: State, depot_id: str, capacity: int | None) -> State:
    """Change the most buses that a depot holds. None is no limit."""
    return _with_place(study, replace(study.calendar.on().place(depot_id), capacity=capacity))


def without_depot(study: State, depot_id: str) -> State:
    """Remove a depot. A place of the files stays as an ordinary one, and an added one goes."""
    calendar = study.calendar
    depot = calendar.on().place(depot_id)
    # A depot that was named in the reading options would come back.
    names = depot.id, depot.name, depot.name_zh
    named = tuple(name for name in calendar.options.depot if name not in names)
    calendar = calendar.choosing(replace(calendar.options, depot=named))
    places = [place for place in calendar.edits.places if place.id != depot_id]
    if read := calendar.reading.draft.places.get(depot_id):
        places.append(replace(depot, lat=read.lat, lon=read.lon, is_depot=False, capacity=None))
    edits = replace(calendar.edits, places=tuple(places))
    return study.changed(calendar=calendar.edited(edits))


def unused_depot_name(upload: Timetable) -> str:
    """Return a name for a new depot that was given none."""
    names = (_("Depot {number}", number=number) for number in count(1))
    return next(name for name in names if not _has_place_called(upload, name))


def _with_place(study: State, place: Place) -> State:
    edits = study.calendar.edits
    by_id = {each.id: each for each in (*edits.places, place)}
    return study.with_edits(replace(edits, places=tuple(by_id.values())))


def _has_place_called(upload: Timetable, name: str) -> bool:
    return any(name in (place.id, place.name, place.name_zh) for place in upload.places)


def _check_is_unused(upload: Timetable, name: str) -> None:
    if _has_place_called(upload, name):
        cause = msg("There is already a place called {name}.", name=name)
        raise InputError(Fault(cause, msg("Choose it from the list, or give another name.")))


def _check_can_estimate(upload: Timetable) -> None:
    if all(place.lat is None for place in upload.places):
        cause = msg("Too few places have coordinates to estimate the runs from a new one.")
        raise InputError(Fault(cause, msg("Choose a place of the timetable instead.")))
