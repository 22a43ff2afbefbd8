"""Routes that several carriers run jointly (聯營), as Taiwan's feeds write them.

Their agency is `THB_U-901-902`, named `聯營-One-Other`. The second field of a trip's id is the
code of the carrier that runs it, whose own agency is `THB_901`.
"""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

import pandas as pd

from vsp_core.i18n import listing, nmsg
from vsp_core.readers.findings import Findings

_JOINT_ID = re.compile(r"(?P<authority>.*_|)U-(?P<codes>.+)")
_JOINT_NAME = re.compile(r"聯營\W(?P<names>.+)")


class WorkerProcess(NamedTuple):
    code: str
    known_as: set[str]
    """The id and the names by which it can be chosen."""


def partners(agency: str, names: Mapping[str, str]) -> list[WorkerProcess]:
    """Return the carriers of a joint agency, and none for any other, given the names by id."""
    by_id, by_name = _JOINT_ID.fullmatch(agency), _JOINT_NAME.fullmatch(names.get(agency, ""))
    listed = re.split(r"\s*[-、/]\s*", by_name["names"]) if by_name else []
    if not by_id:
        own = ((other, name) for other, name in names.items() if name in listed)
        return [WorkerProcess(other.rpartition("_")[2], {other, name}) for other, name in own]
    found, codes = [], by_id["codes"].split("-")
    for at, code in enumerate(codes):
        own_id = by_id["authority"] + code
        name = names.get(own_id) or (listed[at] if len(listed) == len(codes) else own_id)
        found.append(WorkerProcess(code, {own_id, name}))
    return found


def own_codes(carriers: list[WorkerProcess], wanted: Collection[str]) -> set[str]:
    return {carrier.code for carrier in carriers if not carrier.known_as.isdisjoint(wanted)}


def keep_own_trips(trips: pd.DataFrame, routes: pd.DataFrame) -> pd.DataFrame:
    """Leave a joint route's trip `chosen` only if a chosen carrier runs it.

    Such a trip is `joint`, and is `unassigned` if its id names none of the carriers.
    """
    joint = routes[routes.chosen & routes.own_codes.astype(bool)]
    trips = trips.assign(joint=trips.route_id.isin(joint.index), unassigned=False)
    for route, ids in trips[trips.joint].groupby("route_id").trip_id:
        operator = ids.map(lambda trip_id: trip_id.partition("_")[2].partition("_")[0])
        trips.loc[ids.index, "chosen"] = operator.isin(joint.own_codes[route])
        trips.loc[ids.index, "unassigned"] = ~operator.isin(joint.codes[route])
    return trips


def note_joint_trips(trips: pd.DataFrame, findings: Findings) -> None:
    if count := int((trips.joint & ~trips.chosen & ~trips.unassigned).sum()):
        note = nmsg(
            "{n} trip of a jointly run route is left out, as its id names another operator.",
            "{n} trips of jointly run routes are left out, as their ids name other operators.",
            count,
        )
        findings.warnings.append(note)
    if len(unassigned := trips[trips.unassigned]):
        doubt = nmsg(
            "{n} trip of a jointly run route ({routes}) was left out, as its id names no operator.",
            "{n} trips of jointly run routes ({routes}) were left out, as their ids name no operator.",
            len(unassigned),
            routes=listing(unassigned.label.unique(), most=3),
        )
        findings.doubts.append(doubt)
