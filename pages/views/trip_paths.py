"""Fetch the lines that a feed's trips follow. Only the map needs them, so only it waits for them."""

import hashlib
from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.ui import show
from vsp_core.errors import InputError
from vsp_core.i18n import _, listing
from vsp_core.model.polylines import Path
from vsp_core.readers.calendar import ServiceCalendar
from vsp_core.readers.gtfs.paths import read_paths
from vsp_core.runtime.isolation import away_from_server

TripPaths = tuple[dict[str, Path], int]
"""The line of each trip by its id, and the number of those trips that follow a shape."""


def trip_paths(calendar: ServiceCalendar) -> TripPaths:
    """Return the lines of the chosen day's trips. There are none without a GTFS feed."""
    if not calendar.findings.is_gtfs:
        return {}, 0
    trip_ids, encoding = tuple(calendar.on().trip_index), calendar.options.encoding
    digest = hashlib.sha256(repr((trip_ids, encoding)).encode())
    for file in calendar.files:
        digest.update(file.data)
    read = partial(read_paths, calendar.files, encoding, trip_ids)
    names = listing(file.name for file in calendar.files)
    with st.spinner(_("Reading the routes' shapes…")):
        found = _kept(digest.hexdigest(), partial(away_from_server, read, names))
    if found is None:
        show.note(_("The routes' shapes could not be read, so lines are drawn straight."))
    return found or ({}, 0)


@st.cache_resource(max_entries=8, ttl="1h", show_spinner=False)
def _kept(digest: str, _read: Callable[[], TripPaths]) -> TripPaths | None:
    """Streamlit keeps the answer by the digest alone. A failure is kept too, and not waited for again."""
    try:
        return _read()
    except InputError:
        return None
