"""Choose a feed's routes, by agency, by mode and by name."""

import re

import pandas as pd

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.feed import Feed, first_of_each
from vsp_core.readers.gtfs.joint import own_codes, partners
from vsp_core.readers.gtfs.overview import FeedOverview
from vsp_core.readers.options import ReadOptions

MODES = {
    "bus": msg("Regular bus"),
    "coach": msg("Coach"),
    "trolleybus": msg("Trolleybus"),
    "tram": msg("Tram"),
    "metro": msg("Metro"),
    "rail": msg("Rail"),
    "ferry": msg("Ferry"),
    "cable-tram": msg("Cable tram"),
    "aerial-lift": msg("Cable car"),
    "funicular": msg("Funicular"),
    "monorail": msg("Monorail"),
    "taxi": msg("Taxi"),
    "other": msg("Other"),
}
USUAL_MODES = ("bus", "coach", "trolleybus")
_BASIC_MODES = {0: "tram", 1: "metro", 2: "rail", 3: "bus", 4: "ferry", 5: "cable-tram"}
_BASIC_MODES |= {6: "aerial-lift", 7: "funicular", 11: "trolleybus", 12: "monorail"}
_EXTENDED_MODES = {1: "rail", 2: "coach", 4: "metro", 7: "bus", 8: "trolleybus", 9: "tram"}
_EXTENDED_MODES |= {10: "ferry", 12: "ferry", 13: "aerial-lift", 14: "funicular", 15: "taxi"}


def mode_of(route_type: str) -> str:
    if not (route_type.isascii() and route_type.isdigit() and len(route_type) < 6):
        return "other"
    code = int(route_type)
    return _BASIC_MODES.get(code) or _EXTENDED_MODES.get(code // 100, "other")


def choose_routes(feed: Feed, options: ReadOptions, findings: Findings) -> pd.DataFrame:
    """Return every route by id, with its `label`, its `mode`, and whether it is `chosen`.

    A route that a chosen agency runs with others has the codes of the chosen among them as
    `own_codes`, and those of all as `codes`.
    """
    routes = feed.table(
        "routes.txt",
        ["route_id", "route_type"],
        ["agency_id", "route_short_name", "route_long_name"],
    )
    routes = first_of_each("routes.txt", routes, "route_id", findings)
    names, timezone = {}, ""
    with feed.dispensable(msg("Agencies are known by their ids alone.")):
        columns = ["agency_id", "agency_name", "agency_timezone"]
        agencies = [cells for _, cells in feed.optional_records("agency.txt", [], columns)]
        names = {agency: name for agency, name, _ in agencies}
        timezone = next((zone for _, _, zone in agencies), "")
    if len(names) == 1:
        routes["agency_id"] = next(iter(names))
    routes["agency_name"] = routes.agency_id.map(names)
    routes["mode"] = routes.route_type.map(mode_of)
    name = routes.route_short_name.where(routes.route_short_name != "", routes.route_long_name)
    routes["title"] = name = name.where(name != "", routes.route_id)
    routes["label"] = name.where(~name.duplicated(keep=False), name + " (" + routes.route_id + ")")
    labels = dict(zip(routes.route_id, routes.label, strict=True))
    findings.feed = FeedOverview(names, labels, sorted(set(routes["mode"])), timezone=timezone)

    chosen = _choose_agencies(routes, names, options.agency)
    chosen &= _matching(routes, options.route, ["route_id", "label", "title"], "--route")
    chosen &= _matching(routes, options.mode, ["mode", "route_type"], "--mode")
    if not options.mode:
        chosen &= routes["mode"].isin(USUAL_MODES)
    if not chosen.any():
        cause = msg("No route is of the chosen agencies, routes and modes.")
        modes = listing(findings.feed.modes, most=12)
        remedy = msg("Choose others. The feed's modes (--mode) are: {modes}.", modes=modes)
        raise InputError(Fault(cause, remedy, "routes.txt"))
    return routes.assign(chosen=chosen).set_index("route_id")


def route_labels(routes: pd.DataFrame, trips: pd.DataFrame) -> pd.Series:
    """Return the label of each route id. Route changes are counted by label, so ids share one only
    if they are one route: of one name, agency and mode, and with one long name or one direction each.
    """
    labels = routes.label.copy()
    directions = trips.groupby("route_id").direction_id.agg(frozenset)
    namesakes = routes[routes.title.duplicated(keep=False)]
    for (title, *_), alike in namesakes.groupby(["title", "agency_id", "mode"]):
        # "Pine - Quay" and "Quay - Pine" have the same words.
        long_names = {frozenset(re.findall(r"\w+", name)) for name in alike.route_long_name}
        ways = set(directions.reindex(alike.index).dropna())
        if len(long_names) == 1 or ways == {frozenset("0"), frozenset("1")}:
            is_alone = len(alike) == (namesakes.title == title).sum()
            labels[alike.index] = title if is_alone else alike.label.iloc[0]
    return labels


def _choose_agencies(
    routes: pd.DataFrame, names: dict[str, str], wanted: tuple[str, ...]
) -> pd.Series:
    """Tell which routes the agencies run, alone or with others, and add the joint ones' codes."""
    joint = {agency: partners(agency, names) for agency in set(routes.agency_id)}
    own = {agency: own_codes(each, wanted) for agency, each in joint.items()}
    # A carrier may have no route of its own.
    known = {*routes.agency_id, *routes.agency_name}
    sole = tuple(
        value
        for value in wanted
        if value in known or not any(own_codes(each, (value,)) for each in joint.values())
    )
    whole = _matching(routes, sole, ["agency_id", "agency_name"], "--agency")
    whole &= bool(sole) or not wanted
    routes["own_codes"] = [
        set() if is_whole else own[agency]
        for agency, is_whole in zip(routes.agency_id, whole, strict=True)
    ]
    routes["codes"] = [{each.code for each in joint[agency]} for agency in routes.agency_id]
    return whole | routes.own_codes.astype(bool)


def _matching(
    routes: pd.DataFrame, wanted: tuple[str, ...], columns: list[str], flag: str
) -> pd.Series:
    chosen = pd.Series(not wanted, routes.index)
    for value in wanted:
        # An id wins over another route's name.
        matches = next((m for column in columns if (m := routes[column] == value).any()), None)
        if matches is None and not (flag == "--mode" and value in USUAL_MODES):
            cause = msg('No route matches "{value}" ({flag}).', flag=flag, value=value)
            choices = listing(routes[columns[0]].unique(), most=20)
            remedy = msg("Choose one of: {choices}.", choices=choices)
            raise InputError(Fault(cause, remedy, "routes.txt"))
        chosen |= False if matches is None else matches
    return chosen
