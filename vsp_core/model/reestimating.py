"""Exchange a timetable's estimates of empty runs: for new ones, or for those of saved work."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from vsp_core.i18n import Message, msg
from vsp_core.model.estimates import Estimator, estimates_note
from vsp_core.model.timetable import Timetable

ONE_SPEED = msg("{detour} times the straight line, at {speed:.0f} km/h")
"""The method that the notes of earlier work name. It is declared here so that it stays translated."""
_METHOD_NOTE = estimates_note(1, ONE_SPEED).template


def reestimated(upload: Timetable) -> Timetable:
    """Return it with the times that would be estimated now, between places that have coordinates."""
    runs = upload.deadheads
    if not runs.estimated.any():
        return upload
    estimator = Estimator.of(upload)
    is_open = runs.estimated & np.isfinite(estimator.straight)
    seconds = np.where(is_open, estimator.deadheads()[0], runs.seconds)
    if np.array_equal(seconds, runs.seconds):
        return upload
    note = estimator.note(int(runs.estimated.sum()))
    return _with_notes(replace(upload, deadheads=replace(runs, seconds=seconds)), [note])


def with_estimates_of(earlier: Timetable, upload: Timetable) -> Timetable:
    """Give an upload the estimates of an earlier one of the same trips, where no place has moved."""
    if upload.trips != earlier.trips:
        return upload
    before = {(place.id, place.lat, place.lon): at for at, place in enumerate(earlier.places)}
    positions = np.array([before.get((p.id, p.lat, p.lon), -1) for p in upload.places])
    has_stayed = (positions[:, None] >= 0) & (positions >= 0)
    now, then, pairs = upload.deadheads, earlier.deadheads, np.ix_(positions, positions)
    keeps_time = has_stayed & now.estimated & then.estimated[pairs]
    keeps_km = has_stayed & now.km_estimated & then.km_estimated[pairs]
    runs = replace(
        now,
        seconds=np.where(keeps_time, then.seconds[pairs], now.seconds),
        km=np.where(keeps_km, then.km[pairs], now.km),
    )
    if runs == now:
        return upload
    return _with_notes(replace(upload, deadheads=runs), filter(_tells_method, earlier.warnings))


def _with_notes(upload: Timetable, notes: Iterable[Message]) -> Timetable:
    """Replace what its notes say of how the empty runs were estimated."""
    others = (each for each in upload.warnings if not _tells_method(each))
    return replace(upload, warnings=(*others, *notes))


def _tells_method(warning: object) -> bool:
    return isinstance(warning, Message) and warning.template == _METHOD_NOTE
