"""The least operating cost of each fleet size. It leaves out μ, whose mean changes with the fleet."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from vsp_core import solver
from vsp_core.analysis.plan import prepare
from vsp_core.i18n import Message, msg
from vsp_core.model.figures import Figures
from vsp_core.model.result import Result, Today, figures_to_dict
from vsp_core.model.schedule import Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import plain_number
from vsp_core.runtime.budget import Budget

NEARBY = 7
"""The buses beyond the fewest that a manager would weigh."""


@dataclass(frozen=True)
class Point:
    """The cheapest schedule that was found with one number of buses."""

    result: Result

    @property
    def schedule(self) -> Schedule:
        return self.result.schedule

    @property
    def figures(self) -> Figures:
        return self.result.figures

    @property
    def is_proven(self) -> bool:
        return self.result.status == "optimal"

    @property
    def buses(self) -> int:
        return self.figures.buses

    @property
    def cost(self) -> float:
        return self.figures.operating_cost


@dataclass(frozen=True)
class Frontier:
    points: tuple[Point, ...]
    """While it is being worked out, there may be none yet."""
    bounds: dict[int, float]
    """By fleet: a proven floor for its operating cost."""
    critical_beta: float | None
    """The least β at which the fewest buses are also the cheapest; None if there is no such β."""
    is_beta_proven: bool
    other_mixes: tuple[Figures, ...]
    """Schedules that are the cheapest at some β because of their vehicle types."""
    min_buses: int
    today: Today | None
    warnings: tuple[Message, ...]

    @property
    def marginal_savings(self) -> dict[int, float]:
        """By fleet: how much less it costs to run than with one bus fewer."""
        cost = {point.buses: point.cost for point in self.points}
        return {buses: cost[buses - 1] - cost[buses] for buses in cost if buses - 1 in cost}

    def fleet_by_beta(self) -> list[tuple[float, int]]:
        """Return each β from which another fleet is the cheapest of those found, with that fleet."""
        known = [*(point.figures for point in self.points), *self.other_mixes]
        best = min(known, key=lambda each: (round(each.operating_cost, 6), each.bus_units))
        steps = [(0.0, best.buses)]

        def overtakes_at(other: Figures) -> tuple[float, float]:
            dearer = other.operating_cost - best.operating_cost
            return round(dearer / (best.bus_units - other.bus_units), 6), other.bus_units

        while flatter := [each for each in known if each.bus_units < best.bus_units]:
            following = min(flatter, key=overtakes_at)
            if following.buses != best.buses:
                steps.append((overtakes_at(following)[0], following.buses))
            best = following
        return steps

    def to_dict(self) -> dict[str, Any]:
        """Return what `vsp frontier --json` prints."""

        def described(figures: Figures) -> dict[str, Any]:
            amounts = figures_to_dict(figures)
            del amounts["total_cost"], amounts["km_deviation"]
            return {"buses": figures.buses, **amounts}

        return {
            "critical_beta": None
            if self.critical_beta is None
            else plain_number(self.critical_beta),
            "critical_beta_proven": self.is_beta_proven,
            "min_buses": self.min_buses,
            "points": [
                {
                    **described(point.figures),
                    "status": "optimal" if point.is_proven else "feasible",
                    "lower_bound": plain_number(
                        point.cost if point.is_proven else self.bounds[point.buses]
                    ),
                }
                for point in self.points
            ],
            "current": self.today and described(self.today.figures),
            "warnings": [str(warning) for warning in self.warnings],
        }


def frontier(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    show: Callable[[Frontier], None] | None = None,
    up_to: int | None = None,
    beyond_fewest: int | None = None,
) -> Frontier:
    """Return a point for each fleet, from the fewest to `up_to` or to where the cost stops falling.

    `beyond_fewest` ends it so many buses past the fewest instead, or just past today's fleet.
    """
    timetable, today = prepare(timetable, replace(settings, mu=0, beta=None, buses=None), budget)

    def last_for(fewest: int) -> int:
        return up_to or max(fewest + (beyond_fewest or 0), today.figures.buses + 1 if today else 0)

    limit = last_for if up_to or beyond_fewest else None
    sizes, next_time = solver.FleetSizes(timetable, settings), 0.0
    for _ in sizes.survey(budget, limit):
        if show and (began := time.monotonic()) > next_time:
            show(_summary(sizes, limit, today, cut_short=False))
            next_time = began + max(1, 10 * (time.monotonic() - began))
    return _summary(sizes, limit, today, cut_short=not budget.seconds_left)


def _summary(
    sizes: solver.FleetSizes,
    last_for: Callable[[int], int] | None,
    today: Today | None,
    cut_short: bool,
) -> Frontier:
    found = [
        Point(replace(result, settings=replace(result.settings, buses=buses)))
        for buses, result in sorted(sizes.results.items())
    ]
    fewest = found[0].buses if found else sizes.floor
    if last_for:
        end = last_for(fewest)
    else:
        end = (
            min(found, key=lambda point: round(point.cost, 6)).buses if found else max(sizes.bounds)
        )
    points = tuple(point for point in found if point.buses <= max(end, fewest))
    warnings = list(sizes.results[fewest].warnings if found else ())
    if fewest > end:
        warnings.append(msg("No schedule was found with as few as {buses} buses.", buses=end))
    if points and len(points) < points[-1].buses - fewest + 1:
        warnings.append(msg("Some fleet sizes have no point, as no schedule was found for them."))
    if cut_short:
        warnings.append(msg("The time limit cut the curve short. A longer one would complete it."))
    return Frontier(
        points=points,
        bounds={
            n: bound
            for n, bound in sorted(sizes.bounds.items())
            if n <= max(end, fewest) and math.isfinite(bound)
        },
        critical_beta=sizes.critical_beta,
        is_beta_proven=sizes.is_beta_proven,
        other_mixes=tuple(sizes.other_mixes),
        min_buses=sizes.floor,
        today=today,
        warnings=tuple(warnings),
    )
