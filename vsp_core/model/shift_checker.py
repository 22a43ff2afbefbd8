"""Check drivers' shifts against the rules, in plain loops that share nothing with the solver."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from vsp_core.model.driving import DrivingClock
from vsp_core.model.settings import Settings
from vsp_core.model.shifts import Shift, Work
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import MINUTE


def shift_faults(
    timetable: Timetable, settings: Settings, work: Sequence[Work], shifts: Sequence[Shift]
) -> Iterator[str]:
    """Yield the name of each rule that is broken. `work` is all of the driving, duty by duty."""
    if Counter(work) != Counter(each for shift in shifts for each in shift.work):
        yield "cover"
    stays_aboard = {
        (a, b) for a, b in pairwise(work) if a.duty == b.duty and a.move.end <= b.move.start
    }
    relief, change = timetable.relief_places, round(settings.change_minutes * MINUTE)
    for shift in shifts:
        for before, after in (pair for pair in pairwise(shift.work) if pair not in stays_aboard):
            place, gap = before.move.destination, after.move.start - before.move.end
            if place != after.move.origin or place not in relief:
                yield "relief"
            if gap < (0 if before.duty == after.duty else change):
                yield "change_minutes"
        yield from own_faults(timetable, settings, shift)


def own_faults(timetable: Timetable, settings: Settings, shift: Shift) -> Iterator[str]:
    rules, first, last = settings.driving_rules, shift.work[0].move, shift.work[-1].move
    if not {first.origin, last.destination} <= timetable.relief_places:
        yield "relief"
    if shift.driving > rules.most_driving:
        yield "max_driving"
    if not has_its_breaks(settings, shift.work, DrivingClock()):
        yield "driving_break"
    if (back := timetable.deadhead(last.destination, first.origin)) is None:
        yield "way_back"
    elif last.end + back.seconds - first.start > rules.most_span:
        yield "max_span"


def has_its_breaks(settings: Settings, work: Sequence[Work], count: DrivingClock | None) -> bool:
    rules = settings.driving_rules
    for _, move in work:
        count = count and count.after(rules, move.start, move.end, move.trip is not None)
    return count is not None
