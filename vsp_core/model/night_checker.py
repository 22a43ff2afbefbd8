"""Check a rotation in plain loops, which share no logic with the code that made it."""

from vsp_core.model.result import Result
from vsp_core.model.schedule import Duty
from vsp_core.model.units import DAY, MINUTE
from vsp_core.model.week import Week

_Stint = tuple[int, Result, Duty]
"""A duty with its day's plan, and the day's number from the start of the week."""


def rotation_faults(week: Week) -> list[str]:
    """These are the planner's own faults, so they are not translated."""
    faults = []
    for day, plan in enumerate(week.plans):
        dealt = [duty.id for line in week.rotation if (duty := line.duties[day])]
        if sorted(dealt) != sorted(duty.id for duty in (plan.schedule if plan else ())):
            faults.append(f"The duties of day {day + 1} are not each dealt once.")
    if sorted(line.next_week for line in week.rotation) != list(range(week.fleet.buses)):
        return [*faults, "Not every line has one bus in the week after."]
    for bus, line in enumerate(week.rotation):
        stints, weeks, later = _stints(week, bus, 0), 0, bus
        own = len(stints)
        while own and len(stints) == own:
            weeks, later = weeks + 1, week.rotation[later].next_week
            stints += _stints(week, later, weeks)
        for at in range(len(line.worked)):
            if not _can_follow(stints[at], stints[at + 1]):
                faults.append(f"Bus {bus + 1} can't go on after day {stints[at][0] + 1}.")
    return faults


def _stints(week: Week, bus: int, weeks: int) -> list[_Stint]:
    days = enumerate(zip(week.plans, week.rotation[bus].duties, strict=True), start=7 * weeks)
    return [(day, plan, duty) for day, (plan, duty) in days if plan and duty]


def _can_follow(earlier: _Stint, later: _Stint) -> bool:
    (day, plan, duty), (next_day, next_plan, next_duty) = earlier, later
    last, first = duty.trips[-1], next_duty.trips[0]
    if (duty.vehicle_type, duty.end_depot) != (next_duty.vehicle_type, next_duty.depot):
        return False
    if duty.end_depot is None:
        driving = _seconds(plan, last.destination, first.origin)
    else:
        driving = _seconds(plan, last.destination, duty.end_depot)
        driving += _seconds(next_plan, duty.end_depot, first.origin)
    rest = max(last.layover, plan.settings.layover * MINUTE)
    return day * DAY + last.arrival + rest + driving <= next_day * DAY + first.departure


def _seconds(plan: Result, origin: str, destination: str) -> int:
    is_known = {origin, destination} <= plan.timetable.place_index.keys()
    run = plan.timetable.deadhead(origin, destination) if is_known else None
    return run.seconds if run else 0
