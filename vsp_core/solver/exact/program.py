"""Write a linear or integer program in blocks of arrays, and solve it with HiGHS.

SciPy is imported only when it is needed, as that takes longer than most solves with one depot.
"""

import math
import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from vsp_core.model.arrays import Bools, Floats, Ints

_OPTIMAL, _INFEASIBLE = 0, 2
_LARGEST_FOR_SIMPLEX = 5000
_GRACE = 0.5
SOLVER_THREAD = "HiGHS"


@dataclass(frozen=True, eq=False)
class Answer:
    bound: float
    """Infinite if there is no solution; minus infinity if nothing was learnt."""
    values: Floats | None = None
    duals: Floats | None = None

    @property
    def is_integral(self) -> bool:
        return self.values is not None and np.allclose(self.values, self.values.round(), 0, 1e-6)


class Program:
    """Minimise a cost over variables of 0 or more, with every row an equation."""

    def __init__(self, largest: float) -> None:
        """No variable need exceed `largest`. Without that, HiGHS's presolve can loop for ever."""
        self.largest = largest
        self.rows = self.columns = 0
        self._costs: list[Floats] = []
        self._most: list[Floats] = []
        self._targets: list[Floats] = []
        self._entries: list[tuple[Ints, ...]] = []

    def add_variables(self, costs: ArrayLike, integer_up_to: float = math.inf) -> Ints:
        """Add variables. Only those with a limit are branched on; the rest must follow from them."""
        self._costs.append(np.atleast_1d(np.asarray(costs, float)))
        self._most.append(np.full(len(self._costs[-1]), integer_up_to))
        self.columns += len(self._costs[-1])
        return np.arange(self.columns - len(self._costs[-1]), self.columns)

    def add_rows(self, targets: ArrayLike, slack: int = 0) -> Ints:
        """Add rows that equal their targets; or, with a slack of 1 or -1, are at most or least that."""
        self._targets.append(np.atleast_1d(np.asarray(targets, float)))
        if slack > 0:
            self._targets[-1] = np.minimum(self._targets[-1], self.largest)
        self.rows += len(self._targets[-1])
        rows = np.arange(self.rows - len(self._targets[-1]), self.rows)
        if slack:
            self.put(rows, self.add_variables(np.zeros(len(rows))), slack)
        return rows

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1.0) -> None:
        self._entries.append(tuple(map(np.ravel, np.broadcast_arrays(rows, columns, values))))

    @cached_property
    def cost(self) -> Floats:
        return np.concatenate(self._costs)

    @cached_property
    def target(self) -> Floats:
        return np.concatenate(self._targets)

    @cached_property
    def matrix(self) -> Any:
        from scipy import sparse

        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        return sparse.csc_array((values, (rows, columns)), (self.rows, self.columns), float)

    def solve_lp(self, seconds: float, using: Bools | None = None) -> Answer:
        """Solve with fractions allowed, and with all variables but those in `using` held at 0."""
        from scipy.optimize import linprog

        using = np.ones(self.columns, bool) if using is None else using
        if seconds <= 0:
            return Answer(-math.inf)
        found = _in_time(
            seconds,
            linprog,
            self.cost[using],
            A_eq=self.matrix[:, using],
            b_eq=self.target,
            method="highs-ipm" if using.sum() > _LARGEST_FOR_SIMPLEX else "highs-ds",
            options={"time_limit": seconds},
        )
        if found is None:
            return Answer(-math.inf)
        if found.status != _OPTIMAL:
            return Answer(math.inf if found.status == _INFEASIBLE else -math.inf)
        return Answer(found.fun, self._spread(found.x, using), found.eqlin.marginals)

    def solve_mip(self, seconds: float, nodes: int, using: Bools | None = None) -> Answer:
        """Solve in whole numbers, with at most so many nodes of branch and bound."""
        from scipy.optimize import Bounds, LinearConstraint, milp

        using = np.ones(self.columns, bool) if using is None else using
        if seconds <= 0:
            return Answer(-math.inf)
        deadline, most = time.monotonic() + seconds, np.concatenate(self._most)[using]
        whole = np.isfinite(most)
        rows = LinearConstraint(self.matrix[:, using], self.target, self.target)
        # The default gap is larger than the whole operating cost when β is large.
        options = {"time_limit": seconds, "node_limit": nodes, "mip_rel_gap": 0}
        cost = self.cost[using]
        bounds = Bounds(0, np.minimum(most, self.largest))
        found = _in_time(
            seconds, milp, cost, integrality=whole, bounds=bounds, constraints=rows, options=options
        )
        if found is None:
            return Answer(-math.inf)
        if found.x is None:
            return Answer(math.inf if found.status == _INFEASIBLE else -math.inf)
        bound = found.fun if found.status == _OPTIMAL else found.mip_dual_bound
        if not Answer(bound, found.x).is_integral:
            # With the whole variables held, what is left is a flow, whose corners are whole.
            held = Bounds(found.x.round() * whole, np.where(whole, found.x.round(), np.inf))
            seconds = max(_GRACE, deadline - time.monotonic())
            options = {"time_limit": seconds}
            found = _in_time(seconds, milp, cost, bounds=held, constraints=rows, options=options)
        return Answer(
            bound, None if found is None or found.x is None else self._spread(found.x, using)
        )

    def _spread(self, values: Floats, using: Bools) -> Floats:
        spread = np.zeros(self.columns)
        spread[using] = values
        return spread


def _in_time(seconds: float, solve: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """HiGHS looks at its clock only now and then. If it overruns, go on without it: return None."""
    answer: Future[Any] = Future()

    def run() -> None:
        try:
            answer.set_result(solve(*arguments, **keywords))
        except Exception as error:
            answer.set_exception(error)

    # Not a daemon: one that came back while Python was shutting down would abort the process.
    threading.Thread(target=run, name=SOLVER_THREAD).start()
    try:
        return answer.result(min(seconds + _GRACE, threading.TIMEOUT_MAX))
    except TimeoutError:
        return None


def exit_without_waiting(code: int) -> NoReturn:
    """End a command at once, even if HiGHS is still at work on something that was given up."""
    if any(thread.name == SOLVER_THREAD for thread in threading.enumerate()):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    sys.exit(code)
