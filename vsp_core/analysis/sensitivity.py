"""How the fleet moves if the running times that were estimated are wrong."""

from dataclasses import replace

from vsp_core import solver
from vsp_core.errors import NoScheduleError
from vsp_core.model.result import RUN_TIMES_OFF, Result
from vsp_core.model.timetable import Timetable, Trip
from vsp_core.runtime.budget import Budget


def with_sensitivity(result: Result, budget: Budget) -> Result:
    """Plan again by the same weights, with the estimates shorter and then longer."""
    if result.settings.buses or budget.is_pressed:
        return result
    settings, brief = (
        replace(result.settings_used, mu=0),
        replace(budget.scaled(0.1), listener=None),
    )

    def fleet(factor: float, within: Budget) -> int:
        timetable = _stretched(result.timetable, factor)
        return solver.solve(timetable, settings, within, params=solver.TRIAL_PARAMS).figures.buses

    try:
        fleets = (
            fleet(1 - RUN_TIMES_OFF, brief.with_time_share(0.5)),
            fleet(1 + RUN_TIMES_OFF, brief),
        )
    except NoScheduleError:
        return result
    return replace(result, buses_if_run_times_off=fleets)


def _stretched(timetable: Timetable, factor: float) -> Timetable:
    def stretched(trip: Trip) -> Trip:
        running = round((trip.arrival - trip.departure) * factor)
        return replace(trip, arrival=trip.departure + running) if trip.arrival_estimated else trip

    return replace(timetable, trips=tuple(map(stretched, timetable.trips)))
