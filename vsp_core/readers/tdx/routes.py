"""Choose the sub-routes to plan, by operator and by route, and find the run times given for them."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from vsp_core.errors import Fault, InputError
from vsp_core.i18n import listing, msg
from vsp_core.model.units import MINUTE, MINUTES_PER_DAY
from vsp_core.readers.findings import Findings
from vsp_core.readers.gtfs.overview import FeedOverview
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tdx.records import Entry, Record
from vsp_core.readers.tdx.stops import Network, operators_of


@dataclass(eq=False)
class SubRoute:
    """One operator's part of a sub-route, or all of it if the Schedule doesn't say whose it is."""

    first: Record
    operators: dict[str, str]
    entries: list[Entry] = field(default_factory=list)
    route_label: str = ""
    label: str = ""
    """Its name in `--run-time`."""
    run_time: int | None = None

    @property
    def id(self) -> str:
        return self.first.sub_route

    @property
    def route_id(self) -> str:
        return self.first["RouteUID"] or self.first["RouteID"] or self.first["RouteName"] or self.id


_Names = Callable[[SubRoute], Iterable[str]]
_OPERATOR: list[_Names] = [lambda sub: sub.operators, lambda sub: sub.operators.values()]
_ROUTE: list[_Names] = [
    lambda sub: (sub.route_id, sub.route_label),
    lambda sub: (sub.first["RouteName"], sub.first["RouteNameEn"]),
    lambda sub: (sub.first["RouteID"],),
]
_SUB_ROUTE: list[_Names] = [lambda sub: (sub.id, sub.label)]


def choose_sub_routes(
    schedule: Iterable[Entry], network: Network, options: ReadOptions, findings: Findings
) -> list[SubRoute]:
    every = _sub_routes(schedule, network, findings)
    names = {key: name for sub in every for key, name in sub.operators.items() if name}
    operators = {key: names.get(key, key) for sub in every for key in sub.operators}
    routes = {sub.route_id: sub.route_label for sub in every}
    findings.feed = FeedOverview(operators, routes, [])

    if options.agency and not operators:
        cause = msg("These TDX files don't say who operates each route.")
        remedy = msg("Choose routes (--route), or download StopOfRoute as JSON, which names them.")
        raise InputError(Fault(cause, remedy))
    chosen = every
    for flag, wanted, levels, choices in (
        ("--agency", options.agency, _OPERATOR, operators.values()),
        ("--route", options.route, _ROUTE + _SUB_ROUTE, routes.values()),
    ):
        found = {sub for value in wanted for sub in _named(every, value, levels, flag, choices)}
        chosen = [sub for sub in chosen if sub in found or not wanted]
    if every and not chosen:
        cause = msg("No route is of the chosen agencies, routes and modes.")
        raise InputError(Fault(cause, msg("Choose others.")))
    _give_run_times(every, options)
    return chosen


def shared_with_others(sub: SubRoute, options: ReadOptions) -> bool:
    """Tell whether an operator that was not chosen may run some of these trips."""
    wanted = set(options.agency)
    return bool(wanted) and not all(wanted & {*operator} for operator in sub.operators.items())


def _sub_routes(schedule: Iterable[Entry], network: Network, findings: Findings) -> list[SubRoute]:
    found: dict[tuple[str, ...], SubRoute] = {}
    for entry in schedule:
        first = entry[0]
        with findings.row(first.file, first.row):
            if not first.sub_route:
                raise first.invalid("SubRouteUID", "HSZ000701")
            own = operators_of(first)
            if (key := (first.sub_route, *own)) not in found:
                lists = network.lists_of(first)
                listed = {k: name for each in lists for k, name in operators_of(each[0]).items()}
                named = {k: name or listed.get(k, "") for k, name in own.items()}
                found[key] = SubRoute(first, named or listed)
            found[key].entries.append(entry)
    every = list(found.values())
    routes = _labels({sub.route_id: sub.first["RouteName"] or sub.route_id for sub in every})
    # The two directions often have a sub-route each, under one name, so they share a run time.
    owners = defaultdict(set)
    for sub in every:
        sub.route_label = routes[sub.route_id]
        sub.label = sub.first["SubRouteName"] or sub.id
        owners[sub.label].add(sub.route_id)
    for sub in every:
        sub.label = sub.label if len(owners[sub.label]) == 1 else sub.id
    return every


def _labels(names: dict[str, str]) -> dict[str, str]:
    """Route changes are counted by label, so two routes may not share one."""
    uses = Counter(names.values())
    return {key: name if uses[name] == 1 else f"{name} ({key})" for key, name in names.items()}


def _named(
    every: Sequence[SubRoute], value: str, levels: list[_Names], flag: str, choices: Iterable[str]
) -> list[SubRoute]:
    """Return those that have this name, at the first level where any has."""
    for names in levels:
        if value and (found := [sub for sub in every if value in names(sub)]):
            return found
    cause = msg('No route matches "{value}" ({flag}).', flag=flag, value=value)
    remedy = msg("Choose one of: {choices}.", choices=listing(dict.fromkeys(choices), most=20))
    raise InputError(Fault(cause, remedy))


def _give_run_times(every: Sequence[SubRoute], options: ReadOptions) -> None:
    labels = [sub.label for sub in every]
    given = [
        (_named(every, name, _SUB_ROUTE + _ROUTE, "--run-time", labels), _seconds(name, minutes))
        for name, minutes in options.run_time
    ]
    # What is given for one sub-route wins over what is given for its whole route.
    for found, seconds in sorted(given, key=lambda each: -len(each[0])):
        for sub in found:
            sub.run_time = seconds


def _seconds(name: str, text: str) -> int:
    try:
        minutes = float(text)
    except ValueError:
        minutes = math.nan
    if not 1 <= minutes <= MINUTES_PER_DAY:
        cause = msg('"{value}" is not a running time for {route}.', value=text, route=name)
        raise InputError(Fault(cause, msg("Give its minutes, from 1 to 1440 (--run-time).")))
    return round(minutes * MINUTE)
