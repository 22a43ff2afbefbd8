"""Solve the multi-commodity flow for one fleet after another, each from the last one's basis.

SciPy's HiGHS starts cold every time, and can spend a minute at the root of a program whose LP takes
a second. On OR-Tools' dual simplex, a neighbouring fleet or a branch takes a few hundred pivots.
"""

import heapq
import math
from itertools import count

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from vsp_core.model.arrays import Floats
from vsp_core.runtime.budget import Budget
from vsp_core.solver.exact.multi_commodity_flow import MultiCommodityFlow
from vsp_core.solver.exact.program import Answer
from vsp_core.solver.instance.problem import Problem, tolerance
from vsp_core.solver.instance.solution import Outcome
from vsp_core.solver.search.depot_assignment import assign_depots

Limits = dict[int, tuple[float, float]]
"""The least and the most of each variable that was branched on."""
_WHOLE = 1e-6


class BranchAndBound:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, MultiCommodityFlow(problem, 1, 1)
        program, lp = self.model.program, linear_solver_pb2.MPModelProto()
        for cost in program.cost.tolist():
            lp.variable.add(lower_bound=0, objective_coefficient=cost)
        rows = program.matrix.tocsr()
        for row, target in enumerate(program.target.tolist()):
            entries = slice(rows.indptr[row], rows.indptr[row + 1])
            lp.constraint.add(
                lower_bound=target,
                upper_bound=target,
                var_index=rows.indices[entries].tolist(),
                coefficient=rows.data[entries].tolist(),
            )
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.LoadModelFromProto(lp)
        # Presolve would throw the basis away.
        self._solver.SetSolverSpecificParametersAsString(
            "use_dual_simplex:true use_preprocessing:false"
        )
        self._limits: Limits = {}

    @staticmethod
    def suits(problem: Problem) -> bool:
        """Tell whether the network expresses the whole problem, and is small enough to take whole."""
        arcs = len(problem.homes) * (len(problem.network.tail) + 3 * problem.trips)
        return not problem.rules and arcs <= problem.params.exact.largest_warm_lp

    def solve(self, buses: int, outcome: Outcome, budget: Budget) -> Outcome:
        """Improve on an outcome for this fleet. Dive, and then go on from the node of least bound."""
        problem, order = self.problem, count()
        self._solver.constraint(int(self.model.fleet[0])).SetBounds(buses, buses)
        offset = buses * problem.home_cost.min()
        waiting: list[tuple[float, int, Limits]] = [(outcome.bound, next(order), {})]
        diving: tuple[float, int, Limits] | None = None
        for _ in range(round(problem.params.exact.warm_nodes * budget.effort) + 1):
            bound, _, limits = node = diving or heapq.heappop(waiting)
            answer, diving = self._solve_lp(limits, budget), None
            if answer.bound == -math.inf:
                waiting.append(node)
                break
            bound = max(bound, problem.round_up(answer.bound + offset))
            if answer.values is not None and bound + tolerance(bound) < outcome.cost:
                if answer.is_integral:
                    outcome = outcome.with_incumbent(
                        assign_depots(problem, self.model.chains(answer.values))
                    )
                else:
                    nearer, farther = self._branches(limits, answer.values)
                    diving = bound, next(order), nearer
                    heapq.heappush(waiting, (bound, next(order), farther))
            if not diving and (
                not waiting or outcome.bounded(min(waiting[0][0], outcome.cost)).is_proven
            ):
                break
        open_bounds = [node[0] for node in (*waiting, diving) if node]
        return outcome.bounded(min([outcome.cost, *open_bounds]))

    def _solve_lp(self, limits: Limits, budget: Budget) -> Answer:
        solver = self._solver
        if not budget.seconds_left:
            return Answer(-math.inf)
        for variable in self._limits.keys() | limits.keys():
            solver.variable(variable).SetBounds(*limits.get(variable, (0, math.inf)))
        self._limits = limits
        solver.SetTimeLimit(math.ceil(1000 * min(budget.seconds_left, 1e6)) or 1)
        if (status := solver.Solve()) != solver.OPTIMAL:
            return Answer(math.inf if status == solver.INFEASIBLE else -math.inf)
        response = linear_solver_pb2.MPSolutionResponse()
        solver.FillSolutionResponseProto(response)
        return Answer(response.objective_value, np.array(response.variable_value))

    def _branches(self, limits: Limits, values: Floats) -> tuple[Limits, Limits]:
        """Split on a home's buses if any is fractional, and else on the home of a trip."""
        fraction = values % 1
        is_fractional = (fraction > _WHOLE) & (fraction < 1 - _WHOLE)
        runs = np.concatenate([commodity.runs for commodity in self.model.commodities])
        kinds = self.model.buses, runs, np.arange(len(values))
        candidates = next(kind[is_fractional[kind]] for kind in kinds if is_fractional[kind].any())
        variable = int(candidates[np.abs(fraction[candidates] - 0.5).argmin()])
        (least, most), value = limits.get(variable, (0, math.inf)), values[variable]
        up = limits | {variable: (math.ceil(value), most)}
        down = limits | {variable: (least, math.floor(value))}
        return (up, down) if fraction[variable] >= 0.5 - _WHOLE else (down, up)
