"""Which work a driver can go on to, and the problem that this makes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from vsp_core.model.arrays import Bools, Floats, Ints
from vsp_core.model.homes import Homes
from vsp_core.model.settings import Settings
from vsp_core.model.shifts import Work
from vsp_core.model.timetable import Timetable
from vsp_core.model.units import DAY, MINUTE
from vsp_core.solver.instance.duty_terms import BareProblem, Duties, DutyRule, DutyTerm
from vsp_core.solver.instance.problem import Problem
from vsp_core.solver.instance.segment import Segment
from vsp_core.solver.network.network import Network
from vsp_core.solver.params import SolverParams
from vsp_core.solver.rules.driving import Driving, Waits
from vsp_core.solver.rules.span import Pairing, Pulls


class Reliefs:
    """Arrays by task: the work in order of time, and then one home. Costs are paid seconds."""

    def __init__(self, timetable: Timetable, settings: Settings, work: Sequence[Work]) -> None:
        """`work` is duty by duty."""
        self.limits, self.count = settings.driving_rules, len(work)
        self.change = round(settings.change_minutes * MINUTE)
        bus = np.cumsum([0, *(not before.leads_to(after) for before, after in pairwise(work))])
        order = np.lexsort(([e.move.end for e in work], [e.move.start for e in work]))
        self.work = [work[at] for at in order]
        self.in_duty_order = np.argsort(order)
        self.bus = np.r_[bus[order], -1]
        self.next = np.full(self.count + 1, -1)
        """The same bus's next work."""
        goes_on = np.flatnonzero(np.diff(bus) == 0)
        self.next[self.in_duty_order[goes_on]] = self.in_duty_order[goes_on + 1]

        moves, index = [each.move for each in self.work], timetable.place_index
        self.start = np.r_[[move.start for move in moves], np.nan]
        self.end = np.r_[[move.end for move in moves], np.nan]
        self.origin = np.r_[[index[move.origin] for move in moves], 0]
        self.destination = np.r_[[index[move.destination] for move in moves], 0]
        is_relief = np.array([place.id in timetable.relief_places for place in timetable.places])
        self.may_start = np.r_[is_relief[self.origin[:-1]], False]
        self.may_end = np.r_[is_relief[self.destination[:-1]], False]
        self.way_back = timetable.deadheads.seconds.copy()
        np.fill_diagonal(self.way_back, 0)

    def problem(self, params: SolverParams) -> Problem:
        is_trip = np.array([each.move.trip is not None for each in self.work] + [False])
        driving = Driving(self.count, np.nan_to_num(self.end - self.start), is_trip, self._waits)
        no_limit, length = np.array([np.inf]), np.nanmax(self.end) - np.nanmin(self.start)
        return Problem(
            departure=self.start[:-1],
            zone=self.destination,
            homes=Homes(no_limit, no_limit, np.ones(1), np.ones((self.count, 1), bool)),
            # The fleet is found first. One driver more is worth less than this in any likely case.
            bus_cost=20 * (length + DAY),
            link_cost=self.cost,
            pull_out=np.where(self.may_start[None, :-1], 0, np.inf),
            pull_in=np.where(self.may_end[None, :-1], 0, np.inf),
            network=self._network(),
            unit=1.0,
            rules=(*driving.rules(self.limits), ShiftSpan(self)),
            line=self.origin[:-1],
            idle_rate=1.0,
            params=params,
        )

    def cost(self, before: Ints, after: Ints) -> Floats:
        gap = self.start[after] - self.end[before]
        is_in_time = gap >= self.change * (self.bus[before] != self.bus[after])
        is_there = self.may_end[before] & (self.destination[before] == self.origin[after])
        is_open = (is_there & is_in_time & (before < after)) | (self.next[before] == after)
        is_open |= (before == self.count) & self.may_start[after]
        is_open |= (after == self.count) & self.may_end[before]
        return np.where(is_open, np.fmax(gap, 0), np.inf)

    def cost_with_changes(self, before: Ints, after: Ints) -> Floats:
        """All changes of bus together cost less than one paid second."""
        is_change = (self.bus[before] != self.bus[after]) & (np.maximum(before, after) < self.count)
        return self.cost(before, after) + is_change / self.count

    def back(self, first: Ints, last: Ints) -> Floats:
        return self.way_back[self.destination[last], self.origin[first]]

    def pairing(self, network: Network) -> Pairing:
        """The end of a shift takes its way back to any place, and waits there for a start."""
        starts = Pulls(self.origin[:-1], np.where(self.may_start, self.start, np.inf)[:-1])
        ends = Pulls(self.destination[:-1], np.where(self.may_end, self.end, np.inf)[:-1])
        # No limit is the same as one that every shift keeps.
        longest = (
            np.nanmax(self.end) - self.start[0] + self.way_back[np.isfinite(self.way_back)].max()
        )
        return Pairing(network, starts, ends, self.way_back - min(self.limits.most_span, longest))

    def _waits(self, before: Ints, after: Ints) -> Waits:
        pause = np.fmax(self.start[after] - self.end[before], 0)
        none = np.zeros_like(pause)
        return Waits(none, pause, none, none > 0)

    def _network(self) -> Network:
        """Each task has three nodes: on its place's waiting line, its start, and its end."""
        tasks = np.arange(self.count)
        arcs = [(3 * tasks, 3 * tasks + 1, np.zeros(self.count))]
        for place in np.unique(self.origin[self.may_start]):
            line = np.flatnonzero(self.may_start & (self.origin == place))
            arcs.append((3 * line[:-1], 3 * line[1:], np.diff(self.start[line])))
            coming = np.flatnonzero(self.may_end & (self.destination == place))
            in_time = self.start[line].searchsorted(self.end[coming] + self.change)
            joins = np.maximum(in_time, line.searchsorted(coming, "right"))
            before, after = coming[joins < len(line)], line[joins[joins < len(line)]]
            arcs.append((3 * before + 2, 3 * after, self.start[after] - self.end[before]))
        # A driver needs no time to change for the same bus's next work, or any that follows as soon.
        before, after = tasks, self.next[tasks]
        while len(before := before[after >= 0]):
            after = after[after >= 0]
            is_open = np.isfinite(cost := self.cost(before, after))
            arcs.append((3 * before[is_open] + 2, 3 * after[is_open] + 1, cost[is_open]))
            after = np.where(
                self.start[after] < self.end[before] + self.change, self.next[after], -1
            )
        tail, head, cost = map(np.concatenate, zip(*arcs, strict=True))
        return Network(3 * self.count, tail, head, cost, tasks, 3 * tasks + 1, 3 * tasks + 2, tasks)


@dataclass(frozen=True, eq=False)
class WayBack(DutyTerm):
    reliefs: Reliefs

    def excess(self, duties: Duties) -> Floats:
        return np.nan_to_num(self.reliefs.back(duties.first, duties.last), posinf=0)


class ShiftSpan(DutyRule):
    """A shift lasts at most so long, with the way back to its start, which must be known.

    The level can know the way back only for the shifts that start at one `place`.
    """

    def __init__(self, reliefs: Reliefs, place: int | None = None) -> None:
        self.reliefs, self.place, self.seconds = reliefs, place, reliefs.limits.most_span
        self.scale = max(1.0, float(np.nanmean(reliefs.end - reliefs.start)))

    def on_links(self, before: Ints, after: Ints) -> Segment:
        """The level is minus the time of the start, so that a later one leaves more room."""
        work, place = self.reliefs, self.place
        starts = (before == work.count) & (after < work.count) & np.isfinite(self.seconds)
        ends = (before < work.count) & (after == work.count)
        most = np.where(ends, self.seconds - work.end[before], np.inf)
        if place is not None:
            most -= np.where(ends, work.way_back[work.destination[before], place], 0)
            most[starts & (work.origin[after] != place)] = -np.inf
        return Segment(np.where(starts, -work.start[after], 0.0), most=most)

    def cases(self) -> list[DutyRule]:
        places = np.unique(self.reliefs.origin[self.reliefs.may_start]).tolist()
        return [self] if np.isinf(self.seconds) else [ShiftSpan(self.reliefs, p) for p in places]

    def allows_ends(self, first: Ints, last: Ints) -> Bools:
        return np.asarray(self._excess(first, last) == 0)

    def excess(self, duties: Duties) -> Floats:
        return self._excess(duties.first, duties.last)

    def _excess(self, first: Ints, last: Ints) -> Floats:
        work, back = self.reliefs, self.reliefs.back(first, last)
        span = work.end[last] - work.start[first] + np.nan_to_num(back, posinf=0)
        return np.fmax(span - self.seconds, 0) / self.scale + np.isinf(back)

    def fewest_buses(self, problem: BareProblem) -> float:
        return self.reliefs.pairing(problem.network).fewest()
