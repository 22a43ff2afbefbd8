"""The least operating cost of each fleet size. It leaves out μ, whose mean changes with the fleet."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vsp_core.analysis.plan import prepare, preview_fleet
from vsp_core.analysis.today import todays_buses
from vsp_core.i18n import Message, msg
from vsp_core.model.connections import Connections
from vsp_core.model.figures import Figures
from vsp_core.model.result import Today, figures_to_dict
from vsp_core.model.schedule import Schedule
from vsp_core.model.settings import Settings
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import plain_number
from vsp_core.model.weights import weights_for
from vsp_core.runtime.budget import Budget
from vsp_core.runtime.partner import Partner
from vsp_core.solver.flow.relaxation import FlowRelaxation
from vsp_core.solver.infeasibility import no_schedule
from vsp_core.solver.instance.problem import Problem, tolerance
from vsp_core.solver.instance.solution import Outcome
from vsp_core.solver.rules import ruled_problem
from vsp_core.solver.solve import checked_result
from vsp_core.solver.stage_one import fewest_buses, minimise

_EFFORT = 0.2
"""Of that of one solve, for each point."""


@dataclass(frozen=True)
class Point:
    schedule: Schedule
    figures: Figures
    is_proven: bool

    @property
    def buses(self) -> int:
        return self.figures.buses

    @property
    def cost(self) -> float:
        return self.figures.operating_cost


@dataclass(frozen=True)
class Frontier:
    points: tuple[Point, ...]
    critical_beta: float
    """The least β at which the fewest buses are also the cheapest."""
    min_buses: int
    today: Today | None
    warnings: tuple[Message, ...]

    def fleet_by_beta(self) -> list[tuple[float, int]]:
        """Return each β from which another fleet is the cheapest, with that fleet, rising in β."""
        steps, point = [], self.points[0]
        while cheaper := [p for p in self.points if p.buses > point.buses and p.cost < point.cost]:
            beta, _, following = max(
                ((point.cost - p.cost) / (p.buses - point.buses), p.buses, p) for p in cheaper
            )
            steps.append((beta, point.buses))
            point = following
        return [(0.0, point.buses), *reversed(steps)]

    def to_dict(self) -> dict[str, Any]:
        """Return what `vsp frontier --json` prints."""

        def described(figures: Figures) -> dict[str, Any]:
            amounts = figures_to_dict(figures)
            del amounts["total_cost"], amounts["km_deviation"]
            return {"buses": figures.buses, **amounts}

        return {
            "critical_beta": plain_number(self.critical_beta),
            "min_buses": self.min_buses,
            "points": [
                described(point.figures) | {"status": "optimal" if point.is_proven else "feasible"}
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
) -> Frontier:
    """Return a point for each fleet, from the fewest to `up_to` or to where the cost stops falling."""
    settings = replace(settings, mu=0, beta=None, buses=None)
    timetable, today = prepare(timetable, settings, budget)
    links = Connections(timetable, settings, replace(weights_for(timetable, settings), bus=0))
    problem = ruled_problem(links)
    fleet_first = FlowRelaxation(_with_bus_cost(problem, weights_for(timetable, settings).bus))
    smallest = minimise(fleet_first, budget.within(0.4).part(0, 0.1))
    if smallest.solution is None:
        raise no_schedule(links, problem, math.isinf(smallest.bound), budget)
    first = len(smallest.solution)
    floor = fewest_buses(fleet_first, first, budget.within(0.2).part(0.1, 0.1))
    start = Outcome().offered(smallest.solution.under(problem))
    survey = _Survey(links, floor, today, up_to)
    survey.add(
        first,
        start.bounded(start.cost if smallest.is_proven else FlowRelaxation(problem, first).bound),
    )

    # A bus at half a unit settles ties in favour of the smaller fleet.
    last = up_to or len(FlowRelaxation(_with_bus_cost(problem, problem.unit / 2)).chains() or ())
    last = max(first, min(last, problem.trips))
    fleets = [*range(first - 1, max(floor, first - 2) - 1, -1), *range(first + 1, last + 1)]
    quiet, shown = replace(budget.scaled(_EFFORT), listener=None), time.monotonic()
    with Partner(problem, budget, is_worth_it=problem.trips * len(fleets) > 2000) as partner:
        answers = partner.map(_solve_fleet, [(buses, quiet) for buses in fleets])
        for done, (buses, answer) in enumerate(zip(fleets, answers, strict=True), start=1):
            if not budget.seconds_left:
                break
            survey.add(buses, answer)
            budget.part(0.1, 1).report(msg("Pricing each size of fleet"), done / len(fleets))
            if show and time.monotonic() > shown + 2:
                show(survey.summary(cut_short=True))
                shown = time.monotonic()
    # With several depots or with rules, the cost may fall further than the flow's does.
    for buses in range(last + 1, problem.trips + 1):
        if not budget.seconds_left or not survey.could_change(
            buses, FlowRelaxation(problem, buses).bound
        ):
            break
        survey.add(buses, _solve_fleet(problem, buses, quiet))
    return survey.summary(cut_short=not budget.seconds_left)


class _Survey:
    def __init__(
        self, links: Connections, floor: int, today: Today | None, up_to: int | None
    ) -> None:
        self.links, self.floor, self.today, self.up_to = links, floor, today, up_to
        self.points: dict[int, Point] = {}
        self.warnings: tuple[Message, ...] = ()

    def add(self, buses: int, outcome: Outcome) -> None:
        if outcome.solution:
            result = checked_result(self.links, outcome, self.floor)
            self.points[buses] = Point(result.schedule, result.figures, outcome.is_proven)
            self.warnings = result.warnings

    @property
    def smallest(self) -> Point:
        return self.points[min(self.points)]

    @property
    def cheapest(self) -> Point:
        return min(self.points.values(), key=lambda point: (round(point.cost, 6), point.buses))

    @property
    def critical_beta(self) -> float:
        smallest = self.smallest
        others = (point for point in self.points.values() if point is not smallest)
        return max([0.0, *((smallest.cost - p.cost) / (p.buses - smallest.buses) for p in others)])

    def could_change(self, buses: int, bound: float) -> bool:
        """The flow's bound is convex, so if this fleet can't change the answer, nor can a larger."""
        latest = self.points[max(self.points)]
        if not latest.is_proven and buses > max(self.cheapest.buses, self.up_to or 0) + 2:
            return False
        if self.up_to is None:
            return bound + tolerance(bound) < self.cheapest.cost
        return (self.smallest.cost - bound) / (
            buses - self.smallest.buses
        ) > self.critical_beta + 1e-6

    def summary(self, cut_short: bool) -> Frontier:
        end, fewest = self.up_to or self.cheapest.buses, self.smallest.buses
        points = tuple(self.points[n] for n in sorted(self.points) if n <= max(end, fewest))
        warnings = list(self.warnings)
        if fewest > end:
            warnings.append(msg("No schedule was found with as few as {buses} buses.", buses=end))
        if len(points) < points[-1].buses - fewest + 1:
            warnings.append(
                msg("Some fleet sizes have no point, as no schedule was found for them.")
            )
        if cut_short:
            warnings.append(
                msg("The curve stops early. A longer time limit would take it further.")
            )
        return Frontier(points, self.critical_beta, self.floor, self.today, tuple(warnings))


def _solve_fleet(problem: Problem, buses: int, budget: Budget) -> Outcome:
    """The answer travels between processes, so it leaves its network behind."""
    outcome = minimise(FlowRelaxation(problem, buses), budget)
    return replace(
        outcome, solution=outcome.solution and outcome.solution.under(problem.for_search)
    )


def _with_bus_cost(problem: Problem, cost: float) -> Problem:
    """Return the problem with one price for buses of every type, near this cost."""
    unit = problem.unit / 2
    homes = replace(problem.homes, cost_factor=np.ones_like(problem.homes.cost_factor))
    return replace(problem, homes=homes, bus_cost=math.ceil(cost / unit) * unit, unit=unit)


def nearby(
    timetable: Timetable,
    settings: Settings,
    budget: Budget,
    show: Callable[[Frontier], None] | None = None,
) -> Frontier:
    """Return the stretch that a manager would weigh: from the fewest buses to a little past today's."""
    today = todays_buses(timetable, budget.within(0.2).deadline) or ()
    fewest, _ = preview_fleet(timetable, replace(settings, beta=None, buses=None)) or (1, False)
    return frontier(
        timetable,
        settings,
        budget,
        show,
        up_to=max(fewest + 7, len(today) + 1, settings.buses or 0),
    )
