"""The least operating cost of each fleet size. It leaves out μ, whose mean changes with the fleet."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from vsp_core import solver
from vsp_core.analysis.money_goal import rescheduled
from vsp_core.analysis.plan import plan_once, prepare
from vsp_core.analysis.today import with_today
from vsp_core.i18n import Message, msg
from vsp_core.model.figures import Figures
from vsp_core.model.result import Result
from vsp_core.model.result_json import figures_to_dict
from vsp_core.model.schedule import Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.today import Today
from vsp_core.model.units import plain_number
from vsp_core.model.weights import weights_for
from vsp_core.runtime.budget import Budget

NEARBY = 7
"""The buses beyond the fewest that a manager would weigh."""
_ROUGH_GAP = 0.05


@dataclass(frozen=True)
class Point:
    """The cheapest plan that was found with one number of buses, and what it comes to."""

    plan: Result
    is_proven: bool
    annual_cost: float
    total_cost: float
    """Of its ledger."""
    saved: float | None
    late_share: float

    @classmethod
    def of(cls, plan: Result, is_proven: bool) -> "Point":
        """Its money and its simulation take a while, so they are worked out here and sent along."""
        money = plan.annual_cost, plan.whole_cost, plan.saved
        return cls(plan, is_proven, *money, plan.punctuality.late_share)

    @property
    def is_rough(self) -> bool:
        """True if it is so far from its bound that it may put a false bump in the curve."""
        return not self.is_proven and (self.plan.gap or 0) > _ROUGH_GAP

    @property
    def schedule(self) -> Schedule:
        return self.plan.schedule

    @property
    def figures(self) -> Figures:
        return self.plan.figures

    @property
    def buses(self) -> int:
        return self.figures.buses

    @property
    def cost(self) -> float:
        """The operating cost, by the weights."""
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
    has_other_mixes: bool
    """Whether other mixes of vehicle types are the cheapest at some β."""
    min_buses: int
    today: Today | None
    warnings: tuple[Message, ...]

    def through(self, plan: Result) -> "Frontier":
        """Return the curve with a plan for money as the point at its own fleet."""
        fleets = [point.buses for point in self.points]
        if (
            plan.settings.goal != "money"
            or plan.weights.balance
            or plan.figures.buses not in fleets
        ):
            return self
        own = Point.of(plan, plan.status == "optimal")
        points = tuple(own if point.buses == own.buses else point for point in self.points)
        return replace(self, points=points)

    @property
    def marginal_savings(self) -> dict[int, float]:
        """By fleet: how much less it costs to run than with one bus fewer."""
        cost = {point.buses: point.cost for point in self.points}
        return {buses: cost[buses - 1] - cost[buses] for buses in cost if buses - 1 in cost}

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
                    "money": plain_number(point.annual_cost, 4),
                    "saved": point.saved and plain_number(point.saved, 4),
                    "late_share": plain_number(point.late_share),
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
    solved: Result | None = None,
) -> Frontier:
    """Return a point for each fleet, from the fewest to `up_to` or to where the cost stops falling.

    `beyond_fewest` ends it so many buses past the fewest instead, or just past today's fleet and the
    plan's. Under the money aim, δ is that of `solved`, the plan, which is made first if need be.
    """
    if settings.goal == "money":
        first = budget.with_time_share(0.4).with_progress_range(0, 0.3)
        solved = solved or plan_once(timetable, replace(settings, buses=None), first, None)
        settings, budget = solved.settings_used, budget.with_progress_range(0.3, 1)
    settings = replace(settings, mu=0, buses=None)
    timetable, today = prepare(timetable, settings, budget)
    known_fleets = [each.figures.buses for each in (today, solved) if each]
    points: dict[int, tuple[Result, Point]] = {}

    def point_of(found: Result) -> Point:
        buses = found.figures.buses
        if buses not in points or points[buses][0] is not found:
            points[buses] = found, _as_point(found, settings, today)
        return points[buses][1]

    def summary(cut_short: bool) -> Frontier:
        curve = _summary(sizes, point_of, limit, today, cut_short)
        return curve.through(solved) if solved else curve

    def last_for(fewest: int) -> int:
        return up_to or max(fewest + (beyond_fewest or 0), max(known_fleets, default=0) + 1)

    limit = last_for if up_to or beyond_fewest else None
    sizes, next_time = solver.FleetSizes(timetable, settings), 0.0
    for _ in sizes.survey(budget, limit):
        if show and (began := time.monotonic()) > next_time:
            show(summary(cut_short=False))
            next_time = began + max(1, 10 * (time.monotonic() - began))
    return summary(cut_short=not budget.seconds_left)


def _as_point(found: Result, settings: Settings, today: Today | None) -> Point:
    """The survey's buses cost nothing. Make its result a plan with that fleet, by all the weights."""
    buses, timetable = found.figures.buses, found.timetable
    fixed = replace(settings, buses=buses)
    weights = weights_for(timetable, fixed)
    cheapest_type = min((kind.cost_factor for kind in timetable.vehicle_types), default=1)
    bound = found.lower_bound + weights.bus * buses * cheapest_type
    plan = rescheduled(replace(found, settings=fixed, lower_bound=bound), found.schedule)
    assert plan is not None
    return Point.of(with_today(plan, today), found.status == "optimal")


def _summary(
    sizes: solver.FleetSizes,
    point_of: Callable[[Result], Point],
    last_for: Callable[[int], int] | None,
    today: Today | None,
    cut_short: bool,
) -> Frontier:
    costs = {n: round(each.figures.operating_cost, 6) for n, each in sorted(sizes.results.items())}
    fewest = min(costs, default=sizes.floor)
    cheapest = min(costs, key=costs.__getitem__) if costs else max(sizes.bounds)
    end = last_for(fewest) if last_for else cheapest
    points = tuple(point_of(sizes.results[n]) for n in costs if n <= max(end, fewest))
    warnings = list(sizes.results[fewest].warnings if costs else ())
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
        has_other_mixes=bool(sizes.other_mixes),
        min_buses=sizes.floor,
        today=today,
        warnings=tuple(warnings),
    )
