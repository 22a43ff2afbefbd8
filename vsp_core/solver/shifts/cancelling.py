"""Choose what to cancel when drivers are short, by a relaxation whose optimum is a bound.

A bus can skip only a stretch that ends where it began, or, without a depot, the start or the end of its
day. The drivers are a flow that keeps the span and the day's driving only on the whole.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vsp_core.model.arrays import Floats, Ints
from vsp_core.model.settings import Settings
from vsp_core.model.shifts import Work
from vsp_core.model.timetable import Timetable
from vsp_core.runtime.budget import Budget
from vsp_core.solver.exact.program import Program
from vsp_core.solver.params import DEFAULT_PARAMS
from vsp_core.solver.shifts.reliefs import Reliefs


class Cancelled(NamedTuple):
    work: set[Work]
    least_loss: float
    """No cancellations that are enough lose less."""


def least_to_cancel(
    timetable: Timetable,
    settings: Settings,
    work: Sequence[Work],
    losses: Floats,
    drivers: int,
    given_up: Collection[Work],
    budget: Budget,
) -> Cancelled | None:
    """`losses` has what cancelling each of the work loses, and `given_up` must be among what is.

    Return None if time runs out.
    """
    reliefs = Reliefs(timetable, settings, work)
    problem, program = reliefs.problem(DEFAULT_PARAMS), Program(len(work))
    pairing, stretches = reliefs.pairing(problem.network), list(_stretches(reliefs, timetable))
    loss = np.empty(len(work))
    loss[reliefs.in_duty_order] = losses
    skipped = program.add_variables([loss[each].sum() for each in stretches], integer_up_to=1)
    driven, flow = (program.add_variables(np.zeros(len(each))) for each in (work, pairing.tail))

    covered = program.add_rows(np.ones(len(work)))
    program.put(covered, driven)
    program.put(program.add_rows(0), driven[[each in given_up for each in reliefs.work]])
    for variable, tasks in zip(skipped, stretches, strict=True):
        program.put(covered[tasks], variable)
    nodes = program.add_rows(np.zeros(pairing.nodes))
    for tails, heads, amounts in (
        (pairing.tail, pairing.head, flow),
        (pairing.starts, pairing.ends, driven),
    ):
        program.put(nodes[tails], amounts, -1)
        program.put(nodes[heads], amounts)
    for variable, tasks in zip(skipped, stretches, strict=True):
        if not reliefs.may_start[tasks[0]]:  # The driver waits there with the bus.
            program.put(
                nodes[[pairing.starts[tasks[0]], pairing.ends[tasks[-1]]]], variable, [-1, 1]
            )
    program.put(program.add_rows(drivers, slack=1), flow[pairing.is_pull_out])
    if np.isfinite(most := reliefs.limits.most_driving):
        days = (reliefs.end - reliefs.start)[:-1] / most
        program.put(program.add_rows(drivers, slack=1), driven, days)

    answer = program.solve_mip(budget.seconds_left, DEFAULT_PARAMS.exact.nodes)
    if answer.values is None:
        return None
    cancelled = {reliefs.work[task] for task in np.flatnonzero(answer.values[driven] < 0.5)}
    return Cancelled(cancelled, max(0.0, answer.bound))


def _stretches(reliefs: Reliefs, timetable: Timetable) -> Iterator[Ints]:
    """Yield the shortest round from each place. Longer ones are several of those in a row."""
    in_order = reliefs.in_duty_order
    for duty in np.split(in_order, np.flatnonzero(np.diff(reliefs.bus[in_order])) + 1):
        yield duty
        for at in range(len(duty)):
            returns = np.flatnonzero(reliefs.destination[duty[at:]] == reliefs.origin[duty[at]])
            if len(returns):
                yield duty[at : at + returns[0] + 1]
            if at and reliefs.may_start[duty[at]] and not timetable.depots:
                yield from (duty[:at], duty[at:])
