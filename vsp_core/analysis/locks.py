"""Locks on a plan: adding one without solving again, and the plan that would be made without them."""

from dataclasses import replace

from vsp_core.analysis.money_goal import rescheduled
from vsp_core.analysis.plan import plan, timetable_in_force
from vsp_core.model.result import Result
from vsp_core.model.settings import Settings
from vsp_core.model.steps import FixLinks, revised
from vsp_core.model.timetable import Timetable
from vsp_core.runtime.budget import Budget


def locked(result: Result, upload: Timetable, step: FixLinks) -> Result | None:
    """Return the same plan with one more lock, or None if it doesn't keep that.

    Locks only take schedules away, so the bounds hold. The exception is a link that gets cheaper
    for needing no layover, and so is made another way.
    """
    timetable = revised(upload, (*result.timetable.steps, step))
    in_force = timetable_in_force(timetable, result.settings)
    kept = rescheduled(replace(result, timetable=in_force), result.schedule)
    return kept if kept and kept.schedule == result.schedule else None


def without_locks(timetable: Timetable) -> Timetable:
    steps = [step for step in timetable.steps if not isinstance(step, FixLinks)]
    return revised(timetable.upload, steps)


def plan_without_locks(timetable: Timetable, settings: Settings, budget: Budget) -> Result:
    """A job apart from the plan's own, so that it leaves the current plan alone."""
    return plan(without_locks(timetable), settings, budget)
