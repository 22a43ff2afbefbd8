"""Estimate the end of a trip that has a time at its first stop alone, from its route's other trips."""

from collections import Counter, defaultdict
from typing import NamedTuple

import pandas as pd

from vsp_core.i18n import listing, nmsg
from vsp_core.readers.findings import Findings


class _Model(NamedTuple):
    """A trip with both ends, or the way back of one."""

    id: str
    destination: str
    departure: float
    seconds: float
    first_order: float


def estimate_ends(
    begun: pd.DataFrame, whole: pd.DataFrame, trips: pd.DataFrame, findings: Findings
) -> pd.DataFrame:
    """Return those of the begun trips that can be completed, each with the trip that it is `like`."""
    models = _models(whole.join(trips)) if len(begun) else {}
    found = {}
    for trip in begun.join(trips).astype(object).itertuples():
        choices = (
            models.get((*kin, trip.origin), [])
            for kin in (
                ("pattern", trip.route_id, trip.direction_id),
                ("route", trip.label),
                ("back", trip.label),
            )
        )
        if trip.first_row == trip.last_row:
            # A lone call that is numbered as a later one is the remnant of a trip, not its start.
            fitting = (
                [m for m in each if trip.first_order <= max(m.first_order, 1)] for each in choices
            )
        else:
            fitting = ([m for m in each if m.destination == trip.destination] for each in choices)
        if alike := next(filter(None, fitting), None):
            model = _likeliest(alike, trip.departure)
            found[trip.Index] = model.destination, trip.departure + model.seconds, model.id
    if found:
        doubt = nmsg(
            "Trip {trips} has no last time. Its end is estimated from its route's other trips.",
            "{n} trips have no last time: {trips}. Their ends are estimated from their routes' "
            "other trips.",
            len(found),
            trips=listing(found, most=3),
        )
        findings.doubts.append(doubt)
    columns = ["destination", "arrival", "like"]
    ends = pd.DataFrame(list(found.values()), list(found), columns).astype({"arrival": float})
    return begun.loc[list(found)].assign(**ends, arrival_estimated=True)


def _models(whole: pd.DataFrame) -> dict[tuple[str, ...], list[_Model]]:
    """Return the models by their kinship and their first stop."""
    models: dict[tuple[str, ...], list[_Model]] = defaultdict(list)
    for trip in whole[whole.arrival > whole.departure].astype(object).itertuples():
        seconds = trip.arrival - trip.departure
        model = _Model(trip.Index, trip.destination, trip.departure, seconds, trip.first_order)
        models["pattern", trip.route_id, trip.direction_id, trip.origin].append(model)
        models["route", trip.label, trip.origin].append(model)
        models["back", trip.label, trip.destination].append(model._replace(destination=trip.origin))
    return models


def _likeliest(models: list[_Model], departure: float) -> _Model:
    """Return the trip nearest in time, of those that go to the usual end."""
    ((usual, _),) = Counter(model.destination for model in models).most_common(1)
    to_there = (model for model in models if model.destination == usual)
    return min(to_there, key=lambda model: abs(model.departure - departure))
