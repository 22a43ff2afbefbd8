"""Which tasks may share a bus, going by their routes' groups and depots."""

import numpy as np

from vsp_core.model.arrays import Bools, Ints
from vsp_core.model.homes import Homes
from vsp_core.model.timetable import Timetable


class RouteClasses:
    """Trips of one group and the same depots are of one class. So is each depot's homes.

    Tasks are numbered as in `Connections`. Sharing a depot with the next trip is needed but not
    enough, so the solver also keeps each whole duty to its depot's trips.
    """

    def __init__(self, timetable: Timetable, homes: Homes, any_depot: bool) -> None:
        self.are_any = bool(timetable.route_rules)
        self.of_task: Ints = np.zeros(len(timetable.trips) + len(homes), np.int64)
        self._may_follow: Bools = np.ones((1, 1), bool)
        if not self.are_any:
            return
        numbers: dict[str | None, int] = {None: 0}
        groups = [timetable.rule_of(trip.route).group for trip in timetable.trips]
        group = [numbers.setdefault(name, len(numbers)) for name in groups]
        of_trips, self.of_task[: len(group)] = np.unique(
            np.c_[group, homes.depots_allowed], axis=0, return_inverse=True
        )
        self.of_task[len(group) :] = len(of_trips) + homes.depot
        depots = len(homes.capacity)
        class_group = np.r_[of_trips[:, 0], np.zeros(depots, np.int64)]
        class_depots = np.r_[of_trips[:, 1:], np.eye(depots)].astype(bool)

        is_free = class_group == 0
        share_a_group = (class_group[:, None] == class_group) | is_free[:, None] | is_free
        self._may_follow = share_a_group & (class_depots @ class_depots.T)
        self._may_follow[len(of_trips) :, len(of_trips) :] = True
        self._may_follow[:, len(of_trips) :] |= any_depot

    def are_apart(self, before: Ints, after: Ints) -> Bools:
        """Tell, for each pair of tasks, whether no bus may go from the one to the other."""
        return ~self._may_follow[self.of_task[before], self.of_task[after]]
