"""Say what was estimated or assumed in reading a TDX Schedule."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from vsp_core.i18n import listing, msg, nmsg
from vsp_core.model.timetable import Place
from vsp_core.model.units import HOUR, MINUTE, number
from vsp_core.readers.findings import Findings
from vsp_core.readers.operators import note_one_fleet
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tdx.courses import Course
from vsp_core.readers.tdx.routes import shared_with_others
from vsp_core.readers.tdx.running import OPEN_ROAD_SPEED, TOWN_KM
from vsp_core.readers.tdx.schedule import Run

_Planned = Sequence[tuple[Run, Course]]
_SMALL_HOURS = 3 * HOUR


def note_estimates(planned: _Planned, findings: Findings) -> None:
    assert findings.tdx is not None
    untimed = [(run, c) for run, c in planned if c.estimate and not run.journey.last_timed]
    findings.run_times |= Counter(run.journey.sub_route.label for run, _ in untimed)
    _note_guessed_minutes(untimed, findings)
    estimates = [course.estimate for _, course in planned if course.estimate]
    guessed = [each for each in estimates if each.by_speed or each.is_measured]
    findings.tdx.trips_by_speed = sum(each.by_speed for each in guessed)
    if given := len(estimates) - len(guessed):
        warning = nmsg(
            "{n} trip takes the running time that was given for its route.",
            "{n} trips take the running time that was given for their route.",
            given,
        )
        findings.warnings.append(warning)
    if not guessed:
        return

    speed = msg("{speed} km/h", speed=number(findings.tdx.speed))
    if any(each.on_open_road for each in guessed):
        speed = msg(
            "{speed} ({faster} km/h after {km} km without a stop)",
            speed=speed,
            faster=number(OPEN_ROAD_SPEED),
            km=number(TOWN_KM),
        )
    measured = sum(each.is_measured for each in guessed)
    if not findings.tdx.trips_by_speed:
        basis = msg("TDX's travel times")
    elif measured:
        basis = msg(
            "the stops' distance at {speed}, with TDX's travel times for {count:,} of them",
            speed=speed,
            count=measured,
        )
    else:
        basis = msg("the stops' distance at {speed}", speed=speed)
    doubt = nmsg(
        "The running time of {n} trip is estimated from {basis}.",
        "The running times of {n} trips are estimated from {basis}.",
        len(guessed),
        basis=basis,
    )
    findings.doubts.append(doubt)


def _note_guessed_minutes(untimed: _Planned, findings: Findings) -> None:
    """Give each sub-route's guess, which its operator can tell at a glance to be right or wrong."""
    assert findings.tdx is not None
    minutes: dict[str, set[int]] = defaultdict(set)
    for run, course in untimed:
        if not run.journey.sub_route.run_time:
            minutes[run.journey.sub_route.label].add(round(course.seconds / MINUTE))
    guesses = findings.tdx.guessed_minutes
    for label, each in minutes.items():
        guesses[label] = f"{min(each)}–{max(each)}" if len(each) > 1 else str(min(each))
    if guesses:
        each_route = (
            msg("{route}: {minutes} min", route=label, minutes=guess)
            for label, guess in guesses.items()
        )
        warning = msg("Estimated running times: {routes}.", routes=listing(each_route, most=20))
        findings.warnings.append(warning)


def note_operators(runs: Sequence[Run], options: ReadOptions, findings: Findings) -> None:
    """Say so if the buses of several operators are, or may be, planned as one fleet."""
    assert findings.feed is not None
    sub_routes = dict.fromkeys(run.journey.sub_route for run in runs)
    names = [
        findings.feed.agencies[key]
        for sub_route in sub_routes
        for key, name in sub_route.operators.items()
        if not options.agency or not {key, name}.isdisjoint(options.agency)
    ]
    note_one_fleet(names, findings)
    if unnamed := [each.route_label for each in sub_routes if not each.operators]:
        warning = msg(
            "The TDX files name no operator for {routes}, so all trips were planned as one fleet. "
            "If several operators run them, choose the routes of one.",
            routes=listing(dict.fromkeys(unnamed)),
        )
        findings.warnings.append(warning)


def note_runs(
    planned: _Planned, repeated: Sequence[str], options: ReadOptions, findings: Findings
) -> None:
    runs = [run for run, _ in planned]
    if repeated:
        doubt = nmsg(
            "{n} trip is listed again with the same number and time, and is planned once: {trips}.",
            "{n} trips are listed again with the same number and time, and are planned once: "
            "{trips}.",
            len(set(repeated)),
            trips=listing(dict.fromkeys(repeated), most=3),
        )
        findings.doubts.append(doubt)
    sub_routes = dict.fromkeys(run.journey.sub_route for run in runs)
    if shared := [each.route_label for each in sub_routes if shared_with_others(each, options)]:
        doubt = msg(
            "All trips of {routes} are planned, though other operators run some: TDX doesn't say "
            "which.",
            routes=listing(dict.fromkeys(shared)),
        )
        findings.doubts.append(doubt)
    if count := sum(not run.journey.days.is_stated for run in runs):
        doubt = nmsg(
            "{n} trip has no ServiceDay, and is taken to run every day.",
            "{n} trips have no ServiceDay, and are taken to run every day.",
            count,
        )
        findings.doubts.append(doubt)
    if count := sum(not run.journey.calls for run in runs):
        warning = nmsg(
            "{n} departure is made from headways, midway between the shortest and the longest.",
            "{n} departures are made from headways, midway between the shortest and the longest.",
            count,
        )
        findings.warnings.append(warning)
    if partial := [run.id for run, course in planned if course.is_partial]:
        warning = nmsg(
            "{n} trip covers only part of its sub-route, as the Schedule lists it: {trips}.",
            "{n} trips cover only part of their sub-route, as the Schedule lists them: {trips}.",
            len(partial),
            trips=listing(partial),
        )
        findings.warnings.append(warning)
    if not options.day_start and (count := sum(run.departure < _SMALL_HOURS for run in runs)):
        warning = nmsg(
            "{n} trip leaves before 03:00, and stays at the start of the day (--day-start).",
            "{n} trips leave before 03:00, and stay at the start of the day (--day-start).",
            count,
        )
        findings.warnings.append(warning)


def note_places(stops: int, terminals: Mapping[str, Place], findings: Findings) -> None:
    if stops > len(terminals):
        warning = nmsg(
            "{stops:,} end stops were merged into {n} place: within 200 m, or by name if they "
            "have no position.",
            "{stops:,} end stops were merged into {n} places: within 200 m, or by name if they "
            "have no position.",
            len(terminals),
            stops=stops,
        )
        findings.warnings.append(warning)
    if unplaced := [place.label for place in terminals.values() if place.lat is None]:
        warning = msg(
            "The TDX files give no position for {places}. Positions are in Bus/StopOfRoute.",
            places=listing(unplaced),
        )
        findings.warnings.append(warning)
