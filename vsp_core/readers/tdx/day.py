"""Read the trips of one service day."""

from collections.abc import Sequence

from vsp_core.i18n import listing, msg
from vsp_core.model.timetable import Place, Trip
from vsp_core.model.units import DAY, parse_clock
from vsp_core.readers.draft import Draft
from vsp_core.readers.findings import Findings, TdxOverview
from vsp_core.readers.options import ReadOptions
from vsp_core.readers.tdx.courses import Course, course_of
from vsp_core.readers.tdx.notes import note_estimates, note_operators, note_places, note_runs
from vsp_core.readers.tdx.records import Source
from vsp_core.readers.tdx.routes import choose_sub_routes
from vsp_core.readers.tdx.running import TOWN_SPEED, RunningTimes
from vsp_core.readers.tdx.schedule import Run, read_journeys, runs_of
from vsp_core.readers.tdx.service import choose_journeys
from vsp_core.readers.tdx.stops import Network, places_of


def read_tdx_day(
    sources: Sequence[Source], options: ReadOptions, findings: Findings
) -> tuple[Draft, dict[str, Place]]:
    """Return the day's trips and terminals, and the place that each stop belongs to."""
    findings.tdx = TdxOverview(options.speed or TOWN_SPEED)
    network = Network((stops for source in sources for stops in source.stop_lists), findings)
    schedule = (entry for source in sources for entry in source.schedule)
    journeys = read_journeys(choose_sub_routes(schedule, network, options, findings), findings)
    if not journeys:
        # The bad rows say why there is nothing to plan.
        findings.settle(skip_bad_rows=False)
    date, journeys = choose_journeys(journeys, options.date, findings)
    runs, repeated = runs_of(journeys)

    legs = (leg for source in sources for leg in source.travel_times)
    times, planned = RunningTimes(legs, date, options.speed), []
    for run in runs:
        with findings.row(run.journey.first.file, run.journey.first.row):
            planned.append((run, course_of(run, network, times)))
    # All the departures of a period are on one row.
    findings.faults = list(dict.fromkeys(findings.faults))
    if not planned:
        findings.settle(skip_bad_rows=False)

    ends = [stop for _, course in planned for stop in (course.origin, course.destination)]
    places = places_of(network, ends)
    day_start = parse_clock(options.day_start or "00:00")
    trips = [_trip(run, course, places, day_start) for run, course in planned]
    trips.sort(key=lambda trip: (trip.departure, trip.arrival, trip.id))
    terminals = {end: places[end] for trip in trips for end in (trip.origin, trip.destination)}
    note_estimates(planned, findings)
    note_runs(planned, repeated, options, findings)
    note_operators(runs, options, findings)
    note_places(len({stop.id for stop in ends}), terminals, findings)
    if times.implausible:
        warning = msg(
            "The travel times of {routes} are not used, as they are too short to be seconds.",
            routes=listing(dict.fromkeys(times.implausible)),
        )
        findings.warnings.append(warning)
    return Draft(tuple(trips), terminals), places


def _trip(run: Run, course: Course, places: dict[str, Place], day_start: int) -> Trip:
    departure = run.departure + DAY * (run.departure < day_start)
    return Trip(
        id=run.id,
        route=run.journey.sub_route.route_label,
        origin=places[course.origin.id].id,
        destination=places[course.destination.id].id,
        departure=departure,
        arrival=departure + course.seconds,
        km=course.km,
        km_estimated=course.km is not None,
        direction=run.journey.first["Direction"] or None,
        arrival_estimated=course.estimate is not None,
    )
