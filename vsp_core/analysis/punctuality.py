"""Buses against punctuality: what each size of fleet can buy."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vsp_core import solver
from vsp_core.analysis.plan import prepare
from vsp_core.analysis.today import with_today
from vsp_core.errors import NoScheduleError
from vsp_core.i18n import msg
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.weights import fleet_first_beta
from vsp_core.runtime.budget import Budget

_DELTA = 60
"""In minutes of pay. It is high enough that a further bus goes to punctuality, not to shorter waits."""
_MOST_FLEETS, _BEYOND_FEWEST, _EFFORT = 9, 4, 0.1


def with_fleet(settings: Settings, buses: int | None) -> Settings:
    """Return the settings for a plan that spends a given fleet on punctuality."""
    return replace(settings, goal="money", buses=buses, delta=_DELTA * (settings.minutes_pay or 1))


def punctuality_by_fleet(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    show: Callable[[tuple[Result, ...]], None] | None = None,
) -> tuple[Result, ...]:
    """Return plans from the fewest buses to a little past today's, rising in their fleet."""
    settings, warm = with_fleet(settings, None), solver.WarmStart()
    in_force, today = prepare(timetable, settings, budget)

    def solved(chosen: Settings) -> Result:
        brief = replace(budget.scaled(_EFFORT).with_time_share(0.5), listener=None)
        found = solver.solve(in_force, chosen, brief, params=solver.TRIAL_PARAMS, warm=warm)
        return with_today(found, today)

    fewest = solved(replace(settings, beta=fleet_first_beta(in_force, settings))).figures.buses
    most = min(
        len(in_force.trips), max(fewest + _BEYOND_FEWEST, len(today.schedule) + 1 if today else 0)
    )
    fleets = np.unique(np.linspace(fewest, most, _MOST_FLEETS).round().astype(int)).tolist()
    plans: list[Result] = []
    for buses in fleets:
        if plans and not budget.seconds_left:
            break
        budget.report(msg("Pricing each size of fleet"), len(plans) / len(fleets))
        try:
            plans.append(solved(replace(settings, buses=buses)))
        except NoScheduleError:
            if not plans and buses == fleets[-1]:
                raise
        if show and plans:
            show(tuple(plans))
    return tuple(plans)
